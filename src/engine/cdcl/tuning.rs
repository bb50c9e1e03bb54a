//! The knobs of clause and cube learning. Intervals are in conflicts, of either player.

use crate::tuning::knobs;

knobs! {
    "cdcl";
    /// The unit of the Luby sequence of restarts.
    RESTART_INTERVAL: u64 = 100, 1..=1 << 30;
    /// The first interval between database reductions. The n-th is √n times as long.
    FORGET_INTERVAL: u64 = 1000, 1..=1 << 30;
    /// This many learned literals bring a database reduction as much nearer as a conflict does,
    /// which bounds the memory where cubes are long.
    LITS_PER_CONFLICT: usize = 200, 10..=1 << 30;
    /// Learned constraints with at most this glue are kept for good.
    KEPT_GLUE: u32 = 2, 0..=1 << 20;
    /// How many of the other unused constraints a database reduction keeps.
    KEPT_PERCENT: usize = 50, 0..=100;
    /// The first slice of the prefix order and of learned dependencies. The n-th is n times as long.
    SLICE_STEPS: u64 = 10_000_000, 1..=1 << 40;
    /// What each conflict leaves of a variable's activity.
    DECAY: f64 = 0.95, 0.5..=1.0;
    /// The most pairs of clauses compared to find those that one literal blocks.
    BLOCKED_PAIRS: usize = 2000, 0..=1 << 24;
    /// The proof log is not collected while it is smaller than this.
    FIRST_COLLECTION_BYTES: usize = 16 << 20, 0..=1 << 31;
    /// The dual encoding is preferred if gate recovery leaves at most one conjunct for this many
    /// clauses.
    CLAUSES_PER_CONJUNCT: usize = 7, 0..=1 << 20;
}
