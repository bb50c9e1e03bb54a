//! From a DQBF to its outcome: one named engine, or the lanes of `auto`.
//!
//! Only expansion finds the moves that refute a formula, and only on a form whose steps keep them. So
//! when moves are wanted, a lane that has shown the formula false goes on to expand.

#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use super::auto::solve_within;
use super::form::{Form, Input};
use super::schedule::{Decided, Schedule, Seat, Weight};
use super::weights::{self, Features, Names, Structure, Watch};
use super::{Settings, named, tuning};
use crate::engine::{Call, Decide, Engine, Procedure, bdd, expansion};
use crate::instance::Body;
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{Dependencies, Dqbf, Extent, Outcome, Prefix};
use crate::preprocess::{preprocess_dependent, scheme};
use crate::problem::DependentBody;
use crate::stats::magnitude;
use crate::transform::linearize::{Chain, linearize};

type Gates = Form<Dqbf>;

/// `then` gets the result while the lanes that have lost are still freeing their memory.
pub(crate) fn solve_then<T>(
    body: &DependentBody,
    settings: Settings,
    limits: &Limits,
    then: impl FnOnce(Result<Decided, Stop>) -> T,
) -> T {
    let input = Input::of_dependent(body);
    let (engine, schedule) = (settings.engine, Schedule::new(settings.threads, limits));
    let result = then(match engine.procedure() {
        None => race(input, settings, &schedule, limits),
        Some(procedure) => schedule.run_alone(engine.name(), "answered", |budget, host| {
            Ok((engine, alone(&input, procedure, settings, settings.call(budget, host))?))
        }),
    });
    schedule.join();
    result
}

/// An engine that has no method for a DQBF gets a QBF with its value.
fn alone(
    input: &Input<Dependencies>,
    procedure: Procedure,
    settings: Settings,
    call: Call<'_>,
) -> Result<Outcome, Stop> {
    let (budget, wanted) = (call.budget, call.request.evidence);
    let mut gates = input.gates(budget)?;
    let mut form = gates.clone();
    if settings.preprocess.unwrap_or(!procedure.is_textbook) {
        gates = gates.simplified(wanted, budget)?;
        form = if wanted < Extent::Strategy {
            narrowed(&gates, wanted, budget)?
        } else {
            gates.clone()
        };
    }
    let outcome = form.decide(|dqbf| match procedure.dependent {
        Some(solve) => solve(dqbf, call),
        None => {
            let linear = linearize(dqbf, tuning::MOST_COPIES.of(budget), budget)?;
            let body = Body::Circuit(linear.qbf.clone());
            let mut outcome = named::solve(&body, procedure, settings, call)?;
            linear.carry_back(&mut outcome);
            Ok(outcome)
        }
    })?;
    with_moves(outcome, &gates, call)
}

fn lacks_moves(outcome: &Outcome, wanted: Extent) -> bool {
    !outcome.value && outcome.evidence < wanted
}

/// `outcome` with all the evidence that is wanted. `gates` keep the moves.
fn with_moves(outcome: Outcome, gates: &Gates, call: Call<'_>) -> Result<Outcome, Stop> {
    if !lacks_moves(&outcome, call.request.evidence) {
        return Ok(outcome);
    }
    log::debug!("the formula is false, and expansion looks for the moves");
    let refuted = gates.decide(|dqbf| expansion::dependent::solve(dqbf, call))?;
    assert!(!refuted.value, "all methods agree");
    Ok(refuted)
}

/// Without the dependencies that the scheme shows to be needless, and simplified.
fn narrowed(gates: &Gates, wanted: Extent, budget: &Budget) -> Result<Gates, Stop> {
    let prefix = scheme::narrowed(gates, tuning::SCHEME_STEPS.of(budget), budget)?;
    if prefix.existentials().all(|var| prefix.set(var) == gates.prefix.set(var)) {
        return Ok(gates.clone());
    }
    let lose_moves = |outcome: &mut Outcome| {
        if !outcome.value {
            *outcome = Outcome::refuted(None);
        }
    };
    gates.transformed(gates.under(prefix), lose_moves).simplified(wanted, budget)
}

/// What a lane does with its form.
#[derive(Clone, Copy)]
enum Method {
    Own(Engine, Decide<Dqbf>),
    /// `auto` on a QBF with the same value.
    Linear,
    /// `auto` under the linear prefixes that bound the formula.
    Bounds,
}

