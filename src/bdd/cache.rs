//! The lossy cache of results: one entry a slot, and the newer entry wins.

use super::edge::{Bdd, hash};

/// Names an operation of two operands. One that has further arguments gets a fresh tag each time.
pub(super) type Tag = u32;

pub(super) const AND: Tag = 1;
pub(super) const XOR: Tag = 2;
const FIRST_FRESH: Tag = 4;

/// Two operands, the tag and the result. No operation has tag 0, so zeros are an empty slot.
type Entry = [u32; 4];

pub(super) struct Cache {
    entries: Vec<Entry>,
    next_tag: Tag,
}

impl Cache {
    pub(super) fn new(slots: usize) -> Cache {
        Cache { entries: vec![[0; 4]; slots], next_tag: FIRST_FRESH }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.entries[..])
    }

    /// An even tag that is new, as is the odd one after it; `None` once they have run out.
    pub(super) fn fresh_tag(&mut self) -> Option<Tag> {
        let tag = self.next_tag;
        self.next_tag = tag.checked_add(2)?;
        Some(tag)
    }

    #[inline]
    fn slot(&self, tag: Tag, f: u32, g: u32) -> usize {
        hash(f, g, tag) & (self.entries.len() - 1)
    }

    #[inline]
    pub(super) fn get(&self, tag: Tag, f: Bdd, g: Bdd) -> Option<Bdd> {
        let [a, b, c, result] = self.entries[self.slot(tag, f.0, g.0)];
        (a == f.0 && b == g.0 && c == tag).then_some(Bdd(result))
    }

    #[inline]
    pub(super) fn put(&mut self, tag: Tag, f: Bdd, g: Bdd, result: Bdd) {
        let slot = self.slot(tag, f.0, g.0);
        self.entries[slot] = [f.0, g.0, tag, result.0];
    }

    pub(super) fn grow(&mut self, slots: usize) {
        if slots > self.entries.len() {
            let old = std::mem::replace(&mut self.entries, vec![[0; 4]; slots]);
            for [f, g, tag, result] in old.into_iter().filter(|entry| entry[2] != 0) {
                self.put(tag, Bdd(f), Bdd(g), Bdd(result));
            }
        }
    }

    pub(super) fn clear(&mut self) {
        self.entries.fill([0; 4]);
    }
}
