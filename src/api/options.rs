//! How a formula is read and solved, and within which limits.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::engine::Request;
use crate::format::Reading;
use crate::instance::Format;
use crate::limits::Limits;
use crate::logic::Evidence;
use crate::portfolio::{Engine, Settings};

/// The options of reading and solving. The default is the `auto` engine on all cores, with no
/// limits, for the truth value alone.
///
/// ```
/// use std::time::Duration;
///
/// let options = qsplit::Options::new().threads(1).timeout(Duration::from_secs(60)).witness(true);
/// ```
#[derive(Clone, Default, Debug)]
#[must_use]
pub struct Options {
    pub(super) reading: Reading,
    engine: Engine,
    preprocess: Option<bool>,
    no_pure_literals: bool,
    threads: usize,
    seed: u64,
    timeout: Option<Duration>,
    memory: Option<usize>,
    canceller: Canceller,
    pub(super) witness: bool,
    pub(super) certificate: bool,
}

impl Options {
    /// The default options.
    pub fn new() -> Options {
        Options::default()
    }

    /// Reads this format, instead of finding the format from the content.
    pub fn format(self, format: Format) -> Options {
        Options { reading: Reading { format: Some(format), ..self.reading }, ..self }
    }

    /// Reads QDIMACS even if its `p cnf` line is wrong or missing.
    pub fn ignore_header(self, ignore_header: bool) -> Options {
        Options { reading: Reading { ignore_header, ..self.reading }, ..self }
    }

    /// Chooses the decision procedure.
    pub fn engine(self, engine: Engine) -> Options {
        Options { engine, ..self }
    }

    /// Whether to simplify first. By default all engines do but `split`, `dll` and `bdd`.
    pub fn preprocess(self, preprocess: bool) -> Options {
        Options { preprocess: Some(preprocess), ..self }
    }

    /// Whether `split` and `dll` use the pure-literal rule, as they do by default.
    pub fn pure_literals(self, pure_literals: bool) -> Options {
        Options { no_pure_literals: !pure_literals, ..self }
    }

    /// Keeps at most this many cores busy; 0 means all that are available.
    pub fn threads(self, threads: usize) -> Options {
        Options { threads, ..self }
    }

    /// Seeds all random choices.
    pub fn seed(self, seed: u64) -> Options {
        Options { seed, ..self }
    }

    /// Limits the time of each call that is given these options.
    pub fn timeout(self, timeout: Duration) -> Options {
        Options { timeout: Some(timeout), ..self }
    }

    /// Gives up when the whole process has this many bytes resident.
    pub fn memory(self, bytes: usize) -> Options {
        Options { memory: Some(bytes), ..self }
    }

    /// Lets `canceller` stop the work from another thread.
    pub fn canceller(self, canceller: &Canceller) -> Options {
        Options { canceller: canceller.clone(), ..self }
    }

    /// Whether to find the winning first move: see [`Answer::witness`](crate::Answer::witness).
    pub fn witness(self, witness: bool) -> Options {
        Options { witness, ..self }
    }

    /// Whether to find the winner's whole strategy: see
    /// [`Answer::certificate`](crate::Answer::certificate).
    pub fn certificate(self, certificate: bool) -> Options {
        Options { certificate, ..self }
    }

    /// Starts the clock.
    pub(crate) fn limits(&self) -> Limits {
        Limits {
            deadline: self.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            memory: self.memory,
            cancelled: Arc::clone(&self.canceller.0),
            ..Limits::default()
        }
    }

    pub(super) fn evidence(&self) -> Evidence {
        match (self.certificate, self.witness) {
            (true, _) => Evidence::Strategy,
            (false, true) => Evidence::Move,
            (false, false) => Evidence::Value,
        }
    }

    pub(super) fn settings(&self) -> Settings {
        Settings {
            engine: self.engine,
            preprocess: self.preprocess,
            threads: if self.threads == 0 {
                crate::limits::available_threads()
            } else {
                self.threads
            },
            pure_literals: !self.no_pure_literals,
            request: Request { evidence: self.evidence(), seed: self.seed },
        }
    }
}

/// Stops work from another thread. Clones stop the same work.
#[derive(Clone, Default, Debug)]
pub struct Canceller(pub(crate) Arc<AtomicBool>);

impl Canceller {
    /// A canceller that has not cancelled yet.
    pub fn new() -> Canceller {
        Canceller::default()
    }

    /// Makes running and future calls end with [`Reason::Cancelled`](crate::Reason::Cancelled).
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }
}
