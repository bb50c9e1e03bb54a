use super::*;
use crate::limits::Budget;
use crate::logic::Circuit;
use crate::testing::{assert_engine_wins, call};

#[test]
fn agrees_with_brute_force() {
    let budget = assert_engine_wins(2000, solve);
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
        .within(50_000_000, || solve(&qbf, call(Extent::Value, &budget)))
        .unwrap()
        .expect("in time");
    assert!(!outcome.value);
    assert!(budget.limits().stats.get(Counter::Refinements) < 5000);
}
