//! The splitting procedure, on closed rectified formulas, prenex or not.
//!
//! `Q p. A` is decided by deciding `A` with one value for `p` and, unless the ∃/∀ case table
//! settles it, with the other. A pure atom needs only one value. A formula that starts with a
//! connective has closed operands, which are decided one by one.
//!
//! Three shortcuts go beyond the textbook: a formula that was decided before is looked up; operands
//! of the matrix that share no variable are decided apart; and a literal that is itself an operand
//! of the matrix needs only one value.

mod parts;
mod plan;
mod store;
mod survey;
#[cfg(test)]
mod tests;

pub(crate) use survey::{Forced, Reason};

use super::Request;
use super::selection::Selection;
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Evidence, Formula, Lit, Outcome, OwnedFormula, Quantifier, Shape};
use crate::stats::Counter;
use crate::transform::simplify::{Rule, constant};
use crate::transform::{prenex::prenex, to_formula::to_formula};
use plan::{Planner, Solved};
use store::Store;
use survey::Step;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options<'a> {
    pub(crate) selection: Selection<'a>,
    pub(crate) pure_literals: bool,
    pub(crate) shortcuts: bool,
}

/// Watches a run, and may stop it.
pub(crate) trait SplitTrace {
    fn event(&mut self, _event: Event<'_>) -> Result<(), Stop> {
        Ok(())
    }

    /// A rule that goes into the next [`Event::Simplified`].
    fn rule(&mut self, _rule: Rule) {}
}

