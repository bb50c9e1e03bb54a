use super::*;
use crate::engine::Request;
use crate::limits::Budget;
use crate::testing::assert_engine_wins;

#[test]
fn agrees_with_brute_force() {
    let budget = assert_engine_wins(1500, solve);
    assert!(budget.limits().stats.get(Counter::Refinements) > 1000);
}

#[test]
fn the_clauses_as_read_agree_with_brute_force() {
    use crate::testing::{brute, for_seeds, random};

    let (budget, mut decided) = (Budget::unlimited(), [0; 2]);
    for_seeds(4000, |rng| {
        let cnf = random::cnf(rng, 10);
        let Some(blocks) = clauses::Blocks::of(&cnf) else { return };
        let evidence = if rng.bool() { Extent::Move } else { Extent::Strategy };
        match clauses::solve(&cnf, &blocks, Request { evidence, seed: 0 }, &budget) {
            Ok(outcome) => {
                brute::assert_wins(&(&cnf).into(), &outcome, evidence);
                decided[usize::from(outcome.value)] += 1;
            }
            Err(stop) => assert!(stop.gave_up() && evidence == Extent::Strategy),
        }
    });
    assert!(decided[0] > 200 && decided[1] > 200, "{decided:?}");
}
