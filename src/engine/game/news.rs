//! One searcher's side of the teamwork: the results of others, until their layers can take them.

use super::frame::Frame;
use super::table::{Entry, worth};
use super::team::Member;
use crate::limits::Budget;
use crate::stats::Counter;

pub(super) struct News<'t> {
    pub(super) member: Member<'t>,
    words: usize,
    /// For each layer, entries that its table lacks.
    waiting: Vec<Vec<u64>>,
    /// The positions on the way to the one at hand, each after its layer.
    path: Vec<u64>,
    collected: Vec<u64>,
}

impl<'t> News<'t> {
    pub(super) fn new(member: Member<'t>) -> News<'t> {
        let layers = &member.team.machine.layers;
        let words = layers.first().map_or(0, |layer| layer.kept.len());
        let (waiting, path) = (vec![Vec::new(); layers.len()], vec![0; words * layers.len()]);
        News { member, words, waiting, path, collected: Vec::new() }
    }

    pub(super) fn step_to(&mut self, layer: usize, position: &[u64]) {
        self.path[layer * self.words..][..self.words].copy_from_slice(position);
    }

    /// Takes in what was posted. Tells the first of the `outer` layers whose move at hand it settles.
    pub(super) fn read(&mut self, outer: usize, budget: &Budget) -> Option<usize> {
        self.collected.clear();
        self.member.collect(&mut self.collected);
        let (all_posted, mut settled) = (self.collected.chunks_exact(2 * self.words + 2), outer);
        budget.count(Counter::SharedResults, all_posted.len());
        for posted in all_posted {
            let (layer, Entry { slots, values, .. }) =
                (posted[0] as usize, Entry::of(&posted[1..]));
            let position = &self.path[layer * self.words..];
            if layer < settled && (0..self.words).all(|w| position[w] & slots[w] == values[w]) {
                settled = layer;
            }
            self.waiting[layer].extend(&posted[1..]);
        }
        (settled < outer).then_some(settled)
    }

    /// Gives `frame` its entries, and returns how many. If its node `is_begun`, they settle its moves.
    #[inline]
    pub(super) fn deliver(&mut self, frame: &mut Frame, is_begun: bool) -> usize {
        let waiting = &mut self.waiting[frame.index];
        if waiting.is_empty() {
            return 0;
        }
        let entries = waiting.chunks_exact(2 * self.words + 1);
        let count = entries.len();
        for stored in entries {
            let entry = Entry::of(stored);
            frame.remember(entry, worth(stored) as u32);
            if is_begun && !frame.node.is_won && frame.node.passes_on(entry) {
                frame.node.settle(entry);
            }
        }
        waiting.clear();
        count
    }
}
