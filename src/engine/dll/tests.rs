use super::*;
use crate::logic::Var;
use crate::testing::{brute, call, for_seeds, random};

#[test]
fn wins_with_every_selection_and_with_or_without_pure_literals() {
    for_seeds(5000, |rng| {
        let cnf = random::cnf(rng, 11);
        let given: Vec<Lit> = (0..6).map(|_| Var::new(rng.usize(..11)).lit(rng.bool())).collect();
        let selections = [Selection::Given(&[]), Selection::Occurrences, Selection::Given(&given)];
        let options = Options { selection: selections[rng.usize(..3)], pure_literals: rng.bool() };
        let outcome = run(&cnf, options, &mut (), &Budget::unlimited()).unwrap();
        brute::assert_wins(&(&cnf).into(), &outcome, Extent::Move);
    });
}

#[test]
fn its_proofs_give_winning_strategies() {
    for_seeds(5000, |rng| {
        let cnf = random::cnf(rng, 11);
        let outcome = solve(&cnf, call(Extent::Strategy, &Budget::unlimited())).unwrap();
        brute::assert_wins(&(&cnf).into(), &outcome, Extent::Strategy);
    });
}

/// Brute force cannot reach the sizes at which antecedents clash and derivations take detours.
#[test]
fn proving_agrees_with_deciding_on_larger_formulas() {
    for_seeds(3000, |rng| {
        let (cnf, budget) = (random::cnf(rng, 36), Budget::unlimited());
        let [decided, proved] = [Extent::Value, Extent::Strategy]
            .map(|evidence| solve(&cnf, call(evidence, &budget)).unwrap().value);
        assert_eq!(decided, proved);
    });
}
