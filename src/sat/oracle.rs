//! The SAT oracle as engines see it: incremental, stoppable and counted.

use super::backend::{Backend, BudgetWatch, Calls};
#[cfg(target_family = "wasm")]
use super::batsat::Batsat as Solver;
#[cfg(not(target_family = "wasm"))]
use super::cadical::Cadical as Solver;
use super::trace::Refutation;
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit, Var};
use crate::stats::Counter;

pub(crate) struct Sat {
    solver: Solver,
    watch: BudgetWatch,
    vars: usize,
    lits: usize,
}

impl Sat {
    pub(crate) fn new(calls: Calls, budget: &Budget) -> Sat {
        let watch = BudgetWatch::new(budget);
        Sat { solver: Solver::new(calls, watch.clone()), watch, vars: 0, lits: 0 }
    }

    pub(crate) fn new_var(&mut self) -> Var {
        self.vars += 1;
        Var::new(self.vars - 1)
    }

    /// Makes sure that the variables `0..count` exist.
    pub(crate) fn declare(&mut self, count: usize) {
        self.vars = self.vars.max(count);
    }

    /// The same, and has the solver make room for them all at once.
    pub(crate) fn reserve(&mut self, count: usize) {
        self.declare(count);
        self.solver.reserve(count);
    }

    pub(crate) fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.solver.add(clause.into_iter().inspect(|lit| {
            debug_assert!(lit.var().index() < self.vars);
            self.lits += 1;
        }));
    }

    /// Asks the solver to try `lit` first whenever it decides on its variable.
    pub(crate) fn prefer(&mut self, lit: Lit) {
        self.solver.prefer(lit.var(), Some(lit.is_positive()));
    }

    /// Takes back [`Sat::prefer`].
    pub(crate) fn prefer_neither(&mut self, var: Var) {
        self.solver.prefer(var, None);
    }

    /// Whether the clauses and `assumptions` can all be true. The solver stays usable after a stop.
    pub(crate) fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Stop> {
        self.watch.budget.count(Counter::SatCalls, 1);
        self.watch.budget.spend(100 + self.vars + assumptions.len())?;
        self.watch.answer(self.solver.solve(assumptions))
    }

    /// Whether the model just found makes `lit` true.
    pub(crate) fn holds(&mut self, lit: Lit) -> bool {
        self.solver.value(lit.var()) == lit.is_positive()
    }

    /// Whether the refutation just found uses `assumption`.
    pub(crate) fn failed(&mut self, assumption: Lit) -> bool {
        self.solver.failed(assumption)
    }

    /// Lets the solver go once the answer is out: freeing a large one takes as long as solving.
    pub(crate) fn free_later(mut self) {
        self.solver.unwatch();
        self.watch.budget.free_later(self.solver);
    }

    /// A rough measure of the memory held.
    pub(crate) fn bytes(&self) -> usize {
        250 * self.vars + 30 * self.lits
    }
}

/// A resolution refutation of `clauses`. `None` if there is a model.
pub(crate) fn refute(
    clauses: &Clauses,
    vars: usize,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    budget.count(Counter::SatCalls, 1);
    Solver::trace(clauses, vars, budget)?.map(|trace| trace.steps(vars, budget)).transpose()
}
