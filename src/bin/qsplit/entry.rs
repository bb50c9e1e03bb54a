//! A move as a person reads it: `p = 1` for a variable, and `x = 9` for all bits of a word.

use std::collections::HashMap;

use qsplit::Word;

/// A variable or a word, with the places of its values in a move.
pub(super) enum Entry<'a> {
    Variable(&'a str, usize),
    Word(&'a Word, Vec<usize>),
}

impl<'a> Entry<'a> {
    /// For moves on `names`. A word comes where its first bit is, if all are there.
    pub(super) fn all(names: &'a [String], words: &'a [Word]) -> Vec<Entry<'a>> {
        let variables = names.iter().enumerate().map(|(place, name)| Entry::Variable(name, place));
        let mut entries = Vec::from_iter(variables.map(Some));
        let places: HashMap<&String, usize> =
            names.iter().zip(0..).filter(|_| !words.is_empty()).collect();
        for word in words {
            let bits: Option<Vec<usize>> =
                word.bits().map(|bit| places.get(&bit).copied()).collect();
            let Some(bits) = bits else { continue };
            bits.iter().for_each(|&place| entries[place] = None);
            let first = bits[0];
            entries[first] = Some(Entry::Word(word, bits));
        }
        entries.into_iter().flatten().collect()
    }

    pub(super) fn with(&self, values: &[bool]) -> impl std::fmt::Display {
        std::fmt::from_fn(move |f| match self {
            Entry::Variable(name, place) => write!(f, "{name} = {}", u8::from(values[*place])),
            Entry::Word(word, bits) => {
                write!(
                    f,
                    "{} = {}",
                    word.name(),
                    word.value_of(bits.iter().map(|&place| values[place]))
                )
            }
        })
    }
}
