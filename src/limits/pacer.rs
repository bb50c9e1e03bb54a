//! Who decides whether a thread goes on: the schedule that it is in, or else the memory limit alone.

use std::cell::Cell;
use std::time::Duration;

use super::{Instant, Limits, Stop};
use crate::stats::Counter;

const TIME_BETWEEN_MEMORY_CHECKS: Duration = Duration::from_millis(10);

/// A budget asks its pacer every few thousand steps. The memory limit is the pacer's to keep.
pub(crate) trait Pacer {
    /// Returns when this thread, which holds about `bytes`, may go on.
    fn pause(&self, now: Instant, bytes: usize, limits: &Limits) -> Result<(), Stop>;

    /// Lets this thread go on, though it was told [`Stop::Memory`].
    fn readmit(&self) {}

    /// Takes word of what this thread adds to a counter.
    fn count(&self, _counter: Counter, _amount: u64) {}
}

/// Never pauses, and stops when the process is over its memory limit.
pub(crate) struct MemoryWatch {
    checked: Cell<Instant>,
}

impl Default for MemoryWatch {
    fn default() -> MemoryWatch {
        MemoryWatch { checked: Instant::now().into() }
    }
}

impl Pacer for MemoryWatch {
    fn pause(&self, now: Instant, _: usize, limits: &Limits) -> Result<(), Stop> {
        if now >= self.checked.get() + TIME_BETWEEN_MEMORY_CHECKS {
            if limits.is_over_memory() {
                return Err(Stop::Memory);
            }
            self.checked.set(now);
        }
        Ok(())
    }
}
