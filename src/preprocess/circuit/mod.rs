//! Simplification of circuits.
//!
//! Building a circuit already hashes its structure and folds constants, and copying it keeps only
//! the cone of influence. On top of that come unit, pure and defined inputs, flattening, and the merging of
//! equivalent gates.
//!
//! All of it holds for a DQBF, and keeps the moves that refute one.

mod definitions;
mod flatten;
mod literals;
mod sweep;
#[cfg(test)]
mod tests;
pub(crate) mod tuning;

use definitions::Substituted;

use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Circuit, Edge, Extent, Outcome, PrenexCircuit, Var};

/// The simplified circuit, over the same variables.
pub(crate) struct Simplified<P> {
    pub(crate) qbf: PrenexCircuit<P>,
    wanted: Extent,
    /// The inputs that each round has taken away, with their functions.
    rounds: Vec<(Circuit, Vec<(Var, Edge)>)>,
    prefix: P,
}

impl<P: AnyPrefix> Simplified<P> {
    pub(crate) fn carry_back(&self, outcome: &mut Outcome) {
        outcome.evidence = outcome.evidence.min(self.wanted);
        for (circuit, definitions) in self.rounds.iter().rev() {
            let is_winners =
                |&&(var, _): &&(Var, Edge)| self.prefix.quantifier(var) == outcome.winner();
            let own: Vec<_> = definitions.iter().filter(is_winners).copied().collect();
            outcome.define(circuit, &own, &self.prefix);
        }
    }

    fn remember(&mut self, source: &Circuit, mut definitions: Vec<(Var, Edge)>) {
        if self.wanted > Extent::Value {
            let (mut circuit, roots) =
                (Circuit::default(), Vec::from_iter(definitions.iter().map(|&(_, edge)| edge)));
            let copies = circuit.import(source, &roots, |circuit, var| circuit.input(var));
            definitions.iter_mut().zip(copies).for_each(|((_, edge), copy)| *edge = copy);
            self.rounds.push((circuit, definitions));
        }
    }
}

/// The inputs `kept`, which are outermost, stay.
pub(crate) fn simplify<P: AnyPrefix>(
    qbf: &PrenexCircuit<P>,
    kept: &[Var],
    wanted: Extent,
    budget: &Budget,
) -> Result<Simplified<P>, Stop> {
    let mut is_kept = vec![false; qbf.prefix.len()];
    kept.iter().for_each(|var| is_kept[var.index()] = true);
    let (flat, prefix) = (flatten::flatten(qbf, &[], budget)?, qbf.prefix.clone());
    let mut result = Simplified { qbf: flat, wanted, rounds: Vec::new(), prefix };
    for _ in 0..tuning::ROUNDS.of(budget) {
        let mut forced = literals::forced(&result.qbf, budget)?;
        forced.retain(|lit| !is_kept[lit.var().index()]);
        if !forced.is_empty() {
            result.remember(
                &Circuit::default(),
                forced.iter().map(|lit| (lit.var(), Edge::constant(lit.is_positive()))).collect(),
            );
            result.qbf = flatten::flatten(&result.qbf, &forced, budget)?;
        } else if let Some(Substituted { qbf, definitions }) =
            definitions::substitute(&result.qbf, &is_kept, budget)?
        {
            result.remember(&qbf.circuit, definitions);
            result.qbf = flatten::flatten(&qbf, &[], budget)?;
        } else {
            break;
        }
    }
    let used = result.qbf.used_vars();
    result.qbf.prefix = result.qbf.prefix.compacted(|var| used[var.index()]);
    Ok(result)
}

/// An equivalent circuit with its equivalent gates merged, so there is nothing to carry back.
pub(crate) fn merge_gates<P: AnyPrefix>(
    qbf: &PrenexCircuit<P>,
    seed: u64,
    budget: &Budget,
) -> Result<PrenexCircuit<P>, Stop> {
    sweep::sweep(qbf, seed, budget)
}
