use std::cell::Cell;
use std::rc::Rc;
use std::time::Instant;

use fastrand::Rng;

use super::*;
use crate::generate::Family;
use crate::limits::{Budget, Limits, Pacer};
use crate::logic::Edge;
use crate::stats::Counter;
use crate::testing::claiming::Claiming;
use crate::testing::{assert_certified, assert_engine_wins, brute, call, for_seeds, tuned};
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
            let outcome = solve(&qbf, call(Extent::Strategy, &budget)).unwrap();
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
        let outcome = budget.within(1 << 28, || solve(&qbf, call(Extent::Move, &budget)));
        assert_eq!(outcome.unwrap().map(|outcome| outcome.value), Family::Nim.answer(stones));
    }
}

/// Finds the memory full at every other look, as long as the search holds some.
#[derive(Default)]
struct Squeezing(Cell<bool>);

impl Pacer for Squeezing {
    fn pause(&self, _: Instant, bytes: usize, _: &Limits) -> Result<(), Stop> {
        let is_full = bytes > 0 && !self.0.replace(false);
        if is_full { Err(Stop::Memory) } else { Ok(()) }
    }

    fn readmit(&self) {
        self.0.set(true);
    }
}

#[test]
fn a_search_that_sheds_its_table_still_wins() {
    let limits = tuned(&[("game.least_shed_bytes", 0.0), ("game.first_restart", 200.0)]);
    let mut shed = 0;
    for_seeds(300, |rng| {
        let (game, before) = (Claiming::random(rng), limits.stats.get(Counter::ShedTables));
        let (qbf, budget) =
            (game.encoded(), Budget::paced(limits.clone(), Rc::new(Squeezing::default())));
        match solve(&qbf, call(Extent::Strategy, &budget)) {
            Ok(outcome) => {
                assert_eq!(outcome.value, game.value());
                assert_certified(&qbf, &outcome);
                shed += usize::from(limits.stats.get(Counter::ShedTables) > before);
            }
            // Building the strategy has nothing to shed.
            Err(stop) => assert_eq!(stop, Stop::Memory),
        }
    });
    assert!(shed > 50, "{shed}");
}

/// Two searchers on one thread, so that the second is sure to get what the first has posted.
#[test]
fn posted_results_spare_another_searcher_its_work() {
    let (mut alone, mut informed) = (0, 0);
    let limits = tuned(&[("game.posted_steps", 0.0), ("game.marked_steps", 1e14)]);
    for_seeds(100, |rng| {
        let game = Claiming::random(rng);
        let budgets = [(); 2].map(|()| Budget::new(limits.clone()));
        let team = Team::new(Machine::of(&game.encoded(), &Budget::unlimited()).unwrap(), 0, 2);
        let mut searches = budgets.each_ref().map(|budget| Search::new(&team, &NoHost, budget));
        for search in &mut searches {
            if !team.machine.layers.is_empty() {
                assert_eq!(search.walk_once().unwrap().unwrap().winner.goal(), game.value());
            }
        }
        alone += budgets[0].steps();
        informed += budgets[1].steps();
    });
    assert!(limits.stats.get(Counter::SharedResults) > 1000);
    assert!(4 * informed < alone, "{informed} of {alone} steps");
}

#[test]
fn results_spare_another_process_its_work_if_they_fit_its_machine() {
    let limits = tuned(&[("game.game_turns", 0.0), ("game.late_part", 1.0)]);
    let (mut alone, mut informed) = (0, 0);
    for_seeds(100, |rng| {
        let game = Claiming::random(rng);
        let search = |given: &[Results]| {
            let budget = Budget::new(limits.clone());
            let mut opening = Opening::of(&game.encoded(), &budget).unwrap()?;
            opening.exchange(&Vec::from_iter(given.iter().cloned().map(Arc::new)), Some(0));
            let before = budget.steps();
            let value = opening.with_guide(&budget, |it| it.decide(&Position::default(), 1 << 40));
            assert_eq!(value, Ok(Some(game.value())));
            Some((budget.steps() - before, opening.take_results()))
        };
        let Some((steps, Some(results))) = search(&[]) else { return };
        let foreign = Results { machine: !results.machine, ..results.clone() };
        let nonsense = Results { entries: vec![!0; 100], ..results.clone() };
        let too_wide = Results { entries: [0, !0, 0, 0].into(), ..results.clone() };
        assert_eq!(search(&[foreign, nonsense, too_wide]).unwrap().0, steps);
        (alone, informed) = (alone + steps, informed + search(&[results]).unwrap().0);
    });
    assert!(4 * informed < alone, "{informed} of {alone} steps");
}
