//! Takes down the antecedents that CaDiCaL reports.

use cadical_sys::ProofTracer;
use rustc_hash::FxHashMap;

use crate::logic::Var;
use crate::sat::trace::{Origin, Trace};

#[derive(Default)]
pub(super) struct Tracer {
    pub(super) trace: Trace,
    numbers: FxHashMap<i64, u32>,
    inputs: usize,
}

impl Tracer {
    fn push(&mut self, id: i64, clause: &[i32], origin: Origin) {
        let lits = clause.iter().map(|&lit| Var::new(lit.unsigned_abs() as usize - 1).lit(lit > 0));
        self.numbers.insert(id, self.trace.push(lits, origin));
    }
}

impl ProofTracer for Tracer {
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
