//! What the lanes of a search for the cheapest move share.
//!
//! Invariant: the best move wins, and no winning move costs less than the floor.

use std::sync::{Mutex, MutexGuard, PoisonError};

use num_bigint::BigInt;

use crate::engine::Engine;
use crate::limits::{Budget, Stop};
use crate::logic::{Block, Circuit, Extent, Lit, Outcome, Prefix, PrenexCircuit, Quantifier, Var};
use crate::portfolio::form::Form;
use crate::portfolio::schedule::Seat;
use crate::portfolio::{Settings, tuning};
use crate::stats::Counter;
use crate::words::gates::WeightedSum;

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

pub(super) type Report = Box<dyn Fn(&Found) + Send + Sync>;

pub(super) struct Search {
    /// ∃ moves first.
    pub(super) gates: Form<PrenexCircuit>,
    pub(super) circuit: Circuit,
    pub(super) cost: WeightedSum,
    block: Vec<Var>,
    bounds: Mutex<Bounds>,
    report: Report,
}

pub(super) struct Bounds {
    pub(super) best: Option<Found>,
    pub(super) floor: BigInt,
    pub(super) improvements: usize,
    pub(super) has_no_move: bool,
}

impl Search {
    pub(super) fn new(
        problem: Problem,
        settings: Settings,
        report: Report,
        budget: &Budget,
    ) -> Result<Search, Stop> {
        let Problem { mut qbf, player, block, circuit, cost } = problem;
        if let Some(first) = block.first() {
            // Only variables that the formula does not have can come before the block.
            let blocks = qbf.prefix.blocks().into_iter().skip_while(|it| !it.vars.contains(first));
            let mut levels = vec![1; qbf.prefix.len()];
            for (level, Block { vars, .. }) in (0..).zip(blocks) {
                vars.iter().for_each(|var| levels[var.index()] = level);
            }
            (qbf.prefix, qbf.output) =
                (Prefix::from_levels(levels), qbf.output.negate_if(!player.goal()));
        }
        assert!(block.iter().all(|&var| qbf.prefix.level(var) == 0), "the block is outermost");
        let read =
            circuit.cone(&cost.edges()).into_iter().filter_map(|node| circuit.variable(node));
        let mut gates = Form::new(qbf);
        if settings.preprocess != Some(false) {
            gates = gates.simplified_around(&Vec::from_iter(read), Extent::Move, budget)?;
        }
        let bounds =
            Bounds { best: None, floor: cost.least().clone(), improvements: 0, has_no_move: false };
        Ok(Search { gates, block, circuit, cost, bounds: Mutex::new(bounds), report })
    }

    pub(super) fn bounds(&self) -> MutexGuard<'_, Bounds> {
        self.bounds.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn is_over(&self) -> bool {
        let bounds = self.bounds();
        bounds.has_no_move || bounds.best.as_ref().is_some_and(|best| best.cost == bounds.floor)
    }

    /// Takes a winning move. Returns its cost, and whether it is the best so far.
    pub(super) fn offer(
        &self,
        engine: Engine,
        outcome: Outcome,
        budget: &Budget,
    ) -> Result<(BigInt, bool), Stop> {
        let first_move = self.gates.decide(|_| Ok(outcome))?.strategy.first_move(&self.block);
        let mut values = vec![false; self.gates.prefix.len()];
        first_move.iter().for_each(|lit| values[lit.var().index()] = lit.is_positive());
        let cost =
            self.cost.value(&self.circuit.evaluate(&self.cost.edges(), |var| values[var.index()]));
        let mut bounds = self.bounds();
        assert!(cost >= bounds.floor && !bounds.has_no_move, "the lanes agree");
        let is_best = bounds.best.as_ref().is_none_or(|best| cost < best.cost);
        if is_best {
            bounds.improvements += 1;
            budget.count(Counter::BetterMoves, 1);
            (self.report)(bounds.best.insert(Found { cost: cost.clone(), first_move, engine }));
        }
        Ok((cost, is_best))
    }

    /// Takes word that no winning move costs less than `floor`, or with `None` that there is none.
    /// Returns whether that is news.
    pub(super) fn raise(&self, floor: Option<BigInt>) -> bool {
        let mut bounds = self.bounds();
        let allows = |best: &Found| floor.as_ref().is_some_and(|floor| *floor <= best.cost);
        assert!(bounds.best.as_ref().is_none_or(allows), "the lanes agree");
        match floor {
            Some(floor) if floor <= bounds.floor => return false,
            Some(floor) => bounds.floor = floor,
            None => bounds.has_no_move = true,
        }
        true
    }
}

/// Claims more time for a lane that keeps being the first to move a bound.
#[derive(Default)]
pub(super) struct Merit(u32);

impl Merit {
    pub(super) fn note(&mut self, was_first: bool, seat: &Seat, budget: &Budget) {
        self.0 = if was_first { self.0 + 1 } else { self.0.saturating_sub(1) }
            .min(tuning::MOST_BOOST.of(budget));
        seat.boost(f64::from(self.0.max(1)));
    }
}
