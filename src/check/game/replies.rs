//! Evaluates the replies turn by turn, touching few of their gates.
//!
//! A game tree has a gate for each position, and in one play nearly all are false. So a gate gets a
//! value *at rest*, and only those that differ are followed. A gate is false at rest if an operand
//! is, and true if all are. The others depend on the turn's choices and are evaluated on demand; if a
//! later turn reads one, it is evaluated always, and rests at its more common value.
//!
//! Invariant: a gate of an earlier turn that is still read has its value at rest, unless it is in
//! the state. So equal states have equal futures.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Batch, Columns, Cuts, Lanes, cone_above, signed};
use crate::limits::deeper;
use crate::logic::{Circuit, Edge};

/// The gates that later turns read and that are not at rest, in order.
pub(super) type State = Box<[u32]>;

#[derive(Clone, Copy, Default)]
struct Node {
    /// Its value, if it is of the current `step`.
    word: Lanes,
    step: u64,
    turn: u32,
    last_reader: u32,
    rest: bool,
    /// Whether it can leave its rest while its operands keep theirs.
    is_loose: bool,
}

pub(super) struct Replies<'a> {
    circuit: &'a Circuit,
    nodes: Vec<Node>,
    /// For each node, the gates that may leave their rest when it does.
    watchers: Vec<Vec<u32>>,
    /// For each turn, its loose gates that later turns read.
    loose: Vec<Vec<usize>>,
    /// For each turn, the nodes of its replies.
    outputs: Vec<Vec<usize>>,
    step: u64,
    turn: u32,
    queue: BinaryHeap<Reverse<u32>>,
}

fn spread(value: bool) -> Lanes {
    Lanes::from(value).wrapping_neg()
}

impl<'a> Replies<'a> {
    pub(super) fn new(
        circuit: &'a Circuit,
        cuts: &Cuts,
        replies: &[Edge],
        batches: &[Vec<Batch>],
    ) -> Replies<'a> {
        let node = |&turn: &u32| Node { turn, last_reader: turn, ..Node::default() };
        let mut own = Replies {
            circuit,
            nodes: cuts.turns.iter().map(node).collect(),
            watchers: vec![Vec::new(); circuit.len()],
            loose: vec![Vec::new(); batches.len()],
            outputs: vec![Vec::new(); batches.len()],
            step: 0,
            turn: 0,
            queue: BinaryHeap::new(),
        };
        own.nodes[0].rest = true;
        for node in replies.iter().map(|reply| reply.node()).filter(|&node| node > 0) {
            own.outputs[cuts.turns[node] as usize].push(node);
        }
        let mut by_turn = vec![Vec::new(); batches.len()];
        for node in cone_above(circuit, replies, &cuts.is_choice) {
            by_turn[cuts.turns[node] as usize].push(node);
            for edge in circuit.operands(node).iter().filter(|_| !cuts.is_choice[node]) {
                let last = &mut own.nodes[edge.node()].last_reader;
                *last = cuts.turns[node].max(*last);
            }
        }
        for (turn, nodes) in by_turn.iter().enumerate() {
            let none = Batch { all: 0, columns: Vec::new() };
            let batch = batches[turn].first().unwrap_or(&none);
            own.begin(turn, batch);
            for &node in nodes {
                own.nodes[node].is_loose = cuts.is_choice[node] || !own.put_to_rest(node);
                if own.nodes[node].is_loose && own.nodes[node].last_reader > own.turn {
                    let word = if cuts.is_choice[node] { 0 } else { own.value(Edge::to(node)) };
                    let word = word | own.nodes[node].word;
                    own.nodes[node].rest =
                        2 * (word & batch.all).count_ones() > batch.all.count_ones();
                    own.loose[turn].push(node);
                }
            }
        }
        own
    }

    /// Whether its operands at rest decide the gate.
    fn put_to_rest(&mut self, node: usize) -> bool {
        let operands = self.circuit.operands(node);
        let rest = |edge: &Edge| {
            let Node { rest, is_loose, turn, .. } = self.nodes[edge.node()];
            (!is_loose || turn < self.turn).then_some(rest != edge.is_negated())
        };
        let (value, watched) = match operands.iter().rposition(|edge| rest(edge) == Some(false)) {
            Some(place) => (false, &operands[place..=place]),
            None if operands.iter().all(|edge| rest(edge).is_some()) => (true, operands),
            None => return false,
        };
        self.nodes[node].rest = value;
        watched.iter().for_each(|edge| self.watchers[edge.node()].push(node as u32));
        true
    }

    fn begin(&mut self, turn: usize, batch: &Batch) {
        (self.step, self.turn) = (self.step + 1, turn as u32);
        batch.columns.iter().for_each(|&(node, word)| self.set(node, word));
    }

    fn set(&mut self, node: usize, word: Lanes) {
        (self.nodes[node].word, self.nodes[node].step) = (word, self.step);
    }

    fn wake_watchers(&mut self, node: usize) {
        let own = self.watchers[node].iter().filter(|&&w| self.nodes[w as usize].turn == self.turn);
        self.queue.extend(own.map(|&watcher| Reverse(watcher)));
    }

    fn value(&mut self, edge: Edge) -> Lanes {
        let Node { word, step, turn, rest, is_loose, .. } = self.nodes[edge.node()];
        let word = match () {
            () if step == self.step => word,
            () if is_loose && turn == self.turn => deeper(|| self.evaluate(edge.node())),
            () => spread(rest),
        };
        signed(word, edge)
    }

    fn evaluate(&mut self, node: usize) -> Lanes {
        let word = self.circuit.operands(node).iter().fold(!0, |all, &edge| all & self.value(edge));
        self.set(node, word);
        word
    }

    /// The moves of `batch` grouped by the state that they lead to, and the replies to them.
    pub(super) fn step(
        &mut self,
        turn: usize,
        state: &State,
        batch: &Batch,
    ) -> (Vec<(Lanes, State)>, Columns) {
        self.begin(turn, batch);
        let mut changed: Vec<(u32, Lanes)> = Vec::new();
        for &node in state {
            self.set(node as usize, spread(!self.nodes[node as usize].rest));
            self.wake_watchers(node as usize);
            changed.push((node, !0));
        }
        // Operands are older than their gates, so each is final when it is read.
        while let Some(Reverse(node)) = self.queue.pop() {
            let Node { step, rest, .. } = self.nodes[node as usize];
            let lanes =
                if step == self.step { 0 } else { self.evaluate(node as usize) ^ spread(rest) };
            if lanes & batch.all != 0 {
                self.wake_watchers(node as usize);
                changed.push((node, lanes));
            }
        }
        for place in 0..self.loose[turn].len() {
            let node = self.loose[turn][place];
            changed.push((node as u32, self.value(Edge::to(node)) ^ spread(self.nodes[node].rest)));
        }
        changed.retain(|&(node, lanes)| {
            lanes & batch.all != 0 && self.nodes[node as usize].last_reader > self.turn
        });
        changed.sort_unstable();

        let (mut states, mut open) = (Vec::new(), batch.all);
        while open != 0 {
            let has = |lanes: Lanes| lanes >> open.trailing_zeros() & 1 == 1;
            let same = changed.iter().fold(open, |all, &(_, l)| all & (l ^ spread(!has(l))));
            states.push((same, changed.iter().filter(|c| has(c.1)).map(|c| c.0).collect()));
            open &= !same;
        }
        let outputs = self.outputs[turn].clone().into_iter();
        (states, outputs.map(|node| (node, self.value(Edge::to(node)))).collect())
    }
}
