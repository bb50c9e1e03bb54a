//! The DLL procedure (Davis, Logemann and Loveland, 1962) on a prefix and clauses, as Cadoli,
//! Giovanardi and Schaerf (1998) extended it to quantifiers.
//!
//! Propagate; then make a literal of the outermost block true and, unless the ∃/∀ case table
//! settles it, false. Propagation is universal reduction, unit clauses and pure literals.
//!
//! Ours keeps one clause set and undoes its changes, where the textbook copies it. It learns
//! nothing, and jumps back over splits only when it writes a proof.
//!
//! Invariant: at a split, the set has no empty or unit clause, and every clause is reduced.

mod clause_set;
mod prove;
#[cfg(test)]
mod tests;
pub(super) mod tuning;

pub(crate) use clause_set::ClauseSet;
pub(crate) use prove::prove;

use super::Request;
use super::selection::Selection;
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Cnf, Extent, Lit, Outcome, Quantifier};
use crate::stats::Counter;
use crate::transform::replace::PureCase;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options<'a> {
    pub(crate) selection: Selection<'a>,
    pub(crate) pure_literals: bool,
}

/// Watches a run, and may stop it.
pub(crate) trait DllTrace {
    fn event(&mut self, _event: Event, _set: &ClauseSet<'_>) -> Result<(), Stop> {
        Ok(())
    }

    /// A universal literal leaves a clause, on the way to the next [`Event::Changed`].
    fn reduced(&mut self, _clause: usize, _lit: Lit) {}
}

impl DllTrace for () {}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    /// The clause set was loaded, or a literal was made true in it.
    Changed,
    Unit(Lit),
    Pure(Lit, PureCase),
    /// The set is empty, or holds the empty clause.
    Leaf(bool),
    Split(Quantifier, Lit),
    /// A branch of the split. It lasts until the matching `Return`.
    Branch(Lit),
    Return(bool),
    /// The row of the case table for the value of the first branch.
    Case(bool, Quantifier),
}

pub(crate) fn solve(
    cnf: &Cnf,
    pure_literals: bool,
    request: Request,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    if request.evidence == Extent::Strategy {
        return prove(cnf, budget)?.outcome(&cnf.prefix, budget);
    }
    run(cnf, Options { selection: Selection::Occurrences, pure_literals }, &mut (), budget)
}

/// Decides `cnf`, with the first move.
pub(crate) fn run(
    cnf: &Cnf,
    options: Options<'_>,
    trace: &mut impl DllTrace,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let set = ClauseSet::new(cnf, options.pure_literals, trace, budget)?;
    let mut search = Search { set, selection: options.selection, trace, budget };
    let value = search.dll(0)?;
    // Only a split that goes on undoes anything, so the trail is still that of the winning branch.
    // What reduction took from the empty clause, ∀ makes false.
    let set = search.set;
    let reduced = set.empty_clause().map_or(&[][..], |clause| set.as_written(clause));
    let lits = reduced.iter().map(|&lit| !lit).chain(set.trail().iter().copied());
    let first = cnf.prefix.blocks().into_iter().next().map_or(Vec::new(), |block| block.vars);
    let last_level = first.iter().map(|&var| cnf.prefix.level(var)).max().unwrap_or(0);
    let is_move = |lit: &Lit| {
        cnf.prefix.level(lit.var()) <= last_level && cnf.prefix.is_existential(lit.var()) == value
    };
    Ok(Outcome::with_move(value, lits.filter(is_move)))
}

struct Search<'s, T> {
    set: ClauseSet<'s>,
    selection: Selection<'s>,
    trace: &'s mut T,
    budget: &'s Budget,
}

impl<T: DllTrace> Search<'_, T> {
    /// `DLL(Q, S)`, where `Q` is the prefix without its first `gone` variables.
    fn dll(&mut self, gone: usize) -> Result<bool, Stop> {
        if let Some(value) = self.set.propagate(self.trace, self.budget)? {
            self.trace.event(Event::Leaf(value), &self.set)?;
            return Ok(value);
        }
        let (quantifier, lit, gone) = self.set.select_literal(self.selection, gone, self.budget)?;
        self.budget.count(Counter::Splits, 1);
        self.trace.event(Event::Split(quantifier, lit), &self.set)?;
        let before = self.set.mark();
        let first = self.branch(lit, gone)?;
        self.trace.event(Event::Case(first, quantifier), &self.set)?;
        match quantifier.settle(first) {
            Some(value) => Ok(value),
            None => {
                self.set.undo(before);
                self.branch(!lit, gone)
            }
        }
    }

    fn branch(&mut self, lit: Lit, gone: usize) -> Result<bool, Stop> {
        self.trace.event(Event::Branch(lit), &self.set)?;
        self.set.assign(lit, None, self.trace, self.budget)?;
        let value = deeper(|| self.dll(gone))?;
        self.trace.event(Event::Return(value), &self.set)?;
        Ok(value)
    }
}
