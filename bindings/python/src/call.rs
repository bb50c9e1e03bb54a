//! One call from Python: its options, and the thread that does its work.
//!
//! Python handles a signal only in its main thread, and only when that holds the GIL. So the work
//! gets a thread that never touches Python, and the caller waits for it, looking up now and then.
//! After Ctrl-C the caller leaves at once, and the cancelled work winds down behind it.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use qsplit::{Canceller, Error, Options, Progress, Reason};

use crate::{error, spelled};

const TIME_BETWEEN_LOOKS: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 8 << 20;

/// A panic has been reported by the call in which it happened.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// In bytes.
#[pyfunction]
pub(crate) fn default_memory() -> Option<usize> {
    qsplit::default_memory_limit()
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Settings {
    engine: String,
    preprocess: Option<bool>,
    pure_literals: bool,
    threads: usize,
    seed: u64,
    timeout: Option<f64>,
    memory: Option<usize>,
    progress: Option<Py<PyAny>>,
}

#[pyclass(frozen, module = "qsplit._native")]
pub(crate) struct Call {
    options: Options,
    canceller: Canceller,
    report: Option<Py<PyAny>>,
    /// The latest, and before it those with a move that has been bettered since.
    unreported: Arc<Mutex<Vec<Progress>>>,
}

#[pymethods]
impl Call {
    #[new]
    fn new(settings: Settings) -> PyResult<Call> {
        let (canceller, unreported) = (Canceller::new(), Arc::<Mutex<Vec<Progress>>>::default());
        let mut options = Options::new()
            .engine(spelled::engine(&settings.engine)?)
            .pure_literals(settings.pure_literals)
            .threads(settings.threads)
            .seed(settings.seed)
            .canceller(&canceller);
        if let Some(preprocess) = settings.preprocess {
            options = options.preprocess(preprocess);
        }
        // A deadline, since one call may take several steps. One beyond all clocks is none.
        let timeout = settings.timeout.and_then(|time| Duration::try_from_secs_f64(time).ok());
        if let Some(deadline) = timeout.and_then(|timeout| Instant::now().checked_add(timeout)) {
            options = options.deadline(deadline);
        }
        if let Some(bytes) = settings.memory {
            options = options.memory(bytes);
        }
        if settings.progress.is_some() {
            let queue = Arc::clone(&unreported);
            options = options.on_progress(move |progress| {
                let mut queue = lock(&queue);
                queue.pop_if(|last| last.best() == progress.best());
                queue.push(progress.clone());
            });
        }
        Ok(Call { options, canceller, report: settings.progress, unreported })
    }

    fn cancel(&self) {
        self.canceller.cancel();
    }
}

impl Call {
    /// What `work` returns. The GIL is free meanwhile.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Options) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        self.run_until_sent(py, |options, send| send(work(options)))
    }

    /// What `work` sends. It may go on to free its memory.
    pub(crate) fn run_until_sent<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Options, &dyn Fn(Result<T, Error>)) + Send + 'static,
    ) -> PyResult<T> {
        let ((sender, mut receiver), options) = (mpsc::channel(), self.options.clone());
        let worker = std::thread::Builder::new().name("qsplit".into()).stack_size(STACK_BYTES);
        worker.spawn(move || work(options, &|result| _ = sender.send(result)))?;
        let process = std::process::id();
        loop {
            // A receiver cannot be shared, so it is lent out whole.
            let waiting = &mut receiver;
            match py.detach(move || waiting.recv_timeout(TIME_BETWEEN_LOOKS)) {
                Ok(result) => {
                    lock(&self.unreported).retain(|progress| progress.best().is_some());
                    self.report(py)?;
                    return result.map_err(|cause| error::raise(py, cause));
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(error::raise(py, Reason::Fault.into()));
                }
                Err(RecvTimeoutError::Timeout) => {
                    self.look_up(py, process).inspect_err(|_| self.cancel())?
                }
            }
        }
    }

    /// `process` is the one that has the worker.
    fn look_up(&self, py: Python<'_>, process: u32) -> PyResult<()> {
        py.check_signals()?;
        // A signal handler or `report` may have forked, and no result would ever reach the child.
        if std::process::id() != process {
            return Err(PyRuntimeError::new_err(
                "the process forked during this call, which goes on only in the parent",
            ));
        }
        self.report(py)
    }

    fn report(&self, py: Python<'_>) -> PyResult<()> {
        let unreported = std::mem::take(&mut *lock(&self.unreported));
        for (report, progress) in self.report.iter().cycle().zip(unreported) {
            let best =
                progress.best().map(|(cost, witness)| (format!("{cost:x}"), witness.to_vec()));
            report.call1(py, (progress.stats().to_vec(), best))?;
        }
        Ok(())
    }
}
