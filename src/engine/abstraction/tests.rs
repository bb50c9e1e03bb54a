use super::*;
use crate::testing::{brute, for_seeds, random};

#[test]
fn agrees_with_brute_force() {
    let budget = Budget::unlimited();
    for_seeds(1500, |rng| {
        let clauses = PrenexCircuit::from(&random::cnf(rng, 12));
        for qbf in [clauses, random::circuit(rng, 12)] {
            for evidence in [Evidence::Move, Evidence::Strategy] {
                let outcome = solve(&qbf, Request { evidence, seed: 0 }, &budget).unwrap();
                brute::assert_wins(&qbf, &outcome, evidence);
            }
        }
    });
    assert!(budget.limits().stats.get(Counter::Refinements) > 1000);
}
