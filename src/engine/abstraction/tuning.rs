//! The knobs of abstraction.

use crate::tuning::knobs;

knobs! {
    "abstraction";
    /// Scopes start with a view of their whole goal while this many operands pay for all of them.
    LOOK_AHEAD_SIZE: usize = 20_000_000, 0..=1 << 31;
    /// Expansion refinement gets one part in this many of the steps.
    EXPANSION_PARTS: u64 = 4, 1..=1 << 16;
    /// The steps for each literal to find an answer that needs no universal literal.
    TRIVIAL_STEPS: u64 = 200, 0..=1 << 20;
}
