//! Seeded random formulas, and brute force to judge engines and transformations by.

pub(crate) mod brute;
pub(crate) mod formula;
pub(crate) mod random;

/// Runs `test` on `cases` seeds, and names the seed if it fails. `QSPLIT_TEST_SCALE` multiplies
/// the number of cases.
pub(crate) fn for_seeds(cases: u64, mut test: impl FnMut(&mut fastrand::Rng)) {
    struct NameOnPanic(u64);
    impl Drop for NameOnPanic {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("failed on seed {}", self.0);
            }
        }
    }
    let scale = std::env::var("QSPLIT_TEST_SCALE").ok().and_then(|text| text.parse().ok());
    for seed in 0..cases * scale.unwrap_or(1) {
        let _named = NameOnPanic(seed);
        test(&mut fastrand::Rng::with_seed(seed));
    }
}
