//! Circuits whose gates have two operands, as AIGER has them.
//!
//! Stored lemmas are matched with their certificate by this shape, so it must not change.

use super::{Circuit, Edge, Gate, Var};

/// So many operands make a chain. More make a tree of chains, which keeps the depth low.
const CHAIN_OPERANDS: usize = 8;

/// A copy of `roots` whose nodes are numbered as in AIGER: first the `inputs`, which must be all that they
/// read, and then the gates that they need.
pub(crate) fn numbered(source: &Circuit, inputs: &[Var], roots: &[Edge]) -> (Circuit, Vec<Edge>) {
    let mut graph = Circuit::default();
    inputs.iter().for_each(|&var| _ = graph.input(var));
    let (mut needed, roots) = (graph.clone(), copy(source, roots, &mut graph));
    if graph.cone(&roots).iter().filter(|&&node| node > inputs.len()).count() + needed.len()
        == graph.len()
    {
        return (graph, roots);
    }
    let roots = needed.import(&graph, &roots, Circuit::input);
    (needed, roots)
}

/// Copies `roots` into `graph`. Gates whose oldest operands agree share that part of their chain.
pub(crate) fn copy(source: &Circuit, roots: &[Edge], graph: &mut Circuit) -> Vec<Edge> {
    let mut copies = vec![Edge::TRUE; source.len()];
    for node in source.cone(roots) {
        copies[node] = match source.gate(node) {
            Gate::Input(var) => graph.input(var),
            Gate::And(operands) => {
                let mut parts: Vec<Edge> =
                    operands.iter().map(|edge| edge.image(&copies)).collect();
                while parts.len() > 1 {
                    let chain =
                        |part: &[Edge]| part.iter().fold(Edge::TRUE, |a, &b| graph.and([a, b]));
                    parts = parts.chunks(CHAIN_OPERANDS).map(chain).collect();
                }
                parts.first().copied().unwrap_or(Edge::TRUE)
            }
        };
    }
    roots.iter().map(|&root| root.image(&copies)).collect()
}
