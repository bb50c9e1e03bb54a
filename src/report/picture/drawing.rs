//! A picture before it has a format: boxes, arcs and their text.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::report::outline::{Line, Outline};

/// The columns after which the text in a box wraps.
const COLUMNS: usize = 48;

#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    pub(in crate::report) title: String,
    /// Drawn side by side.
    pub(in crate::report) graphs: Vec<Graph>,
    /// How to read the drawing.
    pub(in crate::report) legend: &'static [&'static str],
    pub(in crate::report) outline: Outline,
}

impl Drawing {
    /// The text below the drawing.
    pub(super) fn footer(&self) -> Vec<String> {
        let conclusion = self.outline.conclusion.iter().map(|line| line.text.as_str());
        conclusion
            .chain(self.legend.iter().copied())
            .flat_map(|text| wrapped(text, 2 * COLUMNS))
            .collect()
    }
}

/// A dag whose first node is its only root, and whose arcs lead to later nodes in lower rows.
#[derive(Clone, Default, Debug)]
pub(in crate::report) struct Graph {
    /// Its lines.
    pub(in crate::report) caption: Vec<String>,
    pub(in crate::report) nodes: Vec<Node>,
    pub(in crate::report) arcs: Vec<Arc>,
}

impl Graph {
    pub(super) fn is_tree(&self) -> bool {
        self.arcs.len() + 1 == self.nodes.len()
    }
}

#[derive(Clone, Debug)]
pub(in crate::report) struct Node {
    pub(super) lines: Vec<Line>,
    pub(super) row: usize,
    pub(super) tone: Tone,
    pub(super) is_round: bool,
    /// The section of the outline that it shows.
    pub(super) section: usize,
}

impl Node {
    pub(in crate::report) fn new(lines: &[Line], row: usize, tone: Tone, section: usize) -> Node {
        let wrap = |line: &Line| {
            let Line { is_formula, step, .. } = *line;
            let pieces = wrapped(&line.text, COLUMNS).into_iter();
            pieces.map(move |text| Line { text, is_formula, step, ..Line::default() })
        };
        Node { lines: lines.iter().flat_map(wrap).collect(), row, tone, is_round: false, section }
    }

    pub(in crate::report) fn round(self) -> Node {
        Node { is_round: true, ..self }
    }
}

#[derive(Clone, Debug)]
pub(in crate::report) struct Arc {
    pub(in crate::report) from: usize,
    pub(in crate::report) to: usize,
    /// Only in a tree.
    pub(in crate::report) label: String,
    pub(in crate::report) tone: Tone,
    pub(in crate::report) stroke: Stroke,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(in crate::report) enum Stroke {
    Solid,
    Dashed,
    Dotted,
}

/// A colour. It only ever repeats what the text or the stroke says.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(in crate::report) enum Tone {
    Grey,
    Green,
    Red,
    Blue,
}

impl Tone {
    pub(in crate::report) fn of(value: Option<bool>) -> Tone {
        value.map_or(Tone::Grey, |value| if value { Tone::Green } else { Tone::Red })
    }

    /// The colours of the outline and of the filling.
    pub(super) fn colours(self) -> (&'static str, &'static str) {
        match self {
            Tone::Grey => ("#4b5563", "#f6f7f9"),
            Tone::Green => ("#1a7f37", "#ecf8ef"),
            Tone::Red => ("#c2261f", "#fdf0ef"),
            Tone::Blue => ("#1d5fd0", "#edf3fe"),
        }
    }
}

/// Breaks `text` at spaces, or within a word that is longer than `columns`.
pub(super) fn wrapped(text: &str, columns: usize) -> Vec<String> {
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
