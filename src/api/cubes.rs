//! Cutting a formula into jobs for other machines, and joining their results.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::{Error, Options, Qbf};
use crate::cluster::manifest::{self, Job, Manifest};
use crate::cluster::result::{JobResult, Refusal};
use crate::cluster::{witness, write_folder};
use crate::engine::Engine;
use crate::format::{Diagnostic, Source};
use crate::instance::Format;
use crate::logic::{Outcome, Quantifier};
use crate::portfolio::Settings;
use crate::portfolio::cubes::{Finding, Plan};

const MOST_JOBS: usize = 100_000;

impl Qbf {
    /// Writes up to `count` independent jobs into a new or empty folder, the first of them the whole
    /// formula. Any solver can take them; its output for the job `FILE` goes to `FILE.out`.
    ///
    /// ```
    /// use qsplit::{Family, Options, Qbf};
    ///
    /// let (folder, options) = (tempfile::tempdir()?, Options::new());
    /// let cubes = Family::Nim.generate(10, 0)?.cubes(4, folder.path(), &options)?;
    /// assert_eq!(cubes.join().value(), None);
    /// for job in cubes.jobs() {
    ///     let value = Qbf::open(&job, &options)?.solve(&options).value()?;
    ///     std::fs::write(job.with_added_extension("out"), if value { "SAT\n" } else { "UNSAT\n" })?;
    /// }
    /// assert_eq!(cubes.join().value(), Some(true));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `count` is not from 1 to 100,000, or the folder has files or cannot be written. The folder
    /// is then left as it was.
    pub fn cubes(
        &self,
        count: usize,
        folder: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Cubes, Error> {
        if !(1..=MOST_JOBS).contains(&count) {
            return Err(Error::Argument(format!("the count must be from 1 to {MOST_JOBS}")));
        }
        let (instance, folder) = (self.linear("splitting into cubes")?, folder.as_ref().to_owned());
        let threads = options.settings().threads;
        let manifest = write_folder(instance, count, &folder, threads, &options.budget());
        Ok(Cubes { folder, manifest: manifest.map_err(Error::of_failure)?, is_strict: false })
    }
}

/// A folder of jobs.
#[derive(Clone, Debug)]
pub struct Cubes {
    folder: PathBuf,
    manifest: Manifest,
    is_strict: bool,
}

impl Cubes {
    /// Opens a folder that this or an earlier version wrote.
    pub fn open(folder: impl AsRef<Path>, options: &Options) -> Result<Cubes, Error> {
        let folder = folder.as_ref().to_owned();
        let source =
            Source::open(&folder.join(manifest::FILE), &options.budget()).map_err(Error::of)?;
        let manifest = Manifest::read(source.bytes())
            .map_err(|cause| Diagnostic::about(source.name(), cause))?;
        Ok(Cubes { folder, manifest, is_strict: false })
    }

    /// Takes only results that repeat their job's header, as `s cnf R V C` does.
    #[must_use]
    pub fn strict(self, is_strict: bool) -> Cubes {
        Cubes { is_strict, ..self }
    }

    /// The format of the formula that was cut.
    pub fn format(&self) -> Format {
        self.manifest.format
    }

    /// Its header, as [`Qbf::header`] gives it.
    pub fn header(&self) -> Option<(u64, u64)> {
        (self.format() == Format::Qdimacs).then(|| self.manifest.header.into())
    }

    /// The files of the jobs, in the order in which they are best run.
    pub fn jobs(&self) -> Vec<PathBuf> {
        self.manifest.jobs.iter().map(|job| self.folder.join(&job.file)).collect()
    }

    /// The engine for each of [`Cubes::jobs`]. Some jobs are the whole formula once more, and are worth
    /// their time because another method runs on them.
    pub fn engines(&self) -> Vec<Engine> {
        self.manifest.jobs.iter().map(|job| job.engine).collect()
    }

    /// Reads the results that are there, and combines them by the ∃/∀ case table. A result that is
    /// in doubt counts as none. [`Qbf::cubes`] has an example.
    pub fn join(&self) -> Joined {
        let Cubes { folder, mut manifest, is_strict } = self.clone();
        let (tree, nodes) =
            (std::mem::take(&mut manifest.tree), manifest.jobs.iter().map(|job| job.node));
        let (mut plan, mut results, mut open) =
            (Plan::listing(tree, nodes), FxHashMap::default(), Vec::new());
        while let Some(number) = plan.next_job(Duration::ZERO).map(|job| job.number) {
            let job = &manifest.jobs[number];
            match JobResult::read(&folder, job, is_strict) {
                Ok(result) => {
                    plan.report(
                        number,
                        Finding::Solved(job.engine, Outcome::with_move(result.value, [])),
                    );
                    results.insert(job.node, (job.clone(), result));
                }
                Err(refusal) => open.push((number, folder.join(&job.file), refusal)),
            }
        }
        plan.needless(Duration::ZERO);
        open.retain(|&(number, ..)| plan.job(number).is_some());
        manifest.tree = plan.tree().clone();
        let objection =
            |refusal: Refusal| (refusal != Refusal::Missing).then(|| refusal.to_string());
        let pending =
            open.into_iter().map(|(_, path, refusal)| (path, objection(refusal))).collect();
        Joined { folder, manifest, results, pending }
    }
}

/// What the results in a folder of jobs say.
#[derive(Clone, Debug)]
pub struct Joined {
    folder: PathBuf,
    manifest: Manifest,
    results: FxHashMap<usize, (Job, JobResult)>,
    pending: Vec<(PathBuf, Option<String>)>,
}

impl Joined {
    /// The truth value, if the results settle it.
    pub fn value(&self) -> Option<bool> {
        self.manifest.tree.value()
    }

    /// How many results were taken.
    pub fn results(&self) -> usize {
        self.results.len()
    }

    /// The jobs that still matter. One that has a result comes with why that was not taken.
    pub fn pending(&self) -> &[(PathBuf, Option<String>)] {
        &self.pending
    }

    /// The winning first move, if the first player wins. What the winning job's result leaves out of
    /// it is found by solving that job.
    pub fn witness(&self, options: &Options) -> Result<Option<Vec<(String, bool)>>, Error> {
        let Joined { folder, manifest, results, .. } = self;
        if self.value().map(Quantifier::winner_of) != Some(manifest.player)
            || manifest.first_block.is_empty()
        {
            return Ok(None);
        }
        let settings = Settings::for_move(options.settings().threads, options.seed);
        let found = witness::first_move(manifest, results, folder, settings, &options.budget());
        found.map(Some).map_err(Error::of_failure)
    }
}
