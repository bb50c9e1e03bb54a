//! Flattening: an and-gate whose only use is in another and-gate is dissolved in it.

use super::rewritten::Rewritten;
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Circuit, Edge, Gate, Lit, PrenexCircuit};

/// The flattened cone of the output, with `fixed` made true.
pub(super) fn flatten<P: AnyPrefix>(
    qbf: &PrenexCircuit<P>,
    fixed: &[Lit],
    budget: &Budget,
) -> Result<Rewritten<P>, Stop> {
    let source = &qbf.circuit;
    let cone = source.cone(&[qbf.output]);
    // A negated use counts twice, so that 1 means a single plain use.
    let mut uses = vec![0u8; source.len()];
    for &node in &cone {
        for operand in source.operands(node) {
            let weight = 1 + u8::from(operand.is_negated() || source.as_ite(node).is_some());
            uses[operand.node()] = uses[operand.node()].saturating_add(weight);
        }
    }
    let dissolves = |node: usize| uses[node] == 1 && !source.operands(node).is_empty();

    let mut values = vec![None; qbf.prefix.len()];
    fixed.iter().for_each(|lit| values[lit.var().index()] = Some(lit.is_positive()));
    let mut circuit = Circuit::default();
    let mut copies = vec![Edge::TRUE; source.len()];
    let (mut open, mut operands) = (Vec::new(), Vec::new());
    let kept = || cone.iter().copied().filter(|&node| !dissolves(node));
    for node in kept() {
        if let Gate::Input(var) = source.gate(node) {
            copies[node] = values[var.index()].map_or_else(|| circuit.input(var), Edge::constant);
            continue;
        }
        open.extend_from_slice(source.operands(node));
        while let Some(edge) = open.pop() {
            if dissolves(edge.node()) {
                open.extend_from_slice(source.operands(edge.node()));
            } else {
                operands.push(edge.image(&copies));
            }
        }
        budget.spend(8 * operands.len())?;
        copies[node] = circuit.and(operands.drain(..));
    }
    let output = qbf.output.image(&copies);
    let values = fixed.iter().map(|lit| (lit.var(), Edge::constant(lit.is_positive()))).collect();
    let twins = kept().map(|node| (node, copies[node])).collect();
    Ok(Rewritten {
        qbf: PrenexCircuit { prefix: qbf.prefix.clone(), circuit, output },
        values,
        twins,
    })
}
