//! `auto`: the cheap thing first, and then the race of all [`LANES`].
//!
//! A small formula gets a short try before any thread is started. A large one with few universal
//! variables goes to the SAT solver as it was read, and the other forms are made only if that takes
//! about as long as making them would.

use std::collections::BTreeSet;
use std::convert::identity;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::form::{Form, Input, Prepared};
use super::lanes::{FIRST_TRY, LANES, Preparation, Row, VARIED};
use super::queue::Claim;
use super::schedule::{Decided, Schedule, Seat};
use super::{Settings, cubes, narrow, tuning};
use crate::engine::abstraction::clauses::{self, Blocks};
use crate::engine::{Call, Engine, Host, Request};
use crate::instance::Body;
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{Cnf, Names, PrenexCircuit};
use crate::preprocess::Preprocessor;

/// A larger number of threads is a way of saying "all", not a request to start that many.
const MAX_CORES: usize = 1024;

/// A lane that the caller brings. It runs on the caller's thread.
pub(crate) struct Guest<'a> {
    pub(crate) name: &'static str,
    pub(crate) share: f64,
    pub(crate) run: &'a mut dyn FnMut(&Budget) -> Result<Decided, Stop>,
}

/// What a race can have beside its formula.
#[derive(Default)]
pub(super) struct Extras<'a> {
    /// The words among them give lanes of their own.
    pub(super) names: Option<&'a Names>,
    pub(super) guest: Option<Guest<'a>>,
}

type Gates = Form<PrenexCircuit>;
type AsRead = (Form<Cnf>, Blocks);

/// What all lanes of a race know.
struct Race {
    input: Input,
    settings: Settings,
    /// The recovered gates and the simplified ones, once they are there.
    gates: OnceLock<[Gates; 2]>,
    rows: Vec<Row>,
    shallow_blocks: usize,
    is_small: bool,
    /// The head start of the clauses as they were read, or of the lanes for words.
    delay: f64,
}

fn cube_workers(threads: usize, limits: &Limits) -> Option<usize> {
    let useful = tuning::USEFUL_CORES.of(limits) + tuning::VARIED_CORES.of(limits);
    threads.min(MAX_CORES).checked_sub(useful).filter(|&spare| spare >= 2)
}

/// The lane that waits for the cubes counts as one of them.
fn cores_for_lanes(threads: usize, limits: &Limits) -> usize {
    threads.min(MAX_CORES) + 1 - cube_workers(threads, limits).unwrap_or(1)
}

/// Runs the race on cores of its own. `then` gets the result while the lanes that have lost are still
/// freeing their memory.
pub(super) fn solve_then<T>(
    body: &Body,
    settings: Settings,
    extras: Extras<'_>,
    limits: &Limits,
    then: impl FnOnce(Result<Decided, Stop>) -> T,
) -> T {
    let schedule = Schedule::new(cores_for_lanes(settings.threads, limits), limits);
    let result = then(run_race(body, settings, extras, &schedule, limits));
    schedule.join();
    result
}

fn run_race(
    body: &Body,
    settings: Settings,
    Extras { names, guest }: Extras<'_>,
    schedule: &Schedule,
    limits: &Limits,
) -> Result<Decided, Stop> {
    let budget = Budget::new(limits.clone());
    let (input, words) = Input::with_words(body, names, &budget)?;
    let narrowings = match &input {
        Input::Gates(gates) => narrow::lanes(gates, &words, &budget),
        Input::Clauses(_) => Vec::new(),
    };
    let head_start = narrowings.first().map_or(0.0, |(_, lane)| lane.head_start(&budget));
    let (race, as_read) = Race::new(input, settings, head_start, &budget);
    if race.is_small {
        schedule.run_alone("gates", "done", |budget, _| race.gates(budget))?;
        let attempt = |budget: &Budget, host: &dyn Host| race.first_try(budget, host);
        match schedule.run_alone(FIRST_TRY.name, "answered", attempt) {
            Err(Stop::Spent(_) | Stop::Fault) => {}
            ended => return ended,
        }
    }
    race.start(as_read, schedule, &budget);
    for (name, lane) in narrowings {
        schedule.spawn(name, tuning::NARROW_SHARE.of(&budget), move |budget, seat| {
            lane.run(budget, |qbf| solve_within(qbf, settings, seat, &|| false, budget))
        });
    }
    if let Some(Guest { name, share, run }) = guest {
        schedule.run_here(name, Claim { share, delay: race.delay - head_start }, |budget, _| {
            run(budget)
        });
    }
    schedule.finish()
}

