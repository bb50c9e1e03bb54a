//! The file of one job. Its variables are numbers, and all of them occur, as any solver likes it.

use std::hash::{Hash, Hasher};
use std::path::Path;

use rustc_hash::{FxHashSet, FxHasher};

use super::Failure;
use super::file::write_file;
use crate::format::{qcir, qdimacs};
use crate::instance::{Format, Header};
use crate::limits::Budget;
use crate::logic::{Cnf, Lit, Names, Prefix, PrenexCircuit, Quantifier, Var};
use crate::portfolio::cubes::{restrict, restrict_clauses};
use crate::transform::encode::encode;

/// What makes the counts of a QDIMACS job, which solvers repeat in their result, its own: one more
/// variable, in unit clauses. A larger header alone would not do, as some solvers count for
/// themselves.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    /// How far the variable's number is past the formula's largest.
    offset: u32,
    clauses: usize,
}

impl Mark {
    /// A mark whose offset is not yet `taken` by one of `jobs` jobs.
    pub(super) fn draw(rng: &mut fastrand::Rng, jobs: usize, taken: &mut FxHashSet<u32>) -> Mark {
        loop {
            let offset = rng.u32(1..=2 * jobs.max(2048) as u32);
            if taken.insert(offset) {
                return Mark { offset, clauses: rng.u32(1..=16) as usize };
            }
        }
    }

    /// The same, with room before it for the variables of so many gates.
    pub(super) fn after(self, gates: usize) -> Mark {
        Mark { offset: self.offset.saturating_add(gates as u32), ..self }
    }
}

/// The formula that is split.
#[derive(Clone, Copy)]
pub(super) enum Whole<'a> {
    /// With the numbers of its variables, which the jobs keep.
    Clauses(&'a Cnf, &'a [u32]),
    Circuit(&'a PrenexCircuit),
}

impl Whole<'_> {
    pub(super) fn format(self) -> Format {
        match self {
            Whole::Clauses(..) => Format::Qdimacs,
            Whole::Circuit(_) => Format::Qcir,
        }
    }

    /// Differs between formulas, so that their jobs can be told apart.
    pub(super) fn fingerprint(self) -> u64 {
        let mut hasher = FxHasher::default();
        let prefix = match self {
            Whole::Clauses(cnf, numbers) => {
                numbers.hash(&mut hasher);
                cnf.clauses.iter().for_each(|clause| clause.hash(&mut hasher));
                &cnf.prefix
            }
            Whole::Circuit(PrenexCircuit { prefix, circuit, output }) => {
                output.hash(&mut hasher);
                (0..circuit.len()).for_each(|node| circuit.gate(node).hash(&mut hasher));
                prefix
            }
        };
        prefix.vars().for_each(|var| prefix.level(var).hash(&mut hasher));
        hasher.finish()
    }

    /// What the jobs call `var`. Variables for gates come after the formula's own.
    pub(super) fn number(self, var: Var) -> u32 {
        match self {
            Whole::Clauses(_, numbers) => numbers.get(var.index()).copied().unwrap_or_else(|| {
                numbers.last().unwrap_or(&0) + (var.index() + 1 - numbers.len()) as u32
            }),
            Whole::Circuit(_) => var.index() as u32 + 1,
        }
    }

    /// Writes the job of `cube`, and gives its header if it is QDIMACS. It is made from the
    /// `simplified` formula, if there is one.
    pub(super) fn write_job(
        self,
        simplified: Option<&PrenexCircuit>,
        cube: &[Lit],
        mark: Mark,
        path: &Path,
        budget: &Budget,
    ) -> Result<Option<Header>, Failure> {
        match self {
            Whole::Clauses(cnf, numbers) => {
                budget.spend(cnf.clauses.lits().len())?;
                let number = numbers.last().unwrap_or(&0).saturating_add(mark.offset);
                if i32::try_from(number).is_err() {
                    let cause = "the variable numbers are too large to add one that marks each job";
                    return Err(Failure::about(path, cause));
                }
                let job = match simplified {
                    Some(qbf) => encode(&restrict(qbf, cube), budget)?,
                    None => restrict_clauses(cnf, cube),
                };
                let (job, names) = self.marked(&job, number, mark.clauses);
                write_file(path, |out| qdimacs::write(&job, &names, &[], out))?;
                Ok(Some(Header { vars: number.into(), clauses: job.clauses.len() as u64 }))
            }
            Whole::Circuit(qbf) => {
                budget.spend(qbf.circuit.size())?;
                let (job, kept) = restrict(simplified.unwrap_or(qbf), cube).trimmed();
                let names = Names::Numbers(kept.into_iter().map(|var| self.number(var)).collect());
                write_file(path, |out| qcir::write(&job, &names, &[], out))?;
                Ok(None)
            }
        }
    }

    fn marked(self, cnf: &Cnf, number: u32, units: usize) -> (Cnf, Names) {
        let (mut cnf, kept) = cnf.trimmed();
        let level = Prefix::level_for(Quantifier::Exists, cnf.prefix.innermost_level());
        let marker = cnf.prefix.push(level);
        if cnf.clauses.iter().any(<[Lit]>::is_empty) {
            // QDIMACS has no empty clause, and the marker can stand for "true".
            cnf.clauses = cnf.clauses.with_empty_as(marker.lit(false));
        }
        (0..units).for_each(|_| cnf.clauses.push([marker.lit(true)]));
        let numbers = kept.into_iter().map(|var| self.number(var));
        (cnf, Names::Numbers(numbers.chain([number]).collect()))
    }
}
