//! What a run tells its caller while it goes on.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use crate::instance::{Format, Header};
use crate::limits::Instant;
use crate::logic::Number;
use crate::stats::{Lane, Stats};

const MILLISECONDS_BETWEEN_REPORTS: u64 = 100;

/// How far a call has got: see [`Options::on_progress`](crate::Options::on_progress).
///
/// It displays as one line for a person.
#[derive(Clone, Default, Debug)]
pub struct Progress {
    elapsed: Duration,
    memory: usize,
    stats: Vec<(&'static str, u64)>,
    lanes: Vec<Lane>,
    heading: Option<(Format, Header)>,
    best: Option<Arc<Best>>,
}

/// A winning move under the input's names, and its cost.
pub(crate) type Best = (Number, Vec<(String, bool)>);

impl Progress {
    /// The time since the call began.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// The counters so far, by name. Which there are may change between versions.
    pub fn stats(&self) -> &[(&'static str, u64)] {
        &self.stats
    }

    /// The methods that have started so far.
    pub fn lanes(&self) -> &[Lane] {
        &self.lanes
    }

    /// While [`Qbf::minimize`](crate::Qbf::minimize) runs: the cost of the best winning move so far,
    /// and that move. Each better one is reported at once.
    pub fn best(&self) -> Option<(&Number, &[(String, bool)])> {
        self.best.as_deref().map(|(cost, witness)| (cost, &witness[..]))
    }

    /// While a formula is read: its format, as far as the text so far tells.
    pub fn format(&self) -> Option<Format> {
        self.heading.map(|(format, _)| format)
    }

    /// While QDIMACS is read: the numbers of variables and clauses that its `p cnf` line gives.
    pub fn header(&self) -> Option<(u64, u64)> {
        let (_, header) = self.heading.filter(|&(format, _)| format == Format::Qdimacs)?;
        Some((header.vars, header.clauses))
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} s, {} MB", self.elapsed.as_secs_f64(), self.memory >> 20)?;
        if let Some((cost, _)) = self.best() {
            write!(f, ", best cost {cost}")?;
        }
        let running = || self.lanes.iter().filter(|lane| lane.is_running());
        if let Some(leader) = running().max_by_key(|lane| lane.time) {
            if self.lanes.len() > 1 {
                write!(f, ", {} lanes at work", running().count())?;
            }
            match &leader.news {
                Some(news) => write!(f, ", {}: {news}", leader.name())?,
                None => write!(f, ", time left unknown")?,
            }
        }
        self.stats.iter().try_for_each(|(name, count)| write!(f, ", {name} {count}"))
    }
}

type Report = dyn FnMut(&Progress) + Send;

/// The caller's function. The lock keeps its calls apart.
#[derive(Clone)]
pub(crate) struct Callback(pub(crate) Arc<Mutex<Report>>);

impl fmt::Debug for Callback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Callback")
    }
}

/// Reports on one call, from whichever of its threads finds that a report is due.
#[derive(Debug)]
pub(crate) struct Observer {
    callback: Callback,
    started: Instant,
    /// In milliseconds after the start.
    due: AtomicU64,
    heading: Mutex<Option<(Format, Header)>>,
    best: Mutex<Option<Arc<Best>>>,
}

impl Observer {
    pub(crate) fn new(callback: Callback) -> Observer {
        let due = MILLISECONDS_BETWEEN_REPORTS.into();
        let (heading, best) = Default::default();
        Observer { callback, started: Instant::now(), due, heading, best }
    }

    pub(crate) fn tick(&self, now: Instant, stats: &Stats, memory: impl FnOnce() -> usize) {
        let elapsed = now.saturating_duration_since(self.started).as_millis() as u64;
        let next = |due| (elapsed >= due).then_some(elapsed + MILLISECONDS_BETWEEN_REPORTS);
        if self.due.fetch_update(Relaxed, Relaxed, next).is_ok() {
            self.report(stats, memory());
        }
    }

    /// Reports at once if this is news, since the next read may block.
    pub(crate) fn see_heading(&self, heading: (Format, Header), stats: &Stats) {
        let known = self.heading.lock().unwrap_or_else(PoisonError::into_inner).replace(heading);
        if known != Some(heading) {
            self.report(stats, 0);
        }
    }

    pub(crate) fn see_best(&self, best: Best, stats: &Stats) {
        *self.best.lock().unwrap_or_else(PoisonError::into_inner) = Some(Arc::new(best));
        self.report(stats, 0);
    }

    fn report(&self, stats: &Stats, memory: usize) {
        // Locked first, so that no report is older than the one before it.
        let mut callback = self.callback.0.lock().unwrap_or_else(PoisonError::into_inner);
        let progress = Progress {
            elapsed: self.started.elapsed(),
            memory,
            stats: stats.nonzero().collect(),
            lanes: stats.lanes(),
            heading: *self.heading.lock().unwrap_or_else(PoisonError::into_inner),
            best: self.best.lock().unwrap_or_else(PoisonError::into_inner).clone(),
        };
        callback(&progress);
    }
}
