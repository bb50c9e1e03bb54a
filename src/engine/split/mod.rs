//! The splitting procedure, on closed rectified formulas, prenex or not.
//!
//! `Q p. A` is decided by deciding `A` with one value for `p` and, unless the ∃/∀ case table
//! settles it, with the other. A pure atom needs only one value. This is the splitting rule of
//! Davis, Logemann and Loveland (1962), which Cadoli, Giovanardi and Schaerf (1998) took to
//! quantified clauses.
//!
//! Ours works on formulas, not clauses. One that starts with a connective has closed operands,
//! which are decided one by one. What else goes beyond the textbook is in `shortcuts`.
//!
//! Invariant: every formula that is decided is closed, rectified and simplified.

pub(crate) mod dependent;
mod parts;
mod plan;
mod shortcuts;
mod store;
mod survey;
#[cfg(test)]
mod tests;
mod tuning;

pub(crate) use survey::{Forced, Lemma};

use super::selection::Selection;
use super::{Call, Procedure, Solve};
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Dqbf, Extent, Formula, Lit, Outcome, OwnedFormula, Quantifier, Shape};
use crate::stats::Counter;
use crate::transform::simplify::{Rule, constant};
use crate::transform::{prenex::prenex, to_formula::to_formula};
use plan::{Planner, Solved};
use store::{Handle, Store};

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

pub(super) const PROCEDURE: Procedure = Procedure::new(Solve::Formula(solve), tuning::KNOBS)
    .textbook()
    .with_dependencies(solve_dependent);

fn solve(formula: &OwnedFormula, call: Call<'_>) -> Result<Outcome, Stop> {
    let Call { request, budget, pure_literals, .. } = call;
    let options = Options { selection: Selection::Occurrences, pure_literals, shortcuts: true };
    run(formula, options, request.evidence, &mut (), budget)
}

fn solve_dependent(dqbf: &Dqbf, call: Call<'_>) -> Result<Outcome, Stop> {
    let Call { request, budget, pure_literals, .. } = call;
    dependent::run(
        dqbf,
        Selection::Given(&[]),
        pure_literals,
        request.evidence,
        &mut |_| Ok(()),
        budget,
    )
}

/// A first move is for the leading block of `formula`, a whole strategy for its prenex form.
pub(crate) fn run(
    formula: &OwnedFormula,
    options: Options<'_>,
    evidence: Extent,
    trace: &mut impl SplitTrace,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let prenex_form = match evidence {
        Extent::Strategy => Some(to_formula(&prenex(formula, budget)?.qbf, budget)?),
        _ => None,
    };
    let root = prenex_form.as_ref().unwrap_or(formula).root();
    let (store, planner) = (Store::new(root, budget)?, Planner::new(root, evidence));
    let mut search = Search { store, planner, options, trace, budget };
    let solved = search.with(Handle::ROOT, &[])?;
    search.planner.outcome(solved, budget)
}

struct Search<'s, T> {
    store: Store,
    planner: Planner,
    options: Options<'s>,
    trace: &'s mut T,
    budget: &'s Budget,
}

