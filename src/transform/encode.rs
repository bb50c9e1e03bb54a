//! Polarity-aware encoding of a circuit as clauses (Plaisted and Greenbaum).
//!
//! A gate gets an innermost existential variable, and only the direction of its definition that
//! its polarity needs. The circuit's variables keep their numbers and no function of theirs can
//! read an innermost existential, so a strategy for the clauses is one for the circuit as it is.

use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Cnf, Edge, Gate, Lit, Prefix, PrenexCircuit, Quantifier};

pub(crate) fn encode(qbf: &PrenexCircuit, budget: &Budget) -> Result<Cnf, Stop> {
    let circuit = &qbf.circuit;
    let conjuncts = circuit.conjuncts(qbf.output);
    let cone = circuit.cone(&[qbf.output]);

    // An edge is needed if its literal must imply its function.
    let mut needed = vec![false; 2 * circuit.len()];
    for &conjunct in &conjuncts {
        circuit.operands(conjunct.node()).iter().for_each(|&edge| needed[(!edge).index()] = true);
        needed[conjunct.index()] |= matches!(circuit.gate(conjunct.node()), Gate::Input(_));
    }
    for &node in cone.iter().rev() {
        for edge in [Edge::to(node), !Edge::to(node)] {
            if needed[edge.index()] {
                for operand in circuit.operands(node) {
                    needed[operand.negate_if(edge.is_negated()).index()] = true;
                }
            }
        }
    }

    let mut prefix = qbf.prefix.clone();
    let innermost = Prefix::level_for(Quantifier::Exists, prefix.innermost_level());
    let mut clauses = Clauses::default();
    let mut lits = vec![Lit::from_index(0); circuit.len()];
    let lit = |lits: &[Lit], edge: Edge| lits[edge.node()].negate_if(edge.is_negated());
    for node in cone {
        let (plain, negated) = (needed[Edge::to(node).index()], needed[(!Edge::to(node)).index()]);
        match circuit.gate(node) {
            Gate::Input(var) => lits[node] = var.lit(true),
            Gate::And(operands) if plain || negated => {
                budget.spend(operands.len())?;
                let gate = prefix.push(innermost).lit(true);
                lits[node] = gate;
                if plain {
                    operands.iter().for_each(|&edge| clauses.push([!gate, lit(&lits, edge)]));
                }
                if negated {
                    clauses.push(operands.iter().map(|&edge| !lit(&lits, edge)).chain([gate]));
                }
            }
            Gate::And(_) => {}
        }
    }
    for conjunct in conjuncts {
        match circuit.gate(conjunct.node()) {
            Gate::Input(_) => clauses.push([lit(&lits, conjunct)]),
            Gate::And(operands) => clauses.push(operands.iter().map(|&edge| !lit(&lits, edge))),
        }
    }
    Ok(Cnf { prefix, clauses })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{brute, for_seeds, random};

    #[test]
    fn keeps_the_truth_value() {
        let mut checked = 0;
        for_seeds(1000, |rng| {
            let qbf = random::circuit(rng, 4);
            let cnf = encode(&qbf, &Budget::unlimited()).unwrap();
            if cnf.prefix.len() <= 14 {
                assert_eq!(brute::value(&(&cnf).into()), brute::value(&qbf));
                checked += 1;
            }
        });
        assert!(checked > 500);
    }
}
