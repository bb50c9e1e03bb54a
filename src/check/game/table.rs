//! Checks a game along the [`Table`] that its search has left, so that nothing is searched for.
//!
//! For each entry and each state of the strategy that comes with it, all moves of the turn are made at once,
//! in three-valued logic: only the entry's reason is known. Each must make the reason of its next entry true.
//!
//! Invariant: after any listed moves, the reason of an entry that is waiting with the strategy's state is true.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::replies::{Replies, State};
use super::turns::{Batch, Cuts, MoveSet, batches_of};
use crate::limits::{Budget, Stop};
use crate::logic::bits::all_ones;
use crate::logic::table::{Entry, Table};
use crate::logic::{Circuit, Edge, Hints, Turn};
use crate::stats::Counter;

/// The gates of one turn, in the circuit in which the winner's moves are names.
pub(in crate::check) struct Stage<'a> {
    /// `None` before the loser's first move.
    pub(in crate::check) turn: Option<&'a Turn>,
    pub(in crate::check) replies: &'a [Edge],
    /// The position after it.
    pub(in crate::check) position: &'a [Edge],
}

/// A stage with its nodes numbered anew: first those that get their values from outside, and then the gates.
#[derive(Default)]
struct Program {
    before: Vec<Edge>,
    choices: Vec<(Edge, MoveSet)>,
    replies: Vec<Edge>,
    after: Vec<Edge>,
    first_gate: usize,
    operands: Vec<Edge>,
    ends: Vec<u32>,
    /// For each edge, the moves under which it is known to be true.
    sure: Vec<MoveSet>,
}

impl Program {
    fn new(
        circuit: &Circuit,
        before: &[Edge],
        stage: &Stage<'_>,
        budget: &Budget,
    ) -> Result<Program, Stop> {
        let choices = stage.turn.map_or(&[][..], |turn| &turn.choices);
        let given = [&Edge::TRUE].into_iter().chain(before).chain(choices).chain(stage.replies);
        let mut nodes = IndexSet::<usize, FxBuildHasher>::from_iter(given.map(|edge| edge.node()));
        let (mut gates, mut open) = (FxHashMap::default(), stage.position.to_vec());
        while let Some(node) = open.pop().map(Edge::node) {
            let operands = circuit.operands(node);
            if operands.is_empty() {
                nodes.insert(node);
            } else if !nodes.contains(&node) && gates.insert(node, operands).is_none() {
                budget.spend(16 * operands.len())?;
                open.extend(operands);
            }
        }
        let (first_gate, mut gates) = (nodes.len(), Vec::from_iter(gates));
        gates.sort_unstable();
        nodes.extend(gates.iter().map(|gate| gate.0));
        let own = |edge: &Edge| {
            Edge::to(nodes.get_index_of(&edge.node()).expect("it was met"))
                .negate_if(edge.is_negated())
        };
        let [before, replies, after] =
            [before, stage.replies, stage.position].map(|it| it.iter().map(own).collect());
        let mut program = Program { before, replies, after, first_gate, ..Program::default() };
        program.choices = choices.iter().map(|edge| (own(edge), 0)).collect();
        for (index, places) in stage.turn.iter().flat_map(|turn| &turn.moves).enumerate() {
            places.iter().for_each(|&place| program.choices[place].1 |= 1 << index);
        }
        for (_, operands) in gates {
            program.operands.extend(operands.iter().map(own));
            program.ends.push(program.operands.len() as u32);
        }
        program.sure = vec![0; 2 * nodes.len()];
        Ok(program)
    }

