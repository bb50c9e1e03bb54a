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
mod tuning;

pub(crate) use clause_set::{ClauseSet, DllTrace, Event};
pub(crate) use prove::prove;

use super::selection::Selection;
use super::{Call, Procedure, Solve};
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Cnf, Extent, Lit, Outcome};
use crate::stats::Counter;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options<'a> {
    pub(crate) selection: Selection<'a>,
    pub(crate) pure_literals: bool,
}

pub(super) const PROCEDURE: Procedure = Procedure::new(Solve::Clauses(solve), tuning::KNOBS)
    .textbook()
    .proving(|cnf, call| prove(cnf, call.budget));

fn solve(cnf: &Cnf, call: Call<'_>) -> Result<Outcome, Stop> {
    let Call { request, budget, pure_literals, .. } = call;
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
