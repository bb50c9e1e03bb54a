//! The cheapest winning first move.
//!
//! Each lane asks again and again for a winning move under a bound on the cost. The bound only narrows
//! the first player's choice, so all that a [`WarmSearch`] has learned of the opponent stays true. One
//! more lane runs `auto` anew for each bound, for the formulas that only other engines decide.
//!
//! Bounds gallop downwards from the best move, and bisect once that overshoots. So an easy last step
//! costs one refutation, and a cost of n bits at most about 2n calls.
//!
//! Invariant: the best move wins, and no winning move costs less than the floor.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use num_bigint::BigInt;

use super::auto::solve_within;
use super::form::Form;
use super::schedule::{Decided, Schedule, Seat};
use super::{Settings, named, tuning};
use crate::engine::{Engine, Request};
use crate::instance::Body;
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{
    Circuit, Edge, Extent, Gate, Lit, Outcome, Prefix, PrenexCircuit, Quantifier, Var,
};
use crate::stats::Counter;
use crate::words::gates::WeightedSum;

/// The engines whose warm searches `auto` runs.
const WARM: [Engine; 2] = [Engine::Expansion, Engine::Abstraction];

/// A formula, its outermost block, and a cost in a circuit over that block.
pub(crate) struct Problem {
    pub(crate) qbf: PrenexCircuit,
    pub(crate) player: Quantifier,
    pub(crate) block: Vec<Var>,
    pub(crate) circuit: Circuit,
    pub(crate) cost: WeightedSum,
}

#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) cost: BigInt,
    pub(crate) first_move: Vec<Lit>,
    pub(crate) engine: Engine,
}

type Report = Box<dyn Fn(&Found) + Send + Sync>;

struct Search {
    /// ∃ moves first.
    gates: Form<PrenexCircuit>,
    block: Vec<Var>,
    circuit: Circuit,
    cost: WeightedSum,
    bounds: Mutex<Bounds>,
    report: Report,
}

struct Bounds {
    best: Option<Found>,
    floor: BigInt,
    /// How far below the best move the next bound is, unless half the gap is nearer.
    stride: BigInt,
    has_no_move: bool,
}

/// The best move found, and the engine that ended the search or what stopped it. `report` gets each
/// better move.
pub(crate) fn minimize(
    problem: Problem,
    settings: Settings,
    limits: &Limits,
    report: Report,
) -> (Option<Found>, Result<Engine, Stop>) {
    let settings =
        Settings { request: Request { evidence: Extent::Move, ..settings.request }, ..settings };
    let search = match Search::new(problem, settings, report, &Budget::new(limits.clone())) {
        Ok(search) => Arc::new(search),
        Err(stop) => return (None, Err(stop)),
    };
    let schedule = Schedule::new(settings.threads, limits);
    let engines = if settings.engine == Engine::Auto { &WARM[..] } else { &[settings.engine] };
    let mut is_warm = false;
    for &engine in engines {
        let Some(open) = engine.procedure().and_then(|procedure| procedure.open) else { continue };
        let search = Arc::clone(&search);
        is_warm = true;
        schedule.spawn(engine.name(), tuning::WARM_SHARE.of(limits), move |budget, _| {
            let mut warm = open(&search.gates, budget)?;
            search.descend(budget, |circuit, condition, _| {
                Ok((engine, warm.decide_if(circuit, condition)?))
            })
        });
    }
    if settings.engine == Engine::Auto || !is_warm {
        let search = Arc::clone(&search);
        schedule.spawn("fresh", tuning::FRESH_SHARE.of(limits), move |budget, seat| {
            search.descend(budget, |circuit, condition, is_moot| {
                search.decide_anew(circuit, condition, settings, seat, is_moot, budget)
            })
        });
    }
    let ending = schedule.finish().map(|(engine, _)| engine);
    schedule.join();
    (search.bounds().best.take(), ending)
}

impl Search {
    fn new(
        problem: Problem,
        settings: Settings,
        report: Report,
        budget: &Budget,
    ) -> Result<Search, Stop> {
        let Problem { mut qbf, player, block, circuit, cost } = problem;
        if player == Quantifier::Forall {
            let levels =
                qbf.prefix.vars().map(|var| qbf.prefix.level(var).checked_sub(1).unwrap_or(1));
            (qbf.prefix, qbf.output) = (Prefix::from_levels(levels.collect()), !qbf.output);
        }
        assert!(block.iter().all(|&var| qbf.prefix.level(var) == 0), "the block is outermost");
        let read =
            circuit.cone(&cost.edges()).into_iter().filter_map(|node| match circuit.gate(node) {
                Gate::Input(var) => Some(var),
                Gate::And(_) => None,
            });
        let mut gates = Form::new(qbf);
        if settings.preprocess != Some(false) {
            gates = gates.simplified_around(&Vec::from_iter(read), Extent::Move, budget)?;
        }
        let bounds = Bounds {
            best: None,
            floor: cost.least().clone(),
            stride: 1.into(),
            has_no_move: false,
        };
        Ok(Search { gates, block, circuit, cost, bounds: Mutex::new(bounds), report })
    }

