//! The knobs of expansion.

use crate::tuning::knobs;

knobs! {
    "expansion";
    /// Counter-functions are learned after this many new samples. The last 64 are kept.
    SAMPLES_PER_FIT: usize = 16, 1..=1 << 30;
    /// Larger blocks, by the product of their sizes, take too long to learn from.
    MOST_PAIRS: usize = 4_000_000, 0..=1 << 31;
    /// The solver of the first block simplifies if there is a variable to copy for each so many gates.
    GATES_PER_COPY: usize = 20, 0..=1 << 20;
    /// A counter-move copies outer nodes only where at least so many bits are compared together.
    NARROWEST_EQUALITY: usize = 2, 1..=1 << 30;
    /// The most operands in the whole expansion of a QBF.
    WHOLE_SIZE: usize = 1 << 24, 0..=1 << 32;

    /// A round on a DQBF adds one more counter-move for each so many that there are.
    BATCH_PARTS: usize = 16, 1..=1 << 30;
    /// The solver that tests functions starts anew with so many times the nodes that it needs.
    VERIFIER_GROWTH: usize = 4, 1..=1 << 10;
    /// The steps for the question whether two variables of a DQBF have one function.
    TWIN_STEPS: u64 = 1 << 20, 0..=1 << 40;
    /// For each counter-move of a round, so many tries start from a row that a table has.
    ANCHORED_TRIES: usize = 4, 0..=1 << 10;
    /// The engine alone begins with that after so many moves.
    FREE_MOVES: usize = 256, 0..=1 << 30;
    /// The steps for finding which moves a refutation needs.
    CORE_STEPS: u64 = 1 << 20, 0..=1 << 40;
    /// It gets one part in this many of the steps of the refutation on top.
    CORE_PARTS: u64 = 2, 1..=1 << 40;
    /// The most steps for writing down the whole expansion of a DQBF.
    WHOLE_STEPS: u64 = 1 << 28, 0..=1 << 40;
    /// The steps of the first try on it by SAT, and of that by BDDs.
    RIVAL_STEPS: u64 = 1 << 21, 0..=1 << 40;
}
