use super::*;
use crate::testing::assert_engine_wins;

#[test]
fn agrees_with_brute_force() {
    let budget = assert_engine_wins(1500, solve);
    assert!(budget.limits().stats.get(Counter::Refinements) > 1000);
}