impl<T: SplitTrace> Search<'_, T> {
    /// `splitting(G)`. Its first line, `G := simplify(G)`, is done by [`Search::with`] in the same
    /// pass that replaces a variable.
    fn splitting(&mut self, g: Handle) -> Result<Solved, Stop> {
        if let Some(value) = constant(self.store.get(g)) {
            return Ok(Solved::plain(value));
        }
        if !matches!(self.store.get(g).shape(), Shape::Quantified(..)) {
            return self.operands(g);
        }
        if let Some(solved) = self.without_a_split(g)? {
            return Ok(solved);
        }
        let (quantifier, lit) = self.select_literal(g)?;
        let first = self.branch(g, lit)?;
        self.trace.event(Event::Case(first.value, quantifier))?;
        match quantifier.settle(first.value) {
            // (0, ∀) and (1, ∃)
            Some(_) => Ok(self.planner.play([(quantifier, lit)], first)),
            // (0, ∃) and (1, ∀)
            None => {
                let second = self.branch(g, !lit)?;
                Ok(self.planner.after_both(quantifier, lit, first, second))
            }
        }
    }

    /// Decides `g` by the pure-literal lemma or by a shortcut, if one applies.
    fn without_a_split(&mut self, g: Handle) -> Result<Option<Solved>, Stop> {
        self.store.survey(g, self.budget)?;
        let pure = if self.options.pure_literals { self.store.pure_atoms(g) } else { Vec::new() };
        if pure.is_empty() { self.by_units_or_parts(g) } else { self.force(g, &pure).map(Some) }
    }

    fn select_literal(&mut self, g: Handle) -> Result<(Quantifier, Lit), Stop> {
        let (quantifier, lit) = self.store.select_literal(g, self.options.selection);
        self.budget.count(Counter::Splits, 1);
        self.trace.event(Event::Split(quantifier, lit))?;
        Ok((quantifier, lit))
    }

    fn branch(&mut self, g: Handle, lit: Lit) -> Result<Solved, Stop> {
        self.trace.event(Event::Branch(lit))?;
        let solved = self.with(g, &[lit])?;
        self.trace.event(Event::Return(solved.value))?;
        Ok(solved)
    }

    fn force(&mut self, g: Handle, forced: &[Forced]) -> Result<Solved, Stop> {
        let is_pure = matches!(forced[0].lemma, Lemma::Pure(_));
        let counter = if is_pure { Counter::PureLiterals } else { Counter::Propagations };
        self.budget.count(counter, forced.len());
        self.trace.event(Event::Forced(forced))?;
        let solved = self.with(g, &Vec::from_iter(forced.iter().map(|forced| forced.lit)))?;
        Ok(self.planner.play(forced.iter().map(|forced| (forced.quantifier, forced.lit)), solved))
    }

    /// Decides a `g` that starts with a connective.
    fn operands(&mut self, g: Handle) -> Result<Solved, Stop> {
        let solved = match self.store.get(g).shape() {
            Shape::And(_) => self.choice(g, Quantifier::Forall)?,
            Shape::Or(_) => self.choice(g, Quantifier::Exists)?,
            Shape::Implies(_) => Solved::plain(!self.part(g, 0)?.value || self.part(g, 1)?.value),
            Shape::Iff(_) => Solved::plain(self.part(g, 0)?.value == self.part(g, 1)?.value),
            Shape::Not(_) => Solved::plain(!self.part(g, 0)?.value),
            _ => unreachable!("a closed formula is no atom"),
        };
        self.trace.event(Event::Joined(solved.value))?;
        Ok(solved)
    }

    /// The case table serves for `∧` and `∨` too: `chooser` picks the operand.
    fn choice(&mut self, g: Handle, chooser: Quantifier) -> Result<Solved, Stop> {
        let mut parts = Vec::new();
        for index in 0..self.store.get(g).children().len() {
            let solved = self.part(g, index)?;
            if chooser.settle(solved.value).is_some() {
                return Ok(solved);
            }
            parts.push(solved);
        }
        Ok(self.planner.all(!chooser.goal(), parts))
    }

    fn part(&mut self, g: Handle, index: usize) -> Result<Solved, Stop> {
        let operand = self.store.push_operand(g, index);
        self.trace.event(Event::Part(index, self.store.get(operand)))?;
        let solved = self.descend(operand)?;
        self.trace.event(Event::Return(solved.value))?;
        Ok(solved)
    }

    /// Decides `g` with `lits` made true.
    fn with(&mut self, g: Handle, lits: &[Lit]) -> Result<Solved, Stop> {
        let simplified =
            self.store.push_simplified(g, lits, |rule| self.trace.rule(rule), self.budget)?;
        let [before, after] = [g, simplified].map(|handle| self.store.get(handle));
        self.trace.event(Event::Simplified { before, lits, after })?;
        self.descend(simplified)
    }

    /// The recursive call: decides `g`, which was just pushed, and pops it.
    fn descend(&mut self, g: Handle) -> Result<Solved, Stop> {
        self.budget.spend(1)?;
        let solved = deeper(|| self.cached(g, Self::splitting))?;
        self.store.pop(g);
        Ok(solved)
    }
}
