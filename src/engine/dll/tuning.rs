//! The knobs of DLL.

use crate::tuning::knobs;

knobs! {
    "dll";
    /// The size of the proof log at which the branches that led nowhere are first thrown out.
    FIRST_COLLECTION_BYTES: usize = if cfg!(test) { 1 << 7 } else { 1 << 24 }, 0..=1 << 31;
}