/// `auto` on a formula that a lane has made, within the share of that lane. It gives up once the
/// answer `is_moot`.
pub(super) fn solve_within(
    qbf: PrenexCircuit,
    settings: Settings,
    seat: &Seat,
    is_moot: &dyn Fn() -> bool,
    budget: &Budget,
) -> Result<Decided, Stop> {
    let settings = Settings { threads: 1, ..settings };
    let (race, as_read) = Race::new(Input::Gates(Form::new(qbf)), settings, 0.0, budget);
    if race.is_small {
        match race.first_try(budget, seat) {
            Err(Stop::Spent(_)) => {}
            ended => return ended,
        }
    }
    let shares = race.rows.iter().map(|&row| race.claim(row).share).sum();
    seat.hold_race(shares, |inner| race.start(as_read, &inner, budget), is_moot)
}

impl Race {
    /// Also returns the clauses, if they are to be tried as they were read.
    fn new(
        input: Input,
        settings: Settings,
        delay: f64,
        budget: &Budget,
    ) -> (Arc<Race>, Option<AsRead>) {
        let is_small = input.size() <= tuning::SMALL_SIZE.of(budget);
        let as_read = match &input {
            Input::Clauses(cnf) => Blocks::of(cnf).map(|blocks| (cnf.clone(), blocks)),
            Input::Gates(_) => None,
        };
        let as_read =
            as_read.filter(|(_, blocks)| blocks.universals() <= tuning::FEW_UNIVERSALS.of(budget));
        let is_on = |&(index, row): &(usize, &Row)| {
            let is_allowed = settings.preprocess != Some(false)
                || !matches!(row.form, Preparation::Merged | Preparation::Preprocessed);
            is_allowed && tuning::LANES.of(budget) >> index & 1 == 1
        };
        let race = Race {
            rows: LANES.iter().enumerate().filter(is_on).map(|(_, &row)| row).collect(),
            shallow_blocks: tuning::SHALLOW_BLOCKS.of(budget),
            delay: if as_read.is_some() && !is_small {
                input.size() as f64 * tuning::HEAD_START.of(budget)
            } else {
                delay
            },
            gates: OnceLock::new(),
            is_small,
            input,
            settings,
        };
        (Arc::new(race), as_read)
    }

    fn first_try(&self, budget: &Budget, host: &dyn Host) -> Result<Decided, Stop> {
        let [_, gates] = self.gates(budget)?;
        let attempt = || run(FIRST_TRY, &gates.clone().into(), self.settings.call(budget, host));
        budget.within(tuning::FIRST_TRY_STEPS.of(budget), attempt)?.ok_or(Stop::Spent("steps"))
    }

    fn start(self: &Arc<Race>, as_read: Option<AsRead>, schedule: &Schedule, budget: &Budget) {
        if let Some((cnf, blocks)) = as_read {
            let share =
                if blocks.universals() == 0 { tuning::SAT_SHARE } else { tuning::AS_READ_SHARE };
            let request = self.settings.request;
            schedule.spawn("clauses", share.of(budget), move |budget, _| {
                log::debug!("clauses: started on {}", cnf.summary());
                Ok((Engine::Abstraction, clauses::solve(&cnf, &blocks, request, budget)?))
            });
        }
        self.prepare_and_start(Preparation::Simplified, schedule);
        self.prepare_and_start(Preparation::Preprocessed, schedule);
    }

