//! The search: propagate, decide, and learn from each falsified constraint until a player has lost.

use fastrand::Rng;

use super::analyze::{Analysis, Analyzer, Finding};
use super::constraints::Ref;
use super::cover::Cover;
use super::decide::Decider;
use super::dependencies::Order;
use super::forget;
use super::propagate::{Propagator, bring_to_front};
use super::record::Recorder;
use super::schedule::{Options, Schedule};
use super::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{Level, Lit, Prefix, Quantifier, Var};
use crate::proof::Id;
use crate::stats::Counter;

/// About what all parts of the search hold for a variable.
const BYTES_PER_VAR: usize = 200;

/// How a search ends.
pub(crate) struct Ending {
    pub(crate) value: bool,
    /// The loser's last constraint before its reduction, negated. Its literals of the outermost
    /// block are the winning move or, if that block is the loser's, the assumptions to blame.
    pub(crate) lits: Vec<Lit>,
}

/// What has to be rebuilt before the search goes on. Each includes the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stale {
    Nothing,
    Trail,
    Watches,
    Queue,
}

pub(super) struct Search {
    state: Propagator,
    analyzer: Analyzer,
    decider: Decider,
    schedule: Schedule,
    /// Where cubes come from, unless ∀ has axioms of its own.
    pub(super) cover: Option<Cover>,
    /// With a recorder, the order must be the prefix's.
    pub(super) recorder: Option<Recorder>,
    analysis: Analysis,
    stale: Stale,
    depths: Vec<u32>,
    rng: Rng,
}

impl Search {
    pub(super) fn new(options: Options, recorder: Option<Recorder>) -> Search {
        Search {
            state: Propagator::default(),
            analyzer: Analyzer::default(),
            decider: Decider::default(),
            schedule: Schedule::new(options),
            cover: None,
            recorder,
            analysis: Analysis::default(),
            stale: Stale::Queue,
            depths: Vec::new(),
            rng: Rng::with_seed(options.seed),
        }
    }

    pub(super) fn prefix(&self) -> &Prefix {
        &self.state.prefix
    }

    /// A gate occurs only in its own player's constraints, and is never decided.
    pub(super) fn add_var(&mut self, level: Level, is_gate: bool) -> Var {
        self.invalidate(Stale::Queue);
        self.state.trail.add_var();
        self.state.dependencies.add_var(is_gate);
        self.analyzer.add_var(level);
        self.decider.add_var(self.rng.f64());
        self.state.prefix.push(level)
    }

    /// `lits` have no variable twice.
    pub(super) fn add_axiom(
        &mut self,
        owner: Quantifier,
        lits: &[Lit],
        id: Id,
    ) -> Result<(), Stop> {
        self.invalidate(Stale::Queue);
        self.state.constraints.push(owner, lits, 0, id).map(drop)
    }

    /// Removes the constraints whose owner and literals `is_gone` accepts.
    pub(super) fn remove(&mut self, is_gone: impl Fn(Quantifier, &[Lit]) -> bool) {
        self.invalidate(Stale::Queue);
        let constraints = &mut self.state.constraints;
        for constraint in constraints.refs() {
            if is_gone(constraints.owner(constraint), constraints.lits(constraint)) {
                constraints.discard(constraint);
            }
        }
        constraints.sweep();
    }

    /// Decides the formula with `assumptions` true. No variable is assumed twice, and only assumed
    /// variables are bound before one that is. After a stop, the search can be run again.
    pub(super) fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<Ending, Stop> {
        self.invalidate(Stale::Trail);
        loop {
            let start = budget.steps();
            let falsified = self.descend(assumptions, budget)?;
            let (owner, finding) = self.analyze(falsified, budget)?;
            let assigned = self.state.trail.lits().len();
            match finding {
                Finding::Asserting(lit) => self.learn(owner, lit, budget)?,
                Finding::RanAhead(var) => self.learn_dependencies(var, budget),
                Finding::Lost => {
                    let lits = self.analysis.lits.iter().map(|&lit| !lit).collect();
                    return Ok(Ending { value: !owner.goal(), lits });
                }
            }
            let undone = assigned.saturating_sub(self.state.trail.lits().len());
            budget.count(Counter::Propagations, undone);
            budget.spend(undone + 2 * self.analysis.lits.len())?;
            self.schedule.conflict(budget.steps() - start, self.analysis.lits.len(), budget);
        }
    }

