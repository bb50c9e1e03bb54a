//! Preprocessing of clauses, one technique a file.
//!
//! Each technique keeps the truth value and records how to carry a strategy back. The work comes
//! in stages of growing cost, so that a caller can try to solve between them, and each technique
//! gets a number of steps at most in proportion to the formula.

mod blocked;
pub(crate) mod circuit;
mod covered;
mod elimination;
mod equivalence;
mod expansion;
mod marks;
mod matrix;
mod oracle;
mod probing;
mod reduction;
pub(crate) mod scheme;
mod subsumption;
#[cfg(test)]
mod tests;
pub(crate) mod tuning;
mod undo;
mod units;

use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Cnf, Dependencies, Extent, Outcome, Prefix};
use crate::tuning::Knob;
use matrix::Matrix;
use undo::Undo;

/// The simplified clauses. Old variables keep their numbers, and new ones come after them.
pub(crate) struct Preprocessed<P = Prefix> {
    pub(crate) cnf: Cnf<P>,
    undo: Undo,
}

impl<P: AnyPrefix> Preprocessed<P> {
    /// Turns an outcome for the simplified clauses into one for the original. A strategy of ∀ does
    /// not survive a universal expansion: the outcome's `evidence` then drops.
    pub(crate) fn carry_back(&self, outcome: &mut Outcome) {
        self.undo.carry_back(outcome, &self.cnf.prefix);
    }

    /// Extends the argument of an outcome that has been carried back to the clauses `source`.
    pub(crate) fn argue(&self, source: &Cnf<P>, outcome: &mut Outcome) {
        let Some(mut argument) = outcome.strategy.argument.take() else { return };
        argument.leap_to(outcome.played(source));
        outcome.strategy.argument = Some(argument);
    }
}

/// Runs every stage through which the `wanted` evidence can be carried back.
pub(crate) fn preprocess(cnf: &Cnf, wanted: Extent, budget: &Budget) -> Result<Preprocessed, Stop> {
    let mut preprocessor = Preprocessor::new(cnf, wanted, budget)?;
    preprocessor.simplify()?;
    preprocessor.finish()
}

/// The same for a DQBF, which has all techniques but blocked literals and universal expansion. The
/// moves that refute it are not carried back.
pub(crate) fn preprocess_dependent(
    cnf: &Cnf<Dependencies>,
    wanted: Extent,
    budget: &Budget,
) -> Result<Preprocessed<Dependencies>, Stop> {
    let mut preprocessor = Preprocessor::new(cnf, wanted, budget)?;
    preprocessor.simplify()?;
    preprocessor.consult_oracle()?;
    Ok(preprocessor.result())
}

pub(crate) struct Preprocessor<P = Prefix> {
    matrix: Matrix<P>,
    /// How many more clauses a variable elimination may leave.
    excess: usize,
}

impl Preprocessor {
    /// The expensive stages: universal expansion, unless a strategy is wanted, and the oracle.
    pub(crate) fn finish(mut self) -> Result<Preprocessed, Stop> {
        if self.matrix.wanted() < Extent::Strategy {
            self.expand()?;
        }
        self.consult_oracle()?;
        Ok(Preprocessed { cnf: self.matrix.to_cnf(), undo: self.matrix.undo })
    }

    /// Expands universal variables from the inside while that is cheap.
    fn expand(&mut self) -> Result<(), Stop> {
        let budget = self.matrix.budget.clone();
        let max_cost = tuning::EXPANSION_COST.of(&budget);
        let max_clauses =
            tuning::EXPANSION_GROWTH.of(&budget) * self.matrix.clause_count() + max_cost;
        let parts = tuning::EXPANSION_PARTS.of(&budget);
        let last_step = budget.steps() + tuning::EXPANSION_STEPS.of(&budget);
        // Small expansions of a large formula are simplified together.
        let mut unsimplified = 0;
        while !self.matrix.is_decided()
            && budget.steps() < last_step
            && self.matrix.clause_count() <= max_clauses
            && let Some(candidate) = expansion::cheapest(&self.matrix)?
            && candidate.cost <= max_cost
        {
            expansion::expand(&mut self.matrix, candidate.var)?;
            unsimplified += candidate.cost + 1;
            if parts * unsimplified > self.matrix.clause_count() || candidate.is_last_of_block {
                self.rounds()?;
                unsimplified = 0;
            }
        }
        if unsimplified > 0 { self.rounds() } else { Ok(()) }
    }
}

