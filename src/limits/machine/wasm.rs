//! WebAssembly with no operating system: one thread, a fixed stack, and the host's clock.

use std::ops::{Add, Sub};
use std::time::Duration;

pub(crate) const HAS_THREADS: bool = false;

const PAGE_BYTES: usize = 1 << 16;

#[link(wasm_import_module = "performance")]
unsafe extern "C" {
    /// Milliseconds since the host started, as a browser's `performance.now` gives them.
    safe fn now() -> f64;
}

/// A moment. That of the standard library panics on this target.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Instant(Duration);

impl Instant {
    pub(crate) fn now() -> Instant {
        Instant(Duration::from_secs_f64(now() / 1000.0))
    }

    pub(crate) fn elapsed(self) -> Duration {
        Instant::now() - self
    }

    pub(crate) fn saturating_duration_since(self, earlier: Instant) -> Duration {
        self.0.saturating_sub(earlier.0)
    }

    pub(crate) fn checked_add(self, time: Duration) -> Option<Instant> {
        self.0.checked_add(time).map(Instant)
    }
}

impl Add<Duration> for Instant {
    type Output = Instant;

    fn add(self, time: Duration) -> Instant {
        Instant(self.0 + time)
    }
}

impl Sub<Duration> for Instant {
    type Output = Instant;

    fn sub(self, time: Duration) -> Instant {
        Instant(self.0.saturating_sub(time))
    }
}

impl Sub for Instant {
    type Output = Duration;

    fn sub(self, earlier: Instant) -> Duration {
        self.saturating_duration_since(earlier)
    }
}

pub(crate) fn available_threads() -> usize {
    1
}

/// The size of the linear memory, which never shrinks.
pub(crate) fn resident_memory() -> usize {
    std::arch::wasm32::memory_size::<0>().saturating_mul(PAGE_BYTES)
}

pub(crate) fn thread_time() -> Option<Duration> {
    None
}

pub(crate) fn release_freed_memory() {}

/// The call stack is the host's, and cannot grow. A recursion that outgrows it ends in a trap.
#[inline]
pub(crate) fn deeper<T>(level: impl FnOnce() -> T) -> T {
    level()
}
