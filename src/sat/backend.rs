//! What the oracle needs of a SAT solver.

use std::cell::Cell;
use std::rc::Rc;

use super::trace::Trace;
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit, Var};

/// The kind of calls that a solver is tuned for.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Calls {
    /// Many easy calls under assumptions, where simplifying costs more than it saves.
    Short,
    /// Few calls, or hard ones.
    Long,
    /// The whole problem, as it was written.
    Whole,
}

/// Charges a solver's work to a budget, and keeps why that stopped it.
#[derive(Clone)]
pub(super) struct BudgetWatch {
    pub(super) budget: Budget,
    stop: Rc<Cell<Stop>>,
}

impl BudgetWatch {
    pub(super) fn new(budget: &Budget) -> BudgetWatch {
        BudgetWatch { budget: budget.clone(), stop: Rc::new(Cell::new(Stop::Fault)) }
    }

    pub(super) fn stops_after(&self, steps: usize) -> bool {
        self.budget.spend(steps).inspect_err(|&stop| self.stop.set(stop)).is_err()
    }

    /// The answer of a call, which has none only if it was stopped.
    pub(super) fn answer(&self, answer: Option<bool>) -> Result<bool, Stop> {
        answer.ok_or_else(|| self.stop.get())
    }
}

/// An incremental solver. A variable exists from its first use. See [`Sat`](super::Sat).
pub(super) trait Backend {
    fn new(calls: Calls, watch: BudgetWatch) -> Self;

    fn reserve(&mut self, vars: usize);

    fn add(&mut self, clause: impl Iterator<Item = Lit>);

    /// The value to try first. It is a hint, on which no answer depends.
    fn prefer(&mut self, var: Var, value: Option<bool>);

    /// `None` if the watch has stopped it.
    fn solve(&mut self, assumptions: &[Lit]) -> Option<bool>;

    fn value(&mut self, var: Var) -> bool;

    fn failed(&mut self, assumption: Lit) -> bool;

    /// Lets go of the watch, whose budget can then own the solver.
    fn unwatch(&mut self);

    /// How the empty clause follows from `clauses`. `None` if there is a model.
    fn trace(clauses: &Clauses, vars: usize, budget: &Budget) -> Result<Option<Trace>, Stop>;
}
