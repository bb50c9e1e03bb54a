//! The splitting tree of a DQBF in words.

use super::Rules;
use super::recorder::Recorder;
use crate::engine::split::dependent::{self, Event};
use crate::format::formula::{Shown, shown_dependent};
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Dqbf, Extent, Names, Outcome, Prefix, Var};
use crate::report::outline::{Line, joined};
use crate::report::step::Rule;
use crate::transform::to_formula::to_formula;

pub(super) fn trace(
    dqbf: &Dqbf,
    names: &Names,
    Rules { selection, pure_literals, .. }: Rules<'_>,
    recorder: &mut Recorder,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let names = Names::text(dqbf.prefix.vars().map(|var| names.of(var).into()).collect());
    let mut tracer = Tracer { recorder, names, budget };
    dependent::run(
        dqbf,
        selection,
        pure_literals,
        Extent::Move,
        &mut |event| tracer.event(event),
        budget,
    )
}

struct Tracer<'t> {
    recorder: &'t mut Recorder,
    /// With those of the copies in the current branch.
    names: Names,
    budget: &'t Budget,
}

impl Tracer<'_> {
    fn event(&mut self, event: Event<'_>) -> Result<(), Stop> {
        match event {
            Event::Formula(dqbf) => self.show(dqbf),
            Event::Pure(lit, case) => self.recorder.pure(lit, case, &self.names),
            Event::Split(quantifier, lit) => self.recorder.split(quantifier, lit, &self.names),
            Event::Copied(universal, copies) => self.copied(universal, copies),
            Event::Branch(lit) => self.recorder.branch(lit, &self.names),
            Event::Return(value) => self.recorder.leave_with(value),
            Event::Case(value, quantifier) => {
                self.recorder.case(value, quantifier);
                Ok(())
            }
        }
    }

    fn show(&mut self, dqbf: &Dqbf) -> Result<(), Stop> {
        let (names, used) = (&self.names, dqbf.used_vars());
        let closed =
            to_formula(&dqbf.under(Prefix::from_levels(vec![0; used.len()])), self.budget)?;
        let matrix = if used.is_empty() { closed.root() } else { closed.root().children()[0] };
        let matrix = Shown { formula: matrix, names };
        let text =
            self.recorder.clip(shown_dependent(&dqbf.prefix, |var| used[var.index()], matrix));
        self.recorder.add(Line::formula(text))
    }

    /// The copies of `y` are `y₀` and `y₁`.
    fn copied(&mut self, universal: Var, copies: &[(Var, [Var; 2])]) -> Result<(), Stop> {
        for &(var, own) in copies {
            for (copy, digit) in own.into_iter().zip(['₀', '₁']) {
                let mut name = format!("{}{digit}", self.names.of(var));
                let Names::Text(text, _) = &mut self.names else { unreachable!("they are text") };
                text.truncate(copy.index());
                while !text.insert(name.clone()) {
                    name.push('′');
                }
            }
        }
        let name = |var: Var| self.names.of(var);
        let becomes = |&(var, [low, high]): &(Var, [Var; 2])| {
            format!("{} becomes {} and {}", name(var), name(low), name(high))
        };
        let (all, x) = (joined(|| copies.iter().map(becomes), ", "), name(universal));
        let text = match copies {
            [] => format!("both values of {x} together: every ∃ is shared"),
            _ => self
                .recorder
                .clip(format_args!("both values of {x} together: {all}; the rest is shared")),
        };
        self.recorder.by(Rule::Copying).words(text)
    }
}