/// The name of each lane, on recovered gates and, if it runs there too, on preprocessed clauses.
#[rustfmt::skip]
const LANES: &[(&[&str], Method)] = {
    use {Engine::*, Method::*};
    use bdd::dependent::{eliminate, propagate};
    use expansion::dependent::{by_anchored_moves, by_counter_moves};
    &[
        (&["expansion", "preprocessed-expansion"], Own(Expansion, by_counter_moves)),
        (&["whole-expansion"],                     Own(Expansion, whole)),
        (&["bdd-propagation"],                     Own(Bdd, propagate)),
        (&["bdd-elimination", "preprocessed-bdd"], Own(Bdd, eliminate)),
        (&["linear", "preprocessed-linear"],       Linear),
        (&["bounds"],                              Bounds),
        (&["anchored-expansion"],                  Own(Expansion, by_anchored_moves)),
    ]
};

/// The lanes of one column of the table that are switched on.
fn lanes(column: usize, limits: &Limits) -> impl Iterator<Item = (Names, Method)> {
    let switches = tuning::DEPENDENT_LANES.of(limits) >> (column * LANES.len());
    let rows = LANES.iter().enumerate().filter(move |(row, _)| switches >> row & 1 == 1);
    rows.filter_map(move |(_, &(names, method))| {
        let form = ["simplified", "preprocessed"][column];
        Some((Names { lane: names.get(column)?, method: names[0], form }, method))
    })
}

/// Beside the structure, how far the prefix is from a linear one.
fn with_prefix(mut features: Features, dqbf: &Dqbf, budget: &Budget) -> Result<Features, Stop> {
    let prefix = dqbf.trimmed().0.prefix;
    let widest = prefix.existentials().map(|var| prefix.set(var).len()).fold(0, Ord::max);
    let copies = Chain::cheapest(&prefix, budget)?.copies;
    features.extend([
        ("classes", magnitude(prefix.classes().len())),
        ("widest_set", magnitude(widest)),
        ("copies", (1.0 + copies).log2().min(32.0)),
    ]);
    Ok(features)
}

/// BDDs get a try on the expansion, as parity is easy for them and hard for the SAT solver.
fn whole(dqbf: &Dqbf, call: Call<'_>) -> Result<Outcome, Stop> {
    expansion::dependent::whole(dqbf, call, Some(|qbf, call| bdd::eliminate(qbf, call, &mut ())))
}

/// What all lanes know.
struct Race {
    settings: Settings,
    /// Recovered and simplified, which keeps the moves.
    gates: Gates,
    /// Set once the formula is known to be false.
    is_false: OnceLock<()>,
}

fn race(
    input: Input<Dependencies>,
    settings: Settings,
    schedule: &Schedule,
    limits: &Limits,
) -> Result<Decided, Stop> {
    let (wanted, simplifies) = (settings.request.evidence, settings.preprocess != Some(false));
    let (gates, narrow, structure, own) = schedule.run_alone("gates", "done", |budget, _| {
        let mut gates = input.gates(budget)?;
        let mut narrow = gates.clone();
        if simplifies {
            gates = gates.simplified(wanted, budget)?;
            narrow = narrowed(&gates, wanted, budget)?;
        }
        let structure = Structure::of(&narrow);
        let features = with_prefix(structure.features(), &narrow, budget)?;
        Ok((gates, narrow, structure, features))
    })?;
    let race = Arc::new(Race { settings, gates, is_false: OnceLock::new() });
    race.start(0, &narrow, &own, 0.0, schedule, limits);
    let weight = weights::DQBF.weight_of_all(lanes(1, limits).map(|(names, _)| names), &own);
    if simplifies && weight > 0.0 {
        schedule.spawn_weighed(Weight::Fixed("preprocessing", weight), 0.0, move |budget, seat| {
            let clauses = input.clauses(budget)?;
            let clauses = clauses.preprocessed(preprocess_dependent(&clauses, wanted, budget)?);
            let gates = clauses.recovered(budget)?.simplified(wanted, budget)?;
            let gates = narrowed(&gates, wanted, budget)?;
            if !is_simpler(&gates, &narrow, budget) {
                return Err(Stop::Unfit("it gains little"));
            }
            let features =
                with_prefix(Structure::of(&gates).features_after(&structure), &gates, budget)?;
            race.start(1, &gates, &features, seat.delay_so_far(), seat.schedule(), budget.limits());
            Ok(None)
        });
    }
    schedule.finish()
}

