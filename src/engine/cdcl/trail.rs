//! The current assignment, in the order in which it was made.
//!
//! The *depth* of a variable is the number of decisions up to and including it; *level* always
//! means a place in the prefix. Assumptions are on depth 0 and have no antecedent.

use super::constraints::Ref;
use crate::logic::{Lit, Var};

const NO_ANTECEDENT: Ref = Ref(u32::MAX);

#[derive(Clone, Copy)]
struct Assigned {
    depth: u32,
    position: u32,
    antecedent: Ref,
}

#[derive(Default)]
pub(super) struct Trail {
    /// For each literal 1, -1, or 0 if it has no value.
    values: Vec<i8>,
    assigned: Vec<Assigned>,
    lits: Vec<Lit>,
    /// The position of each decision.
    decisions: Vec<u32>,
    /// The literals before this position have had their watches visited.
    propagated: usize,
}

impl Trail {
    pub(super) fn add_var(&mut self) {
        self.values.extend([0, 0]);
        self.assigned.push(Assigned { depth: 0, position: 0, antecedent: NO_ANTECEDENT });
    }

    #[inline]
    pub(super) fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    #[inline]
    pub(super) fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    #[inline]
    pub(super) fn is_assigned(&self, var: Var) -> bool {
        self.values[var.lit(true).index()] != 0
    }

    #[inline]
    pub(super) fn depth_of(&self, var: Var) -> u32 {
        self.assigned[var.index()].depth
    }

    #[inline]
    pub(super) fn position(&self, var: Var) -> u32 {
        self.assigned[var.index()].position
    }

    #[inline]
    pub(super) fn antecedent(&self, var: Var) -> Option<Ref> {
        Some(self.assigned[var.index()].antecedent)
            .filter(|&antecedent| antecedent != NO_ANTECEDENT)
    }

    #[inline]
    pub(super) fn depth(&self) -> u32 {
        self.decisions.len() as u32
    }

    pub(super) fn lits(&self) -> &[Lit] {
        &self.lits
    }

    /// How many literals have at most this depth.
    pub(super) fn len_at(&self, depth: u32) -> usize {
        self.decisions.get(depth as usize).map_or(self.lits.len(), |&next| next as usize)
    }

    #[inline]
    pub(super) fn imply(&mut self, lit: Lit, antecedent: Ref) {
        debug_assert!(!self.is_assigned(lit.var()));
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.assigned[lit.var().index()] =
            Assigned { depth: self.depth(), position: self.lits.len() as u32, antecedent };
        self.lits.push(lit);
    }

    pub(super) fn assume(&mut self, lit: Lit) {
        self.imply(lit, NO_ANTECEDENT);
    }

    pub(super) fn decide(&mut self, lit: Lit) {
        debug_assert_eq!(self.propagated, self.lits.len(), "propagation comes before a decision");
        self.decisions.push(self.lits.len() as u32);
        self.assume(lit);
    }

    #[inline]
    pub(super) fn next_to_propagate(&mut self) -> Option<Lit> {
        let lit = *self.lits.get(self.propagated)?;
        self.propagated += 1;
        Some(lit)
    }

    /// Keeps the first `len` literals: none, or all up to some depth.
    pub(super) fn truncate(&mut self, len: usize) {
        for lit in self.lits.drain(len..) {
            self.values[lit.index()] = 0;
            self.values[(!lit).index()] = 0;
        }
        while self.decisions.pop_if(|position| *position as usize >= len).is_some() {}
        self.propagated = self.propagated.min(len);
    }
}
