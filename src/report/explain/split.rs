//! The splitting tree in words.

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::Rules;
use super::recorder::{Recorder, assignment};
use super::written::with_formula;
use crate::engine::split::{self, Event, Forced, Lemma, Options, SplitTrace};
use crate::format::formula::Shown;
use crate::instance::Instance;
use crate::limits::{Budget, Stop};
use crate::logic::{Extent, Formula, Formulas, Lit, Names, Outcome};
use crate::report::outline::Line;
use crate::report::step::Rule;
use crate::transform::replace::Values;
use crate::transform::simplify;

pub(super) fn trace(
    instance: &Instance,
    Rules { selection, pure_literals, shortcuts }: Rules<'_>,
    recorder: &mut Recorder,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let options = Options { selection, pure_literals, shortcuts };
    let mut tracer = Tracer { recorder, names: &instance.names, rules: Vec::new() };
    with_formula(&instance.body, budget, |formula| {
        split::run(formula, options, Extent::Move, &mut tracer, budget)
    })
}

struct Tracer<'t> {
    recorder: &'t mut Recorder,
    names: &'t Names,
    /// Those used since the last formula was shown, each once.
    rules: Vec<simplify::Rule>,
}

impl SplitTrace for Tracer<'_> {
    fn event(&mut self, event: Event<'_>) -> Result<(), Stop> {
        match event {
            Event::Simplified { before, lits, after } => {
                self.show_replaced(before, lits)?;
                let remark = std::mem::take(&mut self.rules).join(", ");
                if remark.is_empty() {
                    return Ok(());
                }
                self.recorder.by(Rule::Simplification);
                self.show("⇒ ", after, remark)
            }
            Event::Forced(forced) => forced.iter().try_for_each(|&forced| self.show_forced(forced)),
            Event::Recalled(value) => self
                .recorder
                .by(Rule::Cache)
                .words(format_args!("decided before: {}", u8::from(value))),
            Event::Separated(parts) => {
                self.recorder.by(Rule::Parts);
                self.show("⇒ ", parts, "the parts share no variable".into())
            }
            Event::Part(index, part) => {
                self.recorder.by(Rule::Parts).enter(format_args!("operand {}", index + 1))?;
                self.show("", part, String::new())
            }
            Event::Joined(value) => self
                .recorder
                .by(Rule::Parts)
                .words(format_args!("so the connective gives {}", u8::from(value))),
            Event::Split(quantifier, lit) => self.recorder.split(quantifier, lit, self.names),
            Event::Branch(lit) => self.recorder.branch(lit, self.names),
            Event::Return(value) => self.recorder.leave_with(value),
            Event::Case(value, quantifier) => {
                self.recorder.case(value, quantifier);
                Ok(())
            }
        }
    }

    fn rule(&mut self, rule: simplify::Rule) {
        if !self.rules.contains(&rule) {
            self.rules.push(rule);
        }
    }
}

impl Tracer<'_> {
    fn show(&mut self, arrow: &str, formula: Formula<'_>, remark: String) -> Result<(), Stop> {
        let formula = self.recorder.clip(Shown { formula, names: self.names });
        self.recorder.add(Line { remark, ..Line::formula(format_args!("{arrow}{formula}")) })
    }

    /// The engine replaces and simplifies in one pass. A reader wants to see what lies between.
    fn show_replaced(&mut self, formula: Formula<'_>, lits: &[Lit]) -> Result<(), Stop> {
        let arena = Bump::new();
        let (mut formulas, mut values) = (Formulas::new(&arena), Values::default());
        values.set(lits);
        let mut images = FxHashMap::default();
        for part in formula.subformulas() {
            let children: Vec<Formula> =
                part.children().iter().map(|child| images[child]).collect();
            images.insert(part, values.put_into(&mut formulas, part, &children));
        }
        self.show("", images[&formula], String::new())
    }

    fn show_forced(&mut self, Forced { lit, quantifier, lemma }: Forced) -> Result<(), Stop> {
        match lemma {
            Lemma::Pure(case) => self.recorder.pure(lit, case, self.names),
            Lemma::Unit => {
                let (name, value) = (self.names.of(lit.var()), assignment(lit, self.names));
                self.recorder
                    .by(Rule::Unit)
                    .words(format_args!("{quantifier}{name} is a unit: {value}"))
            }
        }
    }
}
