//! Unit and pure inputs.
//!
//! An input of one polarity is set by its owner to the value that serves the owner. An input that
//! is a conjunct of a player's goal is a unit: that player must make it true, and the other wins
//! by making it false. Undo: the owner plays the constant.

use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Edge, Gate, Lit, PrenexCircuit, Quantifier};
use crate::stats::Counter;

/// Literals that their owners can all play at no loss.
pub(super) fn forced<P: AnyPrefix>(
    qbf: &PrenexCircuit<P>,
    budget: &Budget,
) -> Result<Vec<Lit>, Stop> {
    let PrenexCircuit { prefix, circuit, output } = qbf;
    let holder = Quantifier::winner_of(!output.is_negated());
    let goal = output.negate_if(!holder.goal());
    // An edge helps if making it true can only serve the holder.
    let mut helps = vec![false; 2 * circuit.len()];
    helps[goal.index()] = true;
    let mut is_unit = vec![false; 2 * circuit.len()];
    circuit.conjuncts(goal).iter().for_each(|conjunct| is_unit[conjunct.index()] = true);
    let mut forced = Vec::new();
    for node in circuit.cone(&[goal]).into_iter().rev() {
        let edges = [Edge::to(node), !Edge::to(node)];
        match circuit.gate(node) {
            Gate::And(operands) => {
                budget.spend(2 * operands.len())?;
                for edge in edges {
                    if helps[edge.index()] {
                        operands
                            .iter()
                            .for_each(|e| helps[e.negate_if(edge.is_negated()).index()] = true);
                    }
                }
            }
            Gate::Input(var) => {
                let unit = edges.into_iter().find(|edge| is_unit[edge.index()]);
                let pure = edges.into_iter().find(|&edge| !helps[(!edge).index()]);
                let Some(edge) = unit.or(pure) else { continue };
                budget
                    .count(if unit.is_some() { Counter::Units } else { Counter::PureLiterals }, 1);
                forced
                    .push(var.lit(!edge.is_negated()).negate_if(prefix.quantifier(var) != holder));
            }
        }
    }
    Ok(forced)
}
