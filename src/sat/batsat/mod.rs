//! BatSat, a MiniSat in pure Rust, as the oracle's solver where there is no C++.

mod replay;

use batsat::{Callbacks, ClauseKind, Solver, SolverInterface, SolverOpts, lbool};

use super::backend::{Backend, BudgetWatch, Calls};
use super::trace::Trace;
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit, Var};

/// About what it does between two decisions.
const STEPS_PER_CALLBACK: usize = 100;

/// Its first variables are those of [`lean_solver`], and ours come after them.
const SPARE_VARS: usize = 3;

pub(super) struct Batsat {
    solver: Solver<Listener>,
    /// It takes a preference only for a new variable, so the clauses wait here until it is called.
    waiting: Clauses,
    preferred: Vec<Option<bool>>,
}

#[derive(Default)]
struct Listener {
    watch: Option<BudgetWatch>,
    /// Kept only for a trace.
    learned: Option<Clauses>,
}

impl Callbacks for Listener {
    fn on_new_clause(&mut self, clause: &[batsat::Lit], _: ClauseKind) {
        if let Some(learned) = &mut self.learned {
            let var = |lit: &batsat::Lit| Var::new(lit.var().idx() as usize - SPARE_VARS);
            learned.push(clause.iter().map(|lit| var(lit).lit(lit.sign())));
        }
    }

    fn stop(&self) -> bool {
        self.watch.as_ref().is_some_and(|watch| watch.stops_after(STEPS_PER_CALLBACK))
    }
}

/// A new solver reserves 4 MB for clauses. In WebAssembly those are really taken, and an engine may have
/// hundreds of solvers. Only collecting garbage gives them back, so this learns a clause and satisfies it.
fn lean_solver() -> Solver<Listener> {
    let mut solver = Solver::new(SolverOpts::default(), Listener::default());
    let [a, b, c] = [(); SPARE_VARS].map(|()| batsat::Lit::new(solver.new_var_default(), true));
    solver.add_clause_reuse(&mut vec![a, b, c]);
    solver.add_clause_reuse(&mut vec![a, b, !c]);
    // Twice, since it simplifies only after some propagation.
    (0..2).for_each(|_| _ = solver.solve_limited(&[!a, !b]));
    [a, b, c].into_iter().for_each(|lit| _ = solver.add_clause_reuse(&mut vec![lit]));
    solver.simplify();
    solver
}

impl Batsat {
    fn external(&mut self, lit: Lit) -> batsat::Lit {
        for new in self.solver.num_vars() as usize - SPARE_VARS..=lit.var().index() {
            let value = self.preferred.get(new).copied().flatten();
            self.solver.new_var(value.map_or(lbool::UNDEF, lbool::new), true);
        }
        let var = self.solver.var_of_int((SPARE_VARS + lit.var().index()) as u32);
        batsat::Lit::new(var, lit.is_positive())
    }
}

impl Backend for Batsat {
    fn new(_: Calls, watch: BudgetWatch) -> Batsat {
        let mut solver = lean_solver();
        solver.cb_mut().watch = Some(watch);
        Batsat { solver, waiting: Clauses::default(), preferred: Vec::new() }
    }

    fn reserve(&mut self, _: usize) {}

    fn add(&mut self, clause: impl Iterator<Item = Lit>) {
        self.waiting.push(clause);
    }

    fn prefer(&mut self, var: Var, value: Option<bool>) {
        self.preferred.resize(self.preferred.len().max(var.index() + 1), None);
        self.preferred[var.index()] = value;
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Option<bool> {
        let mut lits = Vec::new();
        for clause in std::mem::take(&mut self.waiting).iter() {
            lits.extend(clause.iter().map(|&lit| self.external(lit)));
            self.solver.add_clause_reuse(&mut lits);
            lits.clear();
        }
        lits.extend(assumptions.iter().map(|&lit| self.external(lit)));
        let answer = self.solver.solve_limited(&lits);
        (answer != lbool::UNDEF).then(|| answer == lbool::TRUE)
    }

    fn value(&mut self, var: Var) -> bool {
        self.solver.get_model().get(SPARE_VARS + var.index()) == Some(&lbool::TRUE)
    }

    fn failed(&mut self, assumption: Lit) -> bool {
        // Its core is a clause, and so holds the negations.
        let negation = self.external(!assumption);
        self.solver.unsat_core_contains_lit(negation)
    }

    fn unwatch(&mut self) {
        self.solver.cb_mut().watch = None;
    }

    fn trace(clauses: &Clauses, vars: usize, budget: &Budget) -> Result<Option<Trace>, Stop> {
        let watch = BudgetWatch::new(budget);
        let mut solver =
            Batsat { waiting: clauses.clone(), ..Batsat::new(Calls::Short, watch.clone()) };
        solver.solver.cb_mut().learned = Some(Clauses::default());
        if watch.answer(solver.solve(&[]))? {
            return Ok(None);
        }
        let learned = solver.solver.cb_mut().learned.take().unwrap_or_default();
        replay::trace(clauses, &learned, vars, budget).map(Some)
    }
}
