//! The counters of a run, declared once, and the time that each of its lanes took.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

const RUNNING: &str = "running";

/// About the logarithm of `count` to the base 2, and 0 for none.
pub(crate) fn magnitude(count: usize) -> f64 {
    (1.0 + count as f64).log2()
}

macro_rules! counters {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        pub(crate) enum Counter { $($variant,)* }

        impl Counter {
            pub(crate) const ALL: &[Counter] = &[$(Counter::$variant,)*];

            /// Its name in `--stats` and `--json`.
            pub(crate) const fn name(self) -> &'static str {
                match self { $(Counter::$variant => $name,)* }
            }
        }
    };
}

counters! {
    Splits "splits",
    Propagations "propagations",
    PureLiterals "pure_literals",
    CacheHits "cache_hits",
    SharedResults "shared_results",
    ShedTables "shed_tables",

    LearnedClauses "learned_clauses",
    LearnedCubes "learned_cubes",
    LearnedLiterals "learned_literals",
    LearnedDependencies "learned_dependencies",
    Restarts "restarts",

    PeakNodes "peak_nodes",
    Reorderings "reorderings",

    SatCalls "sat_calls",
    Refinements "refinements",
    ChangedValues "changed_values",
    LearnedFunctions "learned_functions",
    RecoveredGates "recovered_gates",

    Units "units",
    UniversalReductions "universal_reductions",
    EquivalentLiterals "equivalent_literals",
    SubsumedClauses "subsumed_clauses",
    StrengthenedClauses "strengthened_clauses",
    BlockedClauses "blocked_clauses",
    BlockedLiterals "blocked_literals",
    CoveredClauses "covered_clauses",
    EliminatedVariables "eliminated_variables",
    SubstitutedGates "substituted_gates",
    ExpandedUniversals "expanded_universals",
    ProbedClauses "probed_clauses",
    Constants "constants",
    TrivialFormulas "trivial_formulas",
    MergedGates "merged_gates",

    DroppedDependencies "dropped_dependencies",
    CopiedVariables "copied_variables",
    SharedTables "shared_tables",

    EliminatedWords "eliminated_words",
    Instances "instances",
    NarrowedFormulas "narrowed_formulas",
    BetterMoves "better_moves",

    HintedChecks "hinted_checks",
}

/// Counters that all threads of a run add to, and that can be read while it goes on.
#[derive(Debug)]
pub(crate) struct Stats {
    counts: [AtomicU64; Counter::ALL.len()],
    lanes: Mutex<Vec<Lane>>,
    /// Those of all threads, as far as they have told.
    pub(crate) steps: AtomicU64,
}

impl Default for Stats {
    fn default() -> Stats {
        let (lanes, steps) = Default::default();
        Stats { counts: std::array::from_fn(|_| AtomicU64::new(0)), lanes, steps }
    }
}

impl Stats {
    pub(crate) fn add(&self, counter: Counter, amount: u64) {
        self.counts[counter as usize].fetch_add(amount, Relaxed);
    }

    pub(crate) fn raise(&self, counter: Counter, value: u64) {
        self.counts[counter as usize].fetch_max(value, Relaxed);
    }

    pub(crate) fn get(&self, counter: Counter) -> u64 {
        self.counts[counter as usize].load(Relaxed)
    }

    /// The counters that have moved, by name.
    pub(crate) fn nonzero(&self) -> impl Iterator<Item = (&'static str, u64)> {
        Counter::ALL.iter().map(|&c| (c.name(), self.get(c))).filter(|&(_, count)| count > 0)
    }

    /// In the order of their starting.
    pub(crate) fn lanes(&self) -> Vec<Lane> {
        self.lanes.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The same when the run is over, though its lanes may not know yet.
    pub(crate) fn final_lanes(&self) -> Vec<Lane> {
        let mut lanes = self.lanes();
        lanes.iter_mut().filter(|lane| lane.is_running()).for_each(|l| l.status = "stopped".into());
        lanes
    }

    /// Changes the record of the lane `name`, which all runs of that lane share.
    pub(crate) fn update_lane(&self, name: &'static str, change: impl FnOnce(&mut Lane)) {
        let mut lanes = self.lanes.lock().unwrap_or_else(PoisonError::into_inner);
        let index = lanes.iter().position(|lane| lane.name == name).unwrap_or_else(|| {
            lanes.push(Lane {
                name,
                time: Duration::ZERO,
                status: RUNNING.into(),
                has_given_up: false,
                panic: None,
                news: None,
            });
            lanes.len() - 1
        });
        change(&mut lanes[index]);
    }
}

/// One method's part in a run. Which lanes there are, and the words of their status, may change
/// between versions.
#[derive(Clone, Debug)]
pub struct Lane {
    name: &'static str,
    pub(crate) time: Duration,
    pub(crate) status: String,
    pub(crate) has_given_up: bool,
    pub(crate) panic: Option<String>,
    /// How far it has got, if its method can tell.
    pub(crate) news: Option<String>,
}

impl Lane {
    pub(crate) fn is_running(&self) -> bool {
        self.status == RUNNING
    }

    /// Such as `abstraction` or `bdd-elimination`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// How long it has had a core.
    pub fn time(&self) -> Duration {
        self.time
    }

    /// In words: that it is running or has answered, or why it ended.
    pub fn status(&self) -> &str {
        &self.status
    }

    /// What its panic said, if it ended in one. That is a bug in qsplit, but the answer of another
    /// lane holds all the same.
    pub fn panic(&self) -> Option<&str> {
        self.panic.as_deref()
    }
}
