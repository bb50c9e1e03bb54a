//! How the search has played, as far as its results need it.
//!
//! A *play* says, for a result of one layer, which result of the next each move leads to. It has one
//! line if the player wins, and covers all moves otherwise. Equal plays are kept once, unless
//! lemmas are wanted: each result then has a play of its own, with its reason.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::logic::table::{Line, join_line};

/// The game is over, or nobody asked how it goes on.
pub(super) const NO_PLAY: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Plays {
    lines: Vec<Line>,
    ends: Vec<usize>,
    known: HashTable<u32>,
    /// For each play the true slots of its reason, and the false ones.
    reasons: Option<Vec<u64>>,
    /// Beyond so many bytes the reasons are given up.
    room: usize,
}

impl Plays {
    pub(super) fn with_reasons(room: usize) -> Plays {
        Plays { reasons: Some(Vec::new()), room, ..Plays::default() }
    }

    /// The play of a result whose reason is the `slots` of `position`.
    pub(super) fn push_result(&mut self, new: &[Line], slots: &[u64], position: &[u64]) -> u32 {
        if self.reasons.is_some() && self.bytes() >= self.room {
            self.reasons = None;
        }
        let Some(reasons) = &mut self.reasons else { return self.push(new) };
        reasons.extend(slots.iter().zip(position).map(|(slots, values)| slots & values));
        reasons.extend(slots.iter().zip(position).map(|(slots, values)| slots & !values));
        self.lines.extend(new);
        self.ends.push(self.lines.len());
        self.ends.len() as u32 - 1
    }

    pub(super) fn has_reasons(&self) -> bool {
        self.reasons.is_some()
    }

    /// The true slots and the false ones.
    pub(super) fn reason(&self, play: u32) -> [&[u64]; 2] {
        let reasons = self.reasons.as_deref().expect("they are kept");
        let words = reasons.len() / self.ends.len();
        reasons[play as usize * words..][..words].split_at(words / 2).into()
    }

    /// The plays that follow `start`, each once and with one line for each that follows it. The last value is
    /// what `start` has become.
    pub(super) fn merged(&self, start: u32) -> (Plays, u32) {
        let Some(last) = Some(start as usize).filter(|_| start != NO_PLAY) else {
            return (Plays::default(), NO_PLAY);
        };
        let mut is_needed = vec![false; last + 1];
        is_needed[last] = true;
        for play in (0..=start).rev() {
            for &(_, next) in self.lines(play).iter().filter(|line| line.1 != NO_PLAY) {
                is_needed[next as usize] |= is_needed[play as usize];
            }
        }
        let (mut merged, mut copies) = (Plays::default(), vec![NO_PLAY; last + 1]);
        for play in (0..=start).filter(|&play| is_needed[play as usize]) {
            let mut lines = Vec::new();
            for &(moves, next) in self.lines(play) {
                let next = copies.get(next as usize).copied().unwrap_or(NO_PLAY);
                join_line(&mut lines, (moves, next));
            }
            copies[play as usize] = merged.push(&lines);
        }
        (merged, copies[last])
    }

    fn push(&mut self, new: &[Line]) -> u32 {
        let Plays { lines, ends, known, .. } = self;
        let start = lines.len();
        lines.extend(new);
        lines[start..].sort_unstable();
        let of = |&play: &u32| {
            &lines
                [play.checked_sub(1).map_or(0, |before| ends[before as usize])..ends[play as usize]]
        };
        let hash = FxBuildHasher.hash_one(&lines[start..]);
        if let Some(&play) = known.find(hash, |play| of(play) == &lines[start..]) {
            lines.truncate(start);
            return play;
        }
        known.insert_unique(hash, ends.len() as u32, |play| FxBuildHasher.hash_one(of(play)));
        ends.push(lines.len());
        ends.len() as u32 - 1
    }

    pub(super) fn lines(&self, play: u32) -> &[Line] {
        &self.lines[play.checked_sub(1).map_or(0, |before| self.ends[before as usize])
            ..self.ends[play as usize]]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.lines[..])
            + 16 * self.ends.len()
            + 8 * self.reasons.as_ref().map_or(0, Vec::len)
    }
}