    fn gates(&self, budget: &Budget) -> Result<&[Gates; 2], Stop> {
        if let Some(gates) = self.gates.get() {
            return Ok(gates);
        }
        let recovered = self.input.gates(budget)?;
        let simplified = match self.settings.preprocess {
            Some(false) => recovered.clone(),
            _ => recovered.simplified(self.settings.request.evidence, budget)?,
        };
        Ok(self.gates.get_or_init(|| [recovered, simplified]))
    }

    /// By the blocks that are left after recovery, as far as that has been done.
    fn claim(&self, row: Row) -> Claim {
        let blocks = self.gates.get().map_or(0, |[_, gates]| {
            let used = gates.used_vars();
            let levels = gates
                .prefix
                .vars()
                .filter(|var| used[var.index()])
                .map(|var| gates.prefix.level(var));
            levels.collect::<BTreeSet<_>>().len()
        });
        Claim { share: row.shares[usize::from(blocks > self.shallow_blocks)], delay: self.delay }
    }

    /// The first lane of `form` prepares it, and then starts the others and the forms made from it.
    fn prepare_and_start(self: &Arc<Race>, form: Preparation, schedule: &Schedule) {
        let rows: Vec<Row> = self.rows.iter().copied().filter(|row| row.form == form).collect();
        let Some(&first) =
            rows.first().or(LANES.first().filter(|_| form == Preparation::Simplified))
        else {
            return;
        };
        let (race, settings) = (Arc::clone(self), self.settings);
        schedule.spawn(first.name, self.claim(first), move |budget, host| {
            let schedule = host.schedule();
            log::debug!("{}: preparing its form", first.name);
            let prepared = match race.prepare(first, budget)? {
                Break(decided) => return Ok(decided),
                Continue(prepared) => prepared,
            };
            for &row in rows.iter().skip(1) {
                let prepared = prepared.clone();
                schedule.spawn(row.name, race.claim(row), move |budget, host| {
                    persist(row, &prepared, settings.call(budget, host))
                });
            }
            if form == Preparation::Simplified {
                race.prepare_and_start(Preparation::Recovered, schedule);
                race.prepare_and_start(Preparation::Merged, schedule);
                race.start_varied(&prepared, schedule, budget);
                race.start_cubes(prepared.gates.clone(), schedule, budget.limits());
            }
            drop(race);
            let row = *rows.first().ok_or(Stop::Unfit("it is switched off"))?;
            persist(row, &prepared, settings.call(budget, host))
        });
    }

    fn start_varied(&self, prepared: &Prepared, schedule: &Schedule, budget: &Budget) {
        let spare = self.settings.threads.saturating_sub(tuning::USEFUL_CORES.of(budget));
        let lanes = VARIED.iter().cycle().take(spare.min(tuning::VARIED_CORES.of(budget)));
        for (offset, &row) in (1..).zip(lanes) {
            let (prepared, mut settings) = (prepared.clone(), self.settings);
            let seed = settings.request.seed.wrapping_add(offset << 32);
            settings.request.seed = seed;
            schedule.spawn(row.name, self.claim(row), move |budget, host| {
                persist(row, &prepared.varied(seed, budget)?, settings.call(budget, host))
            });
        }
    }

    fn start_cubes(&self, gates: Gates, schedule: &Schedule, limits: &Limits) {
        let settings = self.settings;
        if let Some(workers) = cube_workers(settings.threads, limits) {
            schedule
                .spawn("cubes", 1.0, move |budget, _| on_cubes(&gates, workers, settings, budget));
        }
    }

