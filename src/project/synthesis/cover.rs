//! Repair by whole moves: circuit cofactoring (Ganai, Gupta and Ashar, 2004).
//!
//! The functions make the first move of a list that satisfies the matrix. A counterexample is an input that no
//! move of the list serves, with outputs that do. Those are the next move, for every input that they serve.

use super::moves::first_that_serves;
use super::specification::Specification;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Strategy};
use crate::sat::Calls;
use crate::stats::Counter;
use crate::transform::gate_solver::GateSolver;

pub(super) fn synthesize(specification: &Specification, budget: &Budget) -> Result<Strategy, Stop> {
    let Specification { qbf, outputs } = specification;
    let (mut circuit, mut solver) = (qbf.circuit.clone(), GateSolver::new(Calls::Long, budget));
    solver.require(&circuit, qbf.output)?;
    let mut moves = Vec::new();
    while solver.solve(&circuit, &[])? {
        budget.count(Counter::Refinements, 1);
        budget.spend(8 * qbf.circuit.size())?;
        let value = |&var| (var, Edge::constant(solver.value(var) == Some(true)));
        let values = Vec::from_iter(outputs.iter().map(value));
        let made = |circuit: &mut Circuit, var| match outputs.binary_search(&var) {
            Ok(place) => values[place].1,
            Err(_) => circuit.input(var),
        };
        let served = circuit.import(&qbf.circuit, &[qbf.output], made)[0];
        solver.require(&circuit, !served)?;
        moves.push((served, values));
        budget.hold(20 * circuit.size() + solver.clauses.sat.bytes());
    }
    first_that_serves(moves, circuit, &qbf.prefix, budget)
}
