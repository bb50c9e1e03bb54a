//! Unit propagation and pure literals.
//!
//! ∃ must make a unit true. A variable with one sign only is set by its owner: ∃ satisfies its
//! clauses and ∀ shortens them. Undo: the owner plays that constant.
//!
//! Both hold for a DQBF as they are (Wimmer, Gitina, Nist, Scholl and Becker, 2015).

use super::matrix::{ClauseId, Matrix};
use super::tuning;
use crate::limits::Stop;
use crate::logic::{AnyPrefix, Lit};
use crate::stats::Counter;

/// Afterwards no clause has an assigned variable.
pub(super) fn propagate(matrix: &mut Matrix<impl AnyPrefix>) -> Result<(), Stop> {
    settle(matrix, |_| None)
}

pub(super) fn assign_pure_literals(matrix: &mut Matrix<impl AnyPrefix>) -> Result<(), Stop> {
    settle(matrix, next_pure_move)
}

/// Propagates, and makes the moves that `next_move` offers, until neither is left.
fn settle<P: AnyPrefix>(
    matrix: &mut Matrix<P>,
    next_move: impl Fn(&mut Matrix<P>) -> Option<Lit>,
) -> Result<(), Stop> {
    let short = tuning::SHORT_CLAUSE.of(&matrix.budget);
    let mut long: Vec<ClauseId> = Vec::new();
    let mut ids = Vec::new();
    while !matrix.is_false {
        if let Some(lit) = matrix.trail.pop() {
            matrix.budget.count(Counter::Units, 1);
            ids.extend(matrix.on(lit.var()));
        } else if let Some(lit) = next_move(matrix) {
            matrix.assign(lit);
        } else if let Some(id) = long.pop() {
            shorten(matrix, id)?;
        } else {
            break;
        }
        for id in ids.drain(..) {
            if matrix.clause(id).len() > short { long.push(id) } else { shorten(matrix, id)? }
        }
    }
    Ok(())
}

fn shorten(matrix: &mut Matrix<impl AnyPrefix>, id: ClauseId) -> Result<(), Stop> {
    if !matrix.is_live(id) {
        return Ok(());
    }
    matrix.rewrite(id, |&lit| Some(lit));
    matrix.budget.spend(4 * matrix.clause(id).len())
}

/// A long clause that waits to be shortened still counts, which can only hide a pure literal.
fn next_pure_move(matrix: &mut Matrix<impl AnyPrefix>) -> Option<Lit> {
    while let Some(absent) = matrix.vanished.pop() {
        let is_open = !matrix.is_true(absent) && !matrix.is_true(!absent);
        if is_open && matrix.count(absent) == 0 && matrix.count(!absent) > 0 {
            matrix.budget.count(Counter::PureLiterals, 1);
            return Some(absent.negate_if(matrix.is_existential(absent)));
        }
    }
    None
}
