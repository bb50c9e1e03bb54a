//! The knobs of splitting.

use crate::tuning::knobs;

knobs! {
    "split";
    /// The size at which the formulas move to a fresh arena, and the cache is thinned out.
    ARENA_BYTES: usize = if cfg!(test) { 1 << 11 } else { 1 << 26 }, 1 << 8..=1 << 31;
    /// The arena gets at most one part in this many of the memory limit.
    MEMORY_PARTS: usize = 8, 2..=1 << 10;
    /// What moves to a fresh arena fills one part in this many of it.
    ARENA_PARTS: usize = 3, 2..=64;
    /// Each move to a fresh arena divides the worth of a cached result by this.
    CACHE_AGING: u64 = 2, 1..=1 << 10;
}
