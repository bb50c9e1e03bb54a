//! A set of literals with constant-time lookup and clearing in the time it took to fill.

use super::matrix::{ClauseId, Matrix};
use crate::logic::{AnyPrefix, Lit};

pub(super) struct Marks {
    marked: Vec<bool>,
    lits: Vec<Lit>,
}

impl Marks {
    pub(super) fn new(matrix: &Matrix<impl AnyPrefix>) -> Marks {
        Marks { marked: vec![false; 2 * matrix.prefix.len()], lits: Vec::new() }
    }

    /// In the order of their insertion.
    pub(super) fn lits(&self) -> &[Lit] {
        &self.lits
    }

    pub(super) fn contains(&self, lit: Lit) -> bool {
        self.marked[lit.index()]
    }

    pub(super) fn insert(&mut self, lit: Lit) {
        if !std::mem::replace(&mut self.marked[lit.index()], true) {
            self.lits.push(lit);
        }
    }

    pub(super) fn reset_to(&mut self, lits: &[Lit]) {
        self.lits.drain(..).for_each(|lit| self.marked[lit.index()] = false);
        lits.iter().for_each(|&lit| self.insert(lit));
    }

    /// Whether resolving these literals with `other` on `pivot` gives a tautology in a variable
    /// that the pivot sees.
    pub(super) fn clashes(
        &self,
        matrix: &Matrix<impl AnyPrefix>,
        pivot: Lit,
        other: ClauseId,
    ) -> bool {
        matrix
            .clause(other)
            .iter()
            .any(|&lit| self.contains(!lit) && lit != !pivot && matrix.sees(pivot, lit))
    }
}
