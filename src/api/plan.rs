//! The plan of work for many machines, with jobs and findings as bytes.

use std::fmt;
use std::mem::discriminant;
use std::path::Path;
use std::time::Duration;

use super::stored::plan::{Briefing, Report};
use super::{Answer, Error, Options, Qbf};
use crate::cluster::journal::Journal;
use crate::engine::Request;
use crate::format::Diagnostic;
use crate::instance::Instance;
use crate::limits::Stop;
use crate::logic::Extent;
use crate::portfolio::cubes::{self, Base, Finding, Method, Relay};

/// What to run where, to decide one formula on many workers. It hands out the next job, takes a
/// finding, and says which jobs no longer matter. It runs nothing and reads no clock, so any scheduler
/// can drive it.
///
/// ```
/// use std::time::Instant;
/// use qsplit::{Family, Options, Worker};
///
/// let (qbf, options) = (Family::Nim.generate(10, 0)?, Options::new().certificate(true));
/// let (mut plan, start) = (qbf.plan(&options)?, Instant::now());
/// // On each machine, once.
/// let worker = Worker::new(plan.briefing())?;
/// while let Some(job) = plan.next_job(start.elapsed()) {
///     let finding = worker.run(job.bytes(), &Options::new())?;
///     plan.take(&finding)?;
/// }
/// let answer = plan.answer(&Options::new());
/// assert!(qbf.check(answer.certificate().unwrap(), &options)?.value());
/// # Ok::<(), qsplit::Error>(())
/// ```
pub struct Plan {
    plan: cubes::Plan,
    briefing: Briefing,
    bytes: Vec<u8>,
    journal: Option<Journal>,
    findings: usize,
    relay: Relay,
    /// Whether a witness and a certificate were asked for. A folder may hold more.
    wanted: (bool, bool),
}

/// A cube and a method. It displays as a few words on the method.
#[derive(Clone, Debug)]
pub struct Job {
    number: usize,
    method: Method,
    bytes: Vec<u8>,
}

impl Job {
    /// No other job of its plan has it.
    pub fn number(&self) -> usize {
        self.number
    }

    /// What [`Worker::run`](crate::Worker::run) takes.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.method.fmt(f)
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan").field("findings", &self.findings).finish_non_exhaustive()
    }
}

const CALL: &str = "solving on a cluster";

fn brief(instance: &Instance, least: Extent, options: &Options) -> Result<Vec<u8>, Error> {
    let settings = options.settings();
    let request = Request { evidence: least.max(options.evidence()), ..settings.request };
    let base = Base::of(&instance.body, settings.preprocess != Some(false), &options.budget());
    Ok(Briefing::write(instance, request, settings.preprocess, &base.map_err(Error::of)?))
}

