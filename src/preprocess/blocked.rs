//! Blocked clauses and blocked literals.
//!
//! A literal blocks its clause if every resolvent on it is a tautology in a variable bound no
//! later. An existential one makes the clause redundant, and a universal one is itself redundant.
//! Undo: when the clause's other outer literals are all false, every clause with the opposite
//! literal is true anyway, so the owner is free to satisfy the clause (∃) or to falsify it (∀).
//!
//! In a DQBF only an existential literal blocks, and the tautology must be in a variable whose
//! dependencies are among its own (Wimmer, Gitina, Nist, Scholl and Becker, 2015).

use std::collections::VecDeque;

use super::marks::Marks;
use super::matrix::{Agenda, Matrix};
use super::tuning;
use super::units::propagate;
use crate::limits::Stop;
use crate::logic::{AnyPrefix, Lit};
use crate::stats::Counter;

pub(super) fn eliminate<P: AnyPrefix>(matrix: &mut Matrix<P>) -> Result<(), Stop> {
    let max_partners = tuning::BLOCKED_PARTNERS.of(&matrix.budget);
    let max_len = tuning::BLOCKED_LEN.of(&matrix.budget);
    let mut marks = Marks::new(matrix);
    let mut is_queued = vec![false; 2 * matrix.prefix.len()];
    let touched = matrix.take_touched(Agenda::Blocking);
    let mut queue: VecDeque<Lit> =
        touched.iter().flat_map(|v| [v.lit(true), v.lit(false)]).collect();
    queue.iter().for_each(|lit| is_queued[lit.index()] = true);
    let (mut ids, mut partners) = (Vec::new(), Vec::new());
    while let Some(pivot) = queue.pop_front() {
        is_queued[pivot.index()] = false;
        let may_block = P::IS_LINEAR || matrix.is_existential(pivot);
        if !may_block || matrix.count(!pivot) > max_partners || !matrix.may_go_on() {
            continue;
        }
        ids.extend(matrix.with(pivot));
        partners.clear();
        partners.extend(matrix.with(!pivot));
        for id in ids.drain(..) {
            if matrix.clause(id).len() > max_len {
                continue;
            }
            marks.reset_to(matrix.clause(id));
            let mut steps = marks.lits().len();
            let free = partners.iter().position(|&other| {
                steps += 2 + matrix.clause(other).len();
                !marks.clashes(matrix, pivot, other)
            });
            matrix.budget.spend(steps)?;
            if let Some(free) = free {
                // The partner that spoils one clause tends to spoil the next.
                partners.swap(0, free);
                continue;
            }
            let outer = matrix.outer(marks.lits(), pivot);
            if matrix.is_existential(pivot) {
                matrix.budget.count(Counter::BlockedClauses, 1);
                matrix.undo.repair(pivot, outer);
                matrix.remove(id);
                let helped = marks.lits().iter().map(|&lit| !lit);
                queue
                    .extend(helped.filter(|l| !std::mem::replace(&mut is_queued[l.index()], true)));
            } else {
                matrix.budget.count(Counter::BlockedLiterals, 1);
                matrix.undo.repair(!pivot, outer);
                matrix.rewrite(id, |&lit| (lit != pivot).then_some(lit));
                if !matrix.trail.is_empty() || matrix.is_false {
                    break;
                }
            }
        }
        propagate(matrix)?;
    }
    Ok(())
}
