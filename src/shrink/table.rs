//! Truth tables over the leaves of a window.

use std::ops::{BitAnd, BitXor, Not};

/// The most leaves of a window.
pub(super) const LEAVES: usize = 8;
const WORDS: usize = 1 << (LEAVES - 6);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Table([u64; WORDS]);

impl Table {
    pub(super) fn of_leaf(place: usize) -> Table {
        Table(std::array::from_fn(|word| match place.checked_sub(6) {
            None => !(u64::MAX / ((1 << (1 << place)) + 1)),
            Some(bit) => u64::MAX * (word >> bit & 1) as u64,
        }))
    }

    pub(super) fn negate_if(self, negate: bool) -> Table {
        if negate { !self } else { self }
    }

    pub(super) fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    pub(super) fn is_within(self, other: Table) -> bool {
        (self & !other).is_empty()
    }

    /// The place of the word with the most rows.
    pub(super) fn fullest_word(self) -> usize {
        (0..WORDS).max_by_key(|&place| self.0[place].count_ones()).unwrap_or(0)
    }

    pub(super) fn word(&self, place: usize) -> u64 {
        self.0[place]
    }

    pub(super) fn rows(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }
}

impl Not for Table {
    type Output = Table;

    fn not(self) -> Table {
        Table(self.0.map(u64::not))
    }
}

impl BitAnd for Table {
    type Output = Table;

    fn bitand(self, other: Table) -> Table {
        Table(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl BitXor for Table {
    type Output = Table;

    fn bitxor(self, other: Table) -> Table {
        Table(std::array::from_fn(|word| self.0[word] ^ other.0[word]))
    }
}
