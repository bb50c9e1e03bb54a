//! RecyclePivots with intersection (Bar-Ilan and others; Fontaine, Merz and Woltzenlogel Paleo),
//! and the recycling of whole steps.
//!
//! A literal is *safe* at a node if every path from there to the root resolves it away before it
//! could block a reduction. The node may as well keep it: a step on a safe pivot gives way to the
//! parent that holds it. More generally, a step can give way to any older one whose literals are
//! all safe or its own. Forgetting that a literal is safe does no harm, which bounds the sets.

use super::graph::{Graph, NodeId, Origin, Plan};
use crate::limits::{Budget, Stop};
use crate::logic::{Level, Lit};

const MOST_SAFE_LITERALS: usize = 256;
/// The most steps to try for each literal of a step.
const MOST_CANDIDATES: usize = 32;

/// Adds the steps of the new proof, and returns its root.
pub(super) fn recycle_pivots(graph: &mut Graph, budget: &Budget) -> Result<Option<NodeId>, Stop> {
    recycle(graph, None, budget)
}

/// The same, and looks for older steps to stand in for younger ones.
pub(super) fn recycle_steps(graph: &mut Graph, budget: &Budget) -> Result<Option<NodeId>, Stop> {
    recycle(graph, Some(Candidates::new(graph, budget)?), budget)
}

fn recycle(
    graph: &mut Graph,
    mut candidates: Option<Candidates>,
    budget: &Budget,
) -> Result<Option<NodeId>, Stop> {
    let mut plans = vec![Plan::Keep; graph.len()];
    // Sorted, for the nodes that the children seen so far use.
    let mut safe_at: Vec<Option<Vec<Lit>>> = vec![None; graph.len()];
    safe_at[graph.root() as usize] = Some(Vec::new());
    for node in graph.ids().rev() {
        let Origin::Resolvent { pivot, parents } = graph.origin(node) else { continue };
        let Some(mut safe) = safe_at[node as usize].take() else { continue };
        budget.spend(16 + 2 * safe.len())?;
        let mut stand_in = match &mut candidates {
            Some(candidates) => candidates.find(graph, node, &safe, budget)?,
            None => None,
        };
        if stand_in.is_none() && graph.barrier(node) < Level::MAX {
            safe.retain(|lit| graph.prefix.level(lit.var()) < graph.barrier(node));
        }
        let sides = [(parents[0], pivot), (parents[1], !pivot)];
        let safe_side = sides.iter().find(|(_, lit)| safe.binary_search(lit).is_ok());
        stand_in = stand_in.or(safe_side.map(|&(parent, _)| parent));
        plans[node as usize] = stand_in.map_or(Plan::Resolve, Plan::Become);
        let mut pass_on = |parent: NodeId, extra: Option<Lit>| {
            if !graph.parents(parent).is_empty() {
                narrow(&mut safe_at[parent as usize], &safe, extra);
            }
        };
        match stand_in {
            Some(stand_in) => pass_on(stand_in, None),
            None => sides.into_iter().for_each(|(parent, lit)| pass_on(parent, Some(lit))),
        }
    }
    Ok(graph.rebuild(&plans, budget)?[plans.len() - 1])
}

/// Intersects `known` with what is safe on one more path: `safe` and `extra`.
fn narrow(known: &mut Option<Vec<Lit>>, safe: &[Lit], extra: Option<Lit>) {
    if let Some(known) = known {
        let mut safe = safe.iter().peekable();
        known.retain(|lit| {
            while safe.next_if(|&other| other < lit).is_some() {}
            safe.peek() == Some(&lit) || extra == Some(*lit)
        });
        return;
    }
    let (before, after) = safe.split_at(safe.partition_point(|&lit| Some(lit) < extra));
    let forgotten = usize::from(extra.is_some() && safe.len() >= MOST_SAFE_LITERALS);
    *known = Some(match after {
        [] => [&before[forgotten..], extra.as_slice()].concat(),
        _ => [before, extra.as_slice(), &after[forgotten..]].concat(),
    });
}

/// The shortest steps, each listed under one of its rarer literals.
struct Candidates {
    by_lit: Vec<Vec<Candidate>>,
    is_allowed: Vec<bool>,
}

#[derive(Clone, Copy)]
struct Candidate {
    node: NodeId,
    /// Two more of its literals, which rule most candidates out without a look at the graph.
    samples: [Lit; 2],
}

impl Candidates {
    fn new(graph: &Graph, budget: &Budget) -> Result<Candidates, Stop> {
        let lits = 2 * graph.prefix.len();
        budget.spend(lits)?;
        let mut occurrences = vec![0u32; lits];
        graph.ids().flat_map(|node| graph.lits(node)).for_each(|lit| occurrences[lit.index()] += 1);
        let mut shortest_first: Vec<NodeId> = graph.ids().collect();
        shortest_first.sort_by_key(|&node| graph.lits(node).len());
        let mut by_lit = vec![Vec::new(); lits];
        for node in shortest_first {
            let lits = graph.lits(node);
            budget.spend(16 + 2 * lits.len())?;
            let with_room = lits.iter().filter(|lit| by_lit[lit.index()].len() < MOST_CANDIDATES);
            if let Some(rarest) = with_room.min_by_key(|lit| occurrences[lit.index()]) {
                let samples = [lits[0], lits[lits.len() - 1]];
                by_lit[rarest.index()].push(Candidate { node, samples });
            }
        }
        Ok(Candidates { by_lit, is_allowed: vec![false; lits] })
    }

    /// The oldest step before `node` that has only literals of `node` and of `safe`.
    fn find(
        &mut self,
        graph: &Graph,
        node: NodeId,
        safe: &[Lit],
        budget: &Budget,
    ) -> Result<Option<NodeId>, Stop> {
        let mut oldest = node;
        let mut tried = 0;
        let allowed = || safe.iter().chain(graph.lits(node));
        allowed().for_each(|lit| self.is_allowed[lit.index()] = true);
        let is_allowed = |lit: &Lit| self.is_allowed[lit.index()];
        for candidate in allowed().flat_map(|lit| &self.by_lit[lit.index()]) {
            tried += 1;
            if candidate.node < oldest
                && candidate.samples.iter().all(is_allowed)
                && graph.lits(candidate.node).iter().all(is_allowed)
            {
                oldest = candidate.node;
            }
        }
        allowed().for_each(|lit| self.is_allowed[lit.index()] = false);
        budget.spend(tried + graph.lits(node).len())?;
        Ok((oldest < node).then_some(oldest))
    }
}
