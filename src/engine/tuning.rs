//! The knobs that several engines share.

crate::tuning::knobs! { "strategy";
    /// A game search leaves hints for the checker in a strategy of at least so many gates.
    HINTED_GATES: usize = 500, 0..=1 << 40;
}
