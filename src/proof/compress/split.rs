//! Cotton's splitting: a proof is turned into one of `x` and one of `¬x`, which are then resolved.
//!
//! A step scores one more than its additivity: how much longer it is than its longer parent. Drawing
//! a step by its score draws its pivot in proportion to the sum over all its steps.
//!
//! In Q-resolution `x` cannot be carried past the reduction of a variable that is bound before it.
//! So what is split is the part of the proof between such barriers that has the step drawn. For an
//! outermost variable, and in a propositional proof, that is all of it. Two splits in three stop
//! earlier, a few steps below the one drawn: those copy little, and pay more often in large proofs.

use fastrand::Rng;

use super::graph::{Graph, NodeId, Origin, Plan};
use crate::limits::{Budget, Stop};
use crate::logic::{Level, Lit};

/// Adds the steps of the new proof, and returns its root.
pub(super) fn split(
    graph: &mut Graph,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Option<NodeId>, Stop> {
    budget.spend(4 * graph.len())?;
    let Some((step, pivot)) = draw(graph, rng) else { return Ok(None) };
    let level = graph.prefix.level(pivot.var());
    let end = end_of_part(graph, step, level, rng);
    let mut plans = vec![Plan::Resolve; graph.len()];
    let halves = [half(graph, end, pivot, budget)?, half(graph, end, !pivot, budget)?];
    match graph.resolve(pivot, halves, budget)? {
        Some(joined) if joined != end => plans[end as usize] = Plan::Become(joined),
        _ => return Ok(None),
    }
    Ok(graph.rebuild(&plans, budget)?[plans.len() - 1])
}

fn draw(graph: &Graph, rng: &mut Rng) -> Option<(NodeId, Lit)> {
    let scores = graph.ids().filter_map(|node| {
        let Origin::Resolvent { pivot, parents } = graph.origin(node) else { return None };
        let [own, first, second] = [node, parents[0], parents[1]].map(|n| graph.lits(n).len());
        Some((node, pivot, 1 + own.saturating_sub(first.max(second))))
    });
    let mut rest = rng.usize(..scores.clone().map(|(_, _, score)| score).sum::<usize>().max(1));
    for (node, pivot, score) in scores {
        let Some(less) = rest.checked_sub(score) else { return Some((node, pivot)) };
        rest = less;
    }
    None
}

/// Walks from `step` towards the root, at most as far as a literal of `level` can be carried.
fn end_of_part(graph: &Graph, step: NodeId, level: Level, rng: &mut Rng) -> NodeId {
    let mut child_of = vec![(0, 0); graph.len()];
    for node in step..graph.ids().end {
        for &parent in graph.parents(node) {
            let (child, seen) = &mut child_of[parent as usize];
            *seen += 1;
            if *seen == 1 || rng.u32(..*seen) == 0 {
                *child = node;
            }
        }
    }
    let scale = rng.u32(1..=6);
    let distance = if rng.u32(..3) == 0 { usize::MAX } else { rng.usize(1..=1 << scale) };
    let onwards = |&node: &NodeId| {
        (node != graph.root() && level < graph.barrier(node)).then(|| child_of[node as usize].0)
    };
    std::iter::successors(Some(step), onwards).skip(1).take(distance).last().unwrap_or(step)
}

/// A proof of `end` that keeps `lit` instead of resolving on it.
fn half(graph: &mut Graph, end: NodeId, lit: Lit, budget: &Budget) -> Result<Option<NodeId>, Stop> {
    let level = graph.prefix.level(lit.var());
    let mut plans = vec![Plan::Keep; end as usize + 1];
    plans[end as usize] = Plan::Resolve;
    for node in (0..=end).rev() {
        budget.spend(2)?;
        let Origin::Resolvent { pivot, parents } = graph.origin(node) else { continue };
        if plans[node as usize] == Plan::Keep {
            continue;
        }
        let mut followed = &parents[..];
        if pivot.var() == lit.var() {
            followed = std::slice::from_ref(&parents[usize::from(pivot != lit)]);
            plans[node as usize] = Plan::Become(followed[0]);
        }
        for &parent in followed.iter().filter(|&&parent| level < graph.barrier(parent)) {
            plans[parent as usize] = Plan::Resolve;
        }
    }
    Ok(graph.rebuild(&plans, budget)?[end as usize])
}
