//! One layer's part of the search: the node at hand, and what earlier nodes of the layer have taught.
//!
//! A layer is on the path at most once, so its frame is all the stack that it needs.

use super::bits::MoveSet;
use super::children::{Child, Children};
use super::machine::Machine;
use super::node::Node;
use super::order::Policy;
use super::plays::NO_PLAY;
use super::table::{Batch, Entry, Table, Win};

/// A reason of at most so many slots mostly says that the game is over.
const ENDING_SLOTS: u32 = 3;
const MOST_ENDINGS: usize = 12;

pub(super) struct Frame<'m> {
    /// The number of its layer.
    pub(super) index: usize,
    pub(super) node: Node<'m>,
    pub(super) children: Children,
    pub(super) lessons: Lessons,
    pub(super) table_hits: usize,
}

/// What earlier nodes of a layer have taught.
pub(super) struct Lessons {
    /// The results for the positions after this layer.
    pub(super) table: Table,
    /// A few entries with the shortest reasons, end to end. They are tried before the table, since
    /// they often decide the node before its children are even described.
    endings: Vec<u64>,
    pub(super) policy: Policy,
    /// What deciding a node here has cost of late.
    pub(super) expected_steps: f32,
}

impl<'m> Frame<'m> {
    pub(super) fn new(machine: &'m Machine, index: usize) -> Frame<'m> {
        let node = Node::new(&machine.layers[index], machine.verifier);
        let mut endings = Vec::new();
        if index + 1 == machine.layers.len() {
            // After the last layer no conjunct is left to break: the empty reason settles all moves.
            let (nothing, winner) = (vec![0; node.position.len()], machine.verifier);
            let win = Win { winner, play: NO_PLAY };
            Entry { slots: &nothing, values: &nothing, win }.append(0, &mut endings);
        }
        let table = Table::new(node.position.len());
        let lessons = Lessons { table, endings, policy: Policy::default(), expected_steps: 0.0 };
        Frame { index, children: Children::new(&node), node, lessons, table_hits: 0 }
    }

    /// Makes `bits` the position of the node. The start has none.
    pub(super) fn enter(&mut self, bits: &[u64]) {
        self.node.position.fill(0);
        self.node.position[..bits.len()].copy_from_slice(bits);
    }

    /// The position after the move `made`, unless that breaks a conjunct or is no move.
    pub(super) fn after(&mut self, made: MoveSet) -> Option<&[u64]> {
        self.node.begin();
        self.node.open &= made;
        (self.node.open != 0).then(|| self.children.describe(&self.node).common)
    }

    /// What the table knows of `bits`, a position after this layer.
    pub(super) fn recall(&mut self, bits: &[u64]) -> Option<Win> {
        let (mut known, varying) = (None, &vec![0; bits.len()]);
        self.lessons.table.find(Batch { common: bits, varying, columns: &[] }, 1, |entry| {
            known = Some(entry.win);
            0
        });
        known
    }

    pub(super) fn is_open(&self, child: Child) -> bool {
        self.node.is_open(child.move_index)
    }

    /// Makes all moves of the node, and settles those whose results are known. Unless that decides
    /// it, the others are its children. Returns the steps taken.
    pub(super) fn expand(&mut self) -> usize {
        let Frame { node, children, lessons: Lessons { table, endings, .. }, table_hits, .. } =
            self;
        children.list.clear();
        node.begin();
        for ending in Entry::all(endings, node.position.len()) {
            if !node.is_decided() && node.passes_on(ending) {
                node.settle(ending);
            }
        }
        let mut steps = node.layer.steps;
        if !node.is_decided() {
            table.find(children.describe(node), node.open, |entry| {
                *table_hits += 1;
                node.settle(entry);
                if node.is_won { 0 } else { node.open }
            });
        }
        if !node.is_decided() {
            steps += children.write_out(node.open);
        }
        steps + std::mem::take(&mut table.steps)
    }

    /// Keeps a result for the positions after this layer. `worth` is as [`Entry::append`] has it.
    pub(super) fn remember(&mut self, entry: Entry<'_>, worth: u32) {
        let lessons = &mut self.lessons;
        let endings = || Entry::all(&lessons.endings, entry.slots.len());
        let is_short = || entry.slots.iter().map(|it| it.count_ones()).sum::<u32>() <= ENDING_SLOTS;
        if endings().len() == MOST_ENDINGS || !is_short() {
            lessons.table.insert(entry, worth);
        } else if !endings().any(|known| known.has_reason_of(entry)) {
            // Two searchers may have found the same one.
            entry.append(worth, &mut lessons.endings);
        }
    }
}
