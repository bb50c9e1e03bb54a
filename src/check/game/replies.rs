//! Evaluates the replies turn by turn, touching few of their gates.
//!
//! A game tree has a gate for each position, and in one play nearly all are false. So every gate gets
//! a *default* value, and only the gates that *deviate* from theirs are followed: an event-driven
//! simulation. A gate is of one of two kinds:
//!
//! - A *watching* gate has its default from its operands' defaults. It is false if one of them is, and
//!   then watches that one; or it is true since all are, and watches all. It is evaluated only when an
//!   operand that it watches deviates.
//! - A *varying* gate depends on the choices of its own turn, even if nothing deviates. It is evaluated
//!   on demand. If a later turn reads it, it is evaluated always, and its default is its more common value.
//!
//! Take `there = here ∧ ¬x ∧ y`, where `here` is of the turn before and false by default, and `x` and
//! `y` are choices. It watches `here`. In the many plays that do not come by `here`, it costs nothing.
//!
//! Invariant: a gate of an earlier turn that is still read has its default, unless it is in the state.
//! So equal states have equal futures.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::turns::{Batch, Columns, Cuts, MoveSet, cone_above, spread};
use crate::limits::deeper;
use crate::logic::{Circuit, Edge};

/// The gates that later turns read and that deviate, in order.
pub(super) type State = Box<[u32]>;

#[derive(Clone, Copy, Default)]
struct Node {
    /// Its value under each move of the batch, if `stamp` is the current one.
    value: MoveSet,
    stamp: u64,
    /// The batch in which it was last woken. Until it is evaluated, `value` is then the conjunction of the
    /// operands that have woken it.
    woken_at: u64,
    turn: u32,
    /// The last turn that reads it.
    last_reader: u32,
    default: bool,
    is_varying: bool,
}

pub(super) struct Replies<'a> {
    circuit: &'a Circuit,
    nodes: Vec<Node>,
    /// For each node, the gates that watch it, and whether they read it negated.
    watchers: Vec<Vec<(u32, bool)>>,
    /// For each turn, its varying gates that later turns read.
    handed_on: Vec<Vec<usize>>,
    /// For each turn, its replies.
    outputs: Vec<Vec<Edge>>,
    /// Counts the batches, so that old values need no clearing.
    stamp: u64,
    /// That of the batch at hand.
    turn: u32,
    /// The gates that watch a deviating node, oldest first.
    woken: BinaryHeap<Reverse<u32>>,
}

