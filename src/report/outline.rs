//! A tree of lines: what the terminal indents, and what a page folds and steps through.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

use super::step::{Rule, Step};

#[derive(Clone, Default, Debug)]
pub(super) struct Line {
    pub(super) text: String,
    /// Why the line holds. Drawings leave it out.
    pub(super) remark: String,
    /// Whether it is a formula or a clause set, as opposed to words.
    pub(super) is_formula: bool,
    /// The number of the step that it belongs to.
    pub(super) step: usize,
}

impl Line {
    pub(super) fn words(text: impl Display) -> Line {
        Line { text: clipped(text, usize::MAX), ..Line::default() }
    }

    pub(super) fn formula(text: impl Display) -> Line {
        Line { is_formula: true, ..Line::words(text) }
    }
}

#[derive(Clone, Default, Debug)]
pub(super) struct Section {
    /// `None` for the root only.
    pub(super) parent: Option<usize>,
    pub(super) label: String,
    pub(super) lines: Vec<Line>,
    /// What comes after the subsections.
    pub(super) closing: Vec<Line>,
    pub(super) value: Option<bool>,
    /// The step that enters it.
    pub(super) step: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Outline {
    /// In reading order, the root first.
    pub(super) sections: Vec<Section>,
    pub(super) conclusion: Vec<Line>,
    /// The rule of each step. The conclusion belongs to the last.
    pub(super) rules: Vec<Rule>,
}

impl Default for Outline {
    fn default() -> Outline {
        Outline {
            sections: vec![Section::default()],
            conclusion: Vec::new(),
            rules: vec![Rule::Start],
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Visit {
    Enter(usize),
    Leave(usize),
}

impl Outline {
    /// Adds a last subsection to `parent`, and gives its index.
    pub(super) fn open(&mut self, parent: usize, label: impl Display) -> usize {
        let label = clipped(label, usize::MAX);
        let step = self.last_step();
        self.sections.push(Section { parent: Some(parent), label, step, ..Section::default() });
        self.sections.len() - 1
    }

    pub(super) fn last_step(&self) -> usize {
        self.rules.len() - 1
    }

    /// The step from which the value of `section` is known.
    pub(super) fn settling_step(&self, section: usize) -> usize {
        let last_line = self.sections[section].closing.last().filter(|_| section > 0);
        last_line.map_or(self.last_step(), |line| line.step)
    }

    pub(super) fn steps(&self) -> Vec<Step> {
        let (mut steps, mut depth) = (Vec::from_iter(self.rules.iter().copied().map(Step::new)), 0);
        let add = |step: &mut Step, line: &Line, depth| step.add(&line.text, &line.remark, depth);
        for visit in self.tour() {
            match visit {
                Visit::Enter(index) => {
                    let Section { parent, label, lines, step, .. } = &self.sections[index];
                    if parent.is_some() {
                        depth += 1;
                        steps[*step].add(label, "", depth);
                    }
                    lines.iter().for_each(|line| add(&mut steps[line.step], line, depth));
                }
                Visit::Leave(index) => {
                    let lines = &self.sections[index].closing;
                    lines.iter().for_each(|line| add(&mut steps[line.step], line, depth));
                    depth = depth.saturating_sub(1);
                }
            }
        }
        self.conclusion.iter().for_each(|line| add(&mut steps[self.last_step()], line, 0));
        steps
    }

    /// Each section is entered before its subsections and left after them.
    pub(super) fn tour(&self) -> Vec<Visit> {
        let (mut visits, mut open) = (Vec::new(), Vec::new());
        for (index, section) in self.sections.iter().enumerate() {
            while let Some(done) = open.pop_if(|&mut top| Some(top) != section.parent) {
                visits.push(Visit::Leave(done));
            }
            visits.push(Visit::Enter(index));
            open.push(index);
        }
        visits.extend(open.into_iter().rev().map(Visit::Leave));
        visits
    }

    pub(super) fn write_indented(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut last_child = vec![0; self.sections.len()];
        for (index, section) in self.sections.iter().enumerate() {
            section.parent.inspect(|&parent| last_child[parent] = index);
        }
        let mut margins: Vec<&str> = Vec::new();
        for visit in self.tour() {
            match visit {
                Visit::Enter(index) => {
                    let Section { parent, label, lines, .. } = &self.sections[index];
                    if let Some(parent) = *parent {
                        let is_last = last_child[parent] == index;
                        let fork = if is_last { "└─" } else { "├─" };
                        writeln!(out, "{}{fork} {label}", margins.concat())?;
                        margins.push(if is_last { "   " } else { "│  " });
                    }
                    write_lines(out, &margins.concat(), lines)?;
                }
                Visit::Leave(index) => {
                    write_lines(out, &margins.concat(), &self.sections[index].closing)?;
                    margins.pop();
                }
            }
        }
        writeln!(out)?;
        write_lines(out, "", &self.conclusion)
    }
}

pub(super) fn write_lines(out: &mut dyn Write, margin: &str, lines: &[Line]) -> io::Result<()> {
    lines.iter().try_for_each(|Line { text, remark, .. }| match remark.as_str() {
        "" => writeln!(out, "{margin}{text}"),
        _ => writeln!(out, "{margin}{text}    [{remark}]"),
    })
}

/// The first `width` characters of `text`, and `…` if it goes on. The rest is never formatted.
/// Characters that would steer a terminal, or that XML forbids, are replaced.
pub(super) fn clipped(text: impl Display, width: usize) -> String {
    struct Clip(String, usize);
    impl fmt::Write for Clip {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            for character in text.chars() {
                self.1 = self.1.checked_sub(1).ok_or(fmt::Error)?;
                let is_unsafe =
                    character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}');
                self.0.push(if is_unsafe { char::REPLACEMENT_CHARACTER } else { character });
            }
            Ok(())
        }
    }
    let mut clip = Clip(String::new(), width);
    if write!(clip, "{text}").is_err() {
        clip.0.push('…');
    }
    clip.0
}

/// `items` with `separator` between them, formatted only as far as they are read.
pub(super) fn joined<I: Iterator<Item: Display>>(
    items: impl Fn() -> I,
    separator: &str,
) -> impl Display {
    fmt::from_fn(move |f| {
        items().enumerate().try_for_each(|(index, item)| {
            write!(f, "{}{item}", if index == 0 { "" } else { separator })
        })
    })
}

/// Such as `1 node` and `2 nodes`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
