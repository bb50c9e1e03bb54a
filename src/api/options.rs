//! How a formula is read and solved, and within which limits.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::Error;
use crate::engine::{Engine, Request};
use crate::format::{Reading, quoted};
use crate::instance::Format;
use crate::limits::{Budget, Instant, Limits};
use crate::logic::Extent;
use crate::portfolio::Settings;
use crate::progress::{Callback, Observer, Progress};
use crate::tuning::{Declaration, Tuning};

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
    pub(super) input_name: Option<String>,
    no_pure_literals: bool,
    threads: usize,
    pub(super) seed: u64,
    timeout: Option<Duration>,
    deadline: Option<Instant>,
    progress: Option<Callback>,
    tuning: Tuning,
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

    /// What messages call a stream that is read, instead of `<input>`.
    pub fn input_name(self, name: impl Into<String>) -> Options {
        Options { input_name: Some(name.into()), ..self }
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

    /// Ends every call that is given these options at this moment, so that several calls can share
    /// one limit.
    pub fn deadline(self, deadline: Instant) -> Options {
        Options { deadline: Some(deadline), ..self }
    }

    /// Has a long call report about ten times a second, from whichever of its threads is working.
    /// That thread waits for `report`, which must not itself use these options.
    ///
    /// ```
    /// use qsplit::{Canceller, Family, Options, Reason};
    ///
    /// let canceller = Canceller::new();
    /// let options = Options::new().canceller(&canceller).on_progress(move |progress| {
    ///     eprintln!("{progress}");
    ///     canceller.cancel();
    /// });
    /// let hard = Family::Equality.generate(60, 0)?;
    /// let answer = hard.solve(&options.engine(qsplit::Engine::Dll));
    /// assert_eq!(answer.value(), Err(Reason::Cancelled));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn on_progress(self, report: impl FnMut(&Progress) + Send + 'static) -> Options {
        Options { progress: Some(Callback(Arc::new(Mutex::new(report)))), ..self }
    }

    /// Sets a number that steers a search, for an experiment. **The names are unstable**: any
    /// version may change them. No value changes an answer.
    ///
    /// ```
    /// let options = qsplit::Options::new().tune("cdcl.restart_interval", 50.0)?;
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the value is out of range, or there is no such knob. The text then lists all of them.
    pub fn tune(mut self, name: &str, value: f64) -> Result<Options, Error> {
        let knobs = || crate::knobs::knobs();
        let line = |knob: &Declaration| {
            let Declaration { default, range, meaning, .. } = knob;
            format!(
                "\n  {} = {default} ({} to {}):{meaning}",
                knob.full_name(),
                range.start(),
                range.end()
            )
        };
        let Some(knob) = knobs().find(|knob| knob.full_name() == name) else {
            let all: String = knobs().map(line).collect();
            return Err(Error::Argument(format!("{} is none of the knobs:{all}", quoted(name))));
        };
        if !knob.range.contains(&value) || (knob.is_whole && value.fract() != 0.0) {
            return Err(Error::Argument(format!("{value} is no value for{}", line(knob))));
        }
        self.tuning.set(knob, value);
        Ok(self)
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

    pub(super) fn without_timeout(self) -> Options {
        Options { timeout: None, ..self }
    }

    /// Starts the clock.
    pub(crate) fn limits(&self) -> Limits {
        let timeout = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Limits {
            deadline: timeout.into_iter().chain(self.deadline).min(),
            memory: self.memory,
            cancelled: Arc::clone(&self.canceller.0),
            stats: Arc::default(),
            tuning: self.tuning.clone(),
            observer: self.progress.clone().map(|callback| Arc::new(Observer::new(callback))),
        }
    }

    pub(super) fn budget(&self) -> Budget {
        Budget::new(self.limits())
    }

    pub(super) fn evidence(&self) -> Extent {
        match (self.certificate, self.witness) {
            (true, _) => Extent::Strategy,
            (false, true) => Extent::Move,
            (false, false) => Extent::Value,
        }
    }

    pub(crate) fn settings(&self) -> Settings {
        Settings {
            engine: self.engine,
            preprocess: self.preprocess,
            threads: if self.threads == 0 || !crate::limits::HAS_THREADS {
                crate::limits::available_threads()
            } else {
                self.threads
            },
            pure_literals: !self.no_pure_literals,
            lemmas: false,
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

    /// Whether it has cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// A canceller that has cancelled once the flag is true, as a signal handler can make it.
impl From<Arc<AtomicBool>> for Canceller {
    fn from(flag: Arc<AtomicBool>) -> Canceller {
        Canceller(flag)
    }
}
