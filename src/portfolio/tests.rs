use std::time::Duration;

use super::*;
use crate::engine::Request;
use crate::limits::Budget;
use crate::logic::{Extent, Outcome, PrenexCircuit};
use crate::stats::Counter;
use crate::testing::claiming::Claiming;
use crate::testing::{ALL_LEMMAS, assert_certified, brute, for_seeds, random, tuned};

fn settings(engine: Engine, rng: &mut fastrand::Rng) -> Settings {
    let evidence = [Extent::Value, Extent::Move, Extent::Strategy][rng.usize(..3)];
    let request = Request { evidence, seed: rng.u64(..) };
    let threads = [1, 2, 3, 12, 20][rng.usize(..5)];
    Settings {
        engine,
        preprocess: Some(rng.u32(..4) > 0),
        threads,
        pure_literals: true,
        lemmas: evidence == Extent::Strategy,
        request,
    }
}

fn random_bodies(rng: &mut fastrand::Rng) -> [(PrenexCircuit, Body); 2] {
    let (cnf, qbf) = (random::cnf(rng, 11), random::circuit(rng, 9));
    [((&cnf).into(), Body::Cnf(cnf)), (qbf.clone(), Body::Circuit(qbf))]
}

#[test]
fn every_engine_wins_in_the_terms_of_the_input() {
    for_seeds(300, |rng| {
        for (qbf, body) in random_bodies(rng) {
            for &engine in Engine::ALL {
                let settings = settings(engine, rng);
                let (_, outcome) = solve(&body, settings, &tuned(&[ALL_LEMMAS])).unwrap();
                brute::assert_wins(&qbf, &outcome, settings.request.evidence);
            }
        }
    });
}

#[test]
fn each_lane_wins_in_the_terms_of_the_input() {
    for_seeds(600, |rng| {
        for (qbf, body) in random_bodies(rng) {
            let (settings, mut limits) = (settings(Engine::Auto, rng), tuned(&[ALL_LEMMAS]));
            let knob = |name| tuning::KNOBS.iter().find(|knob| knob.name == name).unwrap();
            limits.tuning.set(knob("FIRST_TRY_STEPS"), 0.0);
            limits.tuning.set(knob("LANES"), (1 << rng.usize(..lanes::LANES.len())).into());
            limits.tuning.set(knob("SMALL_SIZE"), if rng.bool() { 0.0 } else { 1e5 });
            match solve(&body, settings, &limits) {
                Ok((_, outcome)) => brute::assert_wins(&qbf, &outcome, settings.request.evidence),
                Err(stop) => assert!(stop.gave_up()),
            }
        }
    });
}

#[test]
fn a_lane_does_not_repeat_one_that_another_worker_runs() {
    let body = Body::Circuit(random::circuit(&mut fastrand::Rng::with_seed(1), 9));
    let bit = |name| 1 << lanes::LANES.iter().position(|row| row.name == name).unwrap();
    let is_solved = |elsewhere: u32| {
        let settings = settings(Engine::Auto, &mut fastrand::Rng::with_seed(1));
        let mut limits = Limits::default();
        limits.tuning.set(&tuning::UNLISTED_LANES.declaration, 0.0);
        limits.tuning.set(&tuning::LANES.declaration, bit("cdcl").into());
        limits.tuning.set(&tuning::LANES_ELSEWHERE.declaration, elsewhere.into());
        // Without simplification, both forms are the same.
        solve(&body, Settings { preprocess: Some(false), threads: 1, ..settings }, &limits).is_ok()
    };
    assert!(is_solved(bit("game")));
    assert!(!is_solved(bit("plain-cdcl")));
}

#[test]
fn several_searchers_win_a_game_together() {
    let (mut helped, mut informed) = (0, 0);
    for_seeds(400, |rng| {
        let game = Claiming::random(rng);
        let posted = [0.0, 300.0, 3000.0][rng.usize(..3)];
        let limits = tuned(&[
            ("game.lone_steps", 0.0),
            ("game.marked_steps", 0.0),
            ("game.posted_steps", posted),
            ("game.most_moves", [2.0, 64.0][rng.usize(..2)]),
        ]);
        let request = Request { evidence: Extent::Strategy, seed: 0 };
        let settings = Settings {
            threads: rng.usize(2..5),
            preprocess: Some(false),
            request,
            ..settings(Engine::Game, rng)
        };
        let qbf = game.encoded();
        let (_, outcome) = solve(&Body::Circuit(qbf.clone()), settings, &limits).unwrap();
        assert_eq!(outcome.value, game.value());
        assert_certified(&qbf, &outcome);
        helped += usize::from(limits.stats.lanes().iter().any(|lane| lane.name() == "helpers"));
        informed += usize::from(limits.stats.get(Counter::SharedResults) > 0);
    });
    assert!(helped > 100 && informed > 0, "{helped} {informed}");
}

