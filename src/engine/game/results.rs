//! Costly results on their way from one process to another.
//!
//! They mean something only for the machine that they were found on, so they bear its hash. Another
//! version of qsplit may build another machine of the same circuit, and then passes them over.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::bits::set;
use super::frame::Frame;
use super::machine::Machine;
use super::plays::NO_PLAY;
use super::table::{Entry, Win, worth};

#[derive(Clone, Default, Hash, Debug)]
pub(crate) struct Results {
    pub(crate) machine: u64,
    /// Each entry after the number of its layer.
    pub(crate) entries: Vec<u64>,
}

pub(super) fn hash_of(machine: &Machine) -> u64 {
    FxBuildHasher.hash_one((&machine.layers, machine.verifier.goal()))
}

impl Results {
    /// Puts them into the tables, and returns how many. One that names no slots of a position is left out.
    pub(super) fn deliver(&self, frames: &mut [Frame]) -> usize {
        let slots_after = |frame: &Frame| {
            let mut slots = frame.node.layer.kept.clone();
            frame.node.layer.writes.iter().for_each(|&(at, _)| set(&mut slots, at as usize, 1));
            slots
        };
        let (slots, mut count) = (Vec::from_iter(frames.iter().map(slots_after)), 0);
        for posted in self.entries.chunks_exact(2 * slots[0].len() + 2) {
            let (layer, stored) = (usize::try_from(posted[0]).unwrap_or(usize::MAX), &posted[1..]);
            let entry = Entry::of(stored);
            let fits = |all: &Vec<u64>| all.iter().zip(entry.slots).all(|(all, it)| it & !all == 0);
            if slots.get(layer).is_some_and(fits) {
                let win = Win { play: NO_PLAY, ..entry.win };
                frames[layer].remember(Entry { win, ..entry }, worth(stored) as u32);
                count += 1;
            }
        }
        count
    }
}