impl SplitTrace for () {}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Event<'a> {
    /// Making `lits` true in `before` and simplifying gives `after`.
    Simplified {
        before: Formula<'a>,
        lits: &'a [Lit],
        after: Formula<'a>,
    },
    Forced(&'a [Forced]),
    Recalled(bool),
    /// The formula is equivalent to this one, whose operands are closed.
    Separated(Formula<'a>),
    /// A closed operand, with its index. It lasts until the matching `Return`.
    Part(usize, Formula<'a>),
    /// What the values of the parts make of their connective.
    Joined(bool),
    Split(Quantifier, Lit),
    /// A branch of the split. It lasts until the matching `Return`.
    Branch(Lit),
    Return(bool),
    /// The row of the case table for the value of the first branch.
    Case(bool, Quantifier),
}

pub(crate) fn solve(
    formula: &OwnedFormula,
    pure_literals: bool,
    request: Request,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let options = Options { selection: Selection::Occurrences, pure_literals, shortcuts: true };
    run(formula, options, request.evidence, &mut (), budget)
}

/// A first move is for the leading block of `formula`, a whole strategy for its prenex form.
pub(crate) fn run(
    formula: &OwnedFormula,
    options: Options<'_>,
    evidence: Evidence,
    trace: &mut impl SplitTrace,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let prenex_form = match evidence {
        Evidence::Strategy => Some(to_formula(&prenex(formula, budget)?.qbf, budget)?),
        _ => None,
    };
    let root = prenex_form.as_ref().unwrap_or(formula).root();
    let (store, planner) = (Store::new(root, budget)?, Planner::new(root, evidence));
    let mut search = Search { store, planner, options, trace, budget };
    let solved = search.with(&[])?;
    search.planner.outcome(solved, budget)
}

struct Search<'s, T> {
    /// Its top formula is `G`.
    store: Store,
    planner: Planner,
    options: Options<'s>,
    trace: &'s mut T,
    budget: &'s Budget,
}

impl<T: SplitTrace> Search<'_, T> {
    /// Decides `G`, which is closed, rectified and simplified.
    fn splitting(&mut self) -> Result<Solved, Stop> {
        if let Some(value) = constant(self.store.top()) {
            return Ok(Solved::plain(value));
        }
        if let Some(solved) = self.store.recall() {
            self.budget.count(Counter::CacheHits, 1);
            self.trace.event(Event::Recalled(solved.value))?;
            return Ok(solved);
        }
        let started = self.budget.steps();
        let solved = match self.store.next_step(self.options, self.budget)? {
            Step::Split(quantifier, lit) => self.split(quantifier, lit)?,
            Step::Force(forced) => self.force(&forced)?,
            Step::Operands => self.operands()?,
            Step::Separated => {
                self.trace.event(Event::Separated(self.store.top()))?;
                self.descend()?
            }
        };
        if self.options.shortcuts {
            self.store.remember(&solved, self.budget.steps() - started);
        }
        Ok(solved)
    }

    fn split(&mut self, quantifier: Quantifier, lit: Lit) -> Result<Solved, Stop> {
        self.budget.count(Counter::Splits, 1);
        self.trace.event(Event::Split(quantifier, lit))?;
        let first = self.branch(lit)?;
        self.trace.event(Event::Case(first.value, quantifier))?;
        if quantifier.settle(first.value).is_some() {
            return Ok(self.planner.play([(quantifier, lit)], first));
        }
        let second = self.branch(!lit)?;
        Ok(match quantifier.settle(second.value) {
            Some(_) => self.planner.play([(quantifier, !lit)], second),
            None => self.planner.answer(lit, first, second),
        })
    }

    fn branch(&mut self, lit: Lit) -> Result<Solved, Stop> {
        self.trace.event(Event::Branch(lit))?;
        let solved = self.with(&[lit])?;
        self.trace.event(Event::Return(solved.value))?;
        Ok(solved)
    }

    fn force(&mut self, forced: &[Forced]) -> Result<Solved, Stop> {
        let is_pure = matches!(forced[0].reason, Reason::Pure(_));
        let counter = if is_pure { Counter::PureLiterals } else { Counter::Propagations };
        self.budget.count(counter, forced.len());
        self.trace.event(Event::Forced(forced))?;
        let solved = self.with(&Vec::from_iter(forced.iter().map(|forced| forced.lit)))?;
        Ok(self.planner.play(forced.iter().map(|forced| (forced.quantifier, forced.lit)), solved))
    }

    /// Decides a `G` that starts with a connective.
    fn operands(&mut self) -> Result<Solved, Stop> {
        let solved = match self.store.top().shape() {
            Shape::And(_) => self.choice(Quantifier::Forall)?,
            Shape::Or(_) => self.choice(Quantifier::Exists)?,
            Shape::Implies(_) => Solved::plain(!self.part(0)?.value || self.part(1)?.value),
            Shape::Iff(_) => Solved::plain(self.part(0)?.value == self.part(1)?.value),
            _ => Solved::plain(!self.part(0)?.value),
        };
        self.trace.event(Event::Joined(solved.value))?;
        Ok(solved)
    }

    /// The case table serves for `∧` and `∨` too: `chooser` picks the operand.
    fn choice(&mut self, chooser: Quantifier) -> Result<Solved, Stop> {
        let mut parts = Vec::new();
        for index in 0..self.store.top().children().len() {
            let solved = self.part(index)?;
            if chooser.settle(solved.value).is_some() {
                return Ok(solved);
            }
            parts.push(solved);
        }
        Ok(self.planner.all(!chooser.goal(), parts))
    }

    fn part(&mut self, index: usize) -> Result<Solved, Stop> {
        self.store.push_operand(index);
        self.trace.event(Event::Part(index, self.store.top()))?;
        let solved = self.descend()?;
        self.trace.event(Event::Return(solved.value))?;
        Ok(solved)
    }

    /// Decides `G` with `lits` made true.
    fn with(&mut self, lits: &[Lit]) -> Result<Solved, Stop> {
        self.store.push_simplified(lits, |rule| self.trace.rule(rule), self.budget)?;
        let [before, after] = self.store.top_two();
        self.trace.event(Event::Simplified { before, lits, after })?;
        self.descend()
    }

    /// Decides the formula that was just pushed, and pops it.
    fn descend(&mut self) -> Result<Solved, Stop> {
        self.budget.spend(1)?;
        let solved = deeper(|| self.splitting())?;
        self.store.pop();
        Ok(solved)
    }
}
