//! The zones that are known for the positions before one layer.
//!
//! To find one that has a position, each state has a row with a bit for each zone, which is set if the
//! state is outside. What the rows of the position's states leave clear are the zones that have it.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::states::{MoveSet, State};
use crate::logic::Quantifier;
use crate::logic::bits::all_ones;

/// A result among those of its layer. It is even if ∃ wins.
pub(super) type ZoneId = u32;
/// Some moves, and the result that they lead to.
pub(super) type Line = (MoveSet, ZoneId);

pub(super) fn winner(zone: ZoneId) -> Quantifier {
    Quantifier::winner_of(zone & 1 == 0)
}

/// The rows are cut into blocks of so many words, which is one cache line.
const BLOCK_WORDS: usize = 8;
const BLOCK: usize = 64 * BLOCK_WORDS;

pub(super) struct Results {
    states: usize,
    words: usize,
    /// For each zone, a bit for each state that is outside.
    outside: Vec<u64>,
    /// The same by block and state.
    rows: Vec<[u64; BLOCK_WORDS]>,
    ids: Vec<ZoneId>,
    known: HashTable<ZoneId>,
    /// For each zone where its lines end, if they are kept.
    ends: Vec<u32>,
    lines: Vec<Line>,
}

impl Results {
    pub(super) fn new(states: usize) -> Results {
        let (outside, rows, ids, known, ends, lines) = Default::default();
        Results { states, words: states.div_ceil(64), outside, rows, ids, known, ends, lines }
    }

    pub(super) fn outside(&self, zone: ZoneId) -> &[u64] {
        &self.outside[zone as usize / 2 * self.words..][..self.words]
    }

    pub(super) fn lines(&self, zone: ZoneId) -> &[Line] {
        let index = zone as usize / 2;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.lines[start as usize..self.ends[index] as usize]
    }

    /// Keeps a zone, unless it is known. `is_outside` tells of each state in turn.
    pub(super) fn add(
        &mut self,
        winner: Quantifier,
        is_outside: impl Iterator<Item = bool>,
        lines: Option<&[Line]>,
    ) -> ZoneId {
        let Results { states, words, outside, known, rows, ids, .. } = self;
        let (index, start) = (ids.len(), outside.len());
        outside.resize(start + *words, 0);
        for (state, is_outside) in is_outside.enumerate() {
            outside[start + state / 64] |= u64::from(is_outside) << (state % 64);
        }
        let new = 2 * index as ZoneId + ZoneId::from(!winner.goal());
        let key = |&zone: &ZoneId| (zone & 1, &outside[zone as usize / 2 * *words..][..*words]);
        let hash = |zone: &ZoneId| FxBuildHasher.hash_one(key(zone));
        if let Some(&old) = known.find(hash(&new), |zone| key(zone) == key(&new)) {
            outside.truncate(start);
            return old;
        }
        known.insert_unique(hash(&new), new, hash);
        ids.push(new);
        rows.resize((index / BLOCK + 1) * *states, [0; BLOCK_WORDS]);
        let block = &mut rows[index / BLOCK * *states..];
        all_ones(&outside[start..])
            .for_each(|it| block[it][index % BLOCK / 64] |= 1 << (index % 64));
        if let Some(lines) = lines {
            self.lines.extend(lines);
            self.ends.push(self.lines.len() as u32);
        }
        new
    }

    /// A zone among about the latest `most` that has `position`, and the steps taken.
    pub(super) fn find(&self, position: &[State], most: usize) -> (Option<ZoneId>, usize) {
        let blocks =
            self.rows.chunks_exact(self.states).enumerate().rev().take(most.div_ceil(BLOCK));
        let mut steps = 0;
        'blocks: for (block, rows) in blocks {
            let mut ruled_out = [0; BLOCK_WORDS];
            for states in position.chunks(4) {
                for row in states.iter().map(|&state| &rows[usize::from(state)]) {
                    ruled_out = std::array::from_fn(|word| ruled_out[word] | row[word]);
                }
                steps += 8;
                if ruled_out.iter().fold(!0, |all, word| all & word) == !0 {
                    continue 'blocks;
                }
            }
            let first = all_ones(&ruled_out.map(|word| !word)).next();
            if let Some(&zone) = first.and_then(|place| self.ids.get(block * BLOCK + place)) {
                return (Some(zone), steps);
            }
        }
        (None, steps)
    }

    pub(super) fn bytes(&self) -> usize {
        24 * self.outside.len() + 16 * self.ids.len() + 24 * self.lines.len()
    }
}
