//! `auto`: a short first try, and then the race of all [`LANES`].

use std::collections::BTreeSet;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::{Mutex, PoisonError};

use super::form::{Form, Input};
use super::lanes::{LANES, Preparation, Row, Solver};
use super::schedule::Schedule;
use super::{Decided, Engine, Guest, Settings, cubes, tuning};
use crate::engine::Request;
use crate::instance::Body;
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{Cnf, PrenexCircuit};
use crate::preprocess::Preprocessor;

/// A larger number of threads is a way of saying "all", not a request to start that many.
const MAX_CORES: usize = 1024;

type Gates = Form<PrenexCircuit>;

/// What all lanes of a race know.
#[derive(Clone)]
struct Race {
    input: Input,
    gates: Gates,
    request: Request,
    schedule: Schedule,
    is_deep: bool,
}

fn cube_workers(threads: usize, limits: &Limits) -> Option<usize> {
    let useful = tuning::USEFUL_CORES.of(&Budget::new(limits.clone()));
    threads.min(MAX_CORES).checked_sub(useful).filter(|&spare| spare >= 2)
}

/// The lane that waits for the cubes counts as one of them.
pub(super) fn cores_for_lanes(threads: usize, limits: &Limits) -> usize {
    threads.min(MAX_CORES) + 1 - cube_workers(threads, limits).unwrap_or(1)
}

pub(super) fn solve(
    body: &Body,
    settings: Settings,
    guest: Option<Guest<'_>>,
    schedule: &Schedule,
    limits: &Limits,
) -> Result<Decided, Stop> {
    let request = settings.request;
    let (input, gates) = schedule.run_alone("gates", "done", |budget| {
        let input = Input::of(body, budget)?;
        let mut gates = input.gates(budget)?;
        if settings.preprocess != Some(false) {
            gates = gates.simplified(request.evidence, budget)?;
        }
        Ok((input, gates))
    })?;
    let first_try = schedule.run_alone("first-try", "answered", |budget| {
        let steps = tuning::FIRST_TRY_STEPS.of(budget);
        let attempt = || run("first-try", Solver::Abstraction, &gates, request, budget);
        budget.within(steps, attempt)?.ok_or(Stop::Spent("steps"))
    });
    match first_try {
        Err(Stop::Spent(_) | Stop::Fault) => {}
        ended => return ended,
    }

    let used = gates.used_vars();
    let levels = gates.prefix.vars().filter(|var| used[var.index()]).map(|v| gates.prefix.level(v));
    let budget = Budget::new(limits.clone());
    let is_deep = levels.collect::<BTreeSet<_>>().len() > tuning::SHALLOW_BLOCKS.of(&budget);
    let race = Race { input, gates, request, schedule: schedule.clone(), is_deep };
    let chosen = tuning::LANES.of(&budget);
    let rows = |form| {
        let is_on = |&(index, row): &(usize, &Row)| row.form == form && chosen >> index & 1 == 1;
        LANES.iter().enumerate().filter(is_on).map(|(_, &row)| row).collect::<Vec<_>>()
    };
    rows(Preparation::Gates).into_iter().for_each(|row| race.start(row, race.gates.clone()));
    if settings.preprocess != Some(false) {
        race.prepare_and_start(rows(Preparation::Preprocessed));
        race.prepare_and_start(rows(Preparation::Merged));
    }
    if let Some(workers) = cube_workers(settings.threads, limits) {
        let gates = race.gates.clone();
        schedule.spawn("cubes", 1.0, move |budget| on_cubes(&gates, workers, settings, budget));
    }
    if let Some(guest) = guest {
        schedule.run_here("guest", tuning::GUEST_SHARE.of(&budget), guest);
    }
    schedule.finish()
}

impl Race {
    fn share(&self, row: Row) -> f64 {
        row.shares[usize::from(self.is_deep)]
    }

    fn start(&self, row: Row, gates: Gates) {
        let request = self.request;
        let lane = move |budget: &Budget| run(row.name, row.solver, &gates, request, budget);
        self.schedule.spawn(row.name, self.share(row), lane);
    }

    /// The first of `rows` prepares their form, and then starts the others.
    fn prepare_and_start(&self, rows: Vec<Row>) {
        let Some(&first) = rows.first() else { return };
        let race = self.clone();
        self.schedule.spawn(first.name, self.share(first), move |budget| {
            log::debug!("{}: preparing its form", first.name);
            let gates = match race.prepare(first, budget)? {
                Break(decided) => return Ok(decided),
                Continue(gates) => gates,
            };
            rows[1..].iter().for_each(|&row| race.start(row, gates.clone()));
            run(first.name, first.solver, &gates, race.request, budget)
        });
    }

    fn prepare(&self, row: Row, budget: &Budget) -> Result<ControlFlow<Decided, Gates>, Stop> {
        match row.form {
            Preparation::Gates => Ok(Continue(self.gates.clone())),
            Preparation::Merged => self.merged(budget).map(Continue),
            Preparation::Preprocessed => {
                self.preprocessed(row, &self.input.clauses(budget)?, budget)
            }
        }
    }

    /// The cheap stage, a try as long as that took, and the expensive stages.
    fn preprocessed(
        &self,
        row: Row,
        clauses: &Form<Cnf>,
        budget: &Budget,
    ) -> Result<ControlFlow<Decided, Gates>, Stop> {
        let mut preprocessor = Preprocessor::new(clauses, self.request.evidence, budget)?;
        preprocessor.simplify()?;
        let short_try = || {
            let gates = clauses.preprocessed(preprocessor.result()).as_gates();
            run(row.name, row.solver, &gates, self.request, budget)
        };
        Ok(match budget.within(budget.steps(), short_try)? {
            Some(decided) => Break(decided),
            None => Continue(clauses.preprocessed(preprocessor.finish()?).recovered(budget)?),
        })
    }

    fn merged(&self, budget: &Budget) -> Result<Gates, Stop> {
        let Request { evidence, seed } = self.request;
        let merged = self.gates.merged(seed, budget)?.simplified(evidence, budget)?;
        let nodes = |qbf: &PrenexCircuit| qbf.circuit.cone(&[qbf.output]).len();
        if 100 * nodes(&merged) > tuning::MERGED_PERCENT.of(budget) * nodes(&self.gates) {
            return Err(Stop::Unfit("merging saves few gates"));
        }
        Ok(merged)
    }
}

fn run(
    lane: &str,
    solver: Solver,
    gates: &Gates,
    request: Request,
    budget: &Budget,
) -> Result<Decided, Stop> {
    log::debug!("{lane}: started on {}", gates.trimmed().0.summary());
    Ok((solver.engine(), gates.decide(|qbf| solver.solve(qbf, request, budget))?))
}

/// Names the engine that decided the last cube.
fn on_cubes(
    gates: &Gates,
    workers: usize,
    settings: Settings,
    budget: &Budget,
) -> Result<Decided, Stop> {
    let last = Mutex::new(Engine::Split);
    let on_one_core = |cube: &PrenexCircuit, limits: &Limits| {
        let (body, settings) = (Body::Circuit(cube.clone()), Settings { threads: 1, ..settings });
        let (engine, outcome) = super::solve(&body, settings, limits)?;
        *last.lock().unwrap_or_else(PoisonError::into_inner) = engine;
        Ok(outcome)
    };
    let outcome =
        gates.decide(|qbf| cubes::conquer(qbf, workers, settings.request, budget, on_one_core))?;
    Ok((last.into_inner().unwrap_or_else(PoisonError::into_inner), outcome))
}