    fn bounds(&self) -> MutexGuard<'_, Bounds> {
        self.bounds.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Has `decide` look for ever cheaper moves, until the best is known. It may give up on a bound that
    /// other lanes have made moot.
    fn descend(
        &self,
        budget: &Budget,
        mut decide: impl FnMut(&Circuit, Edge, &dyn Fn() -> bool) -> Result<Decided, Stop>,
    ) -> Result<Decided, Stop> {
        let (mut circuit, mut last) = (self.circuit.clone(), Engine::Auto);
        let next = || self.bounds().next();
        while let Some(bound) = next() {
            let within = bound.as_ref().map(|bound| self.cost.at_most(bound, &mut circuit, budget));
            let is_moot = || self.bounds().is_moot(bound.as_ref());
            let (engine, outcome) =
                match decide(&circuit, within.unwrap_or(Ok(Edge::TRUE))?, &is_moot) {
                    Err(stop) if stop.gave_up() && is_moot() => continue,
                    decided => decided?,
                };
            last = engine;
            match bound {
                _ if outcome.value => self.offer(engine, outcome, bound, budget)?,
                Some(bound) => {
                    let floor = &mut self.bounds().floor;
                    *floor = (bound + 1u8).max(floor.clone());
                }
                None => self.bounds().has_no_move = true,
            }
        }
        Ok((last, Outcome::with_move(true, [])))
    }

    fn offer(
        &self,
        engine: Engine,
        outcome: Outcome,
        bound: Option<BigInt>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let strategy = self.gates.decide(|_| Ok(outcome))?.strategy;
        let first_move = strategy.first_move(&self.block);
        let mut values = vec![false; self.gates.prefix.len()];
        first_move.iter().for_each(|lit| values[lit.var().index()] = lit.is_positive());
        let cost =
            self.cost.value(&self.circuit.evaluate(&self.cost.edges(), |var| values[var.index()]));
        assert!(bound.is_none_or(|bound| cost <= bound), "a move keeps within its bound");
        let mut bounds = self.bounds();
        assert!(cost >= bounds.floor && !bounds.has_no_move, "the lanes agree");
        if bounds.best.as_ref().is_none_or(|best| cost < best.cost) {
            if bounds.best.is_some() {
                bounds.stride <<= 1;
            }
            budget.count(Counter::BetterMoves, 1);
            (self.report)(bounds.best.insert(Found { cost, first_move, engine }));
        }
        Ok(())
    }

    fn decide_anew(
        &self,
        source: &Circuit,
        condition: Edge,
        settings: Settings,
        seat: &Seat,
        is_moot: &dyn Fn() -> bool,
        budget: &Budget,
    ) -> Result<Decided, Stop> {
        budget.spend(4 * (self.gates.circuit.size() + source.size()))?;
        let mut qbf = PrenexCircuit::clone(&self.gates);
        let condition = qbf.circuit.import(source, &[condition], Circuit::input)[0];
        qbf.output = qbf.circuit.and([qbf.output, condition]);
        let Some(procedure) = settings.engine.procedure() else {
            return solve_within(qbf, settings, seat, is_moot, budget);
        };
        let call = settings.call(budget, seat);
        Ok((settings.engine, named::solve(&Body::Circuit(qbf), procedure, settings, call)?))
    }
}

impl Bounds {
    /// `None` if the search is over. Until there is a move, there is no bound.
    fn next(&self) -> Option<Option<BigInt>> {
        let Some(Found { cost, .. }) = &self.best else {
            return (!self.has_no_move).then_some(None);
        };
        let middle: BigInt = (&self.floor + cost - 1u8) >> 1;
        (self.floor < *cost).then(|| Some(middle.max(cost - &self.stride)))
    }

    fn is_moot(&self, bound: Option<&BigInt>) -> bool {
        let is_met = |best: &Found| bound.is_none_or(|bound| best.cost <= *bound);
        self.best.as_ref().is_some_and(is_met) || bound.is_some_and(|bound| *bound < self.floor)
    }
}
