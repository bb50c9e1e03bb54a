//! Inputs that a conjunction defines (destructive equality resolution, with miniscoping).
//!
//! Let a player want a gate true and never false, and let all that reads the player's input `y`
//! lead through that gate. If the gate has the operand `y ↔ f`, and `f` is known when `y` is chosen,
//! the player does best to play `f`: any other value only makes the gate false. A bare `y` is the
//! case where `f` is a constant. Undo: the player plays `f`.
//!
//! In a DQBF only ∃ has functions, and all that `f` reads must be among the dependencies of `y`.

use rustc_hash::FxHashSet;

use super::rewritten::Rewritten;
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Circuit, Edge, Gate, PrenexCircuit};
use crate::stats::Counter;

pub(super) fn substitute<P: AnyPrefix>(
    qbf: &PrenexCircuit<P>,
    is_kept: &[bool],
    budget: &Budget,
) -> Result<Option<Rewritten<P>>, Stop> {
    let mut wanted = find(qbf, is_kept, budget)?;
    if wanted.iter().all(Option::is_none) {
        return Ok(None);
    }
    let (source, mut circuit) = (&qbf.circuit, Circuit::default());
    let mut copies: Vec<Option<Edge>> = vec![None; source.len()];
    let mut is_entered = vec![false; source.len()];
    let copy = |copies: &[Option<Edge>], edge: Edge| {
        copies[edge.node()].map(|copy| copy.negate_if(edge.is_negated()))
    };
    let (mut path, mut values, mut twins) = (vec![(qbf.output.node(), 0)], Vec::new(), Vec::new());
    while let Some(&mut (node, ref mut next)) = path.last_mut() {
        budget.spend(8)?;
        is_entered[node] = true;
        let operands =
            if wanted[node].is_some() { wanted[node].as_slice() } else { source.operands(node) };
        if let Some(operand) = operands.get(*next).map(|edge| edge.node()) {
            if copies[operand].is_some() {
                *next += 1;
            } else if is_entered[operand] {
                // A cycle. The last input on it stays one.
                let last = path
                    .iter()
                    .rposition(|&(node, _)| wanted[node].is_some())
                    .expect("gates alone have no cycle");
                path.drain(last + 1..).for_each(|(node, _)| is_entered[node] = false);
                wanted[path[last].0] = None;
            } else {
                path.push((operand, 0));
            }
            continue;
        }
        copies[node] =
            Some(match (source.gate(node), wanted[node].and_then(|edge| copy(&copies, edge))) {
                (Gate::Input(var), Some(function)) => {
                    values.extend(wanted[node].map(|value| (var, value)));
                    twins.push((node, function));
                    function
                }
                (Gate::Input(var), None) => circuit.input(var),
                (Gate::And(operands), _) => {
                    circuit.and(operands.iter().filter_map(|&edge| copy(&copies, edge)))
                }
            });
        path.pop();
    }
    budget.count(Counter::SubstitutedGates, values.len());
    let output = copy(&copies, qbf.output).expect("the output was copied");
    let qbf = PrenexCircuit { prefix: qbf.prefix.clone(), circuit, output };
    Ok((!values.is_empty()).then_some(Rewritten { qbf, values, twins }))
}

