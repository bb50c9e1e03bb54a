//! Lanes that take turns, as they do without threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::{Decided, Schedule};
use crate::engine::{Engine, Request};
use crate::instance::Body;
use crate::limits::{Budget, Instant, Limits, Stop};
use crate::logic::{Extent, Outcome};
use crate::portfolio::{self, Settings};
use crate::testing::claiming::Claiming;
use crate::testing::{assert_certified, dependent, for_seeds, tuned};

fn in_turns() -> Limits {
    tuned(&[("auto.turns", 1.0), ("auto.first_turn", 0.0), ("auto.first_try_steps", 0.0)])
}

/// Answers after so many steps in one turn.
fn work(steps: u64, budget: &Budget) -> Result<Decided, Stop> {
    (0..steps / 1000).try_for_each(|_| budget.spend(1000))?;
    Ok((Engine::Dll, Outcome::with_move(true, [])))
}

#[test]
fn a_lane_starts_anew_on_this_thread_until_its_turn_is_long_enough() {
    let (schedule, threads) = (Schedule::new(4, &in_turns()), Arc::new(Mutex::new(Vec::new())));
    let own = threads.clone();
    schedule.spawn("endless", 10.0, |budget, _| work(u64::MAX, budget));
    schedule.spawn("lane", 1.0, move |budget, _| {
        let mut threads = own.lock().unwrap();
        threads.push(std::thread::current().id());
        // However long its first turn is, that is too short.
        work(if threads.len() == 1 { u64::MAX } else { 10_000_000 }, budget)
    });
    assert!(schedule.finish().is_ok());
    let threads =
        Arc::into_inner(threads).expect("no lane outlives its race").into_inner().unwrap();
    assert!(threads.len() > 1 && threads.iter().all(|&it| it == std::thread::current().id()));
}

#[test]
fn a_lane_without_rivals_never_starts_anew() {
    let (schedule, starts) = (Schedule::new(1, &in_turns()), AtomicU64::new(0));
    schedule.spawn("lane", 1.0, move |budget, _| {
        assert_eq!(starts.fetch_add(1, Relaxed), 0);
        work(10_000_000, budget)
    });
    assert!(schedule.finish().is_ok());
}

#[test]
fn guests_and_inner_races_get_their_turns_and_end_them() {
    for winner in 0..3 {
        let steps = move |lane| if lane == winner { 3_000_000 } else { u64::MAX };
        let schedule = Schedule::new(1, &in_turns());
        schedule.spawn("lane", 1.0, move |budget, _| work(steps(0), budget));
        schedule.spawn("holder", 1.0, move |_, seat| {
            let start = |inner: Schedule| {
                inner.spawn("endless", 10.0, |budget, _| work(u64::MAX, budget));
                inner.spawn("inner", 10.0, move |budget, _| work(steps(1), budget));
            };
            seat.hold_race(start, &|| false)
        });
        schedule.run_here("guest", 1.0, |budget, _| work(steps(2), budget));
        assert!(schedule.finish().is_ok());
    }
}

#[test]
fn limits_end_the_turns() {
    let deadline = Some(Instant::now() + Duration::from_millis(30));
    let (late, full) =
        (Limits { deadline, ..in_turns() }, Limits { memory: Some(1), ..in_turns() });
    for (limits, stop) in [(late, Stop::Time), (full, Stop::Memory)] {
        let schedule = Schedule::new(1, &limits);
        (0..3).for_each(|_| schedule.spawn("lane", 1.0, |budget, _| work(u64::MAX, budget)));
        schedule.run_here("guest", 1.0, |budget, _| work(u64::MAX, budget));
        assert_eq!(schedule.finish().unwrap_err(), stop);
    }
}

#[test]
fn auto_wins_in_turns() {
    let request = Request { evidence: Extent::Strategy, seed: 0 };
    let settings = Settings { request, lemmas: true, ..Settings::for_move(1, 0) };
    for_seeds(150, |rng| {
        let game = Claiming::random(rng);
        let (qbf, limits) = (game.encoded(), in_turns());
        let (_, outcome) =
            portfolio::solve(&Body::Circuit(qbf.clone()), settings, &limits).unwrap();
        assert_eq!(outcome.value, game.value());
        assert_certified(&qbf, &outcome);

        let body = dependent::body(rng);
        let decided = portfolio::dependent::solve_then(&body, settings, &in_turns(), |it| it);
        dependent::assert_wins(&body.to_circuit(), &decided.unwrap().1, Extent::Strategy);
    });
}
