//! The knobs of expansion.

use crate::tuning::knobs;

knobs! {
    "expansion";
    /// Counter-functions are learned after this many new samples. The last 64 are kept.
    SAMPLES_PER_FIT: usize = 16, 1..=1 << 30;
    /// Larger blocks, by the product of their sizes, take too long to learn from.
    MOST_PAIRS: usize = 4_000_000, 0..=1 << 31;
}
