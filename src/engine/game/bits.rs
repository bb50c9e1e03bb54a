//! Sets of small numbers, as words.

pub(super) use crate::logic::bits::{all_ones, ones};

/// A set of the moves of one layer: move `i` is bit `i`. A gate's value under all moves at once is
/// such a set too, that of the moves which make it true.
pub(super) type MoveSet = u64;

pub(super) fn contains(moves: MoveSet, move_index: usize) -> bool {
    moves >> move_index & 1 == 1
}

/// The first move alone.
pub(super) fn first_only(moves: MoveSet) -> MoveSet {
    moves & moves.wrapping_neg()
}

/// The value under all moves of something that is `bit` whichever is made.
#[inline]
pub(super) fn spread(bit: u64) -> MoveSet {
    bit.wrapping_neg()
}

/// The moves under which something with the value `column` is `bit`.
#[inline]
pub(super) fn agreeing(column: MoveSet, bit: u64) -> MoveSet {
    column ^ !spread(bit)
}

#[inline]
pub(super) fn bit(words: &[u64], index: usize) -> u64 {
    words[index / 64] >> (index % 64) & 1
}

/// Sets a bit that is clear, if `bit` is 1.
#[inline]
pub(super) fn set(words: &mut [u64], index: usize, bit: u64) {
    words[index / 64] |= bit << (index % 64);
}

pub(super) fn clear(words: &mut [u64], index: usize) {
    words[index / 64] &= !(1 << (index % 64));
}
