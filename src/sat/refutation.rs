//! Resolution refutations from the oracle, rebuilt from the antecedents that it reports.

use std::cell::RefCell;
use std::rc::Rc;

use cadical_sys::ProofTracer;
use rustc_hash::FxHashMap;

use super::{Calls, Sat};
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit, Var};

/// How a clause of the refutation came about. Clauses are numbered in the order of their steps.
pub(crate) enum Step {
    /// The input clause with this index.
    Input(usize),
    /// A clause resolved in turn with others, each of which holds its pivot.
    Chain { first: usize, rest: Vec<(Lit, usize)> },
}

/// The steps that the empty clause needs, which is the last, and the clause of each.
#[derive(Default)]
pub(crate) struct Refutation {
    pub(crate) steps: Vec<Step>,
    pub(crate) clauses: Clauses,
}

#[derive(Default)]
struct Trace {
    clauses: Clauses,
    /// For each clause, its index in the input or its antecedents in the order of propagation.
    origins: Vec<Result<usize, Vec<u32>>>,
    numbers: FxHashMap<i64, u32>,
    inputs: usize,
}

/// `None` if there is a model.
pub(crate) fn refute(
    clauses: &Clauses,
    vars: usize,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let trace = Rc::new(RefCell::new(Trace::default()));
    let mut sat = Sat::new(Calls::Short, budget);
    sat.solver.connect_proof_tracer1(trace.clone(), true, false);
    sat.declare(vars);
    for clause in clauses.iter() {
        budget.spend(20 * clause.len())?;
        sat.add(clause.iter().copied());
    }
    if sat.solve(&[])? {
        return Ok(None);
    }
    drop(sat);
    trace.take().steps(vars, budget)
}

impl Trace {
    fn push(&mut self, id: i64, clause: &[i32], origin: Result<usize, Vec<u32>>) {
        self.numbers.insert(id, self.origins.len() as u32);
        self.origins.push(origin);
        self.clauses
            .push(clause.iter().map(|&lit| Var::new(lit.unsigned_abs() as usize - 1).lit(lit > 0)));
    }

    fn steps(self, vars: usize, budget: &Budget) -> Result<Option<Refutation>, Stop> {
        let Some(empty) = self.clauses.iter().position(<[Lit]>::is_empty) else { return Ok(None) };
        let mut needed = vec![false; empty + 1];
        needed[empty] = true;
        for clause in (0..=empty).rev() {
            if let (true, Err(antecedents)) = (needed[clause], &self.origins[clause]) {
                antecedents.iter().for_each(|&antecedent| needed[antecedent as usize] = true);
            }
        }
        let mut step_of = vec![0; empty + 1];
        let mut falsified_in = vec![usize::MAX; 2 * vars];
        let (mut steps, mut clauses) = (Vec::new(), Clauses::default());
        for clause in (0..=empty).filter(|&clause| needed[clause]) {
            step_of[clause] = steps.len();
            clauses.push(self.clauses.get(clause).iter().copied());
            let antecedents = match &self.origins[clause] {
                Ok(input) => {
                    steps.push(Step::Input(*input));
                    continue;
                }
                Err(antecedents) => antecedents,
            };
            budget.spend(10 * antecedents.len())?;
            self.clauses.get(clause).iter().for_each(|lit| falsified_in[lit.index()] = clause);
            let mut rest = Vec::new();
            for antecedent in antecedents.iter().map(|&antecedent| antecedent as usize) {
                let lits = self.clauses.get(antecedent);
                match lits.iter().find(|lit| falsified_in[lit.index()] != clause) {
                    Some(&unit) => {
                        falsified_in[(!unit).index()] = clause;
                        rest.push((unit, step_of[antecedent]));
                    }
                    None => {
                        rest.reverse();
                        steps.push(Step::Chain { first: step_of[antecedent], rest });
                        break;
                    }
                }
            }
            assert_eq!(steps.len(), step_of[clause] + 1, "the antecedents end in a conflict");
        }
        Ok(Some(Refutation { steps, clauses }))
    }
}

impl ProofTracer for Trace {
    fn add_original_clause(&mut self, id: i64, _: bool, clause: &[i32], _: bool) {
        self.push(id, clause, Ok(self.inputs));
        self.inputs += 1;
    }

    fn add_derived_clause(
        &mut self,
        id: i64,
        _: bool,
        _: i32,
        clause: &[i32],
        antecedents: &[i64],
    ) {
        let antecedents = antecedents.iter().map(|id| self.numbers[id]).collect();
        self.push(id, clause, Err(antecedents));
    }

    fn delete_clause(&mut self, _: i64, _: bool, _: &[i32]) {}
    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn add_assumption_clause(&mut self, _: i64, _: &[i32], _: &[i64]) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}
