use fastrand::Rng;

use super::*;
use crate::logic::Block;
use crate::logic::{PrenexCircuit, Var};
use crate::testing::{brute, for_seeds, formula, random};

fn with_any_options(rng: &mut Rng, formula: &OwnedFormula, evidence: Extent) -> Outcome {
    let given: Vec<Lit> = (0..6).map(|_| Var::new(rng.usize(..10)).lit(rng.bool())).collect();
    let selections = [Selection::Given(&[]), Selection::Occurrences, Selection::Given(&given)];
    let selection = selections[rng.usize(..3)];
    let options = Options { selection, pure_literals: rng.bool(), shortcuts: rng.bool() };
    run(formula, options, evidence, &mut (), &Budget::unlimited()).unwrap()
}

#[test]
fn wins_prenex_formulas() {
    for_seeds(4000, |rng| {
        let qbf: PrenexCircuit =
            if rng.bool() { random::circuit(rng, 10) } else { (&random::cnf(rng, 10)).into() };
        let formula = to_formula(&qbf, &Budget::unlimited()).unwrap();
        for evidence in [Extent::Move, Extent::Strategy] {
            brute::assert_wins(&qbf, &with_any_options(rng, &formula, evidence), evidence);
        }
    });
}

#[test]
fn wins_formulas_that_are_not_prenex() {
    for_seeds(6000, |rng| {
        let (closed, _) = formula::closed(rng, 4);
        let outcome = with_any_options(rng, &closed, Extent::Move);
        assert_eq!(outcome.value, formula::holds(closed.root(), 0));
        let qbf = prenex(&closed, &Budget::unlimited()).unwrap().qbf;
        if qbf.prefix.len() > 12 {
            return;
        }
        if let Some(Block { quantifier, vars: block }) = closed.root().leading_block()
            && quantifier == outcome.winner()
        {
            assert_eq!(
                brute::value_after(&qbf, &outcome.strategy.first_move(&block)),
                outcome.value
            );
        }
        let outcome = with_any_options(rng, &closed, Extent::Strategy);
        brute::assert_wins(&qbf, &outcome, Extent::Strategy);
    });
}

fn splits(text: &str, shortcuts: bool) -> u64 {
    let options = Options { selection: Selection::Given(&[]), pure_literals: true, shortcuts };
    let budget = Budget::unlimited();
    run(&formula::read(text).formula, options, Extent::Value, &mut (), &budget).unwrap();
    budget.limits().stats.get(Counter::Splits)
}

#[test]
fn independent_parts_add_up_instead_of_multiplying() {
    let text = "∀a b c d ∃w x y z ((a ↔ w) ∧ (b ↔ x) ∧ (c ↔ y) ∧ (d ↔ z))";
    assert_eq!((splits(text, false), splits(text, true)), (15, 4));
}

#[test]
fn the_cache_decides_a_repeated_formula_once() {
    let text = "∀a b c ∃x ((a ↔ b) ↔ (c ↔ x))";
    assert!(splits(text, true) < splits(text, false));
}
