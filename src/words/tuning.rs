//! The knobs of words and counts.

crate::tuning::knobs! { "words";
    /// A count or a sum is compared by its BDD if that has at most so many nodes for each summand.
    COUNTER_NODES_EACH: usize = 256, 0..=1 << 30;
    /// Nor more than so many in all, unless that is under two for each.
    COUNTER_NODES: usize = 50_000, 0..=1 << 30;
    /// The rules that remove quantified words, as a bit each: slices, equations, unconstrained
    /// terms, monotone variables, miniscoping.
    RULES: u32 = 31, 0..=31;
    /// The most passes of those rules over a formula.
    PASSES: usize = 4, 0..=100;
    /// The steps that they may take for each node of the formula.
    STEPS_PER_NODE: u64 = 20_000, 0..=1 << 30;
    /// The steps that instantiation gets before the formula is blasted.
    FIRST_TRY_STEPS: u64 = 3_000_000, 0..=1 << 50;
    /// The share of instantiation beside the lanes of `auto`.
    INSTANTIATION_SHARE: f64 = 10.0, 0.01..=1000.0;
    /// Its share if there is no quantifier, when it is one call of the SAT solver.
    GROUND_SHARE: f64 = 40.0, 0.01..=1000.0;
    /// The steps in which the SAT solver may find a model near random values.
    RANDOM_STEPS: u64 = 30_000, 0..=1 << 40;
    /// The most counterexamples that are guessed before the SAT solver looks for one.
    GUESSES: usize = 100, 0..=1 << 30;
    /// One in so many instances of a quantifier is by plain values.
    VALUE_PERIOD: usize = 4, 1..=1000;
    /// The most terms that are tried for a variable of a counterexample.
    CANDIDATES: usize = 1500, 0..=1 << 20;
    /// The earlier counterexamples on which they are tried too.
    SAMPLES: usize = 6, 0..=1000;
}
