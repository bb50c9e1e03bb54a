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

#[test]
fn the_whole_expansion_agrees_with_brute_force() {
    let budget = assert_engine_wins(2000, whole::solve);
    assert!(budget.limits().stats.get(Counter::Refinements) > 1000);
}

/// ∃ names three objects and ∀ asks for one. The first two have to be the same, which is to be held and
/// not to be held.
#[test]
fn a_counter_move_copies_the_word_that_it_equals() {
    let (mut prefix, mut circuit) = (Prefix::default(), Circuit::default());
    let mut word = |level| Vec::from_iter((0..40).map(|_| circuit.input(prefix.push(level))));
    let (words, asked) = ([word(0), word(0), word(0)], word(1));
    let held = circuit.input(prefix.push(2));
    let [a, b, c] = words.map(|word| {
        let same = Vec::from_iter(word.iter().zip(&asked).map(|(&x, &u)| !circuit.xor(x, u)));
        circuit.and(same)
    });
    let demands = [[!a, b], [!a, held], [!b, !held], [!c, held]].map(|clause| circuit.or(clause));
    let output = circuit.and(demands);
    let budget = Budget::unlimited();
    let qbf = PrenexCircuit { prefix, circuit, output };
    let outcome = solve(&qbf, call(Extent::Strategy, &budget)).unwrap();
    assert!(!outcome.value);
    crate::testing::assert_certified(&qbf, &outcome);
    assert!(budget.limits().stats.get(Counter::Refinements) < 16);
}
