//! The results for the positions after one layer, each under its reason.
//!
//! A reason is a cube: some slots, and their values. To find one that a position agrees with, the
//! cubes are kept in a tree that asks for one slot at a time: those that want it false, those that
//! want it true, and those that do not care. A search takes the third branch and one of the others.

use super::bits::{MoveSet, agreeing, all_ones, bit, ones, spread};
use super::queries::{Queries, QuerySet};
use crate::logic::Quantifier;

/// A leaf is split when it has this many entries, or twice, four times as many, and so on.
const LEAF_ENTRIES: usize = 32;
/// So many entries decide which slot is asked for.
const SAMPLE: usize = 128;

/// A test costs a search about as much as so many entries, so it has to spare it those.
const TEST_COST: f32 = 24.0;

/// An entry is the slots, their values, and one word: the play, the worth, and the winner.
const WORTH_SHIFT: u32 = 32;
const MOST_WORTH: u64 = 0xff;
const MOST_EARNED_WORTH: u64 = 64;
const EXISTS_WINS: u64 = 1 << 63;

#[derive(Clone, Copy, Debug)]
pub(super) struct Win {
    pub(super) winner: Quantifier,
    /// How the game goes on from here, among the plays.
    pub(super) play: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) slots: &'a [u64],
    pub(super) values: &'a [u64],
    pub(super) win: Win,
}

/// The positions after some moves, all at once.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a> {
    /// What they are in all slots but the `varying` ones.
    pub(super) common: &'a [u64],
    pub(super) varying: &'a [u64],
    /// For each varying slot, the moves that make it true.
    pub(super) columns: &'a [MoveSet],
}

impl Batch<'_> {
    /// The moves that make `slot` true.
    fn column(self, slot: usize) -> MoveSet {
        if bit(self.varying, slot) == 1 {
            self.columns[slot]
        } else {
            spread(bit(self.common, slot))
        }
    }

    /// Those of `moves` whose positions agree with `entry` in the varying slots.
    fn agreeing(self, entry: Entry<'_>, mut moves: MoveSet) -> MoveSet {
        for (word, &varying) in self.varying.iter().enumerate() {
            for bit in ones(entry.slots[word] & varying) {
                moves &= agreeing(self.columns[64 * word + bit], entry.values[word] >> bit & 1);
            }
        }
        moves
    }
}

enum Node {
    Leaf(Vec<u64>),
    /// The three branches are neighbours.
    Test {
        slot: u32,
        first: u32,
    },
}

#[derive(Default)]
pub(super) struct Table {
    words: usize,
    nodes: Vec<Node>,
    len: usize,
    /// The first entries are no sample of the later ones, so the tree is built anew as it grows.
    rebuild_at: usize,
    queries: Queries,
    open: Vec<(u32, MoveSet)>,
    /// The work since this was last taken.
    pub(super) steps: usize,
}

impl Entry<'_> {
    /// `worth` is the logarithm of the work that it saves.
    pub(super) fn append(self, worth: u32, to: &mut Vec<u64>) {
        to.extend(self.slots);
        to.extend(self.values.iter().zip(self.slots).map(|(values, slots)| values & slots));
        let winner = if self.win.winner.goal() { EXISTS_WINS } else { 0 };
        to.push(winner | u64::from(worth) << WORTH_SHIFT | u64::from(self.win.play));
    }

    #[inline]
    pub(super) fn of(stored: &[u64]) -> Entry<'_> {
        let (words, last) = (stored.len() / 2, stored[stored.len() - 1]);
        let win = Win { winner: Quantifier::winner_of(last & EXISTS_WINS != 0), play: last as u32 };
        Entry { slots: &stored[..words], values: &stored[words..2 * words], win }
    }

    /// The entries that were appended to `stored`, for positions of so many `words`.
    pub(super) fn all(stored: &[u64], words: usize) -> impl ExactSizeIterator<Item = Entry<'_>> {
        stored.chunks_exact(2 * words + 1).map(Entry::of)
    }

    pub(super) fn has_reason_of(self, other: Entry<'_>) -> bool {
        let differs =
            |word: usize| (self.values[word] ^ other.values[word]) & self.slots[word] != 0;
        self.slots == other.slots && !(0..self.slots.len()).any(differs)
    }
}

