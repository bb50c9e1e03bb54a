//! One layer's part of the search: the position at hand, which of its moves are settled, and why.
//!
//! A layer is on the path at most once, so its frame is all the stack that it needs.

use super::bits::{Lanes, bit, ones, set};
use super::layer::Layer;
use super::machine::Machine;
use super::order::Policy;
use super::strategy::{NO_PLAY, Plays};
use super::table::{Entry, Table, Win};
use crate::logic::Quantifier;

/// Reasons of at most so many slots are also kept in a list, which is tried on all moves at once.
/// They say that the game is over.
const SHORT_SLOTS: u32 = 3;
const SHORT_REASONS: usize = 12;

/// A position that some open moves lead to.
#[derive(Clone, Copy)]
pub(super) struct Child {
    pub(super) lane: usize,
    /// Where it is in [`Frame::positions`].
    pub(super) start: usize,
    pub(super) score: f32,
    pub(super) rank: f32,
}

pub(super) struct Frame<'m> {
    pub(super) layer: &'m Layer,
    /// The layer's number.
    pub(super) index: usize,
    holder: Quantifier,
    pub(super) position: Vec<u64>,
    /// The slots of `position` that the settled moves rest on.
    pub(super) reason: Vec<u64>,
    /// The moves that are not known to lose.
    pub(super) open: Lanes,
    /// Whether the child searched last has won.
    pub(super) is_won: bool,
    pub(super) children: Vec<Child>,
    pub(super) positions: Vec<u64>,
    /// For the positions after this layer.
    pub(super) table: Table,
    short: Vec<u64>,
    pub(super) policy: Policy,
    /// What deciding a position here has cost of late.
    pub(super) expected_steps: f32,
    pub(super) hits: usize,
    values: Vec<Lanes>,
    needed: Vec<Lanes>,
    /// For each written slot, its wire.
    wires: Vec<u32>,
    /// Signals, and the moves under which their values have to be explained.
    wanted: Vec<(u32, Lanes)>,
    /// The settled moves, with the play that follows them.
    lines: Vec<(Lanes, u32)>,
    varying: Vec<(u32, Lanes)>,
    /// For each varying slot, the moves that make it true.
    columns: Vec<Lanes>,
    scratch: Vec<u64>,
}

