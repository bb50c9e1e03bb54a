//! A value at which threads take turns, and which a forked child does not wait for in vain.
//!
//! A child has only the thread that forked. A lock that another thread held at that moment stays
//! locked for good, and what it guards may be half changed.
//!
//! Invariant: a thread that is not Python's gets at the lock only through [`Turns::lend`], which
//! notes the process. So if another process is noted and the lock is held, its holder is gone.
//! Python's own threads hold the lock only together with the GIL, and so never across a fork.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

const TIME_BETWEEN_TRIES: Duration = Duration::from_millis(1);

pub(crate) struct Turns<T> {
    value: Arc<Mutex<T>>,
    /// The last process in which it was lent.
    lent_in: AtomicU32,
}

impl<T> Turns<T> {
    pub(crate) fn new(value: T) -> Turns<T> {
        Turns { value: Arc::new(Mutex::new(value)), lent_in: std::process::id().into() }
    }

    /// Does a short `job` when the value is free. No Python code may run in it. Whoever waits
    /// leaves the GIL to others and can be interrupted.
    pub(crate) fn with<R>(&self, py: Python<'_>, job: impl FnOnce(&mut T) -> R) -> PyResult<R> {
        loop {
            if let Some(mut value) = self.try_lock()? {
                return Ok(job(&mut value));
            }
            py.detach(|| std::thread::sleep(TIME_BETWEEN_TRIES));
            py.check_signals()?;
        }
    }

    /// The lock, for a worker to wait for.
    pub(crate) fn lend(&self, _: Python<'_>) -> PyResult<Arc<Mutex<T>>> {
        drop(self.try_lock()?);
        self.lent_in.store(std::process::id(), Relaxed);
        Ok(Arc::clone(&self.value))
    }

    /// `None` while a thread of this process has it.
    fn try_lock(&self) -> PyResult<Option<MutexGuard<'_, T>>> {
        match self.value.try_lock() {
            Ok(value) => Ok(Some(value)),
            // A panic has been reported by the call in which it happened.
            Err(TryLockError::Poisoned(value)) => Ok(Some(value.into_inner())),
            Err(TryLockError::WouldBlock) if self.lent_in.load(Relaxed) == std::process::id() => {
                Ok(None)
            }
            Err(TryLockError::WouldBlock) => Err(PyRuntimeError::new_err(
                "another thread was using this when the process forked, so the child cannot: \
                 make a new one in the child",
            )),
        }
    }
}
