//! The arguments that limit time and memory, and the signals that end a run early.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use qsplit::{Canceller, Options, Reason};
use signal_hook::consts::{SIGINT, SIGTERM};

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

/// The limits of this process.
#[derive(Clone, Debug)]
pub(super) struct Limits {
    pub(super) deadline: Option<Instant>,
    /// In bytes.
    pub(super) memory: Option<usize>,
    pub(super) canceller: Canceller,
}

impl LimitArgs {
    /// Starts the clock. From now on Ctrl-C and SIGTERM cancel the work instead of the process.
    pub(super) fn start(self) -> Limits {
        let asked = self.memory.map(|megabytes| (megabytes as usize).saturating_mul(1 << 20));
        let cancelled = Arc::<AtomicBool>::default();
        for signal in [SIGINT, SIGTERM] {
            // Without a handler the signal still ends the process, only with no answer.
            let _ = signal_hook::flag::register(signal, Arc::clone(&cancelled));
            let _ = signal_hook::flag::register_conditional_default(signal, Arc::clone(&WAITING));
        }
        Limits {
            deadline: self.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            memory: asked.or_else(qsplit::default_memory_limit),
            canceller: cancelled.into(),
        }
    }
}

impl Limits {
    pub(super) fn options(&self) -> Options {
        self.applied_to(Options::new())
    }

    pub(super) fn applied_to(&self, options: Options) -> Options {
        let options = options.canceller(&self.canceller);
        let options = self.deadline.into_iter().fold(options, Options::deadline);
        self.memory.into_iter().fold(options, Options::memory)
    }

    pub(super) fn check(&self) -> Result<(), Reason> {
        if self.canceller.is_cancelled() {
            Err(Reason::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Reason::Time)
        } else {
            Ok(())
        }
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
