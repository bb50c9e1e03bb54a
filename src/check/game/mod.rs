//! Checks a strategy that is a game tree, along its [`Hints`]. A lemma of a game is the first claim alone, and
//! needs no search if it comes with a `table`.
//!
//! Two claims make the strategy win. That the *goal* is true after all listed moves of the loser is
//! shown here, by splitting on those moves with a table. That the winner wins unless the moves are
//! listed and the goal is false is left to the oracle, which need not know how the replies come about.
//!
//! Invariant: every gate is evaluated as the file defines it. A hint only says where to cut the
//! circuit, and what is below a cut is taken to have any value. So a false hint fails a claim, and
//! never passes one.

mod position;
mod reasons;
mod replies;
mod table;
#[cfg(test)]
mod tests;
mod turns;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Circuit, Edge, Hints, Turn, Var};
use crate::stats::Counter;
use position::Position;
use reasons::Reasons;
use replies::{Replies, State};
pub(super) use table::{Stage, follows_table};
use turns::{Batch, Cuts, batches_of};

/// Replies of fewer gates stay what they are for the oracle, since the matrix may have those gates.
const CUT_GATES: usize = 64;

/// A circuit and an edge of it that has no model only if the second claim holds. `lost` says that
/// the strategy has lost.
pub(super) fn lost_beside_goal(
    circuit: &Circuit,
    hints: &Hints,
    lost: Edge,
    budget: &Budget,
) -> Result<(Circuit, Edge), Stop> {
    let mut cut = Circuit::default();
    let (mut copies, mut sizes) = (vec![Edge::TRUE; circuit.len()], vec![0; circuit.len()]);
    let mut is_reply = vec![false; circuit.len()];
    hints.replies.iter().for_each(|reply| is_reply[reply.node()] = true);
    let mut is_choice = vec![false; circuit.len()];
    hints.turns.iter().flat_map(|turn| &turn.choices).for_each(|e| is_choice[e.node()] = true);
    let mut inputs = (0..).map(Var::new);
    for node in 1..circuit.len() {
        let operands = circuit.operands(node);
        if !is_choice[node] {
            let sum = |sum: usize, edge: &Edge| (sum + sizes[edge.node()]).min(CUT_GATES);
            sizes[node] = operands.iter().fold(1, sum);
        }
        copies[node] = if operands.is_empty() || is_reply[node] && sizes[node] == CUT_GATES {
            cut.input(inputs.next().expect("numbers do not end"))
        } else {
            cut.and(operands.iter().map(|edge| edge.image(&copies)))
        };
    }
    let mut excuses = vec![hints.goal.image(&copies)];
    for turn in &hints.moved(hints.edges().map(|edge| edge.image(&copies))).turns {
        excuses.push(!is_listed(turn, &mut cut, budget)?);
    }
    let parts = [cut.or(excuses), lost.image(&copies)];
    let root = cut.and(parts);
    Ok((cut, root))
}

/// The gate that tells that one of the turn's moves is made.
pub(super) fn is_listed(
    Turn { choices, moves }: &Turn,
    circuit: &mut Circuit,
    budget: &Budget,
) -> Result<Edge, Stop> {
    let mut made = Vec::new();
    for places in moves {
        budget.spend(8 * choices.len())?;
        budget.hold(16 * circuit.size());
        let mut lits = Vec::from_iter(choices.iter().map(|&edge| !edge));
        places.iter().for_each(|&place| lits[place] = choices[place]);
        made.push(circuit.and(lits));
    }
    Ok(circuit.or(made))
}

/// Whether the first claim is shown.
pub(super) fn reaches_goal(
    circuit: &Circuit,
    hints: &Hints,
    budget: &Budget,
) -> Result<bool, Stop> {
    budget.spend(8 * circuit.size())?;
    let Some(cuts) = Cuts::of(circuit, hints) else { return Ok(false) };
    // Turn 0 has one move, and the gates that read no choice.
    let mut batches = vec![vec![Batch { all: 1, columns: Vec::new() }]];
    batches.extend(hints.turns.iter().map(batches_of));
    let replies = hints.replies.iter().filter(|reply| reply.as_constant().is_none());
    let replies = replies.map(|reply| (Edge::to(reply.node()), cuts.turns[reply.node()] as usize));
    let mut search = Search {
        replies: Replies::new(circuit, &cuts, &Vec::from_iter(replies), &batches),
        position: Position::new(circuit, &cuts, hints),
        table: batches.iter().map(|_| IndexMap::default()).collect(),
        batches: &batches,
        bytes: 64 * circuit.len(),
        budget,
    };
    Ok(search.reason(0, &State::default())?.is_some())
}

struct Search<'a> {
    replies: Replies<'a>,
    position: Position,
    /// For each turn and each state after it, the reasons found so far.
    table: Vec<IndexMap<State, Reasons, FxBuildHasher>>,
    batches: &'a [Vec<Batch>],
    bytes: usize,
    budget: &'a Budget,
}

impl Search<'_> {
    /// A reason why the goal is reached from the position before `turn`. `None` if it is not.
    fn reason(&mut self, turn: usize, state: &State) -> Result<Option<Vec<Edge>>, Stop> {
        let Some(batches) = self.batches.get(turn) else {
            return Ok(self.position.has_goal().then(|| vec![self.position.goal]));
        };
        self.budget.count(Counter::Splits, 1);
        let mut reason = Vec::new();
        for batch in batches {
            let (next_states, replies) = self.replies.step(turn, state, batch);
            self.budget
                .spend(self.position.evaluate(turn, batch, &replies) + 64 * replies.len())?;
            let (mut used, ending) = (Vec::new(), self.position.ending_moves(turn));
            for (mut open, next) in next_states {
                if open & !ending == 0 {
                    self.position.end(turn, open, &mut used);
                    continue;
                }
                let entry = self.table[turn].entry(next);
                let index = entry.index();
                let steps = entry.or_default().settle(&self.position, &mut open, ending, &mut used);
                self.budget.spend(steps)?;
                while open & !ending != 0 {
                    let next = self.table[turn].get_index(index).expect("it was entered").0.clone();
                    self.position.enter(turn, (open & !ending).trailing_zeros());
                    let Some(found) = deeper(|| self.reason(turn + 1, &next))? else {
                        return Ok(None);
                    };
                    self.position.leave(turn);
                    let is_settled = self.position.settle(&found, &mut open, &mut used);
                    assert!(is_settled, "a reason is true in its position");
                    self.bytes += 256 + 3 * size_of_val(&found[..]) + 2 * size_of_val(&next[..]);
                    self.budget.hold(self.bytes);
                    self.table[turn][index].push(&found);
                }
                self.position.end(turn, open, &mut used);
            }
            self.position.justify(turn, &used, &mut reason);
        }
        Ok(Some(reason))
    }
}
