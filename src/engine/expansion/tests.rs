use super::*;
use crate::logic::Circuit;
use crate::testing::{brute, for_seeds, random};

#[test]
fn agrees_with_brute_force() {
    let budget = Budget::unlimited();
    for_seeds(2000, |rng| {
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

#[test]
fn learned_functions_refute_equality() {
    let (mut prefix, mut circuit) = (Prefix::default(), Circuit::default());
    let differences: Vec<Edge> = (0..30)
        .map(|_| {
            let [x, u] = [0, 1].map(|level| circuit.input(prefix.push(level)));
            circuit.xor(x, u)
        })
        .collect();
    let output = circuit.or(differences);
    let budget = Budget::unlimited();
    let qbf = PrenexCircuit { prefix, circuit, output };
    let outcome = budget
        .within(50_000_000, || solve(&qbf, Request { evidence: Evidence::Value, seed: 0 }, &budget))
        .unwrap()
        .expect("in time");
    assert!(!outcome.value);
    assert!(budget.limits().stats.get(Counter::Refinements) < 5000);
}
