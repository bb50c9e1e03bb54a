//! Finds inputs under which an edge is true.
//!
//! The edge is mostly a disjunction, such as "some clause is false". The oracle refutes its parts one
//! by one, small ones first, and each then helps with the next. If that takes long, equal gates are
//! merged, and the parts that are left are shared among the cores.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::oracle::Oracle;
use super::sweep::sweep;
use super::threads::on_threads;
use super::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Lit};

const WIDE: usize = 32;

pub(super) fn satisfy(
    circuit: &Circuit,
    goal: Edge,
    threads: usize,
    budget: &Budget,
) -> Result<Option<Vec<Lit>>, Stop> {
    let ((given, parts), next) = (parts_of(circuit, goal), AtomicUsize::new(0));
    let first_try = || in_turn(circuit, &given, &parts, &next, budget);
    if let Some(found) = budget.within(tuning::FIRST_STEPS.of(budget), first_try)? {
        return Ok(found);
    }
    // The part that was taken last is not refuted.
    let left = [&given, &parts[next.into_inner().saturating_sub(1)..]].concat();
    let (circuit, mut left) = sweep(circuit, &left, tuning::SWEEP_STEPS.of(budget), budget)?;
    let (mut parts, given, next) = (left.split_off(given.len()), left, AtomicUsize::new(0));
    parts.sort_unstable();
    parts.dedup();
    let work = |budget: &Budget| in_turn(&circuit, &given, &parts, &next, budget);
    on_threads(threads.min(parts.len()), budget, work)
}

/// `goal` is true if all of the first edges are, and one of the others.
fn parts_of(circuit: &Circuit, goal: Edge) -> (Vec<Edge>, Vec<Edge>) {
    let disjuncts = |edge: Edge| Vec::from_iter(circuit.conjuncts(!edge).into_iter().map(|e| !e));
    let mut given = circuit.conjuncts(goal);
    let width = |&place: &usize| match given.len() {
        ..=2 => disjuncts(given[place]).len(),
        _ => circuit.operands(given[place].node()).len(),
    };
    let widest = (0..given.len()).max_by_key(width);
    // Among many, as the clauses of a matrix are, only one that is as wide as a matrix is worth splitting.
    let is_split = |place: &usize| given.len() <= 2 || width(place) >= WIDE.max(given.len() / WIDE);
    let Some(widest) = widest.filter(is_split) else { return (given, vec![Edge::TRUE]) };
    let mut parts = disjuncts(given.swap_remove(widest));
    parts.sort_unstable();
    (given, parts)
}

/// Takes the `next` of the `parts`, until one is true together with `given` or none is left.
fn in_turn(
    circuit: &Circuit,
    given: &[Edge],
    parts: &[Edge],
    next: &AtomicUsize,
    budget: &Budget,
) -> Result<Option<Vec<Lit>>, Stop> {
    let mut oracle = Oracle::about(circuit, &[given, parts].concat(), budget);
    given.iter().try_for_each(|&edge| oracle.require(circuit, edge))?;
    while let Some(&part) = parts.get(next.fetch_add(1, Relaxed)) {
        if let Some(values) = oracle.satisfy(circuit, &[part])? {
            return Ok(Some(values));
        }
        oracle.require(circuit, !part)?;
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{brute, for_seeds, random, tuned};

    #[test]
    fn agrees_with_brute_force_with_and_without_merging() {
        let mut verdicts = [0; 2];
        for_seeds(1500, |rng| {
            let mut qbf = random::circuit(rng, 7);
            // Gates that are equal, or nearly so, under other spellings.
            let nodes = qbf.circuit.len();
            let parts = (0..rng.u32(1..5)).map(|_| {
                let [a, b, c, d] =
                    [(); 4].map(|()| Edge::to(rng.usize(..nodes)).negate_if(rng.bool()));
                let (circuit, last) = (&mut qbf.circuit, if rng.u32(..4) == 0 { d } else { c });
                let (either, halves) = (circuit.or([b, c]), [b, last].map(|e| circuit.and([a, e])));
                let (factored, spread) = (circuit.and([a, either]), circuit.or(halves));
                circuit.xor(factored, spread)
            });
            let parts: Vec<Edge> = parts.collect();
            let any = qbf.circuit.or(parts);
            qbf.output = qbf.circuit.and([any, if rng.bool() { qbf.output } else { Edge::TRUE }]);
            let budget =
                Budget::new(tuned(&[("check.first_steps", [0.0, 600.0, 1e9][rng.usize(..3)])]));
            let found = satisfy(&qbf.circuit, qbf.output, rng.usize(1..4), &budget).unwrap();
            assert_eq!(found.is_some(), brute::truth_table(&qbf).contains(&true));
            if let Some(lits) = &found {
                assert_eq!(
                    qbf.circuit.evaluate(&[qbf.output], |v| lits.contains(&v.lit(true))),
                    [true]
                );
            }
            verdicts[usize::from(found.is_some())] += 1;
        });
        assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
    }
}
