//! One pass of rewriting: each gate is copied, and then made anew from its window if that saves gates. This is
//! resubstitution and refactoring in one (Mishchenko and Brayton, 2006).
//!
//! Invariant: the copy of a node is held once for each of its readers that is yet to be copied.

use super::decompose::Decomposer;
use super::graph::Graph;
use super::tuning;
use super::window::Window;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Gate};

struct Pass<'a> {
    graph: Graph,
    window: Window,
    decomposer: Decomposer,
    /// Whether another shape of the same size is taken, which may lead further in the next pass.
    reshapes: bool,
    tries: usize,
    budget: &'a Budget,
}

/// The new circuit, and what each node has become. From `last_step` on the gates are only copied.
pub(super) fn rewrite(
    source: &Circuit,
    roots: &[Edge],
    reshapes: bool,
    last_step: u64,
    budget: &Budget,
) -> Result<(Circuit, Vec<Edge>), Stop> {
    let mut readers = vec![0; source.len()];
    let operands = (0..source.len()).flat_map(|node| source.operands(node));
    operands.chain(roots).for_each(|edge| readers[edge.node()] += 1);
    let (graph, (window, decomposer)) = (Graph::new(source.len()), Default::default());
    let tries = tuning::TRIES.of(budget);
    let mut pass = Pass { graph, window, decomposer, reshapes, tries, budget };
    let mut copies = Vec::with_capacity(source.len());
    for (node, readers) in readers.into_iter().enumerate() {
        budget.spend(20)?;
        let copy = match source.gate(node) {
            Gate::Input(var) => pass.graph.input(var),
            Gate::And(&[a, b]) => pass.graph.and(a.image(&copies), b.image(&copies)),
            Gate::And(operands) => {
                assert!(operands.is_empty(), "a gate has two operands");
                Edge::TRUE
            }
        };
        let is_new = pass.graph.hold(copy, readers.max(1)) > 0;
        source.operands(node).iter().for_each(|it| _ = pass.graph.release(it.image(&copies), 1));
        copies.push(match is_new && budget.steps() < last_step {
            true => pass.improve(copy.node(), readers)?.negate_if(copy.is_negated()),
            false => copy,
        });
    }
    Ok((pass.graph.circuit, copies))
}

impl Pass<'_> {
    /// An edge that equals `gate`, and is held so many `times` in its place.
    fn improve(&mut self, gate: usize, times: u32) -> Result<Edge, Stop> {
        let Pass { graph, window, decomposer, .. } = self;
        window.cut(graph, gate);
        window.leaves.iter().for_each(|&leaf| _ = graph.hold(Edge::to(leaf), 1));
        let saved = graph.release(Edge::to(gate), times);
        let table = window.fill(graph, gate);
        if self.reshapes {
            let operands = graph.circuit.operands(gate);
            window.divisors.retain(|it| {
                operands.iter().all(|own| own.node() != it.edge.node()) || it.cost == 0
            });
        }
        let bound = saved + u32::from(self.reshapes);
        let plan = decomposer.plan(table, &window.divisors, bound, self.tries);
        let better = plan.map_or(Edge::to(gate), |plan| decomposer.build(plan, graph));
        graph.hold(better, times);
        window.leaves.iter().for_each(|&leaf| _ = graph.release(Edge::to(leaf), 1));
        self.budget.spend(100 + 12 * window.divisors.len() + decomposer.steps)?;
        Ok(better)
    }
}
