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
mod rewritten;
pub(crate) mod sweep;
#[cfg(test)]
mod tests;
pub(crate) mod tuning;

use rewritten::Rewritten;
use rustc_hash::FxHashSet;

use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Circuit, Edge, Extent, Outcome, PrenexCircuit, Rewriting, Var};

/// The simplified circuit, over the same variables.
pub(crate) struct Simplified<P> {
    pub(crate) qbf: PrenexCircuit<P>,
    wanted: Extent,
    /// The inputs that each round has taken away, with their functions.
    rounds: Vec<(Circuit, Vec<(Var, Edge)>)>,
    /// Every step, if a strategy is wanted.
    steps: Vec<Rewriting>,
    prefix: P,
}

impl<P: AnyPrefix> Simplified<P> {
    fn new(source: &PrenexCircuit<P>, first: Rewritten<P>, wanted: Extent) -> Simplified<P> {
        let (Rewritten { qbf, values, twins }, prefix) = (first, source.prefix.clone());
        let step =
            || Rewriting { source: source.circuit.clone(), output: source.output, values, twins };
        let steps = Vec::from_iter((wanted == Extent::Strategy).then(step));
        Simplified { qbf, wanted, rounds: Vec::new(), steps, prefix }
    }

    pub(crate) fn carry_back(&self, outcome: &mut Outcome) {
        outcome.evidence = outcome.evidence.min(self.wanted);
        for (circuit, definitions) in self.rounds.iter().rev() {
            let is_winners =
                |&&(var, _): &&(Var, Edge)| self.prefix.quantifier(var) == outcome.winner();
            let own: Vec<_> = definitions.iter().filter(is_winners).copied().collect();
            outcome.define(circuit, &own, &self.prefix);
        }
        let mut target = &self.qbf.circuit;
        for step in self.steps.iter().rev() {
            step.argue(target, outcome, &self.prefix);
            target = &step.source;
        }
    }

    fn go_on(&mut self, Rewritten { qbf, values, twins }: Rewritten<P>) {
        let PrenexCircuit { circuit: source, output, .. } = std::mem::replace(&mut self.qbf, qbf);
        if self.wanted > Extent::Value && !values.is_empty() {
            let is_gone = FxHashSet::from_iter(values.iter().map(|&(var, _)| var));
            let gone = |&(node, twin): &(usize, Edge)| {
                source.variable(node).filter(|var| is_gone.contains(var)).map(|var| (var, twin))
            };
            let (vars, roots): (Vec<Var>, Vec<Edge>) = twins.iter().filter_map(gone).unzip();
            let mut circuit = Circuit::default();
            let functions = circuit.import(&self.qbf.circuit, &roots, Circuit::input);
            self.rounds.push((circuit, vars.into_iter().zip(functions).collect()));
        }
        if self.wanted == Extent::Strategy {
            self.steps.push(Rewriting { source, output, values, twins });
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
    let mut result = Simplified::new(qbf, flatten::flatten(qbf, &[], budget)?, wanted);
    for _ in 0..tuning::ROUNDS.of(budget) {
        let mut forced = literals::forced(&result.qbf, budget)?;
        forced.retain(|lit| !is_kept[lit.var().index()]);
        if forced.is_empty() {
            let Some(rewritten) = definitions::substitute(&result.qbf, &is_kept, budget)? else {
                break;
            };
            result.go_on(rewritten);
        }
        result.go_on(flatten::flatten(&result.qbf, &forced, budget)?);
    }
    let used = result.qbf.used_vars();
    result.qbf.prefix = result.qbf.prefix.compacted(|var| used[var.index()]);
    Ok(result)
}

/// An equivalent circuit with its equivalent gates merged.
pub(crate) fn merge_gates<P: AnyPrefix>(
    qbf: &PrenexCircuit<P>,
    seed: u64,
    wanted: Extent,
    budget: &Budget,
) -> Result<Simplified<P>, Stop> {
    Ok(Simplified::new(qbf, sweep::sweep(qbf, seed, budget)?, wanted))
}
