//! How the search has played, as far as its results need it.
//!
//! A *play* says, for a result of one layer, which result of the next each move leads to. It has one
//! line if the player wins, and covers all moves otherwise. Equal plays are kept once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::bits::MoveSet;

/// The game is over, or nobody asked how it goes on.
pub(super) const NO_PLAY: u32 = u32::MAX;

/// Some moves, and the play that follows them.
pub(super) type Line = (MoveSet, u32);

#[derive(Default)]
pub(super) struct Plays {
    lines: Vec<Line>,
    ends: Vec<usize>,
    known: HashTable<u32>,
}

impl Plays {
    pub(super) fn push(&mut self, new: &[Line]) -> u32 {
        let Plays { lines, ends, known } = self;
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
        size_of_val(&self.lines[..]) + 16 * self.ends.len()
    }
}
