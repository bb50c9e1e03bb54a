//! Cuts a formula into jobs and writes them. The manifest comes last, so that a folder with one is
//! complete.

use std::fs;
use std::io;
use std::path::Path;

use rayon::ThreadBuilder;
use rayon::prelude::*;

use super::Failure;
use super::file::write_file;
use super::job::Whole;
use super::listing::{self, Listing, Planned};
use super::manifest::{self, Job, Manifest};
use crate::instance::{Body, Instance};
use crate::limits::{Budget, Limits};
use crate::logic::Names;
use crate::portfolio::cubes::Tree;
use crate::transform::to_circuit::to_circuit;

/// Writes about `count` jobs into `folder`, which is new or empty. A failure leaves it as it was.
pub(crate) fn write_folder(
    instance: &Instance,
    count: usize,
    folder: &Path,
    threads: usize,
    budget: &Budget,
) -> Result<Manifest, Failure> {
    if folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
        let text =
            format!("{} is not empty, and old results must not meet new jobs", folder.display());
        return Err(Failure::Output(io::Error::new(io::ErrorKind::DirectoryNotEmpty, text)));
    }
    let qbf = &*to_circuit(instance, budget)?.0;
    let listing = listing::choose(&instance.body, qbf, count, budget)?;
    let whole = match (&*instance.body, &instance.names) {
        (Body::Cnf(cnf), Names::Numbers(numbers)) => Whole::Clauses(cnf, numbers),
        _ => Whole::Circuit(qbf),
    };
    let planned = listing::name(&listing, whole);
    let is_new = !folder.exists();
    fs::create_dir_all(folder).map_err(|cause| Failure::writing(folder, &cause))?;
    write_files(folder, instance, whole, &listing, &planned, threads, budget.limits()).inspect_err(
        |_| {
            // Whatever cannot be removed is harmless without a manifest.
            planned.iter().for_each(|job| drop(fs::remove_file(folder.join(&job.file))));
            is_new.then(|| fs::remove_dir(folder));
        },
    )
}

fn write_files(
    folder: &Path,
    instance: &Instance,
    whole: Whole<'_>,
    Listing { tree, simplified, .. }: &Listing,
    planned: &[Planned],
    threads: usize,
    limits: &Limits,
) -> Result<Manifest, Failure> {
    let write = |&Planned { node, engine, ref file, mark }: &Planned| {
        let budget = Budget::new(limits.clone());
        let (cube, path) = (listing::cube_of(tree, node), folder.join(file));
        let gates = simplified.as_ref().map_or(0, |qbf| qbf.circuit.len());
        let source = simplified.as_deref().filter(|_| node != Tree::ROOT);
        let header = whole.write_job(source, &cube, mark.after(gates), &path, &budget)?;
        Ok(Job { node, file: file.clone(), engine, header })
    };
    // A pool of its own, whose threads have ended when this returns.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.min(planned.len()));
    let jobs: Result<_, Failure> = pool
        .build_scoped(ThreadBuilder::run, |pool| {
            pool.install(|| planned.par_iter().map(write).collect())
        })
        .unwrap_or_else(|_| planned.iter().map(write).collect());
    let manifest = Manifest::new(instance, tree, jobs?, |var| whole.number(var));
    write_file(&folder.join(manifest::FILE), |out| manifest.write(out))?;
    Ok(manifest)
}
