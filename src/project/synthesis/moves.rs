//! Functions that make the first move of a list that satisfies the matrix.

use crate::engine::decision_list::{Builder, Values};
use crate::limits::{Budget, Stop};
use crate::logic::{Argument, Circuit, Edge, Prefix, Quantifier, Strategy};

/// `moves` have values for the outputs, each after the edge of `circuit` that says where they serve.
pub(super) fn first_that_serves(
    mut moves: Vec<(Edge, Values)>,
    mut circuit: Circuit,
    prefix: &Prefix,
    budget: &Budget,
) -> Result<Strategy, Stop> {
    // Neighbours then agree on most outputs, which saves their multiplexers.
    moves.sort_unstable_by(|a, b| a.1.cmp(&b.1));
    let mut argument = Argument::new(Quantifier::Exists, prefix.len());
    if !moves.is_empty() {
        let mut builder = Builder { argument: &mut argument, circuit: &mut circuit, budget };
        let (_, functions) = builder.list(moves.into_iter())?;
        functions.into_iter().for_each(|(var, function)| argument.define(var, function));
    }
    Ok(argument.into_strategy(circuit, prefix))
}
