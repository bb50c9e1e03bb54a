use super::*;
use crate::stats::Counter;
use crate::testing::{brute, for_seeds, random};

#[test]
fn flattening_keeps_the_function() {
    for_seeds(1000, |rng| {
        let qbf = random::circuit(rng, 8);
        let flat = flatten::flatten(&qbf, &[], &Budget::unlimited()).unwrap().qbf;
        assert_eq!(brute::truth_table(&flat), brute::truth_table(&qbf));
    });
}

#[test]
fn merging_keeps_the_function() {
    let budget = Budget::unlimited();
    for_seeds(500, |rng| {
        let qbf = random::circuit(rng, 12);
        let merged = merge_gates(&qbf, rng.u64(..), Extent::Value, &budget).unwrap().qbf;
        assert_eq!(brute::truth_table(&merged), brute::truth_table(&qbf));
    });
    assert!(budget.limits().stats.get(Counter::MergedGates) > 100);
}

#[test]
fn simplifying_keeps_value_and_strategy() {
    let budget = Budget::unlimited();
    for_seeds(3000, |rng| {
        let qbf = random::circuit(rng, 9);
        let simplified = simplify(&qbf, &[], Extent::Strategy, &budget).unwrap();
        let mut outcome = brute::solve(&simplified.qbf);
        simplified.carry_back(&mut outcome);
        brute::assert_wins(&qbf, &outcome, Extent::Strategy);
    });
    let stats = &budget.limits().stats;
    assert!(stats.get(Counter::Units) > 100 && stats.get(Counter::PureLiterals) > 100);
    assert!(stats.get(Counter::SubstitutedGates) > 30);
}
