//! Finds inputs under which an edge is true.
//!
//! The edge is mostly a disjunction, such as "some clause is false". The oracle refutes its parts one
//! by one, small ones first, and each then helps with the next. If that takes long, equal gates are
//! merged, and the parts that are left are shared among the cores.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::oracle::Oracle;
use super::sweep::sweep;
use super::tuning;
use crate::limits::{Budget, Stop, on_threads};
use crate::logic::{Circuit, Edge, Lit};

pub(super) fn satisfy(
    circuit: &Circuit,
    goal: Edge,
    threads: usize,
    budget: &Budget,
) -> Result<Option<Vec<Lit>>, Stop> {
    let mut parts: Vec<Edge> = circuit.conjuncts(!goal).into_iter().map(|edge| !edge).collect();
    parts.sort_unstable();
    let next = AtomicUsize::new(0);
    let first_try = || in_turn(circuit, &parts, &next, budget);
    if let Some(found) = budget.within(tuning::FIRST_STEPS.of(budget), first_try)? {
        return Ok(found);
    }
    // The part that was taken last is not refuted.
    let left = &parts[next.into_inner().saturating_sub(1)..];
    let (circuit, mut parts) = sweep(circuit, left, tuning::SWEEP_STEPS.of(budget), budget)?;
    parts.sort_unstable();
    parts.dedup();
    let next = AtomicUsize::new(0);
    on_threads(threads.min(parts.len()), budget, |budget| in_turn(&circuit, &parts, &next, budget))
}

/// Takes the `next` of the `parts`, until one is true or none is left.
fn in_turn(
    circuit: &Circuit,
    parts: &[Edge],
    next: &AtomicUsize,
    budget: &Budget,
) -> Result<Option<Vec<Lit>>, Stop> {
    let mut oracle = Oracle::about(circuit, parts, budget);
    while let Some(&part) = parts.get(next.fetch_add(1, Relaxed)) {
        if parts.len() == 1 {
            // Unlike an assumption, this lets the oracle simplify.
            oracle.require(circuit, part)?;
            return oracle.satisfy(circuit, &[]);
        }
        if let Some(values) = oracle.satisfy(circuit, &[part])? {
            return Ok(Some(values));
        }
        oracle.require(circuit, !part)?;
    }
    Ok(None)
}
