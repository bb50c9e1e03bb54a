use super::*;
use crate::logic::{Clauses, PrenexCircuit, Var};
use crate::testing::brute;

const FALSE_FAMILIES: [(Family, usize); 4] =
    [(Family::Kbkf, 3), (Family::Equality, 4), (Family::Parity, 6), (Family::Completion, 3)];

fn value(cnf: &Cnf) -> bool {
    brute::value(&cnf.into())
}

#[test]
fn the_stated_answers_are_right() {
    for (family, largest) in FALSE_FAMILIES.into_iter().chain([(Family::Nim, 6)]) {
        for size in 1..=largest {
            let cnf = family.instance(size, 0);
            assert_eq!(Some(value(&cnf)), family.answer(size), "{family:?} {size}");
        }
    }
}

/// A slip in a definition would hardly leave a formula that is only just false.
#[test]
fn the_false_families_need_every_clause() {
    for (family, size) in FALSE_FAMILIES {
        let Cnf { prefix, clauses } = family.instance(size, 0);
        for dropped in 0..clauses.len() {
            let mut rest = Clauses::default();
            for kept in (0..clauses.len()).filter(|&index| index != dropped) {
                rest.push(clauses.get(kept).iter().copied());
            }
            assert!(value(&Cnf { prefix: prefix.clone(), clauses: rest }), "{family:?} {dropped}");
        }
    }
}

#[test]
fn nim_is_won_by_leaving_a_multiple_of_three() {
    for stones in 2..=6 {
        let qbf = PrenexCircuit::from(&Family::Nim.instance(stones, 0));
        for taken in [1, 2] {
            let wins = brute::value_after(&qbf, &[Var::new(0).lit(taken == 2)]);
            assert_eq!(wins, (stones - taken) % 3 == 0, "{taken} of {stones}");
        }
    }
}

#[test]
fn random_formulas_follow_their_seed_and_have_both_values() {
    let instance = |seed| Family::Random.instance(6, seed);
    assert_eq!(instance(1), instance(1));
    let trues = (0..100).filter(|&seed| value(&instance(seed))).count();
    assert!((10..=90).contains(&trues), "{trues}");
}