/// Whether `new` is worth lanes of its own beside `old`.
fn is_simpler(new: &Dqbf, old: &Dqbf, budget: &Budget) -> bool {
    let sizes = |dqbf: &Dqbf| {
        let dqbf = dqbf.trimmed().0;
        [dqbf.circuit.len(), dqbf.prefix.existentials().count(), dqbf.prefix.classes().len()]
    };
    let percent = tuning::SIMPLER_PERCENT.of(budget);
    sizes(new).into_iter().zip(sizes(old)).any(|(new, old)| 100 * new <= percent * old)
}

impl Race {
    /// Starts the lanes of one column of the table on `form`.
    fn start(
        self: &Arc<Race>,
        column: usize,
        form: &Gates,
        features: &Features,
        delay: f64,
        schedule: &Schedule,
        limits: &Limits,
    ) {
        let wants_moves = self.settings.request.evidence == Extent::Strategy;
        for (names, method) in lanes(column, limits) {
            let gives_moves = column == 0 && matches!(method, Method::Own(Engine::Expansion, _));
            let form = if wants_moves && gives_moves { &self.gates } else { form }.clone();
            let race = Arc::clone(self);
            let watch = Watch::new(&weights::DQBF, names, features.clone());
            schedule.spawn_weighed(Weight::Watched(watch.into()), delay, move |budget, seat| {
                log::debug!("{}: started on {}", names.lane, form.trimmed().0.summary());
                let decided = race.run(method, &form, seat, budget)?;
                race.with_moves(decided, seat, budget).map(Some)
            });
        }
    }

    fn run(
        &self,
        method: Method,
        form: &Gates,
        seat: &Seat,
        budget: &Budget,
    ) -> Result<Decided, Stop> {
        let mut engine = Engine::Auto;
        let mut auto = |qbf| {
            let is_moot = || self.is_false.get().is_some();
            let decided = solve_within(qbf, self.settings, seat, &is_moot, budget)?;
            engine = decided.0;
            Ok::<Outcome, Stop>(decided.1)
        };
        let outcome = form.decide(|dqbf| match method {
            Method::Own(_, solve) => solve(dqbf, self.settings.call(budget, seat)),
            Method::Linear => {
                let linear = linearize(dqbf, tuning::LANE_COPIES.of(budget), budget)?;
                let mut outcome = auto(linear.qbf.clone())?;
                linear.carry_back(&mut outcome);
                Ok(outcome)
            }
            Method::Bounds => by_bounds(dqbf, |prefix| auto(dqbf.under(prefix)), budget),
        })?;
        Ok((if let Method::Own(own, _) = method { own } else { engine }, outcome))
    }

    /// Only the first lane to know that the formula is false goes on.
    fn with_moves(
        &self,
        (engine, outcome): Decided,
        seat: &Seat,
        budget: &Budget,
    ) -> Result<Decided, Stop> {
        if !lacks_moves(&outcome, self.settings.request.evidence) {
            return Ok((engine, outcome));
        }
        self.is_false.set(()).map_err(|()| Stop::Unfit("it has no moves"))?;
        seat.boost(tuning::FALSE_BOOST.of(budget));
        Ok((Engine::Expansion, with_moves(outcome, &self.gates, self.settings.call(budget, seat))?))
    }
}

/// If ∃ wins while seeing less, it wins. If it loses while seeing more, it loses.
fn by_bounds(
    dqbf: &Dqbf,
    mut solve: impl FnMut(Prefix) -> Result<Outcome, Stop>,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let chain = Chain::cheapest(&dqbf.prefix, budget)?;
    if chain.copies == 0.0 {
        return Err(Stop::Unfit("the prefix is linear"));
    }
    let lower = solve(chain.lower_bound())?;
    if lower.value {
        return Ok(lower);
    }
    match solve(dqbf.prefix.widened())?.value {
        true => Err(Stop::Unfit("the bounds differ")),
        false => Ok(Outcome::refuted(None)),
    }
}
