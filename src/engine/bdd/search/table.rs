//! The transposition table: the values of positions, by hash.
//!
//! A position's key is the sum of a random 128-bit number for each of its cells, and an entry keeps
//! 120 bits of it. Two given positions are taken for each other with a probability near 2⁻¹²⁰.
//! When the table can grow no more, the entry that saved the least work is forgotten.

use super::super::tuning;
use crate::limits::{Budget, Stop};

pub(super) type Key = u128;

/// The low bits of an entry: the value, and above it the logarithm of the work. 0 is no entry.
const DATA_BITS: u32 = 8;
const FIRST_BUCKETS: usize = 1 << 8;

/// One cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Bucket([u128; 4]);

pub(super) struct Table {
    buckets: Vec<Bucket>,
    /// Entries made since the table last grew.
    added: usize,
}

impl Table {
    pub(super) fn new() -> Table {
        Table { buckets: vec![Bucket::default(); FIRST_BUCKETS], added: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.buckets[..])
    }

    #[inline]
    fn index(&self, key: Key) -> usize {
        (key >> 64) as usize & (self.buckets.len() - 1)
    }

    #[inline]
    pub(super) fn get(&self, key: Key) -> Option<bool> {
        let mut data = 0;
        for entry in self.buckets[self.index(key)].0 {
            data |= if (entry ^ key) >> DATA_BITS == 0 { entry as u8 } else { 0 };
        }
        (data != 0).then_some(data & 1 == 1)
    }

    /// Notes the `value` of a position, which took `work` steps to find.
    pub(super) fn put(
        &mut self,
        key: Key,
        value: bool,
        work: u64,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let data = (work.max(1).ilog2() + 1) << 1 | u32::from(value);
        self.place(key >> DATA_BITS << DATA_BITS | u128::from(data));
        self.added += 1;
        if self.added > 2 * self.buckets.len() {
            self.added = 0;
            if self.buckets.len() < tuning::TABLE_BUCKETS.of(budget)
                && budget.reserve(3 * self.bytes()).is_ok()
            {
                let larger = vec![Bucket::default(); 2 * self.buckets.len()];
                self.added = self.buckets.len() * 2;
                for bucket in std::mem::replace(&mut self.buckets, larger) {
                    bucket
                        .0
                        .into_iter()
                        .filter(|&entry| entry != 0)
                        .for_each(|entry| self.place(entry));
                    budget.spend(1)?;
                }
            }
        }
        Ok(())
    }

    fn place(&mut self, entry: u128) {
        let index = self.index(entry);
        let least = self.buckets[index].0.iter_mut().min_by_key(|entry| **entry as u8);
        *least.expect("a bucket has entries") = entry;
    }
}
