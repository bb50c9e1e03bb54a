//! Pictures of trees and diagrams: SVG, DOT, or one self-contained HTML page.

mod diagram;
mod dot;
mod html;
mod layout;
mod svg;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

pub(crate) use diagram::MOST_NODES;
pub(super) use diagram::{diagram_graph, diagram_lines};

use super::outline::{Line, Outline};

/// The columns after which the text in a box wraps.
const COLUMNS: usize = 48;

#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    pub(super) title: String,
    /// Drawn side by side.
    pub(super) graphs: Vec<Graph>,
    /// How to read the drawing.
    pub(super) legend: &'static [&'static str],
    pub(super) outline: Outline,
}

impl Drawing {
    pub(crate) fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        svg::write(self, out)
    }

    pub(crate) fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        dot::write(self, out)
    }

    pub(crate) fn write_html(&self, out: &mut dyn Write) -> io::Result<()> {
        html::write(self, out)
    }

    /// The text below the drawing.
    fn footer(&self) -> Vec<String> {
        let conclusion = self.outline.conclusion.iter().map(|line| line.text.as_str());
        conclusion
            .chain(self.legend.iter().copied())
            .flat_map(|text| wrapped(text, 2 * COLUMNS))
            .collect()
    }
}

/// A dag whose first node is its only root, and whose arcs lead to later nodes in lower rows.
#[derive(Clone, Default, Debug)]
pub(super) struct Graph {
    /// Its lines.
    pub(super) caption: Vec<String>,
    pub(super) nodes: Vec<Node>,
    pub(super) arcs: Vec<Arc>,
}

impl Graph {
    fn is_tree(&self) -> bool {
        self.arcs.len() + 1 == self.nodes.len()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    lines: Vec<Line>,
    row: usize,
    tone: Tone,
    is_round: bool,
    /// The section of the outline that it shows.
    section: usize,
}

impl Node {
    pub(super) fn new(lines: &[Line], row: usize, tone: Tone, section: usize) -> Node {
        let wrap = |line: &Line| {
            let is_formula = line.is_formula;
            let pieces = wrapped(&line.text, COLUMNS).into_iter();
            pieces.map(move |text| Line { text, is_formula, ..Line::default() })
        };
        Node { lines: lines.iter().flat_map(wrap).collect(), row, tone, is_round: false, section }
    }

    pub(super) fn round(self) -> Node {
        Node { is_round: true, ..self }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Arc {
    pub(super) from: usize,
    pub(super) to: usize,
    /// Only in a tree.
    pub(super) label: String,
    pub(super) tone: Tone,
    pub(super) stroke: Stroke,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(super) enum Stroke {
    Solid,
    Dashed,
    Dotted,
}

/// A colour. It only ever repeats what the text or the stroke says.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Tone {
    Grey,
    Green,
    Red,
    Blue,
}

impl Tone {
    pub(super) fn of(value: Option<bool>) -> Tone {
        value.map_or(Tone::Grey, |value| if value { Tone::Green } else { Tone::Red })
    }

    /// The colours of the outline and of the filling.
    fn colours(self) -> (&'static str, &'static str) {
        match self {
            Tone::Grey => ("#4b5563", "#f6f7f9"),
            Tone::Green => ("#1a7f37", "#ecf8ef"),
            Tone::Red => ("#c2261f", "#fdf0ef"),
            Tone::Blue => ("#1d5fd0", "#edf3fe"),
        }
    }
}

/// Breaks `text` at spaces, or within a word that is longer than `columns`.
fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for character in text.chars() {
        if line.width() + character.width().unwrap_or(0) > columns && character != ' ' {
            let rest = line.split_off(line.rfind(' ').map_or(line.len(), |space| space + 1));
            lines.push(std::mem::replace(&mut line, rest).trim_end().to_owned());
        }
        line.push(character);
    }
    lines.push(line);
    lines
}
