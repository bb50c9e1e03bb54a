//! The positions that the open moves of a node lead to.
//!
//! Most slots are the same after every move. So the positions are first described together, as one
//! common position and a column for each slot that varies, which is how the table is asked for all of
//! them at once. Only those that it does not know are then written out.

use super::bits::{MoveSet, agreeing, contains, set};
use super::node::Node;
use super::table::Batch;

/// A position that some open moves lead to.
#[derive(Clone, Copy)]
pub(super) struct Child {
    /// The first of those moves. The others are settled with it.
    pub(super) move_index: usize,
    /// Where its position is in [`Children::positions`].
    start: usize,
    /// What the policy thinks of it.
    pub(super) score: f32,
    /// That, corrected by what else is known. The highest is tried first.
    pub(super) rank: f32,
}

pub(super) struct Children {
    pub(super) list: Vec<Child>,
    /// The common position, in which the varying slots are false, and then that of each child.
    positions: Vec<u64>,
    /// The slots that differ between open moves, as a list and as a position's bits.
    varying: Vec<usize>,
    is_varying: Vec<u64>,
    /// For each varying slot, the moves that make it true.
    columns: Vec<MoveSet>,
}

impl Children {
    pub(super) fn new(node: &Node) -> Children {
        Children {
            list: Vec::new(),
            positions: Vec::new(),
            varying: Vec::new(),
            is_varying: vec![0; node.position.len()],
            columns: vec![0; node.layer.written_slots()],
        }
    }

    fn words(&self) -> usize {
        self.is_varying.len()
    }

    /// The slots that are true after every open move.
    pub(super) fn common(&self) -> &[u64] {
        &self.positions[..self.words()]
    }

    pub(super) fn position_of(&self, child: Child) -> &[u64] {
        &self.positions[child.start..][..self.words()]
    }

    /// Describes the positions after the open moves of `node` together.
    pub(super) fn describe(&mut self, node: &Node) -> Batch<'_> {
        self.positions.clear();
        self.positions.extend(node.position.iter().zip(&node.layer.kept).map(|(a, b)| a & b));
        self.varying.clear();
        self.is_varying.fill(0);
        for &(slot, wire) in &node.layer.writes {
            let (slot, column) = (slot as usize, node.value(wire) & node.open);
            set(&mut self.positions, slot, u64::from(column == node.open));
            if column != 0 && column != node.open {
                self.varying.push(slot);
                self.columns[slot] = column;
                set(&mut self.is_varying, slot, 1);
            }
        }
        Batch { common: &self.positions, varying: &self.is_varying, columns: &self.columns }
    }

    /// Writes out the distinct positions after `moves`, which were described. Returns the steps taken.
    pub(super) fn write_out(&mut self, mut moves: MoveSet) -> usize {
        debug_assert!(self.list.is_empty(), "the children are those of one node");
        while moves != 0 {
            let (move_index, start) = (moves.trailing_zeros() as usize, self.positions.len());
            self.positions.extend_from_within(..self.words());
            let mut alike = moves;
            for &slot in &self.varying {
                let value = u64::from(contains(self.columns[slot], move_index));
                set(&mut self.positions[start..], slot, value);
                alike &= agreeing(self.columns[slot], value);
            }
            self.list.push(Child { move_index, start, score: 0.0, rank: 0.0 });
            moves &= !alike;
        }
        self.list.len() * (4 + self.varying.len())
    }

    pub(super) fn keep_open(&mut self, node: &Node) {
        self.list.retain(|child| node.is_open(child.move_index));
    }

    pub(super) fn sort_by_rank(&mut self) {
        self.list.sort_by(|a, b| b.rank.total_cmp(&a.rank));
    }
}
