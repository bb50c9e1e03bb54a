use fastrand::Rng;

use super::*;
use crate::generate::Family;
use crate::logic::{Circuit, Edge, Prefix};
use crate::stats::Counter;
use crate::testing::{assert_engine_wins, brute, for_seeds};
use crate::transform::{encode::encode, recover::recover};

#[test]
fn agrees_with_brute_force() {
    let budget = assert_engine_wins(2000, solve);
    assert!(budget.limits().stats.get(Counter::CacheHits) > 10);
}

/// The players claim cells in turn, and ∃ wins by owning a whole line.
struct Claiming {
    cells: usize,
    lines: Vec<u32>,
    rounds: usize,
}

impl Claiming {
    fn random(rng: &mut Rng) -> Claiming {
        let cells = rng.usize(3..=8);
        let lines = (0..rng.usize(1..=9))
            .map(|_| (0..3).fold(0, |line, _| line | 1 << rng.usize(..cells)))
            .collect();
        Claiming { cells, lines, rounds: rng.usize(1..=4) }
    }

    fn is_won(&self, own: u32, other: u32, rounds: usize) -> bool {
        let free = |taken: u32| {
            (0..self.cells).map(|cell| 1 << cell).filter(move |cell| taken & cell == 0)
        };
        self.lines.iter().any(|line| line & !own == 0)
            || rounds > 0
                && free(own | other).any(|cell| {
                    let mut replies = free(own | other | cell).chain([0]);
                    replies.all(|reply| self.is_won(own | cell, other | reply, rounds - 1))
                })
    }

    /// ∃ has a variable for each cell, and ∀ the bits of a cell's number.
    fn encoded(&self) -> PrenexCircuit {
        let (mut prefix, mut circuit, mut rules) =
            (Prefix::default(), Circuit::default(), Vec::new());
        let (mut own, mut other) = (vec![Edge::FALSE; self.cells], vec![Edge::FALSE; self.cells]);
        for round in 0..self.rounds as u32 {
            let claims: Vec<Edge> =
                own.iter().map(|_| circuit.input(prefix.push(2 * round))).collect();
            let bits = [(); 3].map(|()| circuit.input(prefix.push(2 * round + 1)));
            for (cell, &claim) in claims.iter().enumerate() {
                for &excluded in claims[..cell].iter().chain([&other[cell]]) {
                    rules.push(!circuit.and([claim, excluded]));
                }
                own[cell] = circuit.or([own[cell], claim]);
                let named = (0..3).map(|bit| bits[bit].negate_if(cell >> bit & 1 == 0));
                let reply = circuit.and(named.chain([!own[cell]]));
                other[cell] = circuit.or([other[cell], reply]);
            }
        }
        let owned = |line: &u32| {
            circuit.and((0..self.cells).filter(|cell| line >> cell & 1 == 1).map(|cell| own[cell]))
        };
        let lines: Vec<Edge> = self.lines.iter().map(owned).collect();
        rules.push(circuit.or(lines));
        PrenexCircuit { output: circuit.and(rules), prefix, circuit }
    }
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
            assert_eq!(outcome.value, game.is_won(0, 0, game.rounds));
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
