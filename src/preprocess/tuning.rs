//! The knobs of the preprocessing of clauses. An effort is in steps for each literal.

use crate::tuning::knobs;

knobs! {
    "preprocess";
    /// The most rounds of all techniques in one stage.
    ROUNDS: usize = 20, 0..=100;
    /// A stage ends with a round that saves no more than one part in this many.
    GAIN_PARTS: usize = 100, 1..=1 << 20;
    /// In that measure, a variable counts as this many clauses.
    VAR_WEIGHT: usize = 20, 0..=1000;
    /// Efforts are reckoned as if the formula had this many more literals.
    BASE_LITERALS: u64 = 1000, 0..=1 << 20;
    /// Beyond this many literals a step misses the caches, so the steps allowed grow more slowly.
    CACHED_LITERALS: u64 = 1 << 17, 1..=1 << 30;
    /// Longer clauses are shortened after the others, so that a run of units rewrites them once.
    SHORT_CLAUSE: usize = 16, 0..=1 << 20;

    /// The effort for failed literals and lifting.
    PROBING_EFFORT: u64 = 200, 0..=1 << 20;
    /// The steps for propagating one literal.
    PROBE_STEPS: usize = 3000, 0..=1 << 30;

    /// The effort for subsumption and strengthening.
    SUBSUMPTION_EFFORT: u64 = 300, 0..=1 << 20;
    /// Variables with more clauses are not searched for clauses that a new one subsumes.
    BACKWARD_OCCURRENCES: usize = 2000, 0..=1 << 30;
    /// Variables with more clauses are not searched for clauses that subsume a new one.
    FORWARD_OCCURRENCES: usize = 100, 0..=1 << 30;

    /// The effort for blocked clauses and literals.
    BLOCKED_EFFORT: u64 = 100, 0..=1 << 20;
    /// A literal whose negation has more clauses is not tried as blocking.
    BLOCKED_PARTNERS: usize = 1000, 0..=1 << 30;
    /// Longer clauses are not tried as blocked: they would be read once for each of their literals.
    BLOCKED_LEN: usize = 300, 0..=1 << 20;

    /// The effort for hidden tautologies, hidden blocked clauses and covered clauses.
    COVERED_EFFORT: u64 = 100, 0..=1 << 20;
    /// Literals with more clauses add neither hidden nor covered literals.
    COVERED_OCCURRENCES: usize = 64, 0..=1 << 30;
    /// Longer clauses are neither extended by covered literals nor used for that.
    COVERED_LEN: usize = 100, 0..=1 << 20;
    /// The steps for the hidden literals of one clause. As many again go to covered ones.
    COVERED_STEPS: usize = 600, 0..=1 << 30;

    /// The effort for variable elimination.
    ELIMINATION_EFFORT: u64 = 300, 0..=1 << 20;
    /// A variable with more pairs of clauses to resolve is kept.
    ELIMINATION_PAIRS: usize = 10_000, 0..=1 << 30;
    /// A variable in a longer clause is kept.
    ELIMINATION_LEN: usize = 300, 0..=1 << 20;
    /// A resolvent may be this long, or as long as a clause that it replaces.
    RESOLVENT_LEN: usize = 40, 0..=1 << 10;
    /// Resolvents may have this many times the literals of the clauses that they replace.
    LITERAL_GROWTH: usize = 2, 1..=100;
    /// How many more clauses an elimination may leave in the second stage. The first allows none.
    SECOND_EXCESS: usize = 4, 0..=1 << 10;
    /// The same from the third stage on.
    THIRD_EXCESS: usize = 16, 0..=1 << 10;

    /// The most clauses that expanding one universal variable may add.
    EXPANSION_COST: usize = 2000, 0..=1 << 24;
    /// Expansion ends when the clauses have grown this many times, and by one such cost.
    EXPANSION_GROWTH: usize = 2, 0..=100;
    /// The steps for all expansions, with the simplification between them.
    EXPANSION_STEPS: u64 = 300_000_000, 0..=1 << 40;
    /// The formula is simplified once expansions have added one part in this many of its clauses.
    EXPANSION_PARTS: usize = 20, 0..=1 << 10;

    /// The steps for each question to the SAT oracle.
    ORACLE_STEPS: u64 = 3_000_000, 1..=1 << 40;
}
