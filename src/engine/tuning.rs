//! The knobs that several engines share.

crate::tuning::knobs! { "strategy";
    /// An engine gives lemmas for the checker with a strategy of at least so many gates.
    HINTED_GATES: usize = 500, 0..=1 << 40;
}
