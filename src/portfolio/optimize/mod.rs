//! The cheapest winning first move.
//!
//! Each lane asks again and again for a winning move under conditions on the cost. Those only narrow
//! the first player's choice, so all that a `WarmSearch` has learned of the opponent stays true. Some
//! lanes come from above, by `descent`, and some from below, by `cores`. One more runs `auto` anew for
//! each bound, for the formulas that only other engines decide.

mod cores;
mod descent;
mod search;

use std::sync::Arc;

use super::auto::solve_within;
use super::schedule::{Decided, Schedule, Seat};
use super::{Settings, named, tuning};
use crate::engine::{Engine, Request};
use crate::instance::Body;
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{Circuit, Extent, Outcome, PrenexCircuit};
pub(crate) use search::{Found, Problem};
use search::{Report, Search};

#[derive(Clone, Copy)]
enum Method {
    Descent,
    Cores,
}

/// The lanes that keep what they have learned.
const WARM: [(&str, Engine, Method); 4] = [
    ("abstraction-cores", Engine::Abstraction, Method::Cores),
    ("expansion-descent", Engine::Expansion, Method::Descent),
    ("expansion-cores", Engine::Expansion, Method::Cores),
    ("abstraction-descent", Engine::Abstraction, Method::Descent),
];

/// The best move found, and the engine that ended the search or what stopped it. `report` gets each
/// better move.
pub(crate) fn minimize(
    problem: Problem,
    settings: Settings,
    limits: &Limits,
    report: Report,
) -> (Option<Found>, Result<Engine, Stop>) {
    let request = Request { evidence: Extent::Move, ..settings.request };
    let settings = Settings { request, ..settings };
    let search = match Search::new(problem, settings, report, &Budget::new(limits.clone())) {
        Ok(search) => Arc::new(search),
        Err(stop) => return (None, Err(stop)),
    };
    let (schedule, is_auto) =
        (Schedule::new(settings.threads, limits), settings.engine == Engine::Auto);
    let is_on = |index: usize| tuning::COST_LANES.of(limits) >> index & 1 == 1;
    let mut has_lane = false;
    for (index, (name, engine, method)) in WARM.into_iter().enumerate() {
        if !is_on(index) || !is_auto && engine != settings.engine {
            continue;
        }
        let (search, open) = (Arc::clone(&search), engine.procedure().and_then(|it| it.open));
        has_lane = true;
        schedule.spawn(name, tuning::WARM_SHARE.of(limits), move |budget, seat| {
            let mut warm = open.expect("the engine has a warm search")(&search.gates, budget)?;
            match method {
                Method::Cores => cores::run(&search, engine, &mut *warm, seat, budget),
                Method::Descent => descent::run(&search, seat, budget, |circuit, condition, _| {
                    let first_move = warm.first_move(circuit, &[condition])?;
                    Ok((engine, first_move.unwrap_or_else(|_| Outcome::with_move(false, []))))
                }),
            }
        });
    }
    if !has_lane || is_auto && is_on(WARM.len()) {
        let search = Arc::clone(&search);
        schedule.spawn("fresh", tuning::FRESH_SHARE.of(limits), move |budget, seat| {
            descent::run(&search, seat, budget, |circuit, condition, is_moot| {
                budget.spend(4 * (search.gates.circuit.size() + circuit.size()))?;
                let mut qbf = PrenexCircuit::clone(&search.gates);
                let condition = qbf.circuit.import(circuit, &[condition], Circuit::input)[0];
                qbf.output = qbf.circuit.and([qbf.output, condition]);
                decide_anew(qbf, settings, seat, is_moot, budget)
            })
        });
    }
    let ending = schedule.finish().map(|(engine, _)| engine);
    schedule.join();
    let best = search.bounds().best.take();
    (best, ending)
}

fn decide_anew(
    qbf: PrenexCircuit,
    settings: Settings,
    seat: &Seat,
    is_moot: &dyn Fn() -> bool,
    budget: &Budget,
) -> Result<Decided, Stop> {
    let Some(procedure) = settings.engine.procedure() else {
        return solve_within(qbf, settings, seat, is_moot, budget);
    };
    let call = settings.call(budget, seat);
    Ok((settings.engine, named::solve(&Body::Circuit(qbf), procedure, settings, call)?))
}
