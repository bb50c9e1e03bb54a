//! Quantifier elimination: the blocks go from the inside out, until the matrix is a constant.
//!
//! No one variable order or rule for cutting gates suits all formulas, so several plans are tried
//! in turn, with step budgets that grow from round to round.

use std::collections::VecDeque;

use super::attempt::attempt;
use super::gates::Cutting;
use super::matrix::FactoredMatrix;
use super::order::Order;
use super::problem::{OUTERMOST, Problem};
use super::tuning;
use super::{EliminationTrace, Snapshot};
use crate::bdd::{Bdd, Manager};
use crate::engine::{Call, Request, Sign};
use crate::limits::{Budget, Stop};
use crate::logic::{Extent, Level, Outcome, Prefix, PrenexCircuit, Strategy, Var};

#[derive(Clone, Copy, Debug)]
struct Plan {
    order: Order,
    /// See [`Cutting::steps`].
    gate_steps: u64,
    /// See [`FactoredMatrix::sift_share`].
    sift_share: u64,
    /// See [`Cutting::at_borders`].
    at_borders: bool,
}

/// The plans for `problem`, in the order in which they are tried.
fn plans(problem: &Problem<'_>, budget: &Budget) -> [Plan; 3] {
    let substituting = Plan {
        order: Order::Interleaved,
        gate_steps: tuning::GATE_STEPS.of(budget),
        sift_share: tuning::SIFT_SHARE.of(budget),
        at_borders: false,
    };
    let mut plans = if problem.universal_widths().len() > 1 {
        let by_rounds = Plan { order: Order::DepthFirst, at_borders: true, ..substituting };
        [by_rounds, Plan { order: Order::Force, ..by_rounds }, substituting]
    } else {
        let (fine, coarse) =
            (tuning::FINE_GATE_STEPS.of(budget), tuning::COARSE_GATE_STEPS.of(budget));
        [
            substituting,
            Plan { order: Order::Force, gate_steps: fine, ..substituting },
            Plan { order: Order::DepthFirst, gate_steps: coarse, ..substituting },
        ]
    };
    if problem.prefix.len() <= tuning::FEW_VARS.of(budget) {
        plans[0] = Plan { order: Order::Prefix, ..substituting };
    }
    plans
}

/// The plans that have not yet run out of nodes, each with the steps for its next attempt.
pub(super) struct Attempts<'a> {
    problem: &'a Problem<'a>,
    waiting: VecDeque<(Plan, u64)>,
    /// Why the latest attempt was given up.
    pub(super) last_stop: Stop,
    /// The greatest part of the variables that an attempt has eliminated.
    eliminated: f64,
}

impl<'a> Attempts<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, budget: &Budget) -> Attempts<'a> {
        let steps = tuning::FIRST_ATTEMPT_STEPS.of(budget)
            + tuning::ATTEMPT_STEPS_PER_OPERAND.of(budget) * problem.circuit.size() as u64;
        problem.call.host.observe(Sign::Eliminated, 0.0);
        let waiting = plans(problem, budget).map(|plan| (plan, steps)).into();
        Attempts { problem, waiting, last_stop: Stop::Spent("steps"), eliminated: 0.0 }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Makes one attempt to decide the problem.
    pub(super) fn decide(
        &mut self,
        budget: &Budget,
        trace: &mut impl EliminationTrace,
    ) -> Result<Option<Outcome>, Stop> {
        let problem = self.problem;
        let Some(matrix) = self.eliminate(budget, trace, |_| Ok(()))? else { return Ok(None) };
        debug_assert!(matrix.0.is_false() || matrix.0.factors().is_empty(), "a constant is left");
        let value = !matrix.0.is_false();
        matrix.0.outcome(problem, value).map(Some)
    }

    /// Makes one attempt to eliminate all bound variables and then to `finish`.
    fn eliminate<T>(
        &mut self,
        budget: &Budget,
        trace: &mut impl EliminationTrace,
        finish: impl FnOnce(&mut FactoredMatrix) -> Result<T, Stop>,
    ) -> Result<Option<(FactoredMatrix, T)>, Stop> {
        let (plan, steps) = self.waiting.pop_front().ok_or(self.last_stop)?;
        let steps = if self.waiting.is_empty() { u64::MAX } else { steps };
        let start = budget.steps();
        let result = attempt(budget, steps, || {
            let mut matrix = plan.run(self.problem, &mut self.eliminated, budget, trace)?;
            let finished = finish(&mut matrix)?;
            Ok((matrix, finished))
        })?;
        if let Err(stop) = result {
            self.last_stop = stop;
            trace.restart();
            if budget.steps() - start >= steps {
                let growth = tuning::ATTEMPT_GROWTH.of(budget);
                self.waiting.push_back((plan, steps.saturating_mul(growth)));
            }
        }
        Ok(result.ok())
    }
}

