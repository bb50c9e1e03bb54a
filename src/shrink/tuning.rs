//! The knobs of shrinking.

crate::tuning::knobs! { "shrink";
    /// The steps for a certificate, however soon it was found.
    CERTIFICATE_STEPS: u64 = 1 << 20, 0..=1 << 40;
    /// The same for synthesised functions.
    SYNTHESIS_STEPS: u64 = 1 << 24, 0..=1 << 40;
    /// The further steps for each that a certificate took to find.
    CERTIFICATE_SHARE: f64 = 0.15, 0.0..=1e6;
    /// The same for synthesised functions.
    SYNTHESIS_SHARE: f64 = 0.3, 0.0..=1e6;
    /// The most functions that are looked for to replace one gate.
    TRIES: usize = 40, 0..=1 << 20;
    /// Collapsing gives up when the diagrams have so many nodes for each gate.
    COLLAPSED_NODES: usize = 2, 0..=1 << 20;
    /// Shrinking ends with a round that saves less than this part of the gates.
    LEAST_SAVING: f64 = 0.02, 0.0001..=1.0;
}
