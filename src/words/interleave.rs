//! The order of bits: those of words that meet are interleaved.
//!
//! `x = y` has a BDD of 3n nodes in the order `x₀ y₀ x₁ y₁ …`, and of 3·2ⁿ if all of `x` comes first.
//! Words *meet* if an operator combines them bit by bit, directly or through other words.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::store::Terms;
use super::term::{Op, Term};
use crate::transform::components::Components;

/// For each variable that is read, a number that it shares with those that it meets.
pub(crate) struct Meetings(FxHashMap<Term, usize>);

impl Meetings {
    pub(crate) fn of(terms: &Terms, roots: &[Term]) -> Meetings {
        let cone = terms.cone(roots, |_| true);
        let place = |term: Term| cone.binary_search(&term.plain()).expect("it is in the cone");
        let is_word = |term: &Term| terms.width(*term) > 1 && !terms.is_constant(*term);
        let mut components = Components::new(cone.len());
        for &node in &cone {
            let operands = match terms.op(node) {
                // A distance selects; it does not line up.
                Op::ShiftLeft | Op::ShiftRight { .. } => &terms.operands(node)[..1],
                _ => terms.reads(node),
            };
            let mut words = operands.iter().copied().chain([node]).filter(is_word).map(place);
            if let Some(first) = words.next() {
                words.for_each(|other| _ = components.join(first, other));
            }
        }
        let variables = cone.iter().filter(|&&node| terms.as_variable(node).is_some());
        Meetings(variables.map(|&node| (node, components.find(place(node)))).collect())
    }

    /// All bits of some variables, each as its variable's place in `variables` and its own index.
    /// Words that meet come where the first of them is. `None` stands for a plain variable.
    pub(crate) fn order(&self, terms: &Terms, variables: &[Option<Term>]) -> Vec<(usize, usize)> {
        let mut groups = IndexMap::<Result<usize, usize>, Vec<(usize, usize)>>::default();
        for (place, &variable) in variables.iter().enumerate() {
            let group = variable.and_then(|word| self.0.get(&word).copied()).ok_or(place);
            let bits = 0..variable.map_or(1, |word| terms.width(word));
            groups.entry(group).or_default().extend(bits.map(|bit| (place, bit)));
        }
        groups.values_mut().for_each(|bits| bits.sort_by_key(|&(_, bit)| bit));
        groups.into_values().flatten().collect()
    }
}
