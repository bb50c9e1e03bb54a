//! From a formula to its outcome: one named engine, or `auto`.

mod auto;
pub(crate) mod cubes;
pub(crate) mod dependent;
mod form;
mod lanes;
mod named;
mod narrow;
pub(crate) mod optimize;
mod schedule;
mod settings;
pub(crate) mod terms;
#[cfg(test)]
mod tests;
pub(crate) mod tuning;
mod weights;

pub(crate) use auto::Guest;
pub(crate) use settings::Settings;

use crate::engine::Engine;
use crate::instance::Body;
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{Cnf, Names, Outcome};
use crate::proof::Proof;
use auto::Extras;
use schedule::{Decided, Schedule};

/// Decides `body`, and tells which engine did. For a formula, the strategy is that of its prenex
/// form.
pub(crate) fn solve(body: &Body, settings: Settings, limits: &Limits) -> Result<Decided, Stop> {
    solve_then(body, None, settings, limits, |decided| decided)
}

/// The same, but `then` gets the result while the other lanes are still freeing their memory. If
/// `names` have words, `auto` makes use of that.
pub(crate) fn solve_then<T>(
    body: &Body,
    names: Option<&Names>,
    settings: Settings,
    limits: &Limits,
    then: impl FnOnce(Result<Decided, Stop>) -> T,
) -> T {
    let engine = settings.engine;
    let Some(procedure) = engine.procedure() else {
        return auto::solve_then(body, settings, Extras { names, guest: None }, limits, then);
    };
    let schedule = Schedule::new(settings.threads, limits);
    let result = then(schedule.run_alone(engine.name(), "answered", |budget, host| {
        Ok((engine, named::solve(body, procedure, settings, settings.call(budget, host))?))
    }));
    schedule.join();
    result
}

/// `auto`, with `guest` as one more lane.
pub(crate) fn solve_beside(
    body: &Body,
    settings: Settings,
    guest: Guest<'_>,
    limits: &Limits,
) -> Result<Decided, Stop> {
    let extras = Extras { names: None, guest: Some(guest) };
    auto::solve_then(body, settings, extras, limits, |decided| decided)
}

/// The outcome of the first of the named `lanes` that has one. They get equal shares.
pub(crate) fn first_of(
    lanes: impl Iterator<
        Item = (&'static str, impl Fn(&Budget) -> Result<Outcome, Stop> + Send + 'static),
    >,
    threads: usize,
    limits: &Limits,
) -> Result<Outcome, Stop> {
    let schedule = Schedule::new(threads, limits);
    for (name, lane) in lanes {
        schedule.spawn(name, 1.0, move |budget, _| Ok((Engine::Auto, lane(budget)?)));
    }
    let decided = schedule.finish();
    schedule.join();
    Ok(decided?.1)
}

/// A Q-resolution proof for the clauses as they are. `None` if the engine gives no proofs.
pub(crate) fn prove(
    cnf: &Cnf,
    settings: Settings,
    limits: &Limits,
) -> Option<Result<(Engine, Proof), Stop>> {
    let engine = if settings.engine == Engine::Auto { Engine::Cdcl } else { settings.engine };
    let prove = engine.procedure()?.prove?;
    Some(Schedule::new(1, limits).run_alone(engine.name(), "answered", |budget, host| {
        Ok((engine, prove(cnf, settings.call(budget, host))?))
    }))
}