    /// Propagates and decides until a constraint is falsified, or all variables have values.
    fn descend(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<Option<Ref>, Stop> {
        let mut splits = 0;
        let falsified = loop {
            if self.stale != Stale::Nothing
                && let Some(falsified) = self.rebuild(assumptions, budget)?
            {
                break Some(falsified);
            }
            if let Some(falsified) = self.state.propagate(budget)? {
                break Some(falsified);
            }
            if splits == 0 && self.interrupt(budget)? {
                continue;
            }
            let mut steps = 0;
            let Some(lit) = self.decider.pick(&self.state, &mut steps) else { break None };
            debug_assert!(!self.state.dependencies.is_gate(lit.var()), "a gate is never decided");
            self.state.trail.decide(lit);
            splits += 1;
            budget.spend(steps)?;
        };
        budget.count(Counter::Splits, splits);
        Ok(falsified)
    }

    /// Does what the schedule asks for, and tells whether there was anything.
    fn interrupt(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let order = self.schedule.order();
        if order != self.state.dependencies.order {
            self.invalidate(Stale::Queue);
            self.state.dependencies.order = order;
        } else if self.schedule.forgetting_is_due() {
            self.backtrack(self.state.trail.len_at(0));
            forget::discard_useless(&mut self.state, &self.analyzer, budget);
            self.invalidate(Stale::Watches);
            self.state.constraints.sweep();
            if let Some(recorder) = &mut self.recorder {
                recorder.collect(&self.state, budget)?;
            }
        } else if self.schedule.restart_is_due() {
            budget.count(Counter::Restarts, 1);
            self.backtrack(self.state.trail.len_at(0));
        } else {
            return Ok(false);
        }
        budget.hold(self.bytes());
        Ok(true)
    }

    fn backtrack(&mut self, len: usize) {
        self.decider.backtrack(self.state.trail.lits(), len);
        self.state.trail.truncate(len);
    }

    /// Empties the trail, so that constraints and dependencies can change freely.
    fn invalidate(&mut self, stale: Stale) {
        if self.stale == Stale::Nothing {
            self.analyzer.unsettle(&self.state);
            self.backtrack(0);
        }
        self.stale = self.stale.max(stale);
    }

    fn rebuild(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<Option<Ref>, Stop> {
        if self.stale >= Stale::Queue {
            self.state.dependencies.order = self.schedule.order();
            self.decider.queue_all(&self.state);
            budget.hold(self.bytes());
            budget.spend(self.state.constraints.words() + 8 * self.state.prefix.len())?;
        }
        if self.stale >= Stale::Watches {
            self.state.watch_all(budget)?;
        }
        self.stale = Stale::Nothing;
        Ok(self.state.start(assumptions))
    }

    /// Analyses the `falsified` constraint or, without one, a cube of the model on the trail.
    fn analyze(
        &mut self,
        falsified: Option<Ref>,
        budget: &Budget,
    ) -> Result<(Quantifier, Finding), Stop> {
        let Search { state, analysis, recorder, .. } = self;
        analysis.pivots.clear();
        let (owner, id) = match falsified {
            Some(constraint) => {
                state.constraints.mark_used(constraint);
                state.constraints.lits(constraint).clone_into(&mut analysis.lits);
                (state.constraints.owner(constraint), state.constraints.id(constraint))
            }
            None => {
                let cover = self.cover.as_mut().expect("the dual encoding has no model");
                budget.spend(cover.cube(state, &mut analysis.lits))?;
                let leaf =
                    |recorder: &mut Recorder| recorder.log.leaf(analysis.lits.iter().copied());
                (Quantifier::Forall, recorder.as_mut().map_or(0, leaf))
            }
        };
        debug_assert!(recorder.is_none() || state.dependencies.order == Order::Prefix);
        let finding = match recorder {
            Some(recorder) => recorder.analyze((owner, id), analysis, state, budget)?,
            None => self.analyzer.analyze(owner, analysis, state, budget)?,
        };
        Ok((owner, finding))
    }

    /// Stores the constraint just derived, and jumps back to where it implies `unit`.
    fn learn(&mut self, owner: Quantifier, unit: Lit, budget: &Budget) -> Result<(), Stop> {
        let Search { state, analysis: Analysis { lits, pivots }, decider, depths, .. } = self;
        pivots.iter().for_each(|&var| decider.bump(var));
        lits.iter().for_each(|lit| decider.bump(lit.var()));
        decider.decay(tuning::DECAY.of(budget));

        let depth_of = |lit: Lit| state.trail.depth_of(lit.var());
        let is_premise = |lit: Lit| lit != unit && state.pairs(unit, lit);
        debug_assert!(state.owns(owner, unit), "a constraint implies only literals of its owner");
        debug_assert!(
            lits.iter()
                .filter(|&&lit| is_premise(lit))
                .all(|&lit| state.trail.is_false(lit) && depth_of(lit) < depth_of(unit)),
            "a learned constraint is unit after the backjump"
        );
        depths.clear();
        depths.extend(lits.iter().filter(|&&lit| is_premise(lit)).map(|&lit| depth_of(lit)));
        depths.sort_unstable();
        depths.dedup();
        let backjump = depths.last().copied().unwrap_or(0);
        let partner = lits.iter().position(|&lit| is_premise(lit) && depth_of(lit) == backjump);
        if let Some((first, second)) = lits.iter().position(|&lit| lit == unit).zip(partner) {
            bring_to_front(lits, first, second);
        }

        let id = self.recorder.as_ref().map_or(0, |recorder| recorder.latest);
        let constraint = state.constraints.push(owner, lits, depths.len() as u32 + 1, id)?;
        self.backtrack(self.state.trail.len_at(backjump));
        self.state.watch(constraint, partner.is_some());
        self.state.trail.imply(unit, constraint);
        budget.count(if owner.goal() { Counter::LearnedClauses } else { Counter::LearnedCubes }, 1);
        budget.count(Counter::LearnedLiterals, self.analysis.lits.len());
        Ok(())
    }

    /// Makes `var` wait for the variables that the analysis found, and takes it back.
    fn learn_dependencies(&mut self, var: Var, budget: &Budget) {
        match self.state.trail.depth_of(var) {
            0 => self.invalidate(Stale::Trail),
            depth => self.backtrack(self.state.trail.len_at(depth - 1)),
        }
        self.analysis.lits.iter().for_each(|lit| self.state.dependencies.learn(var, lit.var()));
        budget.count(Counter::LearnedDependencies, self.analysis.lits.len());
    }

    fn bytes(&self) -> usize {
        // The watches take about as much as the arena.
        8 * self.state.constraints.words()
            + BYTES_PER_VAR * self.state.prefix.len()
            + self.state.dependencies.bytes()
            + self.cover.as_ref().map_or(0, Cover::bytes)
            + self.recorder.as_ref().map_or(0, |recorder| recorder.log.bytes())
    }
}
