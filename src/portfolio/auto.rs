//! `auto`: which engines run on which forms, and for what share of the time.
//!
//! No method wins on most families, and nearly every formula that a method solves at all it solves
//! soon. So many lanes get a share each; cheap features only shift the shares, and a lane that
//! cannot make progress gives up and leaves its share to the others.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use super::form::{Form, Input};
use super::schedule::Schedule;
use super::{Decided, Engine, Settings, cubes};
use crate::engine::bdd::Method;
use crate::engine::{Request, abstraction, bdd, cdcl, expansion};
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{Cnf, Outcome, PrenexCircuit};
use crate::preprocess::Preprocessor;

/// Enough for formulas on which starting threads would be the larger part.
const FIRST_TRY_STEPS: u64 = 300_000;
/// Cores beyond this many work on cubes.
const USEFUL_CORES: usize = 8;
/// A larger number of threads is a way of saying "all", not a request to start that many.
const MAX_CORES: usize = 1024;

#[derive(Clone, Copy)]
enum Lane {
    Abstraction,
    Expansion,
    Cdcl,
    Bdd(Method),
}

/// The lanes on the circuit, with their shares.
fn on_gates(blocks: usize) -> [(Lane, f64); 5] {
    let is_deep = blocks > 3;
    [
        (Lane::Abstraction, 3.0),
        (Lane::Expansion, if is_deep { 1.0 } else { 4.0 }),
        (Lane::Bdd(Method::Search), if is_deep { 8.0 } else { 1.0 }),
        (Lane::Bdd(Method::Eliminate), 1.0),
        (Lane::Cdcl, 1.0),
    ]
}

/// Expansion, once equivalent gates are merged.
const MERGED_SHARE: f64 = 1.5;
/// Preprocessing of clauses, and then abstraction.
const PREPROCESSED_SHARE: f64 = 3.0;
/// Expansion, once the clauses are preprocessed.
const PREPROCESSED_EXPANSION_SHARE: f64 = 1.5;

pub(super) fn solve(input: &Input, settings: Settings, budget: &Budget) -> Result<Decided, Stop> {
    let mut gates = input.gates(budget)?;
    if settings.preprocess != Some(false) {
        gates = gates.simplified(settings.request.evidence, budget)?;
    }
    let first_try = || Lane::Abstraction.run(&gates, settings.request, budget);
    match budget.within(FIRST_TRY_STEPS, first_try)? {
        Some(decided) => Ok(decided),
        None => race(input, gates, settings, budget.limits()),
    }
}

/// Runs all lanes until one answers. `gates` is a form of `input`.
pub(super) fn race(
    input: &Input,
    gates: Form<PrenexCircuit>,
    settings: Settings,
    limits: &Limits,
) -> Result<Decided, Stop> {
    let Settings { request, threads, preprocess, .. } = settings;
    let threads = threads.min(MAX_CORES);
    let cube_workers = threads.checked_sub(USEFUL_CORES).filter(|&spare| spare >= 2);
    let schedule = Schedule::new(threads + 1 - cube_workers.unwrap_or(1), limits);
    let used = gates.used_vars();
    let levels = gates.prefix.vars().filter(|var| used[var.index()]).map(|v| gates.prefix.level(v));
    for (lane, share) in on_gates(levels.collect::<BTreeSet<_>>().len()) {
        let gates = gates.clone();
        schedule.spawn(share, move |budget| lane.run(&gates, request, budget));
    }
    if preprocess != Some(false) {
        let (input, gates, others) = (input.clone(), gates.clone(), schedule.clone());
        schedule.spawn(PREPROCESSED_SHARE, move |budget| {
            on_preprocessed(&input.clauses(budget)?, request, &others, budget)
        });
        schedule.spawn(MERGED_SHARE, move |budget| on_merged(&gates, request, budget));
    }
    if let Some(workers) = cube_workers {
        schedule.spawn(1.0, move |budget| on_cubes(&gates, workers, settings, budget));
    }
    schedule.finish()
}

/// The cheap stage, a try as long as that took, the expensive stages, and the real attempts.
fn on_preprocessed(
    clauses: &Form<Cnf>,
    request: Request,
    schedule: &Schedule,
    budget: &Budget,
) -> Result<Decided, Stop> {
    let mut preprocessor = Preprocessor::new(clauses, request.evidence, budget)?;
    preprocessor.simplify()?;
    let short_try = || {
        Lane::Abstraction.run(
            &clauses.preprocessed(preprocessor.result()).as_gates(),
            request,
            budget,
        )
    };
    if let Some(decided) = budget.within(budget.steps(), short_try)? {
        return Ok(decided);
    }
    let gates = clauses.preprocessed(preprocessor.finish()?).recovered(budget)?;
    let same = gates.clone();
    schedule.spawn(PREPROCESSED_EXPANSION_SHARE, move |budget| {
        Lane::Expansion.run(&same, request, budget)
    });
    Lane::Abstraction.run(&gates, request, budget)
}

fn on_merged(
    gates: &Form<PrenexCircuit>,
    request: Request,
    budget: &Budget,
) -> Result<Decided, Stop> {
    let merged = gates.merged(budget)?.simplified(request.evidence, budget)?;
    let nodes = |qbf: &PrenexCircuit| qbf.circuit.cone(&[qbf.output]).len();
    if 100 * nodes(&merged) > 97 * nodes(gates) {
        return Err(Stop::Unfit("merging saves little"));
    }
    Lane::Expansion.run(&merged, request, budget)
}

/// Names the engine that decided the last cube.
fn on_cubes(
    gates: &Form<PrenexCircuit>,
    workers: usize,
    settings: Settings,
    budget: &Budget,
) -> Result<Decided, Stop> {
    let last = Mutex::new(Engine::Split);
    let on_one_core = |cube: &PrenexCircuit, limits: &Limits| {
        let (input, budget) = (Input::Gates(Form::new(cube.clone())), Budget::new(limits.clone()));
        let (engine, outcome) = solve(&input, Settings { threads: 1, ..settings }, &budget)?;
        *last.lock().unwrap_or_else(PoisonError::into_inner) = engine;
        Ok(outcome)
    };
    let outcome =
        gates.decide(|qbf| cubes::conquer(qbf, workers, settings.request, budget, on_one_core))?;
    Ok((last.into_inner().unwrap_or_else(PoisonError::into_inner), outcome))
}

impl Lane {
    fn run(
        self,
        gates: &Form<PrenexCircuit>,
        request: Request,
        budget: &Budget,
    ) -> Result<Decided, Stop> {
        let solve = |qbf: &PrenexCircuit| -> Result<Outcome, Stop> {
            match self {
                Lane::Abstraction => abstraction::solve(qbf, request, budget),
                Lane::Expansion => expansion::solve(qbf, request, budget),
                Lane::Cdcl => cdcl::solve_circuit(qbf, request, budget),
                Lane::Bdd(method) => bdd::solve(qbf, method, request, budget),
            }
        };
        let engine = match self {
            Lane::Abstraction => Engine::Abstraction,
            Lane::Expansion => Engine::Expansion,
            Lane::Cdcl => Engine::Cdcl,
            Lane::Bdd(_) => Engine::Bdd,
        };
        Ok((engine, gates.decide(solve)?))
    }
}
