//! A picture in the language of Graphviz.

use std::io::{self, Write};

use super::{Drawing, Graph, Stroke};

pub(super) fn write(picture: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph {{")?;
    writeln!(out, "  graph [fontname=monospace, label={}];", quoted(picture.footer().iter()))?;
    writeln!(out, "  node [fontname=monospace, shape=box];")?;
    writeln!(out, "  edge [fontname=monospace, dir=none];")?;
    for (number, graph) in picture.graphs.iter().enumerate() {
        writeln!(out, "  subgraph cluster_{number} {{")?;
        writeln!(out, "    graph [peripheries=0, label={}];", quoted(graph.caption.iter()))?;
        write_graph(out, graph, number)?;
        writeln!(out, "  }}")?;
    }
    writeln!(out, "}}")
}

fn write_graph(out: &mut dyn Write, graph: &Graph, number: usize) -> io::Result<()> {
    // The children of a tree keep their order.
    let ordering = if graph.is_tree() { ", ordering=out" } else { "" };
    for (index, node) in graph.nodes.iter().enumerate() {
        let label = quoted(node.lines.iter().map(|line| &line.text));
        let (colour, fill) = node.tone.colours();
        let style = if node.is_round { "filled,rounded" } else { "filled" };
        writeln!(
            out,
            r#"    n{number}_{index} [label={label}, color="{colour}", fillcolor="{fill}", style="{style}"{ordering}];"#
        )?;
    }
    for arc in &graph.arcs {
        let (label, colour) = (quoted([&arc.label].into_iter()), arc.tone.colours().0);
        let rows = graph.nodes[arc.to].row - graph.nodes[arc.from].row;
        let style = match arc.stroke {
            Stroke::Solid => "solid",
            Stroke::Dashed => "dashed",
            Stroke::Dotted => "dotted",
        };
        writeln!(
            out,
            r#"    n{number}_{} -> n{number}_{} [label={label}, color="{colour}", style={style}, minlen={rows}];"#,
            arc.from, arc.to
        )?;
    }
    Ok(())
}

/// One label of several lines. Graphviz reads escapes and HTML entities in it.
fn quoted<'a>(lines: impl Iterator<Item = &'a String>) -> String {
    let escaped =
        |line: &String| line.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.map(escaped).collect::<Vec<_>>().join(r"\n"))
}
