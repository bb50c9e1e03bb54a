use super::drawing::wrapped;
use super::layout::{Layout, lay_out};
use super::*;
use crate::bdd::{Decision, PlainDiagram, Target};
use crate::logic::{Names, Var};
use crate::report::outline::Line;
use crate::testing::for_seeds;

/// No node overlaps another, or an upright stretch of an arc, and all are within the bounds.
fn assert_tidy(layout: &Layout) {
    for (index, a) in layout.nodes.iter().enumerate() {
        assert!(a.centre - a.width / 2.0 >= 0.0 && a.centre + a.width / 2.0 <= layout.width);
        assert!(a.top >= 0.0 && a.top + a.height <= layout.height);
        let is_clear = |centre: f64, width: f64, top: f64, bottom: f64| {
            (a.centre - centre).abs() > (a.width + width) / 2.0
                || bottom <= a.top
                || a.top + a.height <= top
        };
        assert!(layout.nodes[..index].iter().all(|b| is_clear(
            b.centre,
            b.width,
            b.top,
            b.top + b.height
        )));
        assert!(
            layout.arcs.iter().flatten().all(|&[x, top, bottom]| is_clear(x, 0.0, top, bottom))
        );
    }
}

#[test]
fn nothing_overlaps_in_a_tree() {
    for_seeds(200, |rng| {
        let mut graph = Graph::default();
        for to in 0..rng.usize(1..60) {
            let from = (to > 0).then(|| rng.usize(..to));
            let row = from.map_or(0, |from| graph.nodes[from].row + 1);
            graph.nodes.push(Node::new(
                &[Line::words("word ".repeat(rng.usize(..30)))],
                row,
                Tone::Grey,
                to,
            ));
            let arc = |from| Arc {
                from,
                to,
                label: "p = 0".into(),
                tone: Tone::Grey,
                stroke: Stroke::Solid,
            };
            graph.arcs.extend(from.map(arc));
        }
        assert_tidy(&lay_out(&graph));
    });
}

#[test]
fn nothing_overlaps_in_a_diagram() {
    for_seeds(60, |rng| {
        // Each node is the low child of an earlier one, and the last ones lead to both leaves.
        let count = rng.usize(1..20);
        let node = |index: usize| {
            let target =
                |to: usize, leaf| if to < count { Target::Node(to) } else { Target::Leaf(leaf) };
            let high = target(index + rng.usize(2..8), index + 1 == count || rng.bool());
            Decision { var: Var::new(index), low: target(index + 1, false), high }
        };
        let diagram = PlainDiagram { root: Target::Node(0), nodes: (0..count).map(node).collect() };
        let names = Names::Numbers((1..=20).map(|n| n * n * n).collect());
        assert_tidy(&lay_out(&Drawing::of_diagram(&diagram, &names).graphs[0]));
    });
}

#[test]
fn names_stay_text() {
    let names = Names::text([r#"<b>&amp;"\N"#.to_owned()].into_iter().collect());
    let node = Decision { var: Var::new(0), low: Target::Leaf(false), high: Target::Leaf(true) };
    let picture =
        Drawing::of_diagram(&PlainDiagram { root: Target::Node(0), nodes: vec![node] }, &names);
    let written = |write: fn(&Drawing, &mut dyn Write) -> io::Result<()>| {
        let mut text = Vec::new();
        write(&picture, &mut text).unwrap();
        String::from_utf8(text).unwrap()
    };
    assert!(written(Drawing::write_svg).contains(r#">&lt;b&gt;&amp;amp;"\N<"#));
    assert!(written(Drawing::write_html).contains(r#"if &lt;b&gt;&amp;amp;"\N then"#));
    assert!(written(Drawing::write_dot).contains(r#"label="<b>&amp;amp;\"\\N""#));
}

#[test]
fn long_text_wraps_at_spaces_or_else_anywhere() {
    assert_eq!(wrapped("p ∧ q → rrrrrrr s", 5), ["p ∧ q", "→", "rrrrr", "rr s"]);
}
