use fastrand::Rng;

use super::*;
use crate::generate::Family;
use crate::logic::Edge;
use crate::stats::Counter;
use crate::testing::claiming::Claiming;
use crate::testing::{assert_engine_wins, brute, for_seeds};
use crate::transform::{encode::encode, recover::recover};

#[test]
fn agrees_with_brute_force() {
    let budget = assert_engine_wins(2000, solve);
    assert!(budget.limits().stats.get(Counter::CacheHits) > 10);
}

/// Whether the strategy wins against random play.
fn assert_holds_up(qbf: &PrenexCircuit, outcome: &Outcome, rng: &mut Rng) {
    let functions: Vec<Edge> =
        qbf.prefix.vars().map(|var| outcome.strategy.function(var)).collect();
    for _ in 0..100 {
        let sparseness = rng.u32(2..10);
        let played: Vec<bool> = qbf.prefix.vars().map(|_| rng.u32(..sparseness) == 0).collect();
        let replies = outcome.strategy.circuit.evaluate(&functions, |var| played[var.index()]);
        let value = |var| if qbf.prefix.quantifier(var) == outcome.winner() { &replies } else { &played }[var.index()];
        assert_eq!(qbf.circuit.evaluate(&[qbf.output], value), [outcome.value]);
    }
}

#[test]
fn small_games_have_the_value_of_their_rules_as_gates_and_as_clauses() {
    let (budget, mut values) = (Budget::unlimited(), [0; 2]);
    for_seeds(300, |rng| {
        let game = Claiming::random(rng);
        let qbf = game.encoded();
        let recovered = recover(&encode(&qbf, &budget).unwrap(), &budget).unwrap().qbf;
        for qbf in [qbf, recovered] {
            let outcome =
                solve(&qbf, Request { evidence: Extent::Strategy, seed: 0 }, &budget).unwrap();
            assert_eq!(outcome.value, game.value());
            assert_holds_up(&qbf, &outcome, rng);
            if qbf.prefix.len() <= 12 {
                brute::assert_wins(&qbf, &outcome, Extent::Strategy);
            }
            values[usize::from(outcome.value)] += 1;
        }
    });
    assert!(values[0] > 100 && values[1] > 100, "{values:?}");
}

#[test]
fn remembered_positions_make_a_long_game_short() {
    for stones in [90, 91] {
        let budget = Budget::unlimited();
        let qbf = recover(&Family::Nim.instance(stones, 0), &budget).unwrap().qbf;
        let outcome = budget
            .within(1 << 28, || solve(&qbf, Request { evidence: Extent::Move, seed: 0 }, &budget));
        assert_eq!(outcome.unwrap().map(|outcome| outcome.value), Family::Nim.answer(stones));
    }
}
