//! Preprocessing of clauses, one technique a file.
//!
//! Each technique keeps the truth value and records how to carry a strategy back. The work comes
//! in stages of growing cost, so that a caller can try to solve between them, and each technique
//! gets a number of steps in proportion to the formula.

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
mod subsumption;
#[cfg(test)]
mod tests;
mod undo;
mod units;

use crate::limits::{Budget, Stop};
use crate::logic::{Cnf, Evidence, Outcome};
use matrix::Matrix;
use undo::Undo;

/// The simplified clauses. Old variables keep their numbers, and new ones come after them.
pub(crate) struct Preprocessed {
    pub(crate) cnf: Cnf,
    undo: Undo,
}

impl Preprocessed {
    /// Turns an outcome for the simplified clauses into one for the original. A strategy of ∀ does
    /// not survive a universal expansion: the outcome's `evidence` then drops.
    pub(crate) fn carry_back(&self, outcome: &mut Outcome) {
        self.undo.carry_back(outcome, &self.cnf.prefix);
    }
}

/// Runs every stage through which the `wanted` evidence can be carried back.
pub(crate) fn preprocess(
    cnf: &Cnf,
    wanted: Evidence,
    budget: &Budget,
) -> Result<Preprocessed, Stop> {
    let mut preprocessor = Preprocessor::new(cnf, wanted, budget)?;
    preprocessor.simplify()?;
    if wanted < Evidence::Strategy {
        preprocessor.expand()?;
    }
    preprocessor.consult_oracle()?;
    Ok(preprocessor.result())
}

pub(crate) struct Preprocessor {
    matrix: Matrix,
    /// How many more clauses a variable elimination may leave.
    excess: usize,
}

pub(crate) fn knob(name: &str, default: usize) -> usize {
    static KNOBS: std::sync::LazyLock<Vec<(String, usize)>> = std::sync::LazyLock::new(|| {
        std::env::vars().filter_map(|(k, v)| Some((k, v.parse().ok()?))).collect()
    });
    KNOBS.iter().find(|knob| knob.0 == name).map_or(default, |knob| knob.1)
}

impl Preprocessor {
    pub(crate) fn new(cnf: &Cnf, wanted: Evidence, budget: &Budget) -> Result<Preprocessor, Stop> {
        let mut matrix = Matrix::new(cnf.prefix.clone(), Undo::new(wanted), budget);
        for clause in cnf.clauses.iter() {
            budget.spend(5 * clause.len())?;
            matrix.add(clause.iter().copied());
        }
        units::propagate(&mut matrix)?;
        Ok(Preprocessor { matrix, excess: 0 })
    }

    pub(crate) fn result(&self) -> Preprocessed {
        Preprocessed { cnf: self.matrix.to_cnf(), undo: self.matrix.undo.clone() }
    }

    pub(crate) fn is_decided(&self) -> bool {
        self.matrix.is_decided()
    }

    /// The techniques that never make the formula much larger, until they gain little.
    pub(crate) fn simplify(&mut self) -> Result<(), Stop> {
        self.clean()?;
        self.run(200, probing::probe)?;
        for excess in [0, 4, knob("EXCESS", 16)] {
            self.excess = excess;
            self.matrix.touch_all();
            self.rounds()?;
        }
        Ok(())
    }

    /// Expands universal variables from the inside while that is cheap. True if it did.
    pub(crate) fn expand(&mut self) -> Result<bool, Stop> {
        let start = self.matrix.clause_count();
        let last_step = self.matrix.budget.steps() + knob("XSTEPS", 300) as u64 * 1_000_000;
        let mut expanded = false;
        let mut unsimplified = 0;
        while !self.is_decided()
            && self.matrix.budget.steps() < last_step
            && let Some(candidate) = expansion::cheapest(&self.matrix)?
        {
            let size = self.matrix.clause_count();
            let finishes_block =
                candidate.block < 12 && candidate.cost << candidate.block <= knob("XBLOCK", 0);
            let is_cheap =
                candidate.cost <= knob("XCOST", 2000) && size <= knob("XGROW", 2) * start + 10_000;
            if !finishes_block && !is_cheap {
                break;
            }
            expansion::expand(&mut self.matrix, candidate.var)?;
            expanded = true;
            unsimplified += candidate.cost;
            if unsimplified * 20 > size || candidate.block == 1 {
                self.rounds()?;
                unsimplified = 0;
            }
        }
        if expanded {
            self.run(200, probing::probe)?;
            self.rounds()?;
        }
        Ok(expanded)
    }

    pub(crate) fn consult_oracle(&mut self) -> Result<(), Stop> {
        let steps = knob("OSTEPS", 10) as u64 * 1_000_000;
        let before = self.matrix.lit_count();
        self.run_to_end(|matrix| oracle::try_trivial_truth(matrix, steps))?;
        self.run_to_end(|matrix| oracle::try_trivial_falsity_and_constants(matrix, steps))?;
        if self.matrix.lit_count() < before { self.rounds() } else { Ok(()) }
    }

    fn rounds(&mut self) -> Result<(), Stop> {
        let weight = |matrix: &Matrix| {
            matrix.clause_count() + 20 * matrix.prefix.vars().filter(|&v| matrix.occurs(v)).count()
        };
        for _ in 0..20 {
            let before = weight(&self.matrix);
            let excess = self.excess;
            self.clean()?;
            self.run(100, blocked::eliminate)?;
            self.run(300, |matrix| elimination::eliminate(matrix, excess))?;
            self.clean()?;
            self.run(knob("COVER", 200) as u64, covered::eliminate)?;
            if weight(&self.matrix) + before / 100 >= before {
                break;
            }
        }
        self.clean()
    }

    /// The techniques that only ever remove.
    fn clean(&mut self) -> Result<(), Stop> {
        self.run_to_end(units::assign_pure_literals)?;
        self.run_to_end(equivalence::substitute)?;
        self.run(300, subsumption::subsume)?;
        self.run_to_end(units::assign_pure_literals)?;
        self.matrix.budget.spend(self.matrix.prefix.len())?;
        self.matrix.tidy();
        Ok(())
    }

    /// Runs a technique with `effort` steps for each literal of the formula.
    fn run(
        &mut self,
        effort: u64,
        technique: impl FnOnce(&mut Matrix) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        self.matrix.allow(effort * (self.matrix.lit_count() as u64 + 1000));
        self.run_to_end(technique)
    }

    fn run_to_end(
        &mut self,
        technique: impl FnOnce(&mut Matrix) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if self.is_decided() { Ok(()) } else { technique(&mut self.matrix) }
    }
}
