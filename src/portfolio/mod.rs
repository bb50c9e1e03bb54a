//! From a formula to its outcome: one named engine, or `auto`.

mod auto;
pub(crate) mod cubes;
mod form;
mod lanes;
mod named;
mod schedule;
#[cfg(test)]
mod tests;
pub(crate) mod tuning;

use crate::engine::Request;
use crate::instance::Body;
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{Cnf, Extent, Outcome};
use crate::proof::Proof;
use crate::tuning::Declaration;
use schedule::Schedule;

/// Every number that steers a search.
pub(crate) fn knobs() -> impl Iterator<Item = &'static Declaration> {
    let engines = crate::engine::KNOBS.iter().copied().flatten();
    tuning::KNOBS.iter().chain(engines).chain(crate::check::tuning::KNOBS)
}

/// An outcome, and the engine that found it.
pub(crate) type Decided = (Engine, Outcome);

/// A lane that the caller brings. It runs on the caller's thread.
pub(crate) type Guest<'a> = &'a mut dyn FnMut(&Budget) -> Result<Decided, Stop>;

/// A decision procedure.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
#[non_exhaustive]
pub enum Engine {
    /// Several engines, which share the time.
    #[default]
    Auto,
    /// Splitting with the ∃/∀ case table and the pure-literal lemma.
    Split,
    /// DLL on a prefix and clauses.
    Dll,
    /// Quantifier elimination on binary decision diagrams.
    Bdd,
    /// DLL with clause and cube learning.
    Cdcl,
    /// A SAT solver for each block, refined by cores.
    Abstraction,
    /// Expansion by counter-moves.
    Expansion,
    /// Splitting on whole moves, with a table of results and their reasons.
    Game,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) engine: Engine,
    /// `None` leaves it to the engine.
    pub(crate) preprocess: Option<bool>,
    pub(crate) threads: usize,
    /// Whether `split` and `dll` use the pure-literal lemma.
    pub(crate) pure_literals: bool,
    pub(crate) request: Request,
}

impl Settings {
    /// `auto`, asked for the first move.
    pub(crate) fn for_move(threads: usize, seed: u64) -> Settings {
        let request = Request { evidence: Extent::Move, seed };
        Settings { engine: Engine::Auto, preprocess: None, threads, pure_literals: true, request }
    }
}

/// Decides `body`, and tells which engine did. For a formula, the strategy is that of its prenex
/// form.
pub(crate) fn solve(body: &Body, settings: Settings, limits: &Limits) -> Result<Decided, Stop> {
    solve_then(body, settings, limits, |decided| decided)
}

/// The same, but `then` gets the result while the other lanes are still freeing their memory.
pub(crate) fn solve_then<T>(
    body: &Body,
    settings: Settings,
    limits: &Limits,
    then: impl FnOnce(Result<Decided, Stop>) -> T,
) -> T {
    let cores = match settings.engine {
        Engine::Auto => auto::cores_for_lanes(settings.threads, limits),
        _ => settings.threads,
    };
    let schedule = Schedule::new(cores, limits);
    let result = then(match settings.engine {
        Engine::Auto => auto::solve(body, settings, None, &schedule, limits),
        engine => schedule.run_alone(engine.name(), "answered", |budget| {
            Ok((engine, named::solve(body, settings, budget)?))
        }),
    });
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
    let schedule = Schedule::new(auto::cores_for_lanes(settings.threads, limits), limits);
    let result = auto::solve(body, settings, Some(guest), &schedule, limits);
    schedule.join();
    result
}

/// A Q-resolution proof for the clauses as they are, which only `dll` and `cdcl` can give.
pub(crate) fn prove(
    cnf: &Cnf,
    settings: Settings,
    limits: &Limits,
) -> Result<(Engine, Proof), Stop> {
    let engine = if settings.engine == Engine::Dll { Engine::Dll } else { Engine::Cdcl };
    let proof =
        Schedule::new(1, limits).run_alone(engine.name(), "answered", |budget| match engine {
            Engine::Dll => crate::engine::dll::prove(cnf, budget),
            _ => crate::engine::cdcl::prove(cnf, settings.request, budget),
        });
    Ok((engine, proof?))
}
