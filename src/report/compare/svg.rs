//! Axes, markers and lines in SVG. Coordinates are fractions of the plotting area, from its lower
//! left corner.

use super::markup;

const LEFT: f64 = 64.0;
const TOP: f64 = 16.0;
const BOTTOM: f64 = 48.0;
const HEIGHT: f64 = 320.0;
/// Okabe and Ito's colours, which stay apart for the colour-blind.
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
/// Outlines around the current point, so that series also differ without colour.
const SHAPES: [&str; 5] = [
    "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
    "m-3-3h6v6h-6z",
    "m0-4l4 7h-8z",
    "m0-4l4 4l-4 4l-4-4z",
    "m0 4l4-7h-8z",
];

pub(super) type Point = (f64, f64);

pub(super) struct Axis {
    pub(super) title: String,
    pub(super) ticks: Vec<(f64, String)>,
}

pub(super) struct Chart {
    width: f64,
    /// The room to the right of the plotting area.
    margin: f64,
    elements: Vec<String>,
}

impl Chart {
    pub(super) fn new(aspect: f64, margin: f64, across: &Axis, up: &Axis) -> Chart {
        let mut chart = Chart { width: HEIGHT * aspect, margin, elements: Vec::new() };
        for (at, label) in &across.ticks {
            chart.line(&[(*at, 0.0), (*at, 1.0)], r##"stroke="#e2e2e2""##);
            chart.text(chart.pixels((*at, 0.0)), (0.0, 18.0), r#"text-anchor="middle""#, label);
        }
        for (at, label) in &up.ticks {
            chart.line(&[(0.0, *at), (1.0, *at)], r##"stroke="#e2e2e2""##);
            chart.text(chart.pixels((0.0, *at)), (-8.0, 4.0), r#"text-anchor="end""#, label);
        }
        chart.line(&[(0.0, 1.0), (0.0, 0.0), (1.0, 0.0)], r##"stroke="#555""##);
        chart.text(chart.pixels((0.5, 0.0)), (0.0, 38.0), r#"text-anchor="middle""#, &across.title);
        let upright = r#"text-anchor="middle" transform="rotate(-90)""#;
        chart.text((-TOP - HEIGHT / 2.0, 0.0), (0.0, 15.0), upright, &up.title);
        chart
    }

    fn pixels(&self, (x, y): Point) -> Point {
        (LEFT + x * self.width, TOP + (1.0 - y) * HEIGHT)
    }

    fn text(&mut self, (x, y): Point, (right, down): Point, attributes: &str, text: &str) {
        let (x, y, text) = (x + right, y + down, markup(text));
        self.elements.push(format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{text}</text>"#));
    }

    pub(super) fn line(&mut self, points: &[Point], attributes: &str) {
        let points = points.iter().map(|&point| self.pixels(point));
        let points = points.map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ");
        self.elements.push(format!(r#"<polyline points="{points}" fill="none" {attributes}/>"#));
    }

    pub(super) fn curve(&mut self, series: usize, points: &[Point]) {
        let colour = COLOURS[series % COLOURS.len()];
        self.line(points, &format!(r#"stroke="{colour}" stroke-width="1.5""#));
    }

    /// A marker that shows `title` under the pointer.
    pub(super) fn marker(&mut self, series: usize, point: Point, title: &str) {
        let ((x, y), title) = (self.pixels(point), markup(title));
        let (shape, colour) = (SHAPES[series % SHAPES.len()], COLOURS[series % COLOURS.len()]);
        self.elements.push(format!(
            r#"<path d="M{x:.1} {y:.1}{shape}" fill="{colour}" fill-opacity=".8"><title>{title}</title></path>"#
        ));
    }

    /// Names a series in the margin.
    pub(super) fn legend(&mut self, row: usize, series: usize, name: &str) {
        let point = (1.0 + 20.0 / self.width, 1.0 - (8.0 + 18.0 * row as f64) / HEIGHT);
        self.marker(series, point, name);
        self.text(self.pixels(point), (10.0, 4.0), r#"text-anchor="start""#, name);
    }

    pub(super) fn finish(self, title: &str) -> String {
        let (width, height) = (LEFT + self.width + self.margin, TOP + HEIGHT + BOTTOM);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{width:.0}\" \
             height=\"{height}\" viewBox=\"0 0 {width:.0} {height}\" font-family=\"sans-serif\" \
             font-size=\"12\" fill=\"#222\">\n<title>{}</title>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}\n</svg>\n",
            markup(title),
            self.elements.join("\n")
        )
    }
}
