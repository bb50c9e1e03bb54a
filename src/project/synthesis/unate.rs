//! Unate outputs (Akshay, Chakraborty, Goel, Kulal and Shah, 2018).
//!
//! If making an output true never turns the matrix from true to false, it may always be true, and likewise
//! for false. One solver asks that of each output: it has the matrix true, and a copy of it false that differs in
//! that output alone.

use super::specification::Specification;
use super::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{Edge, Lit};
use crate::sat::Calls;
use crate::transform::gate_solver::GateSolver;

/// Literals of outputs that can all be made true at no loss. Within its steps it may miss some.
pub(super) fn find(specification: &Specification, budget: &Budget) -> Result<Vec<Lit>, Stop> {
    let (mut circuit, rivals, rival_matrix) = specification.with_rivals();
    let mut solver = GateSolver::new(Calls::Short, budget);
    solver.require(&circuit, specification.qbf.output)?;
    solver.require(&circuit, !rival_matrix)?;
    let outputs = &specification.outputs;
    let own = Vec::from_iter(outputs.iter().map(|&var| circuit.input(var)));
    let mut agreed = Vec::from_iter(own.iter().zip(&rivals).map(|(&a, &b)| !circuit.xor(a, b)));
    let (mut unates, pair_steps) = (Vec::new(), tuning::UNATE_PAIR_STEPS.of(budget));
    let mut open = Vec::from_iter(0..outputs.len());
    budget.within(tuning::UNATE_STEPS.of(budget), || {
        // One that is fixed can make another unate.
        let mut last = usize::MAX;
        while std::mem::replace(&mut last, unates.len()) != unates.len() {
            for place in std::mem::take(&mut open) {
                let agreement = std::mem::replace(&mut agreed[place], Edge::TRUE);
                let mut unate = None;
                for value in [false, true] {
                    let change = [own[place].negate_if(value), rivals[place].negate_if(!value)];
                    let harms = || solver.solve(&circuit, &[&change, &agreed[..]].concat());
                    if unate.is_none() && budget.within(pair_steps, harms)? == Some(false) {
                        unate = Some(value);
                    }
                }
                let Some(value) = unate else {
                    agreed[place] = agreement;
                    open.push(place);
                    continue;
                };
                unates.push(outputs[place].lit(value));
                for copy in [own[place], rivals[place]] {
                    solver.require(&circuit, copy.negate_if(!value))?;
                }
            }
        }
        Ok(())
    })?;
    Ok(unates)
}
