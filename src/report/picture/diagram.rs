//! A binary decision diagram as a drawing and as text.

use super::{Arc, Drawing, Graph, Node, Stroke, Tone};
use crate::bdd::{PlainDiagram, Target};
use crate::logic::Names;
use crate::report::outline::{Line, Outline, counted};

/// The largest diagram that is worth drawing.
pub(crate) const MOST_NODES: usize = 200;

impl Drawing {
    pub(in crate::report) const DIAGRAM_LEGEND: &[&str] =
        &["dashed: the variable is 0; solid: it is 1"];

    /// `diagram` has at most [`MOST_NODES`] nodes.
    pub(crate) fn of_diagram(diagram: &PlainDiagram, names: &Names) -> Drawing {
        let mut outline = Outline::default();
        outline.sections[0].lines = diagram_lines(diagram, names);
        outline.conclusion.push(Line::words(counted(diagram.nodes.len(), "inner node")));
        let graphs = vec![diagram_graph(diagram, names, Vec::new(), 0)];
        Drawing {
            title: "Decision diagram".into(),
            graphs,
            legend: Drawing::DIAGRAM_LEGEND,
            outline,
        }
    }
}

/// One line a node, from the root down.
pub(in crate::report) fn diagram_lines(diagram: &PlainDiagram, names: &Names) -> Vec<Line> {
    let shown = |target| match target {
        Target::Leaf(value) => u8::from(value).to_string(),
        Target::Node(index) => format!("n{}", index + 1),
    };
    if diagram.nodes.is_empty() {
        return vec![Line::formula(format_args!("the leaf {}", shown(diagram.root)))];
    }
    let lines = diagram.nodes.iter().enumerate().map(|(index, node)| {
        let [own, high, low] = [Target::Node(index), node.high, node.low].map(shown);
        Line::formula(format_args!("{own} = if {} then {high} else {low}", names.of(node.var)))
    });
    lines.collect()
}

/// One row a variable, and the leaves in the last.
pub(in crate::report) fn diagram_graph(
    diagram: &PlainDiagram,
    names: &Names,
    caption: Vec<String>,
    section: usize,
) -> Graph {
    let mut graph = Graph { caption, ..Graph::default() };
    let mut rows = 0;
    for row in diagram.nodes.chunk_by(|a, b| a.var == b.var) {
        let name = [Line::formula(names.of(row[0].var))];
        graph.nodes.extend(row.iter().map(|_| Node::new(&name, rows, Tone::Grey, section).round()));
        rows += 1;
    }
    for value in [false, true].into_iter().filter(|&value| diagram.root != Target::Leaf(!value)) {
        let digit = [Line::formula(u8::from(value))];
        graph.nodes.push(Node::new(&digit, rows, Tone::of(Some(value)), section));
    }
    for (from, node) in diagram.nodes.iter().enumerate() {
        for (target, stroke) in [(node.low, Stroke::Dashed), (node.high, Stroke::Solid)] {
            let to = match target {
                Target::Leaf(value) => diagram.nodes.len() + usize::from(value),
                Target::Node(index) => index,
            };
            graph.arcs.push(Arc { from, to, label: String::new(), tone: Tone::Grey, stroke });
        }
    }
    graph
}
