//! The side of a plan that does its jobs.

use std::convert::identity;

use super::stored::plan::Briefing;
use super::{Error, Options};
use crate::instance::Body;
use crate::limits::Limits;
use crate::logic::Extent;
use crate::portfolio::{self, Settings, cubes};

/// Does the jobs of one [`Plan`](crate::Plan), which has an example. Keep it between jobs: it remembers
/// what it has learned of a game. Several threads may use it at a time.
pub struct Worker {
    briefing: Briefing,
    worker: cubes::Worker,
}

impl std::fmt::Debug for Worker {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Worker").finish_non_exhaustive()
    }
}

impl Worker {
    /// For the plan with this [`briefing`](crate::Plan::briefing).
    ///
    /// # Errors
    ///
    /// [`Error::Argument`] if the bytes are damaged, or of a newer version.
    pub fn new(briefing: &[u8]) -> Result<Worker, Error> {
        let briefing = Briefing::read(briefing)?;
        let worker = cubes::Worker::new(briefing.base.qbf.clone(), briefing.request.evidence);
        Ok(Worker { briefing, worker })
    }

    /// Does a [job](crate::Job::bytes) on one core, and returns its finding. Of `options` only the limits
    /// count. At one of them the finding says so.
    ///
    /// # Errors
    ///
    /// [`Error::Argument`] if the job is damaged, or is another plan's.
    pub fn run(&self, job: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
        let Briefing { instance, request, preprocess, .. } = &self.briefing;
        let (job, parcel) = self.briefing.read_job(job)?;
        let settings =
            Settings { request: *request, preprocess: *preprocess, ..Settings::for_move(1, 0) };
        let auto = |cube: Option<Body>, limits: &Limits| match cube {
            Some(cube) => portfolio::solve(&cube, settings, limits),
            None => {
                let settings =
                    Settings { lemmas: request.evidence == Extent::Strategy, ..settings };
                portfolio::solve_then(
                    &instance.body,
                    Some(&instance.names),
                    settings,
                    limits,
                    identity,
                )
            }
        };
        let (finding, results) = self.worker.run_with(&job, &parcel, &options.limits(), auto);
        Ok(self.briefing.write_finding(&job, finding, results.as_ref()))
    }
}
