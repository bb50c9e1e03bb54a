//! The knobs of checking a certificate. None has a say in the verdict.

crate::tuning::knobs! { "check";
    /// The steps that the oracle gets before equal gates are merged.
    FIRST_STEPS: u64 = 1 << 25, 0..=1 << 50;
    /// The steps for merging them.
    SWEEP_STEPS: u64 = 1 << 27, 0..=1 << 50;
    /// The part of one core that the plain check gets beside lemmas or hints.
    PLAIN_SHARE: f64 = 0.36, 0.0..=0.9;
    /// The seconds that those have before it starts.
    HEAD_START: f64 = 0.01, 0.0..=1e6;
    /// And so many more for each of their edges.
    SECONDS_PER_EDGE: f64 = 2e-7, 0.0..=1.0;
    /// The memory that they may hold at first.
    FIRST_MEGABYTES: f64 = 24.0, 0.0..=1e9;
    /// And so much more for each second.
    MORE_MEGABYTES: f64 = 8.0, 1.0..=1e9;
    /// And so many bytes more for each of their edges.
    BYTES_PER_EDGE: f64 = 48.0, 0.0..=1e9;
}
