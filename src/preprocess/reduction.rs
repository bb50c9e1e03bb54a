//! Universal reduction: a universal literal bound after every existential literal of its clause
//! can be dropped.
//!
//! Undo: whenever the rest of the clause is false, ∀ makes the dropped literal false too.

use super::undo::Undo;
use crate::limits::Budget;
use crate::logic::{Lit, Prefix};
use crate::stats::Counter;

/// `clause` is no tautology.
pub(super) fn reduce(clause: &mut Vec<Lit>, prefix: &Prefix, undo: &mut Undo, budget: &Budget) {
    let existentials = clause.iter().filter(|lit| prefix.is_existential(lit.var()));
    let innermost = existentials.map(|lit| prefix.level(lit.var())).max();
    let dropped: Vec<Lit> =
        clause.extract_if(.., |lit| Some(prefix.level(lit.var())) > innermost).collect();
    for lit in dropped {
        undo.repair(!lit, clause.iter().copied());
        budget.count(Counter::UniversalReductions, 1);
    }
}
