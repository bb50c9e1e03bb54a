//! The limits of one run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::machine::resident_memory;
use super::{Instant, Stop};
use crate::progress::Observer;
use crate::stats::Stats;
use crate::tuning::Tuning;

/// What all threads of one run share.
#[derive(Clone, Default, Debug)]
pub(crate) struct Limits {
    pub(crate) deadline: Option<Instant>,
    /// The most resident memory of the whole process, in bytes.
    pub(crate) memory: Option<usize>,
    pub(crate) cancelled: Arc<AtomicBool>,
    pub(crate) stats: Arc<Stats>,
    pub(crate) tuning: Tuning,
    pub(crate) observer: Option<Arc<Observer>>,
}

impl Limits {
    /// Stops if the run was cancelled or its deadline has passed.
    pub(crate) fn check(&self, now: Instant) -> Result<(), Stop> {
        if self.cancelled.load(Relaxed) {
            return Err(Stop::Cancelled);
        }
        if self.deadline.is_some_and(|deadline| now >= deadline) { Err(Stop::Time) } else { Ok(()) }
    }

    pub(crate) fn is_over_memory(&self) -> bool {
        self.memory.is_some_and(|limit| resident_memory() > limit)
    }
}

impl AsRef<Tuning> for Limits {
    fn as_ref(&self) -> &Tuning {
        &self.tuning
    }
}
