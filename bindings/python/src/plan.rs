//! The plan of work for a cluster, and its workers.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use qsplit::{Error, Reason};

use crate::call::{Call, lock};
use crate::error;
use crate::qbf::Qbf;
use crate::results::Answer;

/// `None` once it is closed.
#[pyclass(frozen, module = "qsplit._native")]
pub(crate) struct Plan(Mutex<Option<qsplit::Plan>>);

fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or_default()
}

impl Plan {
    /// The GIL is free meanwhile, since Dask's own threads need it.
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut qsplit::Plan) -> T + Send,
    ) -> PyResult<T> {
        let done = py.detach(|| lock(&self.0).as_mut().map(work));
        done.ok_or_else(|| PyValueError::new_err("the plan is closed"))
    }
}

#[pymethods]
impl Plan {
    #[new]
    fn new(
        py: Python<'_>,
        qbf: &Qbf,
        folder: Option<PathBuf>,
        witness: bool,
        certificate: bool,
        call: &Call,
    ) -> PyResult<Plan> {
        let qbf = Arc::clone(&qbf.0);
        let plan = call.run(py, move |options| {
            let options = options.witness(witness).certificate(certificate);
            folder.map_or_else(|| qbf.plan(&options), |folder| qbf.plan_in(folder, &options))
        });
        Ok(Plan(Mutex::new(Some(plan?))))
    }

    fn briefing(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.with(py, |plan| plan.briefing().to_vec())
    }

    fn set_workers(&self, py: Python<'_>, workers: usize) -> PyResult<()> {
        self.with(py, |plan| plan.set_workers(workers))
    }

    fn use_only_cubes(&self, py: Python<'_>, count: usize) -> PyResult<()> {
        self.with(py, |plan| plan.use_only_cubes(count))
    }

    /// One for each free worker: its number, its method in words, and its bytes.
    fn next_jobs(&self, py: Python<'_>, now: f64) -> PyResult<Vec<(usize, String, Vec<u8>)>> {
        self.with(py, |plan| {
            let jobs = std::iter::from_fn(|| plan.next_job(duration(now)));
            jobs.map(|job| (job.number(), job.to_string(), job.bytes().to_vec())).collect()
        })
    }

    fn take(&self, py: Python<'_>, finding: &[u8]) -> PyResult<()> {
        self.with(py, |plan| plan.take(finding))?.map_err(|cause| error::raise(py, cause))
    }

    fn fail(&self, py: Python<'_>, job: usize) -> PyResult<()> {
        self.with(py, |plan| plan.fail(job))
    }

    fn needless(&self, py: Python<'_>, now: f64) -> PyResult<Vec<usize>> {
        self.with(py, |plan| plan.needless(duration(now)))
    }

    fn is_over(&self, py: Python<'_>) -> PyResult<bool> {
        self.with(py, |plan| plan.is_over())
    }

    fn settled(&self, py: Python<'_>) -> PyResult<f64> {
        self.with(py, |plan| plan.settled())
    }

    fn findings(&self, py: Python<'_>) -> PyResult<usize> {
        self.with(py, |plan| plan.findings())
    }

    /// This closes it too.
    fn answer(&self, py: Python<'_>, call: &Call) -> PyResult<Answer> {
        let plan = lock(&self.0).take();
        call.run(py, move |options| {
            Answer::new(plan.ok_or(Error::Stopped(Reason::Cancelled))?.answer(&options))
        })
    }

    /// Frees its folder, though a traceback may keep the object.
    fn close(&self) {
        *lock(&self.0) = None;
    }
}

#[pyclass(frozen, module = "qsplit._native")]
pub(crate) struct Worker(Arc<qsplit::Worker>);

#[pymethods]
impl Worker {
    #[new]
    fn new(py: Python<'_>, briefing: &[u8]) -> PyResult<Worker> {
        let worker = py.detach(|| qsplit::Worker::new(briefing));
        Ok(Worker(Arc::new(worker.map_err(|cause| error::raise(py, cause))?)))
    }

    fn run(&self, py: Python<'_>, job: Vec<u8>, call: &Call) -> PyResult<Vec<u8>> {
        let worker = Arc::clone(&self.0);
        call.run(py, move |options| worker.run(&job, &options))
    }
}
