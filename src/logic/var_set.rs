//! Sets of variables as sparse bit sets, which are cheap to copy and to compare.
//!
//! Invariant: the words are in the order of their places, and none is zero.

use std::sync::Arc;

use super::Var;
use super::bits::ones;

#[derive(Clone, Default, PartialEq, Eq, Hash, Debug)]
pub(crate) struct VarSet(Arc<[(u32, u64)]>);

impl VarSet {
    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|(_, word)| word.count_ones() as usize).sum()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// In increasing order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = Var> + Clone {
        self.0.iter().flat_map(|&(place, word)| {
            ones(word).map(move |bit| Var::new(64 * place as usize + bit))
        })
    }

    fn word(&self, place: u32) -> u64 {
        self.0.binary_search_by_key(&place, |&(place, _)| place).map_or(0, |at| self.0[at].1)
    }

    pub(crate) fn contains(&self, var: Var) -> bool {
        self.word(var.index() as u32 / 64) >> (var.index() % 64) & 1 == 1
    }

    /// Whether `other` is a subset.
    pub(crate) fn includes(&self, other: &VarSet) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || other.0.iter().all(|&(place, word)| word & !self.word(place) == 0)
    }

    pub(crate) fn union(&self, other: &VarSet) -> VarSet {
        if self.includes(other) {
            self.clone()
        } else if other.includes(self) {
            other.clone()
        } else {
            VarSet::of_words([&self.0[..], &other.0].concat())
        }
    }

    pub(crate) fn intersection(&self, other: &VarSet) -> VarSet {
        self.masked(|place| other.word(place))
    }

    pub(crate) fn difference(&self, other: &VarSet) -> VarSet {
        self.masked(|place| !other.word(place))
    }

    fn masked(&self, mask: impl Fn(u32) -> u64) -> VarSet {
        let words = self.0.iter().map(|&(place, word)| (place, word & mask(place)));
        if words.clone().eq(self.0.iter().copied()) {
            return self.clone();
        }
        VarSet(words.filter(|&(_, word)| word != 0).collect())
    }

    fn of_words(mut words: Vec<(u32, u64)>) -> VarSet {
        words.sort_by_key(|&(place, _)| place);
        let runs = words.chunk_by(|a, b| a.0 == b.0);
        VarSet(runs.map(|run| (run[0].0, run.iter().fold(0, |all, word| all | word.1))).collect())
    }
}

impl FromIterator<Var> for VarSet {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> VarSet {
        let bit = |var: Var| (var.index() as u32 / 64, 1 << (var.index() % 64));
        VarSet::of_words(vars.into_iter().map(bit).collect())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::testing::for_seeds;

    #[test]
    fn agrees_with_a_tree_set() {
        for_seeds(500, |rng| {
            let range = [8, 70, 400][rng.usize(..3)];
            let [a, b]: [BTreeSet<Var>; 2] = [(); 2]
                .map(|()| (0..rng.usize(..9)).map(|_| Var::new(rng.usize(..range))).collect());
            let [x, y] = [&a, &b].map(|set| VarSet::from_iter(set.iter().rev().copied()));
            assert!(x.iter().eq(a.iter().copied()) && x.len() == a.len());
            assert!((0..range).map(Var::new).all(|var| x.contains(var) == a.contains(&var)));
            assert_eq!(x.includes(&y), a.is_superset(&b));
            assert_eq!(x.union(&y), a.union(&b).copied().collect());
            assert_eq!(x.intersection(&y), a.intersection(&b).copied().collect());
            assert_eq!(x.difference(&y), a.difference(&b).copied().collect());
        });
    }
}
