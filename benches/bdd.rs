//! The BDD package on two plain workloads, each checked against its known count:
//!
//!     cargo test --release --bench bdd -- --nocapture --test-threads 1

#![cfg(feature = "cli")]

use std::time::Instant;

use qsplit::Engine;

fn timed(expected: u128, count: impl FnOnce() -> Option<String>) {
    let start = Instant::now();
    assert_eq!(count(), Some(expected.to_string()));
    print!("{:.2?} ", start.elapsed());
}

#[test]
fn eleven_queens() {
    timed(2680, || Engine::bdd_queens(11));
}

#[test]
fn relational_product() {
    timed(1 << 80, || Engine::bdd_product(40, 201, 173));
}
