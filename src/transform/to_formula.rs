//! A prenex circuit as a formula over the same variables, with the same sharing.
//!
//! A gate that is only used negated becomes a disjunction, so clauses look like clauses, and the
//! three gates of an exclusive or become one `↔`.

use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Formula, Gate, OwnedFormula, PrenexCircuit};

pub(crate) fn to_formula(qbf: &PrenexCircuit, budget: &Budget) -> Result<OwnedFormula, Stop> {
    let circuit = &qbf.circuit;
    let cone = circuit.cone(&[qbf.output]);
    let mut used = vec![false; 2 * circuit.len()];
    used[qbf.output.index()] = true;
    // The edge of a node that is spelled out; the other is its negation.
    let spelled = |used: &[bool], node| Edge::to(node).negate_if(!used[Edge::to(node).index()]);
    for &node in cone.iter().rev() {
        let edge = spelled(&used, node);
        if used[edge.index()] {
            match equivalence(circuit, edge) {
                Some(sides) => sides.iter().for_each(|side| used[side.index()] = true),
                None => operands(circuit, edge).for_each(|operand| used[operand.index()] = true),
            }
        }
    }

    OwnedFormula::build(|formulas| {
        let mut built = vec![formulas.constant(true); used.len()];
        for node in cone {
            budget.spend(1 + circuit.operands(node).len())?;
            let mut edge = spelled(&used, node);
            if !used[edge.index()] {
                continue;
            }
            built[edge.index()] = if let Gate::Input(var) = circuit.gate(node) {
                edge = Edge::to(node);
                formulas.atom(var)
            } else if let Some([left, right]) = equivalence(circuit, edge) {
                formulas.iff(built[left.index()], built[right.index()])
            } else {
                let parts: Vec<Formula> =
                    operands(circuit, edge).map(|e| built[e.index()]).collect();
                if edge.is_negated() { formulas.or(&parts) } else { formulas.and(&parts) }
            };
            if used[(!edge).index()] {
                built[(!edge).index()] = formulas.not(built[edge.index()]);
            }
        }
        Ok(qbf.prefix.blocks().iter().rev().fold(built[qbf.output.index()], |body, block| {
            formulas.quantified(block.quantifier, &block.vars, body)
        }))
    })
}

/// The conjuncts of a plain edge, or the disjuncts of a negated one.
fn operands(circuit: &Circuit, edge: Edge) -> impl Iterator<Item = Edge> {
    circuit.operands(edge.node()).iter().map(move |operand| operand.negate_if(edge.is_negated()))
}

/// The two sides, if `edge` is an equivalence.
fn equivalence(circuit: &Circuit, edge: Edge) -> Option<[Edge; 2]> {
    let [a, b] = circuit.as_xor(edge.node())?;
    let negate = a.is_negated() ^ b.is_negated() ^ !edge.is_negated();
    Some([Edge::to(a.node()), Edge::to(b.node()).negate_if(negate)])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{brute, for_seeds, random};
    use crate::transform::prenex::prenex;

    #[test]
    fn prenexing_gives_the_circuit_back() {
        for_seeds(2000, |rng| {
            let (qbf, budget) = (random::circuit(rng, 7), Budget::unlimited());
            let back = prenex(&to_formula(&qbf, &budget).unwrap(), &budget).unwrap().qbf;
            assert_eq!(brute::truth_table(&back), brute::truth_table(&qbf));
            let sorted = |qbf: &PrenexCircuit| {
                let mut blocks = qbf.prefix.blocks();
                blocks.iter_mut().for_each(|block| block.vars.sort());
                blocks
            };
            assert_eq!(sorted(&back), sorted(&qbf));
        });
    }
}