impl<P: AnyPrefix> Preprocessor<P> {
    pub(crate) fn new(
        cnf: &Cnf<P>,
        wanted: Extent,
        budget: &Budget,
    ) -> Result<Preprocessor<P>, Stop> {
        let mut matrix = Matrix::new(cnf.prefix.clone(), Undo::new(wanted), budget);
        for clause in cnf.clauses.iter() {
            budget.spend(5 * clause.len())?;
            matrix.add(clause.iter().copied());
        }
        units::propagate(&mut matrix)?;
        Ok(Preprocessor { matrix, excess: 0 })
    }

    pub(crate) fn result(&self) -> Preprocessed<P> {
        Preprocessed { cnf: self.matrix.to_cnf(), undo: self.matrix.undo.clone() }
    }

    /// The techniques that never make the formula much larger, until they gain little.
    pub(crate) fn simplify(&mut self) -> Result<(), Stop> {
        self.clean()?;
        self.run(tuning::PROBING_EFFORT, probing::probe)?;
        let budget = &self.matrix.budget;
        for excess in [0, tuning::SECOND_EXCESS.of(budget), tuning::THIRD_EXCESS.of(budget)] {
            self.excess = excess;
            self.matrix.touch_all();
            self.rounds()?;
        }
        Ok(())
    }

    fn consult_oracle(&mut self) -> Result<(), Stop> {
        let before = self.matrix.lit_count();
        let steps = tuning::ORACLE_STEPS.of(&self.matrix.budget);
        self.run_to_end(|matrix| oracle::try_trivial_truth(matrix, steps))?;
        self.run_to_end(|matrix| oracle::try_trivial_falsity_and_constants(matrix, steps))?;
        if self.matrix.lit_count() < before { self.rounds() } else { Ok(()) }
    }

    fn rounds(&mut self) -> Result<(), Stop> {
        let budget = self.matrix.budget.clone();
        let weight = |matrix: &Matrix<P>| {
            let vars = matrix.prefix.vars().filter(|&var| matrix.occurs(var)).count();
            matrix.clause_count() + tuning::VAR_WEIGHT.of(&budget) * vars
        };
        for _ in 0..tuning::ROUNDS.of(&budget) {
            let before = weight(&self.matrix);
            let excess = self.excess;
            self.clean()?;
            self.run(tuning::BLOCKED_EFFORT, blocked::eliminate)?;
            self.run(tuning::ELIMINATION_EFFORT, |matrix| elimination::eliminate(matrix, excess))?;
            self.clean()?;
            self.run(tuning::COVERED_EFFORT, covered::eliminate)?;
            if weight(&self.matrix) + before / tuning::GAIN_PARTS.of(&budget) >= before {
                break;
            }
        }
        self.clean()
    }

    /// The techniques that only ever remove.
    fn clean(&mut self) -> Result<(), Stop> {
        self.run_to_end(units::assign_pure_literals)?;
        self.run_to_end(equivalence::substitute)?;
        self.run(tuning::SUBSUMPTION_EFFORT, subsumption::subsume)?;
        self.run_to_end(units::assign_pure_literals)?;
        self.matrix.budget.spend(self.matrix.prefix.len())?;
        self.matrix.tidy();
        Ok(())
    }

    /// Runs a technique with `effort` steps for each literal of the formula, or fewer if it is large.
    fn run(
        &mut self,
        effort: Knob<u64>,
        technique: impl FnOnce(&mut Matrix<P>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let budget = &self.matrix.budget;
        let lits = self.matrix.lit_count() as u64 + tuning::BASE_LITERALS.of(budget);
        let paid = lits.min((lits * tuning::CACHED_LITERALS.of(budget)).isqrt());
        self.matrix.allow(effort.of(budget) * paid);
        self.run_to_end(technique)
    }

    fn run_to_end(
        &mut self,
        technique: impl FnOnce(&mut Matrix<P>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if self.matrix.is_decided() { Ok(()) } else { technique(&mut self.matrix) }
    }
}
