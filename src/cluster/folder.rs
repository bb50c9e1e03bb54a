//! Cuts a formula into jobs and writes them. The manifest comes last, so that a folder with one is
//! complete.

use std::fs::{self, File};
use std::hash::BuildHasher;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Failure;
use super::job::{Mark, Whole};
use super::manifest::{self, Job, Manifest};
use crate::instance::{Body, Instance};
use crate::limits::{Budget, Limits};
use crate::logic::Names;
use crate::portfolio::cubes::{Tree, divide};
use crate::transform::to_circuit::to_circuit;

/// Writes about `count` jobs into `folder`, which is new or empty. A failure leaves it as it was.
pub(crate) fn write_folder(
    instance: &Instance,
    count: usize,
    folder: &Path,
    budget: &Budget,
) -> Result<Manifest, Failure> {
    if folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
        let text =
            format!("{} is not empty, and old results must not meet new jobs", folder.display());
        return Err(Failure::Output(io::Error::new(io::ErrorKind::DirectoryNotEmpty, text)));
    }
    let qbf = &*to_circuit(instance, budget)?.0;
    let mut tree = divide(qbf, count, budget)?;
    if tree.value().is_some() {
        // Scripts should not have to deal with a folder without jobs.
        tree = Tree::default();
    }
    let whole = match (&*instance.body, &instance.names) {
        (Body::Cnf(cnf), Names::Numbers(numbers)) => Whole::Clauses(cnf, numbers),
        _ => Whole::Circuit(qbf),
    };
    let planned = plan(&tree, whole, whole.fingerprint());
    let is_new = !folder.exists();
    fs::create_dir_all(folder).map_err(|cause| Failure::writing(folder, &cause))?;
    write_files(folder, instance, whole, &tree, &planned, budget.limits()).inspect_err(|_| {
        // Whatever cannot be removed is harmless without a manifest.
        planned.iter().for_each(|job| drop(fs::remove_file(folder.join(&job.file))));
        is_new.then(|| fs::remove_dir(folder));
    })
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

fn write_files(
    folder: &Path,
    instance: &Instance,
    whole: Whole<'_>,
    tree: &Tree,
    planned: &[Planned],
    limits: &Limits,
) -> Result<Manifest, Failure> {
    let write = |Planned { node, file, mark }: &Planned| {
        let budget = Budget::new(limits.clone());
        let header = whole.write_job(&tree.cube(*node), *mark, &folder.join(file), &budget)?;
        Ok((*node, Job { file: file.clone(), header }))
    };
    let jobs = planned.par_iter().map(write).collect::<Result<_, Failure>>()?;
    let manifest = Manifest::new(instance, tree, jobs, |var| whole.number(var));
    write_file(&folder.join(manifest::FILE), |out| manifest.write(out))?;
    Ok(manifest)
}

/// Writes under a hidden name first, so that no solver finds half a job.
pub(super) fn write_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let draft =
        path.with_file_name(format!(".{}.part", path.file_name().unwrap_or_default().display()));
    let attempt = || {
        let mut out = BufWriter::with_capacity(1 << 16, File::create(&draft)?);
        write(&mut out)?;
        out.flush()?;
        fs::rename(&draft, path)
    };
    attempt().map_err(|cause| {
        let _ = fs::remove_file(&draft);
        Failure::writing(path, &cause)
    })
}
