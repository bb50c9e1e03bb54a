//! Universal reduction: a universal literal bound after every existential literal of its clause
//! can be dropped.
//!
//! Undo: whenever the rest of the clause is false, ∀ makes the dropped literal false too.
//!
//! In a DQBF it can be dropped if no existential literal of its clause depends on it (Balabanov, Chiang
//! and Jiang, 2014).

use super::undo::Undo;
use crate::limits::Budget;
use crate::logic::{AnyPrefix, Lit};
use crate::stats::Counter;

/// `clause` is no tautology.
pub(super) fn reduce<P: AnyPrefix>(
    clause: &mut Vec<Lit>,
    prefix: &P,
    undo: &mut Undo,
    budget: &Budget,
) {
    let existentials = clause.iter().filter(|lit| prefix.is_existential(lit.var()));
    let seen = P::join_all(existentials.map(|lit| prefix.view(lit.var())));
    let dropped: Vec<Lit> =
        clause.extract_if(.., |lit| !P::includes(&seen, &prefix.view(lit.var()))).collect();
    for lit in dropped {
        undo.repair(!lit, clause.iter().copied());
        budget.count(Counter::UniversalReductions, 1);
    }
}
