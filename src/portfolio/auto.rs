//! `auto`: the cheap thing first, and then the race of all [`LANES`].
//!
//! A small formula gets a short try before any thread is started. A large one with few universal
//! variables goes to the SAT solver as it was read, and the other forms are made only if that takes
//! about as long as making them would.

use std::convert::identity;
use std::sync::{Arc, OnceLock};

use super::cubes::{Plan, Worker, conquer};
use super::form::{Form, Input, Prepared};
use super::lanes::{FIRST_TRY, LANES, Preparation, Row, VARIED};
use super::schedule::{Claim, Decided, Schedule, Seat, Weight};
use super::weights::{self, Features, Structure, Watch};
use super::{Settings, narrow, tuning};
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
/// Makes a form from the gates of the given structure, and starts its lanes. It may answer on the way.
type Maker = fn(&Race, &Structure, &Seat, &Budget) -> Result<Option<Decided>, Stop>;
type AsRead = (Form<Cnf>, Blocks);

/// What all lanes of a race know.
struct Race {
    input: Input,
    settings: Settings,
    /// The recovered gates and the simplified ones, once they are there.
    gates: OnceLock<[Gates; 2]>,
    rows: Vec<Row>,
    /// Those that other workers run on the same formula.
    elsewhere: Vec<Row>,
    is_small: bool,
    /// The head start of the clauses as they were read, or of the lanes for words.
    delay: f64,
}

