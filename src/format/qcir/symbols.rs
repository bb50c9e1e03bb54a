//! Numbers the names of a QCIR file in the order of their first mention (interning).
//!
//! Most large files name everything by number. Those names index a table, which misses the caches
//! far less than hashing does. The table is never larger than the file.

use rustc_hash::FxHashMap;

use crate::format::spelling::as_number;

const UNSEEN: u32 = u32::MAX;

pub(super) struct Symbols<'a> {
    /// Each is the name's first mention.
    names: Vec<&'a [u8]>,
    by_number: Vec<u32>,
    number_limit: usize,
    by_name: FxHashMap<&'a [u8], u32>,
}

impl<'a> Symbols<'a> {
    pub(super) fn for_file_of(bytes: usize) -> Symbols<'a> {
        Symbols {
            names: Vec::new(),
            by_number: Vec::new(),
            number_limit: bytes / size_of::<u32>(),
            by_name: FxHashMap::default(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.names.len()
    }

    pub(super) fn name(&self, symbol: u32) -> &'a [u8] {
        self.names[symbol as usize]
    }

    pub(super) fn intern(&mut self, name: &'a [u8]) -> u32 {
        let number = as_number(name).map(|number| number as usize);
        let symbol = match number.filter(|&number| number < self.number_limit) {
            Some(number) => {
                if self.by_number.len() <= number {
                    self.by_number.resize(number + 1, UNSEEN);
                }
                &mut self.by_number[number]
            }
            None => self.by_name.entry(name).or_insert(UNSEEN),
        };
        if *symbol == UNSEEN {
            *symbol = self.names.len() as u32;
            self.names.push(name);
        }
        *symbol
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_share_a_symbol_only_if_spelt_alike() {
        let names = ["7", "07", "0", "00", "7a", "a7", "24", "25", "999999999", "4294967303"];
        let mut symbols = Symbols::for_file_of(100);
        for _ in 0..2 {
            for (symbol, name) in (0..).zip(names) {
                assert_eq!(symbols.intern(name.as_bytes()), symbol, "{name}");
                assert_eq!(symbols.name(symbol), name.as_bytes());
            }
        }
        assert_eq!(symbols.by_number.len(), 25);
    }
}