impl Plan {
    fn run(
        self,
        problem: &Problem<'_>,
        furthest: &mut f64,
        budget: &Budget,
        trace: &mut impl EliminationTrace,
    ) -> Result<FactoredMatrix, Stop> {
        let mut matrix = FactoredMatrix::new(problem, self.order.of(problem, budget)?, budget);
        matrix.sift_share = self.sift_share;
        matrix.eager = trace.most_nodes().is_none();
        matrix.build(
            problem,
            Cutting { steps: self.gate_steps, in_prefix_order: false, at_borders: self.at_borders },
        )?;
        matrix.conjoin_same_support()?;
        matrix.eliminate_blocks(problem, furthest, trace)?;
        Ok(matrix)
    }
}

impl FactoredMatrix {
    /// The variables of each level.
    pub(super) fn levels(&self) -> Vec<Vec<Var>> {
        let mut levels = vec![Vec::new(); self.prefix.innermost_level() as usize + 1];
        self.prefix.vars().for_each(|var| levels[self.prefix.level(var) as usize].push(var));
        levels
    }

    /// Tells the host how far this attempt has come, unless an earlier one came further.
    fn report_progress(&self, problem: &Problem<'_>, furthest: &mut f64) {
        let left = problem.prefix.vars().filter(|&var| self.count(var) > 0).count();
        let part = 1.0 - left as f64 / problem.used_vars().count().max(1) as f64;
        if part >= *furthest {
            *furthest = part;
            problem.call.host.observe(Sign::Eliminated, part);
            problem.call.observe_count(Sign::Nodes, self.dag.len());
        }
    }

    pub(super) fn eliminate_blocks(
        &mut self,
        problem: &Problem<'_>,
        furthest: &mut f64,
        trace: &mut impl EliminationTrace,
    ) -> Result<(), Stop> {
        let levels = self.levels();
        let mut blocks = problem.blocks.iter().rev().peekable();
        for (level, vars) in levels.iter().enumerate().skip(OUTERMOST as usize).rev() {
            problem.call.host.tell(&|| format!("{} blocks left in this attempt", blocks.len()));
            if (levels.len() - level).is_power_of_two() || level % (levels.len() / 16 + 1) == 0 {
                self.report_progress(problem, furthest);
            }
            let block = blocks.next_if(|(block_level, _)| *block_level == level as Level);
            let traced = block.zip(trace.most_nodes());
            let before = traced.map(|(_, most)| self.snapshot(problem, most)).transpose()?;
            if Prefix::quantifier_at(level as Level).goal() {
                self.eliminate_existential(vars)?;
            } else {
                self.eliminate_universal(vars)?;
            }
            debug_assert!(
                self.is_false() || vars.iter().all(|&var| self.count(var) == 0),
                "no factor reads an eliminated block"
            );
            if let Some((((_, block), most), before)) = traced.zip(before) {
                trace.block(block, before, self.snapshot(problem, most)?);
            }
        }
        Ok(())
    }

    fn snapshot(&mut self, problem: &Problem<'_>, most_nodes: usize) -> Result<Snapshot, Stop> {
        let factors = self.factors();
        let cuts: Vec<Var> = self.prefix.vars().skip(problem.prefix.len()).collect();
        let steps = (most_nodes as u64).saturating_mul(64).saturating_add(1 << 16);
        let whole = self.budget.within(steps, || {
            let all = self.dag.and_all(factors.clone())?;
            self.dag.and_exists(&cuts, all, Bdd::TRUE)
        })?;
        let diagram =
            whole.and_then(|f| self.dag.diagram(f.negate_if(problem.negated), most_nodes));
        Ok(Snapshot { factors: factors.len(), nodes: self.dag.size(&factors)?, diagram })
    }
}

/// The function of `free` that `qbf` is when they are taken out of its prefix.
pub(crate) fn project(
    qbf: &PrenexCircuit,
    free: &[Var],
    budget: &Budget,
) -> Result<(Manager, Bdd), Stop> {
    let call = Call::new(Request { evidence: Extent::Value, seed: 0 }, budget);
    let problem = Problem::with_free(qbf, free, call);
    let mut attempts = Attempts::new(&problem, budget);
    loop {
        if let Some((matrix, f)) =
            attempts.eliminate(budget, &mut (), FactoredMatrix::conjunction)?
        {
            return Ok((matrix.dag, f.negate_if(problem.negated)));
        }
    }
}

/// For ∀ inputs ∃ outputs, functions that satisfy the matrix wherever any outputs do.
pub(crate) fn synthesize(qbf: &PrenexCircuit, budget: &Budget) -> Result<Strategy, Stop> {
    let call = Call::new(Request { evidence: Extent::Strategy, seed: 0 }, budget);
    let inputs = Vec::from_iter(qbf.prefix.vars().filter(|&var| !qbf.prefix.is_existential(var)));
    let problem = Problem::with_free(qbf, &inputs, call);
    let mut attempts = Attempts::new(&problem, budget);
    loop {
        if let Some((matrix, ())) = attempts.eliminate(budget, &mut (), |_| Ok(()))? {
            return Ok(matrix.outcome(&problem, !problem.negated)?.strategy);
        }
    }
}