    /// The reason of `entry` must be within the position before.
    fn run(&mut self, entry: Entry<'_>, replies: impl Iterator<Item = MoveSet>) {
        let Program { before, choices, operands, ends, sure, first_gate, .. } = self;
        sure[..2 * *first_gate].fill(0);
        sure[Edge::TRUE.index()] = !0;
        for (set, is_false) in entry.reason.into_iter().zip([false, true]) {
            all_ones(set).for_each(|place| sure[before[place].negate_if(is_false).index()] = !0);
        }
        for (edge, word) in choices.iter().copied().chain(self.replies.iter().copied().zip(replies))
        {
            (sure[edge.index()], sure[(!edge).index()]) = (word, !word);
        }
        let mut start = 0;
        for (gate, &end) in (*first_gate..).map(Edge::to).zip(&*ends) {
            let step =
                |(all, any), edge: &Edge| (all & sure[edge.index()], any | sure[(!*edge).index()]);
            (sure[gate.index()], sure[(!gate).index()]) =
                operands[start..end as usize].iter().fold((!0, 0), step);
            start = end as usize;
        }
    }

    /// Whether the reason of `entry` is known to be true after all of `moves`.
    fn reaches(&self, entry: Entry<'_>, moves: MoveSet) -> bool {
        entry.reason.into_iter().zip([false, true]).all(|(set, is_false)| {
            let holds = |edge: &Edge| moves & !self.sure[edge.negate_if(is_false).index()] == 0;
            all_ones(set).all(|place| self.after.get(place).is_some_and(holds))
        })
    }
}

/// Whether the first gate of the last position is true after all listed moves. `hints` are the turns and the
/// replies of `stages` once more, in the circuit `played`, which has no names.
pub(in crate::check) fn follows_table(
    table: &Table,
    (circuit, stages): (&Circuit, &[Stage<'_>]),
    (played, hints): (&Circuit, &Hints),
    budget: &Budget,
) -> Result<bool, Stop> {
    budget.spend(8 * played.size())?;
    let mut batches = vec![vec![Batch { all: 1, columns: Vec::new() }]];
    batches.extend(hints.turns.iter().map(batches_of));
    let turns =
        stages.iter().enumerate().flat_map(|(turn, it)| it.replies.iter().map(move |_| turn));
    let replies = Vec::from_iter(hints.replies.iter().copied().zip(turns));
    let is_in_time =
        |cuts: &Cuts| replies.iter().all(|&(it, turn)| cuts.turns[it.node()] as usize <= turn);
    let is_start = |entry: Entry<'_>| entry.reason.iter().all(|set| set.is_empty());
    let Some(cuts) = Cuts::of(played, hints).filter(is_in_time) else { return Ok(false) };
    if batches.len() != stages.len()
        || batches.iter().any(|it| it.len() != 1)
        || !table.get(0).is_some_and(is_start)
    {
        return Ok(false);
    }
    let (mut strategy, mut before) = (Replies::new(played, &cuts, &replies, &batches), &[][..]);
    let mut waiting = IndexSet::<(u32, State), FxBuildHasher>::from_iter([(0, State::default())]);
    let entry = |number: u32| table.get(number as usize);
    for (turn, (stage, batch)) in stages.iter().zip(batches.iter().flatten()).enumerate() {
        let mut program = Program::new(circuit, before, stage, budget)?;
        budget.count(Counter::Splits, waiting.len());
        for (number, state) in std::mem::take(&mut waiting) {
            let own = entry(number).expect("only entries wait");
            budget
                .spend(64 + program.operands.len() + program.first_gate + 16 * own.lines.len())?;
            budget.hold(64 * (played.len() + waiting.len()));
            let (states, replies) = strategy.step(turn, &state, batch);
            program.run(own, replies.into_iter().map(|(_, word)| word));
            let mut open = batch.all;
            for &(moves, next) in own.lines {
                if !entry(next).is_some_and(|next| program.reaches(next, moves & open)) {
                    return Ok(false);
                }
                let states = states.iter().filter(|state| state.0 & moves & open != 0);
                waiting.extend(states.map(|state| (next, state.1.clone())));
                open &= !moves;
            }
            if open != 0 {
                return Ok(false);
            }
        }
        before = stage.position;
    }
    let has_won = |entry: Entry<'_>| all_ones(entry.reason[0]).next() == Some(0);
    Ok(waiting.iter().all(|&(number, _)| entry(number).is_some_and(has_won)))
}
