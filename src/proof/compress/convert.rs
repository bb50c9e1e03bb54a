//! Between the steps of a file and a [`Graph`].

use super::graph::{Graph, NodeId, Origin};
use crate::check::{self, Rejection};
use crate::format::trace::Trace;
use crate::limits::Budget;

/// Adds the `used` steps of a valid QRP proof of `value`, and returns its root.
pub(super) fn load_qrp(
    graph: &mut Graph,
    trace: &Trace,
    used: &[usize],
    value: bool,
    budget: &Budget,
) -> Result<Option<NodeId>, Rejection> {
    let mut nodes = vec![None; trace.len()];
    let mut last_in = vec![usize::MAX; 2 * trace.numbers.len()];
    for &step in used {
        budget.spend(4 + trace.lits(step).len())?;
        nodes[step] = match *trace.antecedents(step) {
            [] => Some(graph.leaf(step, trace.lits(step).iter().map(|lit| lit.negate_if(value)))),
            [reduced] => nodes[reduced as usize],
            [first, second, ..] => {
                let [first, second] = [first as usize, second as usize];
                trace.lits(second).iter().for_each(|lit| last_in[lit.index()] = second);
                let pivot =
                    trace.lits(first).iter().find(|&&lit| last_in[(!lit).index()] == second);
                let pivot = pivot.expect("the step was checked").negate_if(value);
                graph.resolve(pivot, [nodes[first], nodes[second]], budget)?
            }
        };
    }
    Ok(nodes[used[used.len() - 1]])
}

/// The same for a valid TraceCheck proof, whose chains are ordered by unit propagation.
pub(super) fn load_tracecheck(
    graph: &mut Graph,
    trace: &Trace,
    used: &[usize],
    budget: &Budget,
) -> Result<Option<NodeId>, Rejection> {
    let mut nodes = vec![None; trace.len()];
    for &step in used.iter().filter(|&&step| trace.antecedents(step).is_empty()) {
        budget.spend(4 + trace.lits(step).len())?;
        nodes[step] = Some(graph.leaf(step, trace.lits(step).iter().copied()));
    }
    check::tracecheck::check_inferences(trace, budget, |step, chain| {
        let mut node = nodes[chain.conflict];
        for &(antecedent, unit) in chain.units.iter().rev() {
            if node.is_some_and(|node| graph.holds(node, !unit)) {
                node = graph.resolve(unit, [nodes[antecedent], node], budget)?;
            }
        }
        nodes[step] = node;
        Ok(())
    })?;
    Ok(nodes[used[used.len() - 1]])
}

/// The `used` steps of `trace`, as they are.
pub(super) fn select(trace: &Trace, used: &[usize]) -> Trace {
    let mut selected = Trace::over(trace.numbers.clone());
    let mut renumbered = vec![0; trace.len()];
    for &step in used {
        let antecedents = trace.antecedents(step).iter().map(|&old| renumbered[old as usize]);
        renumbered[step] = selected.push(trace.id(step), trace.lits(step).to_vec(), antecedents);
    }
    selected
}

/// The steps of `graph`, whose leaves keep the ids that they have in `source`. With `chains`, a
/// resolvent that is used once continues the step of its child.
pub(super) fn store(graph: &Graph, source: &Trace, negate: bool, chains: bool) -> Trace {
    let mut trace = Trace::over(source.numbers.clone());
    let lits = |node: NodeId| graph.lits(node).iter().map(move |lit| lit.negate_if(negate));
    let mut leaves: Vec<(u64, usize, NodeId)> = Vec::new();
    for node in graph.ids() {
        if let Origin::Leaf(step) = graph.origin(node) {
            leaves.push((source.id(step as usize), step as usize, node));
        }
    }
    leaves.sort_unstable();
    let mut steps = vec![0; graph.len()];
    for &(id, step, node) in &leaves {
        steps[node as usize] = trace.push(id, source.lits(step).iter().copied(), []);
    }

    let uses = graph.uses();
    let continued = |node: NodeId| {
        let is_inner =
            |&parent: &NodeId| uses[parent as usize] == 1 && parent as usize >= leaves.len();
        graph.parents(node).iter().position(is_inner).filter(|_| chains)
    };
    let mut is_continued = vec![false; graph.len()];
    for (node, side) in graph.ids().filter_map(|node| Some((node, continued(node)?))) {
        is_continued[graph.parents(node)[side] as usize] = true;
    }
    for node in graph.ids().filter(|&node| !is_continued[node as usize]) {
        let (mut antecedents, mut first) = (Vec::new(), node);
        while let Some(side) = continued(first) {
            antecedents.push(graph.parents(first)[1 - side]);
            first = graph.parents(first)[side];
        }
        antecedents.extend(graph.parents(first));
        if antecedents.is_empty() && graph.barrier(node) < u32::MAX {
            antecedents.push(node);
        }
        if !antecedents.is_empty() {
            let antecedents = antecedents.iter().rev().map(|&node| steps[node as usize]);
            steps[node as usize] =
                trace.push(trace.id(trace.len() - 1) + 1, lits(node), antecedents);
        }
    }
    trace
}
