//! From the numbers of a file to dense variables, in memory that follows the content.

use rustc_hash::FxHashMap;

use crate::limits::{Budget, Stop};
use crate::logic::Var;

pub(super) enum Numbering {
    /// Indexed by number.
    Table(Vec<u32>),
    /// For numbers so far apart that a table would dwarf the file.
    Map(FxHashMap<u32, u32>),
}

impl Numbering {
    /// Numbers the variables of `occurrences` in increasing order, and lists their old numbers.
    pub(super) fn of(
        occurrences: impl Iterator<Item = u32>,
        largest: u32,
        budget: &Budget,
    ) -> Result<(Numbering, Vec<u32>), Stop> {
        if largest as usize <= 1024 + 4 * occurrences.size_hint().0 {
            let mut table = vec![0; largest as usize + 1];
            occurrences.for_each(|number| table[number as usize] = 1);
            let numbers: Vec<u32> = (0..=largest).filter(|&n| table[n as usize] == 1).collect();
            (0..).zip(&numbers).for_each(|(index, &number)| table[number as usize] = index);
            return Ok((Numbering::Table(table), numbers));
        }
        let mut map = FxHashMap::default();
        for number in occurrences {
            budget.spend(1)?;
            map.insert(number, 0);
        }
        let mut numbers: Vec<u32> = map.keys().copied().collect();
        numbers.sort_unstable();
        map.extend(numbers.iter().copied().zip(0..));
        Ok((Numbering::Map(map), numbers))
    }

    #[inline]
    pub(super) fn var(&self, number: u32) -> Var {
        Var::new(match self {
            Numbering::Table(table) => table[number as usize],
            Numbering::Map(map) => map[&number],
        } as usize)
    }
}
