//! What the SAT oracle can tell about the matrix: trivial truth, trivial falsity and constants.
//!
//! The formula is true if ∃ can satisfy the clauses without any universal literal, and false if one
//! move of ∀ leaves them unsatisfiable; undo: the winner plays those constants. A literal true in
//! every model of the matrix is a unit. None of this looks at the order of the prefix, so it holds for
//! a DQBF too (Wimmer, Gitina, Nist, Scholl and Becker, 2015).

use super::matrix::Matrix;
use super::units::propagate;
use crate::limits::Stop;
use crate::logic::{AnyPrefix, Lit};
use crate::sat::{Calls, Sat};
use crate::stats::Counter;

fn load(matrix: &Matrix<impl AnyPrefix>, keep: impl Fn(&Lit) -> bool) -> Result<Sat, Stop> {
    let mut sat = Sat::new(Calls::Short, &matrix.budget);
    sat.declare(matrix.prefix.len());
    for id in matrix.ids() {
        matrix.budget.spend(20)?;
        sat.add(matrix.clause(id).iter().copied().filter(&keep));
    }
    Ok(sat)
}

fn occurring(matrix: &Matrix<impl AnyPrefix>, existential: bool) -> impl Iterator<Item = Lit> {
    let vars = matrix.prefix.vars().filter(|&var| matrix.occurs(var));
    vars.map(|var| var.lit(true)).filter(move |&lit| matrix.is_existential(lit) == existential)
}

fn play(matrix: &mut Matrix<impl AnyPrefix>, lits: Vec<Lit>) -> Result<(), Stop> {
    matrix.budget.count(Counter::TrivialFormulas, 1);
    lits.into_iter().for_each(|lit| matrix.assign(lit));
    propagate(matrix)
}

pub(super) fn try_trivial_truth(
    matrix: &mut Matrix<impl AnyPrefix>,
    steps: u64,
) -> Result<(), Stop> {
    let mut sat = load(matrix, |&lit| matrix.is_existential(lit))?;
    if matrix.budget.within(steps, || sat.solve(&[]))? == Some(true) {
        let model = occurring(matrix, true).map(|lit| lit.negate_if(!sat.holds(lit))).collect();
        play(matrix, model)?;
    }
    Ok(())
}

pub(super) fn try_trivial_falsity_and_constants(
    matrix: &mut Matrix<impl AnyPrefix>,
    steps: u64,
) -> Result<(), Stop> {
    let mut sat = load(matrix, |_| true)?;
    let hurting = |lit: Lit| lit.negate_if(matrix.count(lit) > matrix.count(!lit));
    let counter_move: Vec<Lit> = occurring(matrix, false).map(hurting).collect();
    match matrix.budget.within(steps, || sat.solve(&counter_move))? {
        None => return Ok(()),
        Some(false) => {
            play(matrix, counter_move)?;
            matrix.add([]);
            return Ok(());
        }
        Some(true) => {}
    }
    let mut candidates: Vec<Lit> =
        occurring(matrix, true).map(|lit| lit.negate_if(!sat.holds(lit))).collect();
    let mut constants = Vec::new();
    matrix.budget.within(steps, || {
        while let Some(lit) = candidates.pop() {
            if sat.solve(&[!lit])? {
                candidates.retain(|&other| sat.holds(other));
                matrix.budget.spend(5 * candidates.len())?;
            } else {
                sat.add([lit]);
                constants.push(lit);
            }
        }
        Ok(())
    })?;
    matrix.budget.count(Counter::Constants, constants.len());
    constants.into_iter().for_each(|lit| matrix.add([lit]));
    propagate(matrix)
}