impl Table {
    pub(super) fn new(words: usize) -> Table {
        Table {
            words,
            nodes: vec![Node::Leaf(Vec::new())],
            len: 0,
            rebuild_at: 8 * LEAF_ENTRIES,
            queries: Queries::default(),
            open: Vec::new(),
            steps: 0,
        }
    }

    fn stride(&self) -> usize {
        2 * self.words + 1
    }

    /// With the half again that a growing leaf has to spare.
    pub(super) fn entry_bytes(&self) -> usize {
        12 * self.stride()
    }

    pub(super) fn bytes(&self) -> usize {
        self.entry_bytes() * self.len + size_of_val(&self.nodes[..])
    }

    /// Looks up the positions of `batch` after the moves `wanted`. `found` gets each entry that one of
    /// them agrees with, and returns the moves that are still of interest.
    pub(super) fn find(
        &mut self,
        batch: Batch<'_>,
        wanted: MoveSet,
        found: impl FnMut(Entry<'_>) -> MoveSet,
    ) {
        self.queries.note(batch.common, batch.varying);
        match self.words {
            1 => self.find_by::<1>(batch, wanted, found),
            2 => self.find_by::<2>(batch, wanted, found),
            3 => self.find_by::<3>(batch, wanted, found),
            _ => self.find_by::<4>(batch, wanted, found),
        }
    }

    /// Nearly all entries fail in their first `N` words, which are compared without a loop.
    fn find_by<const N: usize>(
        &mut self,
        batch: Batch<'_>,
        mut wanted: MoveSet,
        mut found: impl FnMut(Entry<'_>) -> MoveSet,
    ) {
        let Batch { common, varying, .. } = batch;
        let words = if N < 4 { N } else { self.words.max(N) };
        let stride = 2 * words + 1;
        let known: [[u64; 2]; N] = std::array::from_fn(|word| [common[word], !varying[word]]);
        self.open.clear();
        let (mut index, mut moves, mut steps) = (0, wanted, 0);
        while wanted != 0 {
            steps += 4;
            match &mut self.nodes[index as usize] {
                _ if moves & wanted == 0 => {}
                &mut Node::Test { slot, first } => {
                    self.open.push((first + 2, moves));
                    let high = batch.column(slot as usize);
                    if moves & high != 0 && moves & !high != 0 {
                        self.open.push((first + 1, moves & high));
                    }
                    (index, moves) = if moves & !high != 0 {
                        (first, moves & !high)
                    } else {
                        (first + 1, moves)
                    };
                    continue;
                }
                Node::Leaf(entries) => {
                    steps += entries.len() / 4;
                    let differs = |entry: &[u64], word: usize| {
                        (common[word] ^ entry[words + word]) & entry[word] & !varying[word]
                    };
                    for entry in entries.chunks_exact_mut(stride) {
                        let early =
                            known.iter().enumerate().fold(0, |any, (word, [common, fixed])| {
                                any | (common ^ entry[words + word]) & entry[word] & fixed
                            });
                        if early != 0 || (N..words).any(|word| differs(entry, word) != 0) {
                            continue;
                        }
                        steps += 8;
                        if batch.agreeing(Entry::of(entry), wanted) != 0 {
                            wanted = found(Entry::of(entry));
                            // An entry that has served is worth more.
                            let is_raised = worth(entry) < MOST_EARNED_WORTH;
                            entry[stride - 1] += u64::from(is_raised) << WORTH_SHIFT;
                            if wanted == 0 {
                                break;
                            }
                        }
                    }
                }
            }
            let Some(next) = self.open.pop() else { break };
            (index, moves) = next;
        }
        self.steps += steps;
    }

    pub(super) fn insert(&mut self, entry: Entry<'_>, worth: u32) {
        let (mut index, mut reaching, stride) = (0, QuerySet::ALL, self.stride());
        while let Node::Test { slot, first } = self.nodes[index] {
            let branch = branch(entry, slot as usize);
            (index, reaching) =
                (first as usize + branch, self.taking(reaching, slot as usize, branch));
        }
        let Node::Leaf(entries) = &mut self.nodes[index] else {
            unreachable!("the walk ends at a leaf")
        };
        entry.append(worth, entries);
        let count = entries.len() / stride;
        self.len += 1;
        if self.len >= self.rebuild_at {
            self.keep(0);
        } else if count >= LEAF_ENTRIES && count.is_power_of_two() {
            self.split(index, reaching);
        }
    }

    /// Adds its entries to the counts for each worth.
    pub(super) fn count_worths(&self, counts: &mut [usize; 256]) {
        for node in &self.nodes {
            if let Node::Leaf(entries) = node {
                entries
                    .chunks_exact(self.stride())
                    .for_each(|entry| counts[worth(entry) as usize] += 1);
            }
        }
    }

    /// Builds the tree anew, without the entries that are worth less than `least`.
    pub(super) fn keep(&mut self, least: u64) {
        let mut kept = Vec::new();
        for node in std::mem::take(&mut self.nodes) {
            if let Node::Leaf(entries) = node {
                entries
                    .chunks_exact(self.stride())
                    .filter(|entry| worth(entry) >= least)
                    .for_each(|entry| kept.extend(entry));
            }
        }
        self.len = kept.len() / self.stride();
        self.rebuild_at = (2 * self.len).max(8 * LEAF_ENTRIES);
        self.nodes.push(Node::Leaf(kept));
        if self.len >= LEAF_ENTRIES {
            self.steps += self.queries.tally(self.words);
            self.split(0, QuerySet::ALL);
        }
    }

    /// Those of `queries` that take `branch` of a test of `slot`.
    fn taking(&self, queries: QuerySet, slot: usize, branch: usize) -> QuerySet {
        if branch == 2 { queries } else { self.queries.allowing(queries, slot, branch) }
    }

    fn split(&mut self, leaf: usize, reaching: QuerySet) {
        let (mut open, stride) = (vec![(leaf, reaching)], self.stride());
        while let Some((index, reaching)) = open.pop() {
            let Node::Leaf(entries) = &self.nodes[index] else { unreachable!("only leaves wait") };
            self.steps += entries.len() + 8 * entries.len().min(SAMPLE * stride);
            let Some(slot) = self.best_slot(entries, reaching) else { continue };
            let mut branches = [Vec::new(), Vec::new(), Vec::new()];
            entries
                .chunks_exact(stride)
                .for_each(|entry| branches[branch(Entry::of(entry), slot)].extend(entry));
            self.nodes[index] = Node::Test { slot: slot as u32, first: self.nodes.len() as u32 };
            open.extend((0..3).map(|it| (self.nodes.len() + it, self.taking(reaching, slot, it))));
            self.nodes.extend(branches.map(Node::Leaf));
        }
    }

    /// The slot that leaves a search the fewest entries to look at, if it saves some.
    fn best_slot(&self, entries: &[u64], reaching: QuerySet) -> Option<usize> {
        let count = entries.len() / self.stride();
        if count < LEAF_ENTRIES {
            return None;
        }
        let (mut counts, mut sampled) = (vec![[0f32; 2]; 64 * self.words], 0.0);
        for entry in
            entries.chunks_exact(self.stride()).step_by(count.div_ceil(SAMPLE)).map(Entry::of)
        {
            all_ones(entry.slots)
                .for_each(|slot| counts[slot][bit(entry.values, slot) as usize] += 1.0);
            sampled += 1.0;
        }
        let saved = |(slot, counts): (usize, &[f32; 2])| {
            // What all entries want may have been asked for on the way here.
            let against = |value| {
                let is_news =
                    counts[value] < sampled || self.queries.any_against(reaching, slot, value);
                if is_news {
                    counts[value] * self.queries.chance_against(reaching, slot, value)
                } else {
                    0.0
                }
            };
            (slot, (0..2).filter(|&value| counts[value] > 0.0).map(against).sum::<f32>())
        };
        let (slot, best) =
            counts.iter().enumerate().map(saved).max_by(|a, b| a.1.total_cmp(&b.1))?;
        (best / sampled * count as f32 > TEST_COST).then_some(slot)
    }
}

pub(super) fn worth(entry: &[u64]) -> u64 {
    entry[entry.len() - 1] >> WORTH_SHIFT & MOST_WORTH
}

fn branch(entry: Entry<'_>, slot: usize) -> usize {
    if bit(entry.slots, slot) == 0 { 2 } else { bit(entry.values, slot) as usize }
}
