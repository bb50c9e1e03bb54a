use super::*;
use crate::stats::Counter;
use crate::testing::assert_engine_wins;

#[test]
fn agrees_with_brute_force() {
    let budget = assert_engine_wins(2000, solve);
    assert!(budget.limits().stats.get(Counter::CacheHits) > 10);
}
