//! Sets of small numbers, as words.

/// A set of the moves of one layer.
pub(super) type Lanes = u64;

pub(super) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(bit)
    })
}

pub(super) fn all_ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(index, &word)| ones(word).map(move |bit| 64 * index + bit))
}

#[inline]
pub(super) fn bit(words: &[u64], index: usize) -> u64 {
    words[index / 64] >> (index % 64) & 1
}

#[inline]
pub(super) fn set(words: &mut [u64], index: usize, bit: u64) {
    words[index / 64] |= bit << (index % 64);
}