/// For the node of each such input, its function.
fn find<P: AnyPrefix>(
    qbf: &PrenexCircuit<P>,
    is_kept: &[bool],
    budget: &Budget,
) -> Result<Vec<Option<Edge>>, Stop> {
    let PrenexCircuit { prefix, circuit, output } = qbf;
    let cone = circuit.cone(&[*output]);
    let mut views = vec![P::View::default(); circuit.len()];
    for &node in &cone {
        views[node] = match circuit.gate(node) {
            Gate::Input(var) => prefix.view(var),
            Gate::And(operands) => P::join_all(operands.iter().map(|e| views[e.node()].clone())),
        };
    }
    let (dominators, mut wanted) =
        (Dominators::of(circuit, &cone, budget)?, vec![None; circuit.len()]);
    // An edge helps if making it true can serve ∃.
    let mut helps = vec![false; 2 * circuit.len()];
    helps[output.index()] = true;
    for &node in cone.iter().rev() {
        budget.spend(6 * circuit.operands(node).len())?;
        let [for_exists, for_forall] =
            [Edge::to(node), !Edge::to(node)].map(|edge| helps[edge.index()]);
        // Flattening leaves an equivalence as its two clauses.
        let mut clauses = FxHashSet::default();
        for &operand in circuit.operands(node) {
            helps[operand.index()] |= for_exists;
            helps[(!operand).index()] |= for_forall;
            let sides = match (circuit.as_xor(operand.node()), circuit.operands(operand.node())) {
                _ if for_exists == for_forall => continue,
                (Some([a, b]), _) => [a, b.negate_if(!operand.is_negated())],
                (None, &[a, b])
                    if operand.is_negated()
                        && clauses.insert([a, b])
                        && clauses.contains(&[!a, !b]) =>
                {
                    [a, !b]
                }
                _ => [operand, Edge::TRUE],
            };
            // The later input is the likelier to be the one that is meant.
            for [input, function] in [[sides[1], sides[0]], sides] {
                if let Gate::Input(var) = circuit.gate(input.node())
                    && prefix.is_existential(var) == for_exists
                    && !is_kept[var.index()]
                    && wanted[input.node()].is_none()
                    && (for_exists || P::IS_LINEAR)
                    && prefix.admits(var, &views[function.node()])
                    && dominators.dominates(node, input.node())
                {
                    wanted[input.node()] = Some(function.negate_if(input.is_negated()));
                    break;
                }
            }
        }
    }
    Ok(wanted)
}

/// The tree in which a node's parent is the nearest gate that all its ways to the output pass. With
/// Myers's jump pointers (1983), an ancestor is found in logarithmic time.
struct Dominators {
    parents: Vec<u32>,
    jumps: Vec<u32>,
    depths: Vec<u32>,
}

impl Dominators {
    /// The last node of `cone` is the output.
    fn of(circuit: &Circuit, cone: &[usize], budget: &Budget) -> Result<Dominators, Stop> {
        let zeros = vec![0; circuit.len()];
        let mut tree = Dominators { parents: zeros.clone(), jumps: zeros.clone(), depths: zeros };
        for &node in cone.iter().rev() {
            budget.spend(8 * circuit.operands(node).len())?;
            // All its readers have been seen, so its parent is final.
            let (parent, depth) =
                (tree.parents[node] as usize, |node: u32| tree.depths[node as usize]);
            let (jump, further) = (tree.jumps[parent], tree.jumps[tree.jumps[parent] as usize]);
            tree.jumps[node] = if tree.depths[parent] - depth(jump) == depth(jump) - depth(further)
            {
                further
            } else {
                parent as u32
            };
            tree.depths[node] = tree.depths[parent] + 1;
            for operand in circuit.operands(node).iter().map(|edge| edge.node()) {
                let known = tree.parents[operand] as usize;
                tree.parents[operand] =
                    if known == 0 { node } else { tree.common(known, node) } as u32;
            }
        }
        Ok(tree)
    }

    fn ancestor(&self, mut node: usize, depth: u32) -> usize {
        while self.depths[node] > depth {
            let jump = self.jumps[node] as usize;
            node = if self.depths[jump] >= depth { jump } else { self.parents[node] as usize };
        }
        node
    }

    fn common(&self, a: usize, b: usize) -> usize {
        let depth = self.depths[a].min(self.depths[b]);
        let (mut a, mut b) = (self.ancestor(a, depth), self.ancestor(b, depth));
        while a != b {
            let next = if self.jumps[a] == self.jumps[b] { &self.parents } else { &self.jumps };
            (a, b) = (next[a] as usize, next[b] as usize);
        }
        a
    }

    fn dominates(&self, gate: usize, node: usize) -> bool {
        self.ancestor(node, self.depths[gate]) == gate
    }
}
