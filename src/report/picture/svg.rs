//! A picture as SVG, which also stands inside the HTML page.

use std::io::{self, Write};

use html_escape::encode_text;

use super::layout::{LINE, Layout, PADDING, Place, lay_out, text_width};
use super::{Arc, Drawing, Graph, Node, Stroke};
use crate::report::outline::Outline;

const MARGIN: f64 = 16.0;
/// From the top of a line of text to its baseline.
const ASCENT: f64 = 13.0;
const FONT: &str = "'DejaVu Sans Mono', Menlo, Consolas, monospace";
const FAINT: &str = r##" fill="#4b5563""##;

/// Whether each part says from which step on it shows.
#[derive(Clone, Copy)]
pub(super) enum Marks<'a> {
    None,
    Steps(&'a Outline),
}

impl Marks<'_> {
    fn attribute(self, name: &str, step: impl FnOnce(&Outline) -> usize) -> String {
        match self {
            Marks::None => String::new(),
            Marks::Steps(outline) => format!(r#" data-{name}="{}""#, step(outline)),
        }
    }

    fn of_section(self, section: usize) -> String {
        self.attribute("step", |outline| outline.sections[section].step)
    }
}

pub(super) fn write(picture: &Drawing, marks: Marks<'_>, out: &mut dyn Write) -> io::Result<()> {
    let layouts: Vec<Layout> = picture.graphs.iter().map(lay_out).collect();
    let captions: Vec<&[String]> = picture.graphs.iter().map(|graph| &graph.caption[..]).collect();
    let widest = |lines: &[String]| lines.iter().map(|line| text_width(line)).fold(0.0, f64::max);
    let widths: Vec<f64> = layouts
        .iter()
        .zip(&captions)
        .map(|(layout, caption)| layout.width.max(widest(caption)))
        .collect();
    let top =
        MARGIN + captions.iter().map(|lines| lines.len() as f64 * (LINE + 4.0)).fold(0.0, f64::max);
    // With steps, the conclusion is the last of them.
    let footer = match marks {
        Marks::None => picture.footer(),
        Marks::Steps(_) => picture.legend.iter().map(|&line| line.into()).collect(),
    };
    let footer_top = top + layouts.iter().map(|layout| layout.height).fold(0.0, f64::max) + MARGIN;
    let row: f64 = widths.iter().map(|width| width + 2.0 * MARGIN).sum();
    let width = row.max(widest(&footer) + 2.0 * MARGIN).ceil();
    let height = (footer_top + footer.len() as f64 * LINE + MARGIN).ceil();

    writeln!(
        out,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="{FONT}" font-size="13" fill="#111827" role="img">"##
    )?;
    writeln!(out, "<title>{}</title>", encode_text(&picture.title))?;
    writeln!(out, r##"<rect width="{width}" height="{height}" fill="#ffffff"/>"##)?;
    let mut left = MARGIN + (width - row) / 2.0;
    for (index, (graph, layout)) in picture.graphs.iter().zip(&layouts).enumerate() {
        let centre = left + widths[index] / 2.0;
        for (number, line) in captions[index].iter().enumerate() {
            let style =
                format!(r#" text-anchor="middle"{}"#, marks.of_section(graph.nodes[0].section));
            write_text(out, line, centre, MARGIN + number as f64 * LINE, &style)?;
        }
        writeln!(out, r#"<g transform="translate({:.1} {top})">"#, centre - layout.width / 2.0)?;
        write_graph(out, graph, layout, marks)?;
        writeln!(out, "</g>")?;
        left += widths[index] + 2.0 * MARGIN;
    }
    for (number, line) in footer.iter().enumerate() {
        write_text(out, line, MARGIN, footer_top + number as f64 * LINE, "")?;
    }
    writeln!(out, "</svg>")
}

fn write_graph(
    out: &mut dyn Write,
    graph: &Graph,
    layout: &Layout,
    marks: Marks<'_>,
) -> io::Result<()> {
    for (arc, stretches) in graph.arcs.iter().zip(&layout.arcs) {
        let section = graph.nodes[arc.to].section;
        writeln!(out, r#"<g data-section="{section}"{}>"#, marks.of_section(section))?;
        write_arc(out, arc, stretches)?;
        writeln!(out, "</g>")?;
    }
    for (node, &place) in graph.nodes.iter().zip(&layout.nodes) {
        let (section, mut own) = (node.section, marks.of_section(node.section));
        // Only the box of a section is coloured by a value that comes later.
        if graph.caption.is_empty() {
            own += &marks.attribute("settled", |outline| outline.settling_step(section));
        }
        writeln!(out, r#"<g class="node" data-section="{section}"{own}>"#)?;
        write_node(out, node, place, marks)?;
        writeln!(out, "</g>")?;
    }
    Ok(())
}

fn write_arc(out: &mut dyn Write, arc: &Arc, stretches: &[[f64; 3]]) -> io::Result<()> {
    let [x, top, bottom] = stretches[0];
    write!(out, r#"<path d="M{x:.1} {top}V{bottom}"#)?;
    for pair in stretches.windows(2) {
        let ([from_x, _, from_y], [x, top, bottom]) = (pair[0], pair[1]);
        let bend = (top - from_y) / 3.0;
        write!(
            out,
            "C{from_x:.1} {:.1} {x:.1} {:.1} {x:.1} {top}V{bottom}",
            from_y + bend,
            top - bend
        )?;
    }
    let dashes = match arc.stroke {
        Stroke::Solid => "",
        Stroke::Dashed => r#" stroke-dasharray="6 4""#,
        Stroke::Dotted => r#" stroke-dasharray="0.1 5" stroke-linecap="round""#,
    };
    let (colour, thickness) =
        (arc.tone.colours().0, if arc.stroke == Stroke::Dotted { 2.4 } else { 1.4 });
    writeln!(out, r#"" fill="none" stroke="{colour}" stroke-width="{thickness}"{dashes}/>"#)?;
    if !arc.label.is_empty() {
        let [x, top, _] = stretches[stretches.len() - 1];
        let width = text_width(&arc.label);
        let left = x - width / 2.0;
        writeln!(
            out,
            r##"<rect x="{left:.1}" y="{top}" width="{width:.1}" height="{LINE}" fill="#ffffff"/>"##
        )?;
        write_text(out, &arc.label, x, top, r#" text-anchor="middle" font-weight="bold""#)?;
    }
    Ok(())
}

fn write_node(out: &mut dyn Write, node: &Node, place: Place, marks: Marks<'_>) -> io::Result<()> {
    let Place { centre, top, width, height } = place;
    let (left, (stroke, fill)) = (centre - width / 2.0, node.tone.colours());
    let radius = if node.is_round { LINE / 2.0 + PADDING } else { 4.0 };
    writeln!(
        out,
        r#"<rect x="{left:.1}" y="{top}" width="{width:.1}" height="{height}" rx="{radius}" fill="{fill}" stroke="{stroke}" stroke-width="1.4"/>"#
    )?;
    for (number, line) in node.lines.iter().enumerate() {
        let step =
            marks.attribute("step", |outline| line.step.max(outline.sections[node.section].step));
        let style =
            format!(r#" text-anchor="middle"{}{step}"#, if line.is_formula { "" } else { FAINT });
        write_text(out, &line.text, centre, top + PADDING + number as f64 * LINE, &style)?;
    }
    Ok(())
}

fn write_text(out: &mut dyn Write, text: &str, x: f64, top: f64, style: &str) -> io::Result<()> {
    writeln!(out, r#"<text x="{x:.1}" y="{}"{style}>{}</text>"#, top + ASCENT, encode_text(text))
}
