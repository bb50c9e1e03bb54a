//! The knobs of the BDD package.

use crate::tuning::knobs;

knobs! {
    "dag";
    /// Fewer new nodes than this are not worth a garbage collection.
    LEAST_GARBAGE: usize = 1 << 15, 0..=1 << 30;
    /// In sifting, a variable turns back once the dag has grown by one part in this many.
    SIFT_TOLERANCE: usize = 6, 1..=1 << 10;
    /// The cache of results has one slot for 2 to this power buckets of the unique table.
    CACHE_SHIFT: u32 = 2, 0..=16;
}