impl Qbf {
    /// A plan for the evidence that `options` ask for, with their seed. Their limits are for this call.
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`] for a DQBF, and [`Error::Stopped`] at a limit.
    pub fn plan(&self, options: &Options) -> Result<Plan, Error> {
        let bytes = brief(self.linear(CALL)?, Extent::Value, options)?;
        Ok(Plan::new(Briefing::read(&bytes)?, bytes, options))
    }

    /// The same, but each finding is written into `folder` before it counts. If the folder is that of
    /// an earlier run, the plan goes on from there.
    ///
    /// # Errors
    ///
    /// Also if the folder is another formula's, has other files or a damaged one, is in use, or was
    /// made without the certificate that is now asked for.
    pub fn plan_in(&self, folder: impl AsRef<Path>, options: &Options) -> Result<Plan, Error> {
        let (instance, folder) = (self.linear(CALL)?, folder.as_ref());
        let mut journal = Journal::open(folder).map_err(Error::of_failure)?;
        let bytes = match journal.read_plan().map_err(Error::of_failure)? {
            Some(bytes) => bytes,
            None => {
                // A first move costs next to nothing, and a later call may want it.
                let bytes = brief(instance, Extent::Move, options)?;
                journal.write_plan(&bytes).map_err(Error::of_failure)?;
                bytes
            }
        };
        let about = |path: &Path, cause: &dyn fmt::Display| {
            Error::Input(Diagnostic::about(&path.display().to_string(), cause.to_string()))
        };
        let briefing = Briefing::read(&bytes).map_err(|it| about(&journal.plan_path(), &it))?;
        if !briefing.is_for(instance) {
            return Err(about(folder, &"this folder was made for another formula"));
        }
        if briefing.request.evidence < options.evidence() {
            return Err(about(folder, &"this folder was made without a certificate"));
        }
        let (mut plan, budget) = (Plan::new(briefing, bytes, options), options.budget());
        while let Some((path, bytes)) = journal.read_next().map_err(Error::of_failure)? {
            budget.spend(1000 + bytes.len()).map_err(Error::of)?;
            let Report { job, finding, .. } =
                plan.read(&bytes).map_err(|cause| about(&path, &cause))?;
            plan.plan.take(job.node, job.method, finding);
            plan.findings += 1;
        }
        Ok(Plan { journal: Some(journal), ..plan })
    }
}

impl Plan {
    fn new(briefing: Briefing, bytes: Vec<u8>, options: &Options) -> Plan {
        let plan = cubes::Plan::new(briefing.base.qbf.clone(), &options.limits().tuning);
        let wanted = (options.witness, options.certificate);
        Plan { plan, briefing, bytes, journal: None, findings: 0, relay: Relay::default(), wanted }
    }

    /// What [`Worker::new`](crate::Worker::new) takes: the formula, and all else that the jobs share.
    pub fn briefing(&self) -> &[u8] {
        &self.bytes
    }

    /// How many jobs can run at a time from now on. At first it is one.
    pub fn set_workers(&mut self, workers: usize) {
        self.plan.set_workers(workers);
    }

    /// Gives no job the whole formula, but cuts that into about `count` cubes at once. This is for
    /// experiments with splitting, and is often slower than one core.
    pub fn use_only_cubes(&mut self, count: usize) {
        self.plan.use_only_cubes(count);
    }

    /// The job for a free worker, if there is one of each. `now` is the time since the start.
    ///
    /// A job that runs long is split, so ask again from time to time while workers are free.
    pub fn next_job(&mut self, now: Duration) -> Option<Job> {
        let job = self.plan.next_job(now)?;
        let parcel = self.relay.send(&job, self.plan.workers(), self.plan.tuning());
        let bytes = self.briefing.write_job(&job, &parcel);
        Some(Job { number: job.number, method: job.method, bytes })
    }

    fn read(&self, finding: &[u8]) -> Result<Report, Error> {
        let report = self.briefing.read_finding(finding)?;
        let (job, tree) = (&report.job, self.plan.tree());
        let is_known = job.node < tree.nodes().len() && job.cube == tree.cube(job.node);
        if !is_known {
            return Err(Error::Argument("the finding is for a cube that this plan lacks".into()));
        }
        Ok(report)
    }

    /// Takes what a worker has found. One for a job that is no longer out is passed over.
    ///
    /// # Errors
    ///
    /// If it is damaged or another plan's, or cannot be written into the folder. It then does not count.
    pub fn take(&mut self, finding: &[u8]) -> Result<(), Error> {
        let (bytes, Report { job, finding, results }) = (finding, self.read(finding)?);
        // An earlier run may have had another job of that number.
        let is_out = |(node, method): (usize, Method)| {
            node == job.node && discriminant(&method) == discriminant(&job.method)
        };
        if !self.plan.job(job.number).is_some_and(is_out) {
            return Ok(());
        }
        if self.plan.is_news(job.node, &finding) {
            if let Some(journal) = &mut self.journal {
                let bare = || self.briefing.write_finding(&job, finding.clone(), None);
                let bare = results.is_some().then(bare);
                journal.append(bare.as_deref().unwrap_or(bytes)).map_err(Error::of_failure)?;
            }
            self.findings += 1;
        }
        self.relay.receive(job.number, results, self.plan.tuning());
        self.plan.report(job.number, finding);
        Ok(())
    }

    /// Takes word that a job cannot be done, as when it keeps killing its worker. Its parts are tried.
    pub fn fail(&mut self, job: usize) {
        self.relay.receive(job, None, self.plan.tuning());
        self.plan.report(job, Finding::Stopped(Stop::Memory));
    }

    /// The numbers of the jobs that are to be stopped. Each is named once, and its worker counts as free.
    pub fn needless(&mut self, now: Duration) -> Vec<usize> {
        let needless = self.plan.needless(now);
        needless.iter().for_each(|&job| self.relay.receive(job, None, self.plan.tuning()));
        needless
    }

    /// Whether the formula is settled, or all that might settle it has failed.
    pub fn is_over(&self) -> bool {
        self.plan.is_over()
    }

    /// The part of the tree of splits that is settled, from 0 to 1. It is no forecast of the time.
    pub fn settled(&self) -> f64 {
        self.plan.tree().settled_part()
    }

    /// How many findings have counted, those of earlier runs too.
    pub fn findings(&self) -> usize {
        self.findings
    }

    /// The answer, with the evidence of the jobs joined within the limits of `options`. It is unknown
    /// unless the formula is settled.
    pub fn answer(&self, options: &Options) -> Answer {
        let (Briefing { instance, base, .. }, (witness, certificate)) =
            (&self.briefing, self.wanted);
        let options = options.clone().witness(witness).certificate(certificate);
        let budget = options.budget();
        let joined = self.plan.outcome(options.evidence(), |it| base.carry_back(it), &budget);
        let solved = joined.and_then(|(engine, outcome)| {
            Qbf::new(instance.clone()).evidence(engine, outcome, &options, &budget)
        });
        Answer::new(solved, budget.limits())
    }
}
