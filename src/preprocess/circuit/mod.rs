//! Simplification of circuits.
//!
//! Building a circuit already hashes its structure and folds constants, and copying it keeps only
//! the cone of influence. On top of that come unit and pure inputs, flattening, and the merging of
//! equivalent gates.

mod flatten;
mod literals;
mod sweep;
#[cfg(test)]
mod tests;
pub(crate) mod tuning;

use super::undo::Undo;
use crate::limits::{Budget, Stop};
use crate::logic::{Extent, Outcome, PrenexCircuit};

/// The simplified circuit, over the same variables.
pub(crate) struct Simplified {
    pub(crate) qbf: PrenexCircuit,
    undo: Undo,
}

impl Simplified {
    pub(crate) fn carry_back(&self, outcome: &mut Outcome) {
        self.undo.carry_back(outcome, &self.qbf.prefix);
    }
}

pub(crate) fn simplify(
    qbf: &PrenexCircuit,
    wanted: Extent,
    budget: &Budget,
) -> Result<Simplified, Stop> {
    let mut undo = Undo::new(wanted);
    let mut qbf = flatten::flatten(qbf, &[], budget)?;
    for _ in 0..tuning::ROUNDS.of(budget) {
        let forced = literals::forced(&qbf, budget)?;
        if forced.is_empty() {
            break;
        }
        forced.iter().for_each(|&lit| undo.repair(lit, []));
        qbf = flatten::flatten(&qbf, &forced, budget)?;
    }
    let used = qbf.used_vars();
    qbf.prefix = qbf.prefix.compacted(|var| used[var.index()]);
    Ok(Simplified { qbf, undo })
}

/// An equivalent circuit with its equivalent gates merged, so there is nothing to carry back.
pub(crate) fn merge_gates(
    qbf: &PrenexCircuit,
    seed: u64,
    budget: &Budget,
) -> Result<PrenexCircuit, Stop> {
    sweep::sweep(qbf, seed, budget)
}
