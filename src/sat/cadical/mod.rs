//! CaDiCaL as the oracle's solver. No other module names it.

mod environment;
mod tracer;

use std::cell::RefCell;
use std::rc::Rc;

use cadical_sys::{CaDiCal, Status, Terminator};

use super::backend::{Backend, BudgetWatch, Calls};
use super::trace::Trace;
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit, Var};
use tracer::Tracer;

/// About what CaDiCaL does between two looks at its terminator.
const STEPS_PER_CALLBACK: usize = 1000;

pub(super) struct Cadical(CaDiCal);

impl Terminator for BudgetWatch {
    fn terminated(&mut self) -> bool {
        self.stops_after(STEPS_PER_CALLBACK)
    }
}

fn external(lit: Lit) -> i32 {
    let number = lit.var().index() as i32 + 1;
    if lit.is_positive() { number } else { -number }
}

impl Backend for Cadical {
    fn new(calls: Calls, watch: BudgetWatch) -> Cadical {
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
        solver.connect_terminator(watch);
        Cadical(solver)
    }

    fn reserve(&mut self, vars: usize) {
        self.0.resize(vars as i32);
    }

    fn add(&mut self, clause: impl Iterator<Item = Lit>) {
        clause.for_each(|lit| self.0.add(external(lit)));
        self.0.add(0);
    }

    fn prefer(&mut self, var: Var, value: Option<bool>) {
        match value {
            Some(value) => self.0.phase(external(var.lit(value))),
            None => self.0.unphase(external(var.lit(true))),
        }
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Option<bool> {
        assumptions.iter().for_each(|&lit| self.0.assume(external(lit)));
        match self.0.solve() {
            Status::SATISFIABLE => Some(true),
            Status::UNSATISFIABLE => Some(false),
            Status::UNKNOWN => None,
        }
    }

    fn value(&mut self, var: Var) -> bool {
        self.0.val(external(var.lit(true))) > 0
    }

    fn failed(&mut self, assumption: Lit) -> bool {
        self.0.failed(external(assumption))
    }

    fn unwatch(&mut self) {
        self.0.disconnect_terminator();
    }

    fn trace(clauses: &Clauses, _: usize, budget: &Budget) -> Result<Option<Trace>, Stop> {
        let (tracer, watch) = (Rc::new(RefCell::new(Tracer::default())), BudgetWatch::new(budget));
        let mut solver = Cadical::new(Calls::Short, watch.clone());
        solver.0.connect_proof_tracer1(tracer.clone(), true, false);
        for clause in clauses.iter() {
            budget.spend(20 * clause.len())?;
            solver.add(clause.iter().copied());
        }
        let has_model = watch.answer(solver.solve(&[]))?;
        drop(solver);
        Ok((!has_model).then(|| tracer.take().trace))
    }
}
