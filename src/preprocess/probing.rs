//! Failed literals and lifting: what unit propagation finds from both values of a variable.
//!
//! A value that propagates to a conflict gives a unit, a literal implied by both values is one,
//! and a literal that follows the variable both ways is equivalent to it. All of these follow
//! from the matrix, so there is nothing to undo, and they hold for a DQBF too.

use super::marks::Marks;
use super::matrix::Matrix;
use super::tuning;
use super::units::propagate;
use crate::limits::Stop;
use crate::logic::{AnyPrefix, Lit};
use crate::stats::Counter;

pub(super) fn probe(matrix: &mut Matrix<impl AnyPrefix>) -> Result<(), Stop> {
    let (mut if_true, mut if_false) = (Marks::new(matrix), Marks::new(matrix));
    for var in matrix.prefix.vars() {
        if !matrix.occurs(var) || !matrix.may_go_on() {
            continue;
        }
        let lit = var.lit(true);
        let mut implied: Vec<Vec<Lit>> = Vec::new();
        if fails(matrix, lit, &mut if_true)? {
            implied.push(vec![!lit]);
        } else if fails(matrix, !lit, &mut if_false)? {
            implied.push(vec![lit]);
        } else {
            for &other in &if_true.lits()[1..] {
                if if_false.contains(other) {
                    implied.push(vec![other]);
                } else if if_false.contains(!other) {
                    implied.extend([vec![!lit, other], vec![lit, !other]]);
                }
            }
        }
        matrix.budget.count(Counter::ProbedClauses, implied.len());
        implied.into_iter().for_each(|clause| matrix.add(clause));
        propagate(matrix)?;
    }
    Ok(())
}

/// Collects the literals that `lit` implies, itself first. True on a conflict.
fn fails(matrix: &Matrix<impl AnyPrefix>, lit: Lit, holds: &mut Marks) -> Result<bool, Stop> {
    holds.reset_to(&[lit]);
    let max_steps = tuning::PROBE_STEPS.of(&matrix.budget);
    let (mut visited, mut steps) = (0, 0);
    while visited < holds.lits().len() && steps < max_steps {
        let falsified = !holds.lits()[visited];
        visited += 1;
        steps += 3 * matrix.count(falsified);
        for id in matrix.with(falsified) {
            let len = matrix.clause(id).len();
            if len > holds.lits().len() + 1 {
                continue;
            }
            steps += len / 4;
            let mut rest = matrix.clause(id).iter().filter(|&&lit| !holds.contains(!lit));
            match (rest.next(), rest.next()) {
                (None, _) => return matrix.budget.spend(steps).map(|()| true),
                (Some(&unit), None) => holds.insert(unit),
                _ => {}
            }
        }
    }
    matrix.budget.spend(steps).map(|()| false)
}