fn has_unlisted_lanes(budget: &Budget) -> bool {
    tuning::UNLISTED_LANES.of(budget) == 1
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
        Input::Gates(gates) if has_unlisted_lanes(&budget) => narrow::lanes(gates, &words, &budget),
        _ => Vec::new(),
    };
    let head_start = narrowings.first().map_or(0.0, |(_, lane)| lane.head_start(&budget));
    let (race, as_read) = Race::new(input, settings, head_start, &budget);
    if race.is_small && has_unlisted_lanes(&budget) {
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
    let settings = Settings { threads: 1, lemmas: false, ..settings };
    let (race, as_read) = Race::new(Input::Gates(Form::new(qbf)), settings, 0.0, budget);
    if race.is_small {
        match race.first_try(budget, seat) {
            Err(Stop::Spent(_)) => {}
            ended => return ended,
        }
    }
    seat.hold_race(|inner| race.start(as_read, &inner, budget), is_moot)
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
            Input::Clauses(cnf) if has_unlisted_lanes(budget) => {
                Blocks::of(cnf).map(|blocks| (cnf.clone(), blocks))
            }
            _ => None,
        };
        let as_read =
            as_read.filter(|(_, blocks)| blocks.universals() <= tuning::FEW_UNIVERSALS.of(budget));
        let rows = |bits: u32| {
            let is_on = |&(index, row): &(usize, &Row)| {
                let is_allowed = settings.preprocess != Some(false)
                    || matches!(row.form, Preparation::Recovered | Preparation::Simplified);
                is_allowed && bits >> index & 1 == 1
            };
            LANES.iter().enumerate().filter(is_on).map(|(_, &row)| row).collect()
        };
        let race = Race {
            rows: rows(tuning::LANES.of(budget)),
            elsewhere: rows(tuning::LANES_ELSEWHERE.of(budget)),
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
        let race = Arc::clone(self);
        schedule.spawn_weighed(Weight::Fixed("gates", 1.0), self.delay, move |budget, seat| {
            race.start_on_gates(seat, budget).map(|()| None)
        });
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

    /// Starts the lanes on the gates, and those that make the other forms.
    fn start_on_gates(self: &Arc<Race>, seat: &Seat, budget: &Budget) -> Result<(), Stop> {
        let [recovered, simplified] = self.gates(budget)?;
        let clauses = match &self.input {
            Input::Clauses(clauses) => Some(clauses.clone()),
            Input::Gates(_) => None,
        };
        let (structure, prepared) = (Structure::of(simplified), Prepared::from(simplified.clone()));
        let (before, plain) =
            (Structure::of(recovered), Prepared { gates: recovered.clone(), clauses });
        let repeats = |row: &Row| {
            let twin = self.twin_on(Preparation::Recovered, row);
            structure.is_like(&before) && twin.is_some_and(|it| plain.gives_gates(it.solve, budget))
        };
        let rows = self.rows_on(Preparation::Simplified).filter(|row| !repeats(row));
        self.start_lanes(rows, &prepared, &structure.features(), seat);
        self.start_lanes(self.rows_on(Preparation::Recovered), &plain, &before.features(), seat);
        let is_few = structure.gates < tuning::FEW_GATES.of(budget);
        let early = if is_few { tuning::EARLY_PREPROCESSING.of(budget) } else { 1.0 };
        let weight = |form| {
            weights::QBF.weight_of_all(self.rows_on(form).map(Row::names), &structure.features())
        };
        self.start_maker("merging", weight(Preparation::Merged), &structure, seat, Race::merge);
        let weight = early * weight(Preparation::Preprocessed);
        self.start_maker("preprocessing", weight, &structure, seat, Race::preprocess);
        self.start_varied(&prepared, seat.schedule(), budget);
        self.start_cubes(prepared.gates, seat.schedule(), budget.limits());
        Ok(())
    }

    fn rows_on(&self, form: Preparation) -> impl Iterator<Item = Row> {
        self.rows.iter().copied().filter(move |row| row.form == form)
    }

    /// The lane with the method of `row` on `form`, whichever worker runs it.
    fn twin_on(&self, form: Preparation, row: &Row) -> Option<&Row> {
        self.rows
            .iter()
            .chain(&self.elsewhere)
            .find(|it| it.form == form && it.method == row.method)
    }

    fn start_lanes(
        &self,
        rows: impl Iterator<Item = Row>,
        prepared: &Prepared,
        features: &Features,
        seat: &Seat,
    ) {
        for row in rows {
            let (twins, prepared, settings) = (prepared.clone(), prepared.clone(), self.settings);
            let watch = Watch::new(&weights::QBF, row.names(), features.clone());
            let lane = seat.schedule().spawn_weighed(
                Weight::Watched(watch.into()),
                seat.delay_so_far(),
                move |budget, seat| {
                    persist(row, &prepared, seat, settings.call(budget, seat)).map(Some)
                },
            );
            if let Some(twin) = row.twin().filter(|_| settings.threads > 1) {
                let weight = Weight::Surplus(twin.name, lane);
                seat.schedule().spawn_weighed(weight, seat.delay_so_far(), move |budget, seat| {
                    persist_varied(twin, &twins, 1 << 31, settings, seat, budget).map(Some)
                });
            }
        }
    }

    /// Starts a lane that makes a form, with the weight that the form's lanes would have on the gates.
    fn start_maker(
        self: &Arc<Race>,
        name: &'static str,
        weight: f64,
        structure: &Structure,
        seat: &Seat,
        make: Maker,
    ) {
        if weight > 0.0 {
            let (race, structure) = (Arc::clone(self), structure.clone());
            seat.schedule().spawn_weighed(
                Weight::Fixed(name, weight),
                seat.delay_so_far(),
                move |budget, seat| make(&race, &structure, seat, budget),
            );
        }
    }

    fn start_varied(&self, prepared: &Prepared, schedule: &Schedule, budget: &Budget) {
        let spare = self.settings.threads.saturating_sub(tuning::USEFUL_CORES.of(budget));
        let lanes = VARIED.iter().cycle().take(spare.min(tuning::VARIED_CORES.of(budget)));
        for (offset, &row) in (1..).zip(lanes) {
            let (prepared, settings) = (prepared.clone(), self.settings);
            schedule.spawn(row.name, 1.0, move |budget, seat| {
                persist_varied(row, &prepared, offset << 32, settings, seat, budget)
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

    /// The cheap stage, a short try, and the expensive stages.
    fn preprocess(
        &self,
        before: &Structure,
        seat: &Seat,
        budget: &Budget,
    ) -> Result<Option<Decided>, Stop> {
        let clauses = self.input.clauses(budget)?;
        let mut preprocessor = Preprocessor::new(&clauses, self.settings.request.evidence, budget)?;
        preprocessor.simplify()?;
        let short_try = || {
            let gates = clauses.preprocessed(preprocessor.result()).as_gates();
            let call =
                Call { lemmas: self.settings.lemmas, ..Call::new(self.settings.request, budget) };
            run(Row { name: "preprocessing", ..FIRST_TRY }, &gates.into(), call)
        };
        let steps = budget.steps().min(tuning::SECOND_TRY_STEPS.of(budget));
        if let Some(decided) = budget.within(steps, short_try)? {
            return Ok(Some(decided));
        }
        let clauses = clauses.preprocessed(preprocessor.finish()?);
        let prepared = Prepared { gates: clauses.recovered(budget)?, clauses: Some(clauses) };
        let structure = Structure::of(&prepared.gates);
        let has_twins = |row: Row| self.twin_on(Preparation::Simplified, &row).is_some();
        if structure.is_like(before) && self.rows_on(Preparation::Preprocessed).all(has_twins) {
            return Err(Stop::Unfit("it changes little"));
        }
        let features = structure.features_after(before);
        self.start_lanes(self.rows_on(Preparation::Preprocessed), &prepared, &features, seat);
        Ok(None)
    }

    fn merge(
        &self,
        before: &Structure,
        seat: &Seat,
        budget: &Budget,
    ) -> Result<Option<Decided>, Stop> {
        let (Request { evidence, seed }, [_, gates]) = (self.settings.request, self.gates(budget)?);
        let merged = gates.merged(seed, evidence, budget)?.simplified(evidence, budget)?;
        let nodes = |qbf: &PrenexCircuit| qbf.circuit.cone(&[qbf.output]).len();
        if 100 * nodes(&merged) > tuning::MERGED_PERCENT.of(budget) * nodes(gates) {
            return Err(Stop::Unfit("it saves few gates"));
        }
        let features = Structure::of(&merged).features_after(before);
        self.start_lanes(self.rows_on(Preparation::Merged), &merged.into(), &features, seat);
        Ok(None)
    }
}

/// A lane that has spent its budget comes back with a larger one, for a smaller share. One that had
/// to give up its memory starts anew, on another path.
fn persist(
    row: Row,
    prepared: &Prepared,
    seat: &Seat,
    mut call: Call<'_>,
) -> Result<Decided, Stop> {
    let (Call { budget, .. }, mut returns, mut fresh_starts) = (call, 0, 0);
    let mut result = run(row, prepared, call);
    loop {
        match result {
            Err(stop @ Stop::Spent(_)) if returns < tuning::RETURNS.of(budget) => {
                log::debug!("{}: {stop}, and tries again", row.name);
                returns += 1;
                call.allowance *= 4;
                seat.boost(0.25 / f64::from(returns));
                result = run(row, prepared, call);
            }
            Err(Stop::Memory) if fresh_starts < tuning::FRESH_STARTS.of(budget) => {
                log::debug!("{}: has given up its memory, and starts anew", row.name);
                fresh_starts += 1;
                call.request.seed = call.request.seed.wrapping_add(1);
                budget.have_shed(0);
                seat.boost(1.0 / f64::from(1 + fresh_starts));
                let varied = prepared.varied(call.request.seed, budget);
                result = varied.and_then(|varied| run(row, &varied, call));
            }
            ended => return ended,
        }
    }
}

/// The same, with a seed that is larger by `offset`, and the order that goes with it.
fn persist_varied(
    row: Row,
    prepared: &Prepared,
    offset: u64,
    mut settings: Settings,
    seat: &Seat,
    budget: &Budget,
) -> Result<Decided, Stop> {
    settings.request.seed = settings.request.seed.wrapping_add(offset);
    let varied = prepared.varied(settings.request.seed, budget)?;
    persist(row, &varied, seat, settings.call(budget, seat))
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
    let (qbf, evidence) = (Arc::new((**gates).clone()), settings.request.evidence);
    let (mut plan, worker) = (Plan::new(qbf.clone(), budget.as_ref()), Worker::new(qbf, evidence));
    let settings = Settings { threads: 1, lemmas: false, ..settings };
    let on_one_core = |cube: Option<Body>, limits: &Limits| {
        let cube = cube.expect("the other lanes have the whole formula");
        solve_then(&cube, settings, Extras::default(), limits, identity)
    };
    plan.use_only_cubes(2 * workers);
    conquer(&mut plan, workers, budget, |job, limits| worker.run(job, limits, on_one_core))?;
    let (engine, outcome) = plan.outcome(evidence, |_| {}, budget)?;
    Ok((engine, gates.decide(|_| Ok(outcome))?))
}
