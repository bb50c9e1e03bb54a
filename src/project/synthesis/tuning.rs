//! The knobs of synthesis for a false specification.

crate::tuning::knobs! { "synthesis";
    /// The steps for finding unate outputs.
    UNATE_STEPS: u64 = 1 << 25, 0..=1 << 40;
    /// The steps for one question whether an output is unate.
    UNATE_PAIR_STEPS: u64 = 1 << 18, 1..=1 << 40;
    /// The steps for shortening one rule.
    CORE_STEPS: u64 = 1 << 20, 0..=1 << 40;
    /// A bit for each method that takes part: diagrams, splitting, whole moves, single outputs.
    METHODS: u32 = 15, 1..=15;
    /// Splitting takes no more outputs than this.
    SPLIT_OUTPUTS: usize = 24, 0..=64;
}
