//! Quantifier elimination as the textbook has it: `ex_elim` computes `∃P (A₁ ∨ … ∨ Aₘ)` on a set of
//! nodes, and never builds the disjunction of two halves. Its dual serves ∀.
//!
//! The textbook takes a variable out of `P` once it is passed. No node further down has it, so `P`
//! can stay as it is, and the set of nodes alone is the key of the memo table.

use rustc_hash::FxHashMap;

use super::apply::Marked;
use super::{Bdd, Manager, var_of};
use crate::limits::{Stop, deeper};
use crate::logic::Var;

impl Manager {
    /// `∃vars (nodes[0] ∨ nodes[1] ∨ …)`.
    pub(crate) fn ex_elim(&mut self, vars: &[Var], nodes: &[Bdd]) -> Result<Bdd, Stop> {
        let bound = self.mark(vars.iter().map(|var| var.lit(true)))?;
        Elimination { dag: self, bound, memo: FxHashMap::default() }.ex_elim(nodes.to_vec())
    }

    /// `∀vars (nodes[0] ∧ nodes[1] ∧ …)`: the same with 0 and 1 swapped.
    pub(crate) fn all_elim(&mut self, vars: &[Var], nodes: &[Bdd]) -> Result<Bdd, Stop> {
        let negated: Vec<Bdd> = nodes.iter().map(|&node| !node).collect();
        Ok(!self.ex_elim(vars, &negated)?)
    }
}

struct Elimination<'a> {
    dag: &'a mut Manager,
    bound: Marked,
    memo: FxHashMap<Vec<Bdd>, Bdd>,
}

impl Elimination<'_> {
    fn ex_elim(&mut self, mut nodes: Vec<Bdd>) -> Result<Bdd, Stop> {
        self.dag.budget.spend(1 + nodes.len())?;
        nodes.retain(|&node| node != Bdd::FALSE);
        nodes.sort_unstable();
        nodes.dedup();
        let Some(&highest) = nodes.iter().min_by_key(|&&node| self.dag.depth(node)) else {
            return Ok(Bdd::FALSE);
        };
        if nodes.len() == 1 && self.dag.depth(highest) >= self.bound.end {
            return Ok(highest);
        }
        if nodes[0] == Bdd::TRUE || nodes.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Ok(Bdd::TRUE);
        }
        if let Some(&known) = self.memo.get(&nodes) {
            return Ok(known);
        }
        let p = self.dag.nodes[highest.node()].label;
        let (left, right): (Vec<Bdd>, Vec<Bdd>) =
            nodes.iter().map(|&node| <(Bdd, Bdd)>::from(self.dag.cofactors(node, p))).unzip();
        let result = deeper(|| {
            if self.dag.sign(self.bound, p).is_some() {
                self.ex_elim([left, right].concat())
            } else {
                let (k1, k2) = (self.ex_elim(left)?, self.ex_elim(right)?);
                self.dag.integrate(k1, var_of(p), k2)
            }
        })?;
        self.memo.insert(nodes, result);
        Ok(result)
    }
}
