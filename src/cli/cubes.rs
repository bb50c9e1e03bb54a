//! `qsplit cubes`.

mod job;
pub(super) mod manifest;

use std::fs;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::input::InputArgs;
use super::limits::LimitArgs;
use super::{Error, output};
use crate::instance::{Body, Instance};
use crate::limits::{Budget, Limits};
use crate::logic::Names;
use crate::portfolio::cubes::{Tree, divide};
use crate::transform::to_circuit::to_circuit;
use job::{Mark, Whole};
use manifest::{Job, Manifest};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// How many jobs to make; fewer if the formula does not go that far
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    count: u32,
    /// A new or empty folder for the jobs and their manifest
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    limits: LimitArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    let folder = args.output.as_path();
    if folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
        let cause = "is not empty, and old results must not meet new jobs";
        return Err(Error::Failed(format!("{} {cause}", folder.display())));
    }
    let limits = args.limits.start();
    let budget = Budget::new(limits.clone());
    let source = args.input.source(&budget)?;
    let instance = args.input.format.read(&source, &budget)?;
    let qbf = &*to_circuit(&instance, &budget)?.0;
    let mut tree = divide(qbf, args.count as usize, &budget)?;
    if tree.value().is_some() {
        // Scripts should not have to deal with a folder without jobs.
        tree = Tree::default();
    }

    let whole = match (&*instance.body, &instance.names) {
        (Body::Cnf(cnf), Names::Numbers(numbers)) => Whole::Clauses(cnf, numbers),
        _ => Whole::Circuit(qbf),
    };
    let planned = plan(&tree, whole, FxBuildHasher.hash_one(source.bytes()));
    let is_new = !folder.exists();
    fs::create_dir_all(folder).map_err(|cause| Error::writing(folder, cause))?;
    write_folder(folder, &instance, whole, tree, &planned, &limits).inspect_err(|_| {
        // Whatever cannot be removed is harmless without a manifest.
        planned.iter().for_each(|job| drop(fs::remove_file(folder.join(&job.file))));
        is_new.then(|| fs::remove_dir(folder));
    })?;
    if !args.input.format.quiet {
        let plural = if planned.len() == 1 { "" } else { "s" };
        output::note(format_args!("wrote {} job{plural} to {}", planned.len(), folder.display()));
    }
    Ok(ExitCode::SUCCESS)
}

struct Planned {
    node: usize,
    file: String,
    mark: Mark,
}

/// Gives each job a name and a mark that no other job of the folder has and, drawn from the
/// formula's `fingerprint` and the cube, hardly any job of another folder.
fn plan(tree: &Tree, whole: Whole<'_>, fingerprint: u64) -> Vec<Planned> {
    let jobs = tree.jobs();
    let digits = jobs.len().to_string().len();
    let mut taken = FxHashSet::default();
    let planned = |(index, &node): (usize, &usize)| {
        let seed = FxBuildHasher.hash_one((fingerprint, tree.cube(node)));
        let mut rng = fastrand::Rng::with_seed(seed);
        let file = format!("{:0digits$}-{:08x}.{}", index + 1, rng.u32(..), whole.format());
        let mark = Mark::draw(&mut rng, jobs.len(), &mut taken);
        Planned { node, file, mark }
    };
    jobs.iter().enumerate().map(planned).collect()
}

/// The manifest comes last, so that a folder with one is complete.
fn write_folder(
    folder: &Path,
    instance: &Instance,
    whole: Whole<'_>,
    tree: Tree,
    planned: &[Planned],
    limits: &Limits,
) -> Result<(), Error> {
    let write = |Planned { node, file, mark }: &Planned| {
        let budget = Budget::new(limits.clone());
        let header = whole.write_job(&tree.cube(*node), *mark, &folder.join(file), &budget)?;
        Ok((*node, Job { file: file.clone(), header }))
    };
    let jobs = planned.par_iter().map(write).collect::<Result<_, Error>>()?;
    let manifest = Manifest::new(instance, &tree, jobs, |var| whole.number(var));
    output::write_file(&folder.join(manifest::FILE), |out| manifest.write(out))
}
