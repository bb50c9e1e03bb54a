//! The arguments that limit time and memory, and the signals that end a run early.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

use super::memory;
use crate::limits::Limits;
pub(super) use crate::limits::available_threads;

static WAITING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

#[derive(clap::Args, Clone, Copy, Default, Debug)]
pub(super) struct LimitArgs {
    /// Give up after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) timeout: Option<Duration>,
    /// Give up at this many megabytes of memory [default: most of what the system allows]
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u32).range(1..))]
    pub(super) memory: Option<u32>,
}

impl LimitArgs {
    /// Starts the clock. From now on Ctrl-C and SIGTERM cancel the work instead of the process.
    pub(super) fn start(self) -> Limits {
        let asked = self.memory.map(|megabytes| (megabytes as usize).saturating_mul(1 << 20));
        let limits = Limits {
            deadline: self.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            memory: asked.or_else(memory::default_limit),
            ..Limits::default()
        };
        for signal in [SIGINT, SIGTERM] {
            // Without a handler the signal still ends the process, only with no answer.
            let _ = signal_hook::flag::register(signal, Arc::clone(&limits.cancelled));
            let _ = signal_hook::flag::register_conditional_default(signal, Arc::clone(&WAITING));
        }
        limits
    }
}

/// Runs `wait`, which may block and so cannot be cancelled: a signal ends the process meanwhile.
pub(super) fn killable<T>(wait: impl FnOnce() -> T) -> T {
    WAITING.store(true, SeqCst);
    let result = wait();
    WAITING.store(false, SeqCst);
    result
}

/// Parses a time such as `10` or `0.5`.
pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".into())
}
