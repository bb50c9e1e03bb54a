//! LowerUnits (Fontaine, Merz and Woltzenlogel Paleo): a unit that is resolved with several times
//! is left out wherever it is used, and resolved with once, at the root.
//!
//! Its negation then travels down to the root, so a use counts only if no reduction on the way
//! would be blocked.

use super::graph::{Graph, NodeId, Origin, Plan};
use crate::limits::{Budget, Stop};
use crate::logic::Level;

/// Adds the steps of the new proof, and returns its root.
pub(super) fn lower_units(graph: &mut Graph, budget: &Budget) -> Result<Option<NodeId>, Stop> {
    // The outermost barrier from each node down to the root.
    let mut barriers = vec![Level::MAX; graph.len()];
    // Each use that can go: the child, the unit, and the other parent.
    let mut uses = Vec::new();
    let mut counts = vec![0u32; graph.len()];
    for node in graph.ids().rev() {
        budget.spend(4)?;
        let Origin::Resolvent { pivot, parents: [a, b] } = graph.origin(node) else { continue };
        let barrier = barriers[node as usize].min(graph.barrier(node));
        for (parent, other) in [(a, b), (b, a)] {
            barriers[parent as usize] = barriers[parent as usize].min(barrier);
            if graph.lits(parent).len() == 1 && graph.prefix.level(pivot.var()) < barrier {
                uses.push((node, parent, other));
                counts[parent as usize] += 1;
            }
        }
    }
    let is_lowered = |unit: NodeId| counts[unit as usize] > 1;
    let mut plans = vec![Plan::Resolve; graph.len()];
    for (node, _, other) in uses.into_iter().filter(|&(_, unit, _)| is_lowered(unit)) {
        plans[node as usize] = Plan::Become(other);
    }

    let old = graph.ids();
    let new = graph.rebuild(&plans, budget)?;
    let mut root = new[plans.len() - 1];
    // A unit may have gained the negations of older ones, so those come last.
    for unit in old.rev().filter(|&unit| is_lowered(unit)) {
        let lit = graph.lits(unit)[0];
        if root.is_some_and(|root| graph.holds(root, !lit)) {
            root = graph.resolve(lit, [new[unit as usize], root], budget)?;
        }
    }
    Ok(root)
}
