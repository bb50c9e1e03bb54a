//! `auto`: which engines run on which forms, and for what share of the time.
//!
//! No method wins on most families, and nearly every formula that a method solves at all it solves
//! soon. So many lanes get a share each; cheap features only shift the shares, and a lane that
//! cannot make progress gives up and leaves its share to the others.

use super::form::{Form, Input};
use super::schedule::Schedule;
use super::{Decided, Engine, Settings, cubes};
use crate::engine::bdd::Method;
use crate::engine::{Request, abstraction, bdd, cdcl, expansion};
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{Cnf, Evidence, Outcome, PrenexCircuit};
use crate::preprocess::Preprocessor;

/// Enough for formulas on which starting threads would be the larger part.
const FIRST_TRY_STEPS: u64 = 300_000;
/// Cores beyond this many work on cubes.
const USEFUL_CORES: usize = 8;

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
        (Lane::Bdd(Method::Search), if is_deep { 6.0 } else { 1.0 }),
        (Lane::Bdd(Method::Eliminate), 1.0),
        (Lane::Cdcl, 1.0),
    ]
}

const PREPROCESSING_SHARE: f64 = 3.0;
const ON_PREPROCESSED: [(Lane, f64); 2] = [(Lane::Abstraction, 2.0), (Lane::Expansion, 1.0)];

pub(super) fn solve(input: &Input, settings: Settings, budget: &Budget) -> Result<Decided, Stop> {
    let Settings { request, threads, preprocess, .. } = settings;
    let preprocess = preprocess.unwrap_or(true);
    let mut gates = input.gates(budget)?;
    if preprocess {
        gates = gates.simplified(request.evidence, budget)?;
    }
    let first_try = || Lane::Abstraction.run(&gates, request, budget);
    if let Some(decided) = budget.within(FIRST_TRY_STEPS, first_try)? {
        return Ok(decided);
    }

    let cube_workers = threads.checked_sub(USEFUL_CORES).filter(|&spare| spare >= 2);
    let schedule = Schedule::new(threads + 1 - cube_workers.unwrap_or(1), budget.limits());
    let used = gates.used_vars();
    let levels = gates.prefix.vars().filter(|var| used[var.index()]).map(|v| gates.prefix.level(v));
    let blocks = levels.collect::<std::collections::BTreeSet<_>>().len();
    spawn_all(&schedule, &on_gates(blocks), &gates, request);
    if preprocess {
        let input = input.clone();
        schedule.spawn(PREPROCESSING_SHARE, move |schedule, budget| {
            preprocess_and_spawn(&input.clauses(budget)?, request, schedule, budget)
        });
    }
    if let Some(workers) = cube_workers {
        let on_one_core = move |cube: &PrenexCircuit, limits: &Limits| {
            let (input, budget) =
                (Input::Gates(Form::new(cube.clone())), Budget::new(limits.clone()));
            Ok(solve(&input, Settings { threads: 1, ..settings }, &budget)?.1)
        };
        schedule.spawn(1.0, move |_, budget| {
            let conquer = |qbf: &_| cubes::conquer(qbf, workers, request, budget, on_one_core);
            Ok((Engine::Auto, gates.decide(conquer)?))
        });
    }
    schedule.finish()
}

fn spawn_all(
    schedule: &Schedule,
    lanes: &[(Lane, f64)],
    gates: &Form<PrenexCircuit>,
    request: Request,
) {
    for &(lane, share) in lanes {
        let gates = gates.clone();
        schedule.spawn(share, move |_, budget| lane.run(&gates, request, budget));
    }
}

/// The cheap stage, a short try, the expensive stages, and then lanes on the result.
fn preprocess_and_spawn(
    clauses: &Form<Cnf>,
    request: Request,
    schedule: &Schedule,
    budget: &Budget,
) -> Result<Decided, Stop> {
    let mut preprocessor = Preprocessor::new(clauses, request.evidence, budget)?;
    preprocessor.simplify()?;
    let simplified = clauses.preprocessed(preprocessor.result()).as_gates();
    let short_try = || Lane::Abstraction.run(&simplified, request, budget);
    if let Some(decided) = budget.within(budget.steps() / 4, short_try)? {
        return Ok(decided);
    }
    if request.evidence < Evidence::Strategy {
        preprocessor.expand()?;
    }
    preprocessor.consult_oracle()?;
    let gates = clauses.preprocessed(preprocessor.result()).recovered(budget)?;
    spawn_all(schedule, &ON_PREPROCESSED, &gates, request);
    Err(Stop::GaveUp)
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
