//! One node of the game tree: a position, which of its moves are settled, and why.
//!
//! A move is *settled* by an entry, a result for the positions after it. The node is decided by the
//! ∃/∀ case table: when one move is settled as a win, or all as losses. Its reason is then the slots
//! of its position that make those moves lead to positions which agree with their entries.
//!
//! Invariant: in every position that agrees with this one in the slots `reason`, and gives each
//! `wanted` signal the same values, the settled moves have the same results.

use super::bits::{MoveSet, agreeing, bit, contains, first_only, ones};
use super::layer::{Layer, Wire, signal_of};
use super::plays::{NO_PLAY, Plays};
use super::table::{Entry, Win};
use crate::logic::Quantifier;
use crate::logic::table::Line;

pub(super) struct Node<'m> {
    pub(super) layer: &'m Layer,
    verifier: Quantifier,
    pub(super) position: Vec<u64>,
    /// The moves that are not settled.
    pub(super) open: MoveSet,
    /// Whether a move is settled as a win for the player.
    pub(super) is_won: bool,
    /// Slots of `position`. Until [`Node::conclude`], only those that pass through the layer.
    pub(super) reason: Vec<u64>,
    /// Signals, and the moves under which their values have to be explained.
    wanted: Vec<(usize, MoveSet)>,
    /// The settled moves, with the play that follows them.
    lines: Vec<Line>,
    /// For each wire of the layer, its value in this position.
    values: Vec<MoveSet>,
    /// For each slot that the layer writes, its wire.
    wires: Vec<Wire>,
    /// Scratch space for [`Layer::justify`].
    needed: Vec<MoveSet>,
}

impl<'m> Node<'m> {
    pub(super) fn new(layer: &'m Layer, verifier: Quantifier) -> Node<'m> {
        let mut wires = vec![0; layer.written_slots()];
        layer.writes.iter().for_each(|&(slot, wire)| wires[slot as usize] = wire);
        Node {
            layer,
            verifier,
            position: vec![0; layer.kept.len()],
            open: 0,
            is_won: false,
            reason: vec![0; layer.kept.len()],
            wanted: Vec::new(),
            lines: Vec::new(),
            values: vec![0; 2 * layer.signals()],
            wires,
            needed: vec![0; layer.signals()],
        }
    }

    pub(super) fn player(&self) -> Quantifier {
        self.layer.moves.player
    }

    pub(super) fn is_open(&self, move_index: usize) -> bool {
        contains(self.open, move_index)
    }

    pub(super) fn is_decided(&self) -> bool {
        self.is_won || self.open == 0
    }

    /// The one move that has won the node.
    pub(super) fn winning_move(&self) -> MoveSet {
        assert!(self.is_won, "the player has won");
        self.lines[0].0
    }

    /// The moves that make `wire` true.
    pub(super) fn value(&self, wire: Wire) -> MoveSet {
        self.values[wire as usize]
    }

    /// Makes all moves in `position`, and settles those that break a conjunct of the layer.
    pub(super) fn begin(&mut self) {
        self.layer.evaluate(&self.position, &mut self.values);
        self.forget_settled_moves();
        let (all, check) = (self.layer.moves.all, self.layer.check);
        self.open = all & self.value(check);
        let breaking = all & !self.open;
        // A broken conjunct is a loss for the verifier, whoever has broken it.
        self.is_won = breaking != 0 && self.player() != self.verifier;
        if breaking != 0 {
            let moves = if self.is_won { first_only(breaking) } else { breaking };
            self.wanted.push((signal_of(check), moves));
            self.lines.push((moves, NO_PLAY));
        }
    }

    fn forget_settled_moves(&mut self) {
        self.reason.fill(0);
        self.wanted.clear();
        self.lines.clear();
    }

    /// Whether `entry` agrees with the slots that pass through this layer, which no move can change.
    pub(super) fn passes_on(&self, entry: Entry<'_>) -> bool {
        (0..self.position.len()).all(|word| {
            let differing = self.position[word] ^ entry.values[word];
            differing & entry.slots[word] & self.layer.kept[word] == 0
        })
    }

    /// Settles the open moves that lead to positions which agree with `entry`, if there are any.
    pub(super) fn settle(&mut self, entry: Entry<'_>) {
        debug_assert!(!self.is_won, "a won node needs no further move");
        debug_assert!(self.passes_on(entry), "the slots that pass through agree");
        let layer = self.layer;
        let written = |word: usize| {
            ones(entry.slots[word] & !layer.kept[word]).map(move |bit| 64 * word + bit)
        };
        let mut moves = self.open;
        for word in 0..entry.slots.len() {
            for slot in written(word) {
                moves &= agreeing(self.value(self.wires[slot]), bit(entry.values, slot));
            }
        }
        if moves == 0 {
            return;
        }
        self.is_won = entry.win.winner == self.player();
        if self.is_won {
            // One winning move is the whole proof, so the losing ones need no explaining.
            self.forget_settled_moves();
            moves = first_only(moves);
        }
        for word in 0..entry.slots.len() {
            self.reason[word] |= entry.slots[word] & layer.kept[word];
            self.wanted.extend(written(word).map(|slot| (signal_of(self.wires[slot]), moves)));
        }
        // The verifier's later win counts only if this layer's conjuncts hold. The opponent's
        // counts either way.
        if entry.win.winner == self.verifier {
            self.wanted.push((signal_of(layer.check), moves));
        }
        self.lines.push((moves, entry.win.play));
        self.open &= !moves;
    }

    /// Completes the reason. The way to play goes to `plays`, if anybody asks.
    pub(super) fn conclude(&mut self, plays: Option<&mut Plays>) -> Win {
        assert!(self.is_decided(), "a player loses only when every move does");
        self.wanted.iter().for_each(|&(signal, moves)| self.needed[signal] |= moves);
        self.layer.justify(&self.values, &mut self.needed, &mut self.reason);
        let winner = if self.is_won { self.player() } else { !self.player() };
        Win {
            winner,
            play: plays.map_or(NO_PLAY, |plays| {
                plays.push_result(&self.lines, &self.reason, &self.position)
            }),
        }
    }
}