    fn prepare(&self, row: Row, budget: &Budget) -> Result<ControlFlow<Decided, Prepared>, Stop> {
        let gates = match row.form {
            Preparation::Recovered => {
                let clauses = match &self.input {
                    Input::Clauses(clauses) => Some(clauses.clone()),
                    Input::Gates(_) => None,
                };
                return Ok(Continue(Prepared { gates: self.gates(budget)?[0].clone(), clauses }));
            }
            Preparation::Simplified => self.gates(budget)?[1].clone(),
            Preparation::Merged => self.merged(&self.gates(budget)?[1], budget)?,
            Preparation::Preprocessed => {
                return self.preprocessed(row, &self.input.clauses(budget)?, budget);
            }
        };
        Ok(Continue(gates.into()))
    }

    /// The cheap stage, a try as long as that took, and the expensive stages.
    fn preprocessed(
        &self,
        row: Row,
        clauses: &Form<Cnf>,
        budget: &Budget,
    ) -> Result<ControlFlow<Decided, Prepared>, Stop> {
        let request = self.settings.request;
        let mut preprocessor = Preprocessor::new(clauses, request.evidence, budget)?;
        preprocessor.simplify()?;
        let short_try = || {
            let gates = clauses.preprocessed(preprocessor.result()).as_gates();
            run(Row { name: row.name, ..FIRST_TRY }, &gates.into(), Call::new(request, budget))
        };
        if let Some(decided) = budget.within(budget.steps(), short_try)? {
            return Ok(Break(decided));
        }
        let clauses = clauses.preprocessed(preprocessor.finish()?);
        Ok(Continue(Prepared { gates: clauses.recovered(budget)?, clauses: Some(clauses) }))
    }

    fn merged(&self, gates: &Gates, budget: &Budget) -> Result<Gates, Stop> {
        let Request { evidence, seed } = self.settings.request;
        let merged = gates.merged(seed, budget)?.simplified(evidence, budget)?;
        let nodes = |qbf: &PrenexCircuit| qbf.circuit.cone(&[qbf.output]).len();
        if 100 * nodes(&merged) > tuning::MERGED_PERCENT.of(budget) * nodes(gates) {
            return Err(Stop::Unfit("merging saves few gates"));
        }
        Ok(merged)
    }
}

/// A lane that has spent its budget comes back with a larger one, for a smaller share. One that had
/// to give up its memory starts anew, on another path.
fn persist(row: Row, prepared: &Prepared, mut call: Call<'_>) -> Result<Decided, Stop> {
    let (Call { budget, host, .. }, mut returns, mut fresh_starts) = (call, 0, 0);
    let mut result = run(row, prepared, call);
    loop {
        match result {
            Err(stop @ Stop::Spent(_)) if returns < tuning::RETURNS.of(budget) => {
                log::debug!("{}: {stop}, and tries again", row.name);
                returns += 1;
                call.allowance *= 4;
                host.promise(0.25 / f64::from(returns));
                result = run(row, prepared, call);
            }
            Err(Stop::Memory) if fresh_starts < tuning::FRESH_STARTS.of(budget) => {
                log::debug!("{}: has given up its memory, and starts anew", row.name);
                fresh_starts += 1;
                call.request.seed = call.request.seed.wrapping_add(1);
                budget.have_shed(0);
                host.promise(1.0 / f64::from(1 + fresh_starts));
                let varied = prepared.varied(call.request.seed, budget);
                result = varied.and_then(|varied| run(row, &varied, call));
            }
            ended => return ended,
        }
    }
}

fn run(row: Row, prepared: &Prepared, call: Call<'_>) -> Result<Decided, Stop> {
    log::debug!("{}: started on {}", row.name, prepared.gates.trimmed().0.summary());
    Ok((row.engine, prepared.decide(row.solve, call)?))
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
        let (engine, outcome) = solve_then(&body, settings, Extras::default(), limits, identity)?;
        *last.lock().unwrap_or_else(PoisonError::into_inner) = engine;
        Ok(outcome)
    };
    let outcome =
        gates.decide(|qbf| cubes::conquer(qbf, workers, settings.request, budget, on_one_core))?;
    Ok((last.into_inner().unwrap_or_else(PoisonError::into_inner), outcome))
}
