//! Collects the steps of a run as an outline, and words the steps that engines have in common.

use std::fmt::Display;

use super::{Procedure, Size};
use crate::limits::Stop;
use crate::logic::{Block, Lit, Names, Quantifier, Var};
use crate::report::outline::{Line, Outline, clipped, counted, joined};
use crate::report::picture::{Arc, Drawing, Graph, Node, Stroke, Tone};
use crate::report::step::Rule;
use crate::transform::replace::PureCase;

pub(super) struct Recorder {
    pub(super) size: Size,
    outline: Outline,
    /// The section that lines go to.
    current: usize,
    /// The section that was left last.
    left: usize,
    lines: usize,
    /// That of the step which the next line starts.
    next_rule: Option<Rule>,
    /// Drawn instead of the tree of sections.
    pub(super) diagrams: Vec<Graph>,
}

impl Recorder {
    pub(super) fn new(size: Size) -> Recorder {
        let outline = Outline::default();
        Recorder {
            size,
            outline,
            current: 0,
            left: 0,
            lines: 0,
            next_rule: None,
            diagrams: Vec::new(),
        }
    }

    fn count_line(&mut self) -> Result<(), Stop> {
        self.lines += 1;
        if self.is_cut() {
            return Err(Stop::Spent("lines"));
        }
        self.outline.rules.extend(self.next_rule.take());
        Ok(())
    }

    /// The next line starts a step by `rule`. Other lines go on with the step before them.
    pub(super) fn by(&mut self, rule: Rule) -> &mut Recorder {
        self.next_rule = Some(rule);
        self
    }

    pub(super) fn is_cut(&self) -> bool {
        self.lines > self.size.lines
    }

    pub(super) fn add(&mut self, line: Line) -> Result<(), Stop> {
        self.count_line()?;
        let line = Line { step: self.outline.last_step(), ..line };
        let has_subsections = self.current + 1 < self.outline.sections.len();
        let section = &mut self.outline.sections[self.current];
        if has_subsections { &mut section.closing } else { &mut section.lines }.push(line);
        Ok(())
    }

    pub(super) fn words(&mut self, text: impl Display) -> Result<(), Stop> {
        self.add(Line::words(text))
    }

    pub(super) fn clip(&self, text: impl Display) -> String {
        clipped(text, self.size.width)
    }

    /// Starts a subsection, and gives its index.
    pub(super) fn enter(&mut self, label: impl Display) -> Result<usize, Stop> {
        self.count_line()?;
        self.current = self.outline.open(self.current, label);
        Ok(self.current)
    }

    pub(super) fn branch(&mut self, lit: Lit, names: &Names) -> Result<(), Stop> {
        self.by(Rule::Branch).enter(assignment(lit, names)).map(drop)
    }

    pub(super) fn leave(&mut self) {
        self.left = self.current;
        self.current = self.outline.sections[self.current].parent.unwrap_or(0);
    }

    pub(super) fn leave_with(&mut self, value: bool) -> Result<(), Stop> {
        self.by(Rule::Return).count_line()?;
        let line = Line::words(format_args!("returns {}", u8::from(value)));
        let step = self.outline.last_step();
        let section = &mut self.outline.sections[self.current];
        section.value = Some(value);
        section.closing.push(Line { step, ..line });
        self.leave();
        Ok(())
    }

    pub(super) fn split(
        &mut self,
        quantifier: Quantifier,
        lit: Lit,
        names: &Names,
    ) -> Result<(), Stop> {
        self.by(Rule::Splitting).words(format_args!("split on {quantifier}{}", names.of(lit.var())))
    }

    /// Adds the row of the case table to the branch that just returned `value`.
    pub(super) fn case(&mut self, value: bool, quantifier: Quantifier) {
        let effect = match quantifier.settle(value) {
            Some(_) => "settles the split",
            None => "needs the other branch",
        };
        if let Some(line) = self.outline.sections[self.left].closing.last_mut() {
            line.text += &format!("; row ({}, {quantifier}) {effect}", u8::from(value));
            self.outline.rules[line.step] = Rule::CaseTable;
        }
    }

    pub(super) fn pure(&mut self, lit: Lit, case: PureCase, names: &Names) -> Result<(), Stop> {
        let (sign, first) = if case.positive { ("positive", 1) } else { ("negative", 3) };
        let number = first + u8::from(case.quantifier == Quantifier::Forall);
        let (quantifier, name) = (case.quantifier, names.of(lit.var()));
        let value = assignment(lit, names);
        self.by(Rule::PureLiteral)
            .words(format_args!("{quantifier}{name} is pure, {sign} (case {number}): {value}"))
    }

    pub(super) fn finish(mut self, procedure: Procedure, value: Result<bool, &Stop>) -> Drawing {
        self.outline.sections[0].value = value.ok();
        if self.is_cut() {
            let lines = counted(self.size.lines, "line");
            self.outline
                .conclusion
                .push(Line::words(format_args!("cut after {lines}; --limit shows more")));
        } else if value.is_err_and(|stop| stop.gave_up()) {
            self.outline
                .conclusion
                .push(Line::words("cut here, as the next lines take long; --limit allows more"));
        }
        let is_whole = value.is_ok() && !self.is_cut();
        self.outline.rules.push(if is_whole { Rule::Answer } else { Rule::Cut });
        let (title, graphs, legend) = match procedure {
            Procedure::Split => ("Splitting tree", vec![tree(&self.outline)], &[][..]),
            Procedure::Dll => ("DLL search tree", vec![tree(&self.outline)], &[][..]),
            Procedure::Bdd => ("Quantifier elimination", self.diagrams, Drawing::DIAGRAM_LEGEND),
        };
        Drawing { title: title.into(), graphs, legend, outline: self.outline }
    }
}

/// A box for each section, coloured by its value.
fn tree(outline: &Outline) -> Graph {
    let (mut graph, mut rows) = (Graph::default(), Vec::new());
    for (to, section) in outline.sections.iter().enumerate() {
        rows.push(section.parent.map_or(0, |parent| rows[parent] + 1));
        let lines = [&section.lines[..], &section.closing].concat();
        graph.nodes.push(Node::new(&lines, rows[to], Tone::of(section.value), to));
        let label = section.label.clone();
        let arc = |from| Arc { from, to, label, tone: Tone::Grey, stroke: Stroke::Solid };
        graph.arcs.extend(section.parent.map(arc));
    }
    graph
}

/// Such as `p = 0`.
pub(super) fn assignment(lit: Lit, names: &Names) -> String {
    format!("{} = {}", names.of(lit.var()), u8::from(lit.is_positive()))
}

/// Such as `∀p q`, for the variables of `block` that are `shown`.
pub(super) fn binder(block: &Block, shown: impl Fn(Var) -> bool, names: &Names) -> impl Display {
    std::fmt::from_fn(move |f| {
        let vars = || block.vars.iter().filter(|&&var| shown(var)).map(|&var| names.of(var));
        write!(f, "{}{}", block.quantifier, joined(vars, " "))
    })
}
