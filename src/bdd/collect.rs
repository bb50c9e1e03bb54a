//! Garbage collection by mark and sweep.

use super::tuning;
use super::{Bdd, Manager};
use crate::limits::Stop;

impl Manager {
    /// Whether enough nodes were made since the last collection to pay for another.
    pub(crate) fn has_much_garbage(&self) -> bool {
        let made = self.used.saturating_sub(self.survivors);
        made > tuning::LEAST_GARBAGE.of(&self.budget).max(self.survivors).max(self.nodes.len() / 2)
            || made > self.node_limit.saturating_sub(self.survivors) / 2
    }

    /// Frees every node that `roots` do not reach. Other handles are void afterwards.
    pub(crate) fn collect(&mut self, roots: &[Bdd]) -> Result<(), Stop> {
        self.visit(roots, |_| {});
        self.free = 0;
        self.used = self.nodes.len() - 1;
        // Downwards, so that new nodes fill the gaps in the order of memory.
        for index in (1..self.nodes.len()).rev() {
            if self.visits[index] != self.traversal {
                self.release(index);
            }
        }
        self.survivors = self.used;
        self.buckets.fill(0);
        self.rehash();
        self.cache.clear();
        self.budget.spend(self.used + self.nodes.len() / 16)
    }
}
