//! Finds inputs under which an edge is true.

use super::oracle::Oracle;
use super::sweep::sweep;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Lit};

pub(super) fn satisfy(circuit: &Circuit, goal: Edge, budget: &Budget) -> Result<Option<Vec<Lit>>, Stop> {
    let mode = std::env::var("M").unwrap_or_default();
    let start = std::time::Instant::now();
    let swept;
    let (mut circuit, mut goal) = (circuit, goal);
    if mode.contains('s') {
        swept = sweep(circuit, goal, 1 << 30, budget)?;
        eprintln!("swept {} -> {} in {:?} {}", circuit.cone(&[goal]).len(), swept.0.cone(&[swept.1]).len(), start.elapsed(), budget.steps());
        (circuit, goal) = (&swept.0, swept.1);
    }
    if mode.contains('p') {
        let mut parts = circuit.conjuncts(!goal);
        parts.sort();
        eprintln!("{} parts", parts.len());
        let mut oracle = Oracle::about(circuit, &parts, budget);
        for part in parts {
            if let Some(found) = oracle.satisfy(circuit, &[!part])? { return Ok(Some(found)); }
            oracle.require(circuit, &[part])?;
        }
        eprintln!("sat {:?} {}", start.elapsed(), budget.steps());
        return Ok(None);
    }
    let mut oracle = Oracle::about(circuit, &[goal], budget);
    oracle.require(circuit, &[goal])?;
    let r = oracle.satisfy(circuit, &[]);
    eprintln!("sat {:?} {}", start.elapsed(), budget.steps());
    r
}