impl<'a> Replies<'a> {
    /// Each of `replies` comes with the turn that wants it, which is no earlier than its own.
    pub(super) fn new(
        circuit: &'a Circuit,
        cuts: &Cuts,
        replies: &[(Edge, usize)],
        batches: &[Vec<Batch>],
    ) -> Replies<'a> {
        let node = |&turn: &u32| Node { turn, last_reader: turn, ..Node::default() };
        let mut own = Replies {
            circuit,
            nodes: cuts.turns.iter().map(node).collect(),
            watchers: vec![Vec::new(); circuit.len()],
            handed_on: vec![Vec::new(); batches.len()],
            outputs: vec![Vec::new(); batches.len()],
            stamp: 0,
            turn: 0,
            woken: BinaryHeap::new(),
        };
        own.nodes[Edge::TRUE.node()].default = true;
        for &(reply, turn) in replies {
            own.outputs[turn].push(reply);
            let last = &mut own.nodes[reply.node()].last_reader;
            *last = (turn as u32).max(*last);
        }
        let replies = Vec::from_iter(replies.iter().map(|&(reply, _)| reply));
        let mut by_turn = vec![Vec::new(); batches.len()];
        for node in cone_above(circuit, &replies, &cuts.is_choice) {
            by_turn[cuts.turns[node] as usize].push(node);
            for edge in circuit.operands(node).iter().filter(|_| !cuts.is_choice[node]) {
                let last = &mut own.nodes[edge.node()].last_reader;
                *last = cuts.turns[node].max(*last);
            }
        }
        let no_moves = Batch { all: 0, columns: Vec::new() };
        for (turn, nodes) in by_turn.iter().enumerate() {
            // Any default is right, so one batch is enough to guess good ones.
            own.choose_defaults(turn, nodes, batches[turn].first().unwrap_or(&no_moves), cuts);
        }
        own
    }

    /// `nodes` are those of `turn`, operands first.
    fn choose_defaults(&mut self, turn: usize, nodes: &[usize], sample: &Batch, cuts: &Cuts) {
        self.begin(turn, sample);
        for &node in nodes {
            let is_choice = cuts.is_choice[node];
            self.nodes[node].is_varying = is_choice || !self.start_watching(node);
            if self.nodes[node].is_varying && self.nodes[node].last_reader > self.turn {
                // What is below a choice is not looked at: the batch gives its value.
                let value =
                    if is_choice { self.nodes[node].value } else { self.value(Edge::to(node)) };
                self.nodes[node].default =
                    2 * (value & sample.all).count_ones() > sample.all.count_ones();
                self.handed_on[turn].push(node);
            }
        }
    }

    /// Makes `node` a watching gate, if its operands' defaults decide it.
    fn start_watching(&mut self, node: usize) -> bool {
        let operands = self.circuit.operands(node);
        // Within its own turn a varying gate has no default to rely on.
        let default_of = |edge: &Edge| {
            let Node { default, is_varying, turn, .. } = self.nodes[edge.node()];
            (!is_varying || turn < self.turn).then_some(default != edge.is_negated())
        };
        let last_false = operands.iter().rposition(|edge| default_of(edge) == Some(false));
        let (default, watched) = match last_false {
            Some(place) => (false, &operands[place..=place]),
            None if operands.iter().all(|edge| default_of(edge).is_some()) => (true, operands),
            None => return false,
        };
        self.nodes[node].default = default;
        watched
            .iter()
            .for_each(|edge| self.watchers[edge.node()].push((node as u32, edge.is_negated())));
        true
    }

    /// Forgets all values but those of the choices, which `batch` gives.
    fn begin(&mut self, turn: usize, batch: &Batch) {
        (self.stamp, self.turn) = (self.stamp + 1, turn as u32);
        batch.columns.iter().for_each(|&(node, value)| self.set(node, value));
    }

    fn set(&mut self, node: usize, value: MoveSet) {
        (self.nodes[node].value, self.nodes[node].stamp) = (value, self.stamp);
    }

    fn wake_watchers(&mut self, node: usize) {
        let value = self.nodes[node].value;
        for &(watcher, is_negated) in &self.watchers[node] {
            let own = &mut self.nodes[watcher as usize];
            if own.turn == self.turn {
                if std::mem::replace(&mut own.woken_at, self.stamp) != self.stamp {
                    own.value = !0;
                    self.woken.push(Reverse(watcher));
                }
                own.value &= value ^ spread(is_negated);
            }
        }
    }

    /// Right once every older gate that was woken has been evaluated.
    fn value(&mut self, edge: Edge) -> MoveSet {
        let Node { value, stamp, turn, default, is_varying, .. } = self.nodes[edge.node()];
        edge.signed(if stamp == self.stamp {
            value
        } else if is_varying && turn == self.turn {
            deeper(|| self.evaluate(edge.node()))
        } else {
            spread(default)
        })
    }

    fn evaluate(&mut self, node: usize) -> MoveSet {
        let value = self.circuit.operands(node).iter().fold(!0, |all, &e| all & self.value(e));
        self.set(node, value);
        value
    }

    /// The moves of `batch` grouped by the state that they lead to, and the replies to them.
    pub(super) fn step(
        &mut self,
        turn: usize,
        state: &State,
        batch: &Batch,
    ) -> (Vec<(MoveSet, State)>, Columns) {
        self.begin(turn, batch);
        let deviations = self.deviations(state, batch.all);
        let outputs = self.outputs[turn].clone().into_iter();
        let replies = outputs.map(|reply| (reply.node(), self.value(reply))).collect();
        (grouped(&deviations, batch.all), replies)
    }

    /// The gates that later turns read, in order, each with those of `moves` that make it deviate.
    fn deviations(&mut self, state: &State, moves: MoveSet) -> Vec<(u32, MoveSet)> {
        let mut deviations = Vec::new();
        for &node in state {
            self.set(node as usize, spread(!self.nodes[node as usize].default));
            self.wake_watchers(node as usize);
            deviations.push((node, moves));
        }
        // Operands are older than their gates, so each is final when it is read.
        while let Some(Reverse(node)) = self.woken.pop() {
            let Node { value, default, .. } = self.nodes[node as usize];
            // A gate that is true by default watches all its operands, so the others are still true.
            let value = if default { value } else { self.evaluate(node as usize) };
            self.set(node as usize, value);
            let deviating = (value ^ spread(default)) & moves;
            if deviating != 0 {
                self.wake_watchers(node as usize);
                deviations.push((node, deviating));
            }
        }
        for place in 0..self.handed_on[self.turn as usize].len() {
            let node = self.handed_on[self.turn as usize][place];
            let deviating = self.value(Edge::to(node)) ^ spread(self.nodes[node].default);
            deviations.push((node as u32, deviating & moves));
        }
        deviations.retain(|&(node, deviating)| {
            deviating != 0 && self.nodes[node as usize].last_reader > self.turn
        });
        deviations.sort_unstable();
        deviations
    }
}

/// Divides `moves` by the gates that they make deviate.
fn grouped(deviations: &[(u32, MoveSet)], mut moves: MoveSet) -> Vec<(MoveSet, State)> {
    let mut groups = Vec::new();
    while moves != 0 {
        let (first, mut alike, mut state) = (moves.trailing_zeros(), moves, Vec::new());
        for &(node, deviating) in deviations {
            let deviates = deviating >> first & 1 == 1;
            alike &= if deviates { deviating } else { !deviating };
            state.extend(deviates.then_some(node));
        }
        groups.push((alike, state.into()));
        moves &= !alike;
    }
    groups
}
