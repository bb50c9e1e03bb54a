//! What an engine writes down while it searches: four bytes for each resolution step.

use super::chains::{Id, Proof};
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit};

/// The constraints of both players. One that was logged after another has a larger id.
#[derive(Clone, Debug)]
pub(crate) struct Log {
    inputs: usize,
    /// The literals of each leaf and the ids of each chain, end to end.
    words: Vec<u32>,
    ends: Vec<usize>,
    is_leaf: Vec<bool>,
}

impl Log {
    /// A log whose ids `0..inputs` are the clauses of the input.
    pub(crate) fn new(inputs: usize) -> Log {
        Log { inputs, words: Vec::new(), ends: Vec::new(), is_leaf: Vec::new() }
    }

    /// A leaf that is no clause of the input, such as an initial cube: negated, and before its
    /// reduction.
    pub(crate) fn leaf(&mut self, constraint: impl IntoIterator<Item = Lit>) -> Id {
        self.words.extend(constraint.into_iter().map(|lit| lit.index() as u32));
        self.close(true)
    }

    /// The first constraint of `chain`, resolved with each of the others in turn. Every leaf and
    /// every resolvent is fully reduced. A link that clashes with nothing is skipped.
    pub(crate) fn chain(&mut self, chain: &[Id]) -> Id {
        if let &[only] = chain {
            return only;
        }
        self.words.extend(chain);
        self.close(false)
    }

    pub(crate) fn bytes(&self) -> usize {
        4 * self.words.len() + 9 * self.ends.len()
    }

    /// Frees what none of the `live` constraints was derived from. Ids stay as they are.
    pub(crate) fn collect(
        &mut self,
        live: impl IntoIterator<Item = Id>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let used = self.ancestors(live, budget)?;
        let (mut start, mut kept) = (0, 0);
        for (end, &used) in self.ends.iter_mut().zip(&used[self.inputs..]) {
            if used {
                self.words.copy_within(start..*end, kept);
                kept += *end - start;
            }
            start = std::mem::replace(end, kept);
        }
        self.words.truncate(kept);
        Ok(())
    }

    /// The proof of `value` that ends in `empty`, a constraint of the loser that reduces to nothing.
    pub(crate) fn proof(
        &self,
        empty: Id,
        value: bool,
        inputs: &Clauses,
        budget: &Budget,
    ) -> Result<Proof, Stop> {
        let used = self.ancestors([empty], budget)?;
        let is_leaf = |&id: &usize| id < self.inputs || self.is_leaf[id - self.inputs];
        let (leaves, chains): (Vec<usize>, Vec<usize>) =
            (0..used.len()).filter(|&id| used[id]).partition(is_leaf);
        let mut renumbered = vec![0; used.len()];
        for (new, &old) in (0..).zip(leaves.iter().chain(&chains)) {
            renumbered[old] = new;
        }
        let mut proof = Proof {
            value,
            inputs: Vec::new(),
            leaves: Clauses::default(),
            links: Vec::new(),
            chain_ends: Vec::new(),
        };
        for id in leaves {
            if id < self.inputs {
                proof.inputs.push(id as Id);
                proof.leaves.push(inputs.get(id).iter().copied());
            } else {
                proof.leaves.push(self.entry(id).iter().map(|&lit| Lit::from_index(lit as usize)));
            }
            budget.spend(proof.leaves.get(proof.leaves.len() - 1).len())?;
        }
        for id in chains {
            budget.spend(self.entry(id).len())?;
            proof.links.extend(self.entry(id).iter().map(|&link| renumbered[link as usize]));
            proof.chain_ends.push(proof.links.len());
        }
        Ok(proof)
    }

    fn close(&mut self, is_leaf: bool) -> Id {
        self.ends.push(self.words.len());
        self.is_leaf.push(is_leaf);
        (self.inputs + self.ends.len() - 1) as Id
    }

    fn entry(&self, id: usize) -> &[u32] {
        let index = id - self.inputs;
        &self.words[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    /// For each id, whether it is one of `roots` or went into one.
    fn ancestors(
        &self,
        roots: impl IntoIterator<Item = Id>,
        budget: &Budget,
    ) -> Result<Vec<bool>, Stop> {
        let mut used = vec![false; self.inputs + self.ends.len()];
        roots.into_iter().for_each(|id| used[id as usize] = true);
        for id in (self.inputs..used.len()).rev() {
            if used[id] && !self.is_leaf[id - self.inputs] {
                budget.spend(self.entry(id).len())?;
                self.entry(id).iter().for_each(|&link| used[link as usize] = true);
            }
        }
        Ok(used)
    }
}
