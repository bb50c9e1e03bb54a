//! The counters of a run, declared once.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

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

    LearnedClauses "learned_clauses",
    LearnedCubes "learned_cubes",
    LearnedDependencies "learned_dependencies",
    Restarts "restarts",

    PeakNodes "peak_nodes",
    Reorderings "reorderings",

    SatCalls "sat_calls",
    Refinements "refinements",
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
}

/// Counters that all threads of a run add to, and that can be read while it goes on.
#[derive(Debug)]
pub(crate) struct Stats([AtomicU64; Counter::ALL.len()]);

impl Default for Stats {
    fn default() -> Stats {
        Stats(std::array::from_fn(|_| AtomicU64::new(0)))
    }
}

impl Stats {
    pub(crate) fn add(&self, counter: Counter, amount: u64) {
        self.0[counter as usize].fetch_add(amount, Relaxed);
    }

    pub(crate) fn raise(&self, counter: Counter, value: u64) {
        self.0[counter as usize].fetch_max(value, Relaxed);
    }

    pub(crate) fn get(&self, counter: Counter) -> u64 {
        self.0[counter as usize].load(Relaxed)
    }

    /// The counters that have moved, by name.
    pub(crate) fn nonzero(&self) -> impl Iterator<Item = (&'static str, u64)> {
        Counter::ALL.iter().map(|&c| (c.name(), self.get(c))).filter(|&(_, count)| count > 0)
    }
}
