//! Which of the opponent's variables a variable has to wait for (dependency learning, after Peitl,
//! Slivovsky and Szeider).
//!
//! In prefix order it waits for all that are bound before it. Otherwise it waits for none at
//! first, and for one more each time that running ahead led to a resolution step that the prefix
//! forbids. Only propagation and decisions ask this relation. Reduction and resolution go by the
//! prefix, so what is learned in one order holds in the other.

use rustc_hash::FxHashSet;

use crate::logic::{Prefix, Var};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub(super) enum Order {
    #[default]
    Prefix,
    Learned,
}

#[derive(Default)]
pub(super) struct Dependencies {
    pub(super) order: Order,
    /// A gate waits for all that is bound before it, in either order.
    is_gate: Vec<bool>,
    learned: Vec<Vec<Var>>,
    pairs: FxHashSet<(Var, Var)>,
}

impl Dependencies {
    pub(super) fn add_var(&mut self, is_gate: bool) {
        self.is_gate.push(is_gate);
        self.learned.push(Vec::new());
    }

    /// Whether `var` waits for `opposing`, a variable of the other player.
    #[inline]
    pub(super) fn waits_for(&self, var: Var, opposing: Var, prefix: &Prefix) -> bool {
        prefix.level(opposing) < prefix.level(var)
            && (self.order == Order::Prefix
                || self.is_gate[var.index()]
                || self.pairs.contains(&(var, opposing)))
    }

    pub(super) fn is_gate(&self, var: Var) -> bool {
        self.is_gate[var.index()]
    }

    pub(super) fn learned(&self, var: Var) -> &[Var] {
        &self.learned[var.index()]
    }

    pub(super) fn learn(&mut self, var: Var, opposing: Var) {
        if self.pairs.insert((var, opposing)) {
            self.learned[var.index()].push(opposing);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        20 * self.pairs.len()
    }
}
