//! The SAT oracle: CaDiCaL, incremental and stoppable. No other module names it.

mod environment;
pub(crate) mod refutation;
pub(crate) mod walk;

use std::cell::Cell;
use std::rc::Rc;

use cadical_sys::{CaDiCal, Status, Terminator};

use crate::limits::{Budget, Stop};
use crate::logic::{Lit, Var};
use crate::stats::Counter;

/// About what CaDiCaL does between two looks at its terminator.
const STEPS_PER_CALLBACK: usize = 1000;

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

pub(crate) struct Sat {
    solver: CaDiCal,
    budget: Budget,
    stop: Rc<Cell<Stop>>,
    vars: usize,
    lits: usize,
}

struct BudgetWatch {
    budget: Budget,
    stop: Rc<Cell<Stop>>,
}

impl Terminator for BudgetWatch {
    fn terminated(&mut self) -> bool {
        self.budget.spend(STEPS_PER_CALLBACK).inspect_err(|&stop| self.stop.set(stop)).is_err()
    }
}

fn external(lit: Lit) -> i32 {
    let number = lit.var().index() as i32 + 1;
    if lit.is_positive() { number } else { -number }
}

impl Sat {
    pub(crate) fn new(calls: Calls, budget: &Budget) -> Sat {
        let mut solver = environment::new_solver();
        let options: &[(&str, i32)] = match calls {
            Calls::Short => &[("lucky", 0), ("ilb", 2), ("inprocessing", 0)],
            Calls::Long => &[("lucky", 0), ("ilb", 2)],
            Calls::Whole => &[],
        };
        for &(name, value) in options {
            let known = solver.set(name, value);
            debug_assert!(known, "CaDiCaL has no option {name}");
        }
        let stop = Rc::new(Cell::new(Stop::Fault));
        solver.connect_terminator(BudgetWatch { budget: budget.clone(), stop: stop.clone() });
        Sat { solver, budget: budget.clone(), stop, vars: 0, lits: 0 }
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
        self.solver.resize(count as i32);
    }

    pub(crate) fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        for lit in clause {
            debug_assert!(lit.var().index() < self.vars);
            self.solver.add(external(lit));
            self.lits += 1;
        }
        self.solver.add(0);
    }

    /// Makes the solver try `lit` first whenever it decides on its variable.
    pub(crate) fn prefer(&mut self, lit: Lit) {
        self.solver.phase(external(lit));
    }

    /// Takes back [`Sat::prefer`].
    pub(crate) fn prefer_neither(&mut self, var: Var) {
        self.solver.unphase(external(var.lit(true)));
    }

    /// Whether the clauses and `assumptions` can all be true. The solver stays usable after a stop.
    pub(crate) fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Stop> {
        self.budget.count(Counter::SatCalls, 1);
        self.budget.spend(100 + self.vars + assumptions.len())?;
        for &lit in assumptions {
            self.solver.assume(external(lit));
        }
        match self.solver.solve() {
            Status::SATISFIABLE => Ok(true),
            Status::UNSATISFIABLE => Ok(false),
            Status::UNKNOWN => Err(self.stop.get()),
        }
    }

    /// Whether the model just found makes `lit` true.
    pub(crate) fn holds(&mut self, lit: Lit) -> bool {
        (self.solver.val(external(lit.var().lit(true))) > 0) == lit.is_positive()
    }

    /// Whether the refutation just found uses `assumption`.
    pub(crate) fn failed(&mut self, assumption: Lit) -> bool {
        self.solver.failed(external(assumption))
    }

    /// Lets the solver go once the answer is out: freeing a large one takes as long as solving.
    pub(crate) fn free_later(mut self) {
        self.solver.disconnect_terminator();
        self.budget.free_later(self.solver);
    }

    /// A rough measure of the memory held.
    pub(crate) fn bytes(&self) -> usize {
        250 * self.vars + 30 * self.lits
    }
}
