//! The knobs of checking a certificate. None has a say in the verdict.

crate::tuning::knobs! { "check";
    /// The steps that the oracle gets before equal gates are merged.
    FIRST_STEPS: u64 = 1 << 25, 0..=1 << 50;
    /// The steps for merging them.
    SWEEP_STEPS: u64 = 1 << 27, 0..=1 << 50;
}