#[test]
fn a_lane_that_sheds_its_memory_goes_on() {
    let schedule = Schedule::new(1, &Limits { memory: Some(1), ..Limits::default() });
    schedule.spawn("lane", 1.0, |budget, _| {
        assert_eq!(spin(budget, 10).unwrap_err(), Stop::Memory);
        assert_eq!(budget.spend(1 << 20), Err(Stop::Memory));
        budget.have_shed(0);
        budget.spend(1 << 20)?;
        Ok((Engine::Game, Outcome::with_move(true, [])))
    });
    assert_eq!(schedule.finish().unwrap().0, Engine::Game);
}

fn spin(budget: &Budget, bytes: usize) -> Result<Decided, Stop> {
    budget.hold(bytes);
    loop {
        budget.spend(1000)?;
    }
}

#[test]
fn an_endless_lane_leaves_the_others_their_turn() {
    let schedule = Schedule::new(1, &Limits::default());
    schedule.spawn("endless", 100.0, |budget, _| spin(budget, 0));
    schedule.spawn("lane", 1.0, |_, _| Ok((Engine::Dll, Outcome::with_move(true, []))));
    assert_eq!(schedule.finish().unwrap().0, Engine::Dll);
}

#[test]
fn the_hungriest_lane_is_dropped_first() {
    let schedule = Schedule::new(1, &Limits { memory: Some(1), ..Limits::default() });
    let (sender, dropped) = std::sync::mpsc::channel();
    let (start, started) = std::sync::mpsc::channel();
    // Holds the core until both lanes are seated.
    schedule.spawn("lane", 1.0, move |_, _| Err(started.recv().unwrap()));
    for bytes in [1 << 30, 10] {
        let sender = sender.clone();
        schedule.spawn("lane", 1.0, move |budget, _| {
            spin(budget, bytes).inspect_err(|_| sender.send(bytes).unwrap())
        });
    }
    start.send(Stop::Spent("lanes")).unwrap();
    assert_eq!(schedule.finish().unwrap_err(), Stop::Memory);
    assert_eq!(dropped.try_iter().collect::<Vec<_>>(), [1 << 30, 10]);
}

#[test]
fn the_deadline_ends_all_lanes() {
    let deadline = Some(std::time::Instant::now() + Duration::from_millis(50));
    let schedule = Schedule::new(2, &Limits { deadline, ..Limits::default() });
    (0..5).for_each(|_| schedule.spawn("lane", 1.0, |budget, _| spin(budget, 0)));
    assert_eq!(schedule.finish().unwrap_err(), Stop::Time);
}

fn with_a_broken_lane(schedule: &Schedule) -> Result<Decided, Stop> {
    schedule.spawn("broken", 1.0, |_, _| panic!("the trail is torn"));
    schedule.spawn("sound", 1.0, |_, _| Ok((Engine::Dll, Outcome::with_move(true, []))));
    let result = schedule.finish();
    schedule.join();
    result
}

#[test]
#[should_panic = "the trail is torn"]
fn a_panic_in_a_lane_fails_a_test() {
    let _ = with_a_broken_lane(&Schedule::new(1, &Limits::default()));
}

#[test]
fn a_release_reports_a_panic_and_goes_on() {
    let limits = Limits::default();
    let decided = with_a_broken_lane(&Schedule::surviving_panics(true, 1, &limits));
    assert_eq!(decided.unwrap().0, Engine::Dll);
    let lanes = limits.stats.lanes();
    let reports: Vec<_> = lanes.iter().map(|l| (l.name(), l.status(), l.panic())).collect();
    assert_eq!(
        reports,
        [("broken", "panicked", Some("the trail is torn")), ("sound", "answered", None)]
    );

    let alone = Schedule::surviving_panics(true, 1, &limits);
    assert_eq!(alone.run_alone::<()>("named", "", |_, _| panic!("torn")), Err(Stop::Fault));
}
