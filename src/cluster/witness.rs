//! The first move of a joined answer: the winner's cube, and the first move in its job.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::Failure;
use super::manifest::{Job, Manifest};
use super::result::JobResult;
use crate::format::{self, Reading, Source};
use crate::instance::Body;
use crate::limits::Budget;
use crate::logic::{Lit, Var};
use crate::portfolio::cubes::{Tree, restrict, restrict_clauses};
use crate::portfolio::{self, Settings};
use crate::problem::Problem;

/// The first block by name, whose player has won. Variables that no longer occur are false.
pub(crate) fn first_move(
    manifest: &Manifest,
    results: &FxHashMap<usize, (Job, JobResult)>,
    folder: &Path,
    settings: Settings,
    budget: &Budget,
) -> Result<Vec<(String, bool)>, Failure> {
    let (node, mut lits) =
        manifest.tree.first_move(manifest.player, |node| results.contains_key(&node));
    if let Some((job, result)) = results.get(&node) {
        if node == Tree::ROOT {
            // That job is the formula as it was given.
            lits.clear();
        }
        lits.extend(move_in_job(manifest, &folder.join(&job.file), result, settings, budget)?);
    }
    let values = by_variable(&lits);
    let value = |var| values.get(var) == Some(&true);
    Ok(manifest.first_block.iter().map(|(var, name)| (name.clone(), value(var))).collect())
}

fn by_variable(lits: &[Lit]) -> FxHashMap<Var, bool> {
    lits.iter().map(|lit| (lit.var(), lit.is_positive())).collect()
}

/// A value for each variable of the first block that the job has. Those that its result leaves out
/// are found by solving: it may have been cut off between two lines, so they cannot be guessed.
fn move_in_job(
    manifest: &Manifest,
    path: &Path,
    result: &JobResult,
    settings: Settings,
    budget: &Budget,
) -> Result<Vec<Lit>, Failure> {
    let source = Source::open(path, budget)?;
    let Problem::Linear(job) = format::read(&source, Reading::default(), &mut Vec::new(), budget)?
    else {
        return Err(source.error(0, "a job takes no dependency quantifiers").into());
    };
    let own =
        |&(number, _): &(Var, _)| Some((number, job.names.find(&number.index().to_string())?));
    let (numbers, vars): (Vec<Var>, Vec<Var>) = manifest.first_block.iter().filter_map(own).unzip();
    let numbered = |lits: &[Lit]| {
        let values = by_variable(lits);
        numbers.iter().zip(&vars).map(|(number, var)| number.lit(values[var])).collect()
    };
    let printed = by_variable(&result.lits);
    let given = numbers.iter().zip(&vars).filter_map(|(n, var)| Some(var.lit(*printed.get(n)?)));
    let given: Vec<Lit> = given.collect();
    if given.len() == vars.len() {
        return Ok(numbered(&given));
    }

    log::info!("the result of {} lacks a whole first move; solving for it", path.display());
    let rest = match &*job.body {
        Body::Cnf(cnf) => Body::Cnf(restrict_clauses(cnf, &given)),
        Body::Circuit(qbf) => Body::Circuit(restrict(qbf, &given)),
        Body::Formula(_) => return Err(Failure::about(path, "this is no job")),
    };
    let (_, outcome) = portfolio::solve(&rest, settings, budget.limits())?;
    if outcome.value != result.value {
        let cause = "its answer or its first move is wrong";
        return Err(Failure::about(&path.with_added_extension("out"), cause));
    }
    Ok(numbered(&[outcome.strategy.first_move(&vars), given].concat()))
}
