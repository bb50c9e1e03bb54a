//! The same circuit with its nodes in another order.
//!
//! The oracle's first decisions and the diagrams' first order follow the order of the nodes, so this
//! sends a search down another path. Invariant: prefix, variables and function stay as they are.

use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Gate, PrenexCircuit};

/// Copies the gates depth-first, the operands of each in a random order.
pub(crate) fn reorder(
    qbf: &PrenexCircuit,
    seed: u64,
    budget: &Budget,
) -> Result<PrenexCircuit, Stop> {
    let (mut rng, mut circuit) = (fastrand::Rng::with_seed(seed), Circuit::default());
    let mut copies = vec![Edge::TRUE; qbf.circuit.len()];
    let mut is_seen = vec![false; qbf.circuit.len()];
    let mut open = vec![(qbf.output.node(), false)];
    while let Some((node, is_ready)) = open.pop() {
        let operands = qbf.circuit.operands(node);
        if is_ready {
            budget.spend(8 + 8 * operands.len())?;
            copies[node] = match qbf.circuit.gate(node) {
                Gate::Input(var) => circuit.input(var),
                Gate::And(_) => circuit.and(operands.iter().map(|edge| edge.image(&copies))),
            };
        } else if !std::mem::replace(&mut is_seen[node], true) {
            open.push((node, true));
            let first = open.len();
            open.extend(operands.iter().map(|edge| (edge.node(), false)));
            rng.shuffle(&mut open[first..]);
        }
    }
    Ok(PrenexCircuit { prefix: qbf.prefix.clone(), output: qbf.output.image(&copies), circuit })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{brute, for_seeds, random};

    #[test]
    fn keeps_the_function() {
        let mut moved = 0;
        for_seeds(300, |rng| {
            let qbf = random::circuit(rng, 8);
            let copy = reorder(&qbf, rng.u64(..), &Budget::unlimited()).unwrap();
            assert_eq!(brute::truth_table(&copy), brute::truth_table(&qbf));
            let other = reorder(&qbf, rng.u64(..), &Budget::unlimited()).unwrap();
            moved += usize::from(
                copy.trimmed().1.len() > 2 && format!("{copy:?}") != format!("{other:?}"),
            );
        });
        assert!(moved > 50, "{moved}");
    }
}