impl<'m> Frame<'m> {
    pub(super) fn new(machine: &'m Machine, index: usize) -> Frame<'m> {
        let (layer, holder) = (&machine.layers[index], machine.holder);
        let words = layer.kept.len();
        let mut wires =
            vec![0; layer.writes.iter().map(|&(slot, _)| slot as usize + 1).max().unwrap_or(0)];
        layer.writes.iter().for_each(|&(slot, wire)| wires[slot as usize] = wire);
        let (zeros, mut short) = (vec![0; words], Vec::new());
        if index + 1 == machine.layers.len() {
            Entry { slots: &zeros, values: &zeros, win: Win { winner: holder, play: NO_PLAY } }
                .append(0, &mut short);
        }
        Frame {
            layer,
            index,
            holder,
            position: zeros.clone(),
            reason: zeros,
            open: 0,
            is_won: false,
            children: Vec::new(),
            positions: Vec::new(),
            table: Table::new(words),
            short,
            policy: Policy::default(),
            expected_steps: 0.0,
            hits: 0,
            values: vec![0; 2 * layer.signals()],
            needed: vec![0; layer.signals()],
            columns: vec![0; wires.len()],
            wires,
            wanted: Vec::new(),
            lines: Vec::new(),
            varying: Vec::new(),
            scratch: Vec::new(),
        }
    }

    pub(super) fn player(&self) -> Quantifier {
        self.layer.moves.player
    }

    pub(super) fn is_open(&self, child: Child) -> bool {
        self.open >> child.lane & 1 == 1
    }

    pub(super) fn position_of(&self, child: Child) -> &[u64] {
        &self.positions[child.start..][..self.position.len()]
    }

    /// Makes all moves, settles those whose results are known, and lists the others as children.
    /// True if one is known to win.
    pub(super) fn expand(&mut self) -> bool {
        self.layer.evaluate(&self.position, &mut self.values);
        self.forget_moves();
        self.children.clear();
        self.is_won = false;
        let (all, holds) = (self.layer.moves.all, self.values[self.layer.check]);
        self.open = all & holds;
        if self.open != all {
            let is_won = self.player() != self.holder;
            let broken = if is_won { 1 << (all & !holds).trailing_zeros() } else { all & !holds };
            self.wanted.push((self.layer.check as u32 / 2, broken));
            self.lines.push((broken, NO_PLAY));
            if is_won {
                return true;
            }
        }
        let short = std::mem::take(&mut self.short);
        let mut entries = short.chunks_exact(2 * self.position.len() + 1).map(Entry::of);
        let is_won = entries.any(|entry| self.passes_on(entry) && self.settle(entry));
        self.short = short;
        is_won || self.open != 0 && self.list_children()
    }

    fn forget_moves(&mut self) {
        self.reason.fill(0);
        self.wanted.clear();
        self.lines.clear();
    }

    /// Whether the slots that pass through this layer agree with `entry`.
    pub(super) fn passes_on(&self, entry: Entry<'_>) -> bool {
        (0..self.position.len()).all(|word| {
            (self.position[word] ^ entry.values[word]) & entry.slots[word] & self.layer.kept[word]
                == 0
        })
    }

    /// True if the table knows a move to win.
    fn list_children(&mut self) -> bool {
        let words = self.position.len();
        self.positions.clear();
        self.positions
            .extend(self.position.iter().zip(&self.layer.kept).map(|(bits, kept)| bits & kept));
        let mut varying_slots = std::mem::take(&mut self.scratch);
        varying_slots.clear();
        varying_slots.resize(words, 0);
        self.varying.clear();
        for &(slot, wire) in &self.layer.writes {
            let lanes = self.values[wire as usize] & self.open;
            set(&mut self.positions, slot as usize, u64::from(lanes == self.open));
            if lanes != 0 && lanes != self.open {
                self.varying.push((slot, lanes));
                self.columns[slot as usize] = lanes;
                set(&mut varying_slots, slot as usize, 1);
            }
        }
        let (mut table, common, columns) = (
            std::mem::take(&mut self.table),
            std::mem::take(&mut self.positions),
            std::mem::take(&mut self.columns),
        );
        let mut is_won = false;
        table.find(
            &common,
            &varying_slots,
            |slot| columns[slot],
            self.open,
            |entry| {
                let mut lanes = self.open;
                for (word, &varying) in varying_slots.iter().enumerate() {
                    for bit in ones(entry.slots[word] & varying) {
                        lanes &= columns[64 * word + bit]
                            ^ (entry.values[word] >> bit & 1).wrapping_sub(1);
                    }
                }
                if lanes != 0 {
                    self.hits += 1;
                    is_won = self.settle(entry);
                }
                if is_won { 0 } else { self.open }
            },
        );
        (self.table, self.positions, self.columns, self.scratch) =
            (table, common, columns, varying_slots);

        let mut unseen = if is_won { 0 } else { self.open };
        while unseen != 0 {
            let (lane, start) = (unseen.trailing_zeros() as usize, self.positions.len());
            self.positions.extend_from_within(..words);
            let (position, mut same) = (&mut self.positions[start..], !0);
            for &(slot, lanes) in &self.varying {
                set(position, slot as usize, lanes >> lane & 1);
                same &= lanes ^ (lanes >> lane & 1).wrapping_sub(1);
            }
            self.table.steps += 4 + self.varying.len();
            self.children.push(Child { lane, start, score: 0.0, rank: 0.0 });
            unseen &= !same;
        }
        is_won
    }

    /// Keeps a result for the positions after this layer.
    pub(super) fn remember(&mut self, entry: Entry<'_>, worth: u32) {
        let has_room = self.short.len() < SHORT_REASONS * (2 * self.position.len() + 1);
        let is_known = || {
            self.short.chunks_exact(2 * self.position.len() + 1).map(Entry::of).any(|known| {
                known.slots == entry.slots
                    && (0..entry.slots.len())
                        .all(|w| known.values[w] == entry.values[w] & entry.slots[w])
            })
        };
        if has_room && entry.slots.iter().map(|word| word.count_ones()).sum::<u32>() <= SHORT_SLOTS
        {
            // Two searchers may find the same one.
            if !is_known() {
                entry.append(worth, &mut self.short);
            }
        } else {
            self.table.insert(entry, worth);
        }
    }

    /// Settles the open moves whose positions agree with `entry` in the written slots. True if they win.
    pub(super) fn settle(&mut self, entry: Entry<'_>) -> bool {
        debug_assert!(self.passes_on(entry), "the slots that pass through agree");
        let layer = self.layer;
        let written = |word: usize| {
            ones(entry.slots[word] & !layer.kept[word]).map(move |bit| 64 * word + bit)
        };
        let mut lanes = self.open;
        for word in 0..entry.slots.len() {
            for slot in written(word) {
                lanes &=
                    self.values[self.wires[slot] as usize ^ 1 ^ bit(entry.values, slot) as usize];
            }
        }
        if lanes == 0 {
            return false;
        }
        let is_won = entry.win.winner == self.player();
        if is_won {
            self.forget_moves();
            lanes = 1 << lanes.trailing_zeros();
        }
        for word in 0..entry.slots.len() {
            self.reason[word] |= entry.slots[word] & layer.kept[word];
            self.wanted.extend(written(word).map(|slot| (self.wires[slot] / 2, lanes)));
        }
        if entry.win.winner == self.holder {
            self.wanted.push((layer.check as u32 / 2, lanes));
        }
        self.lines.push((lanes, entry.win.play));
        self.open &= !lanes;
        is_won
    }

    /// Completes the reason, after a move has won or all have lost.
    pub(super) fn conclude(&mut self, is_won: bool, plays: Option<&mut Plays>) -> Win {
        debug_assert!(is_won || self.open == 0, "a player loses only when every move does");
        self.wanted.iter().for_each(|&(signal, lanes)| self.needed[signal as usize] |= lanes);
        self.layer.justify(&self.values, &mut self.needed, &mut self.reason);
        let winner = if is_won { self.player() } else { !self.player() };
        Win { winner, play: plays.map_or(NO_PLAY, |plays| plays.push(&self.lines)) }
    }
}
