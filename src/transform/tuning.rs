//! The knobs of gate recovery, and of the search for definitions that preprocessing shares.

use crate::tuning::knobs;

knobs! {
    "gates";
    /// A variable with more clauses is not tried by truth table.
    TABLE_CLAUSES: usize = 32, 0..=64;
    /// The oracle is asked for a definition only among at least this many clauses.
    ORACLE_CLAUSES: usize = 3, 2..=1 << 20;
    /// The steps of one such question.
    ORACLE_STEPS: u64 = 100_000, 1..=1 << 40;
    /// The steps for each literal for such questions while gates of no known shape are looked for.
    PATTERN_EFFORT: u64 = 100, 0..=1 << 20;
    /// How often clauses with pure literals are dropped before it.
    PURE_ROUNDS: usize = 3, 0..=100;
    /// A variable is tried again when its clauses have grown by one part in this many.
    RETRY_PARTS: usize = 64, 1..=1 << 20;
    /// More pairs of a gate's clauses than this are not checked for being blocked.
    BLOCKED_PAIRS: usize = 1 << 12, 0..=1 << 24;
    /// A literal of fewer clauses is not tried as the guard of a gate.
    GUARD_CLAUSES: usize = 24, 1..=1 << 30;
    /// A gate is written into its reader's clause if that repeats at most so many literals.
    REPEATED_LITERALS: usize = 3, 0..=1 << 10;
}
