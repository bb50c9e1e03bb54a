//! Follows the [`Lemmas`] of a certificate, by rules that know nothing of any engine.
//!
//! First the lemmas' outputs must be shown to be the certificate's. Then each claim is proved from the
//! earlier ones, and last that the winner wins the matrix. Nothing is taken on trust: a lemma that is
//! false or malformed only ends the attempt.

mod copy;
mod diagrams;
mod facts;
mod games;
mod harmless;
mod prover;
mod small_solver;
#[cfg(test)]
mod tests;
mod twins;
mod window;

use crate::format::aiger::Aiger;
use crate::limits::{Budget, Stop};
use crate::logic::lemmas::Lemma;
use crate::logic::table::Table;
use crate::logic::{AnyPrefix, Lemmas, PrenexCircuit, Rule};
use diagrams::Diagrams;
use prover::Prover;
pub(super) use prover::Roles;
use twins::are_about;

/// Whether `lemmas` show that the functions of `aiger` give the matrix of `qbf` the claimed value.
pub(super) fn follow(
    lemmas: &Lemmas,
    aiger: &Aiger,
    qbf: &PrenexCircuit<impl AnyPrefix>,
    roles: &Roles<'_>,
    threads: usize,
    budget: &Budget,
) -> Result<bool, Stop> {
    if !lemmas.fit(roles.losers.len(), roles.winners.len()) || !are_about(lemmas, aiger, budget)? {
        log::debug!("the lemmas are about other functions");
        return Ok(false);
    }
    let mut prover = Prover::new(threads, budget);
    let (copies, matrix) = prover.load(lemmas, qbf, roles)?;
    let claims = lemmas.claims.clone().moved(&copies);
    for (number, lemma) in (1..).zip(claims.iter()) {
        let start = budget.steps();
        if !prover.prove(lemma, &claims.table)? {
            log::debug!("lemma {number} does not follow");
            return Ok(false);
        }
        if budget.steps() - start > 1 << 18 {
            log::trace!("lemma {number}, {:?}: {} steps", lemma.rule, budget.steps() - start);
        }
    }
    log::debug!("all lemmas follow, in {} steps", budget.steps());
    Ok(!prover.facts.has_assumptions() && prover.near(&[matrix.negate_if(!roles.value)], &[])?)
}

impl Prover<'_> {
    /// False if it is not shown.
    fn prove(&mut self, lemma: Lemma<'_>, table: &Table) -> Result<bool, Stop> {
        let (first, second) = (lemma.part(0), lemma.part(1));
        match (lemma.rule, first) {
            (Rule::Assume, &[edge]) => self.facts.assume(edge, &self.circuit),
            (Rule::Conclude, _) => {
                self.turns.clear();
                return Ok(self.facts.conclude(&self.circuit));
            }
            (Rule::Open, names) => {
                self.opened = names.iter().map(|name| name.node()).collect();
                self.reads.clear();
            }
            (Rule::Order, order) => {
                self.budget.spend(self.circuit.len())?;
                self.diagrams = Some(Diagrams::new(order, &self.circuit, self.budget));
            }
            _ if self.facts.is_refuted() => {}
            (Rule::Near, clause) => return self.near(clause, second),
            (Rule::Same, &[a, b]) => {
                return Ok(self.clause(&[!a, b], second)? && self.clause(&[a, !b], second)?);
            }
            (Rule::Hard, clause) => return self.hard(clause, second),
            (Rule::Copy, &[case, a, b]) => return self.copy(case, [a, b], second),
            (Rule::Let, &[a, b]) => return self.substitute([a, b], second, lemma.part(2)),
            (Rule::Diagram, clause) => return self.diagram(clause, second),
            (Rule::Turn, cited) => return self.turn(cited, second, lemma.parts().skip(2)),
            (Rule::Game, &[goal]) => return self.game(goal, second, lemma.part(2)),
            (Rule::Table, fixed) => {
                return self.table(table, fixed, &Vec::from_iter(lemma.parts().skip(1)));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
