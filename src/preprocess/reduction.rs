//! Universal reduction: a universal literal bound after every existential literal of its clause
//! can be dropped.
//!
//! Undo: whenever the rest of the clause is false, ∀ makes the dropped literal false too.

use super::matrix::Matrix;
use crate::logic::Lit;
use crate::stats::Counter;

/// `clause` is no tautology.
pub(super) fn reduce(matrix: &mut Matrix, clause: &mut Vec<Lit>) {
    let existentials = clause.iter().filter(|&&lit| matrix.is_existential(lit));
    let innermost = existentials.map(|&lit| matrix.level(lit)).max();
    let dropped: Vec<Lit> =
        clause.extract_if(.., |&mut lit| Some(matrix.level(lit)) > innermost).collect();
    for lit in dropped {
        matrix.undo.repair(!lit, clause.iter().copied());
        matrix.budget.count(Counter::UniversalReductions, 1);
    }
}
