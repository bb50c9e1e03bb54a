//! Checks a strategy that is a game tree, along its [`Hints`].
//!
//! Two claims make the strategy win. That the *goal* is true after all listed moves of the loser is
//! shown here, by splitting on those moves with a table. That the winner wins unless the moves are
//! listed and the goal is false is left to the oracle, which need not know how the replies come about.
//!
//! Invariant: every gate is evaluated as the file defines it. A hint only says where to cut the
//! circuit, and what is below a cut is taken to have any value. So a false hint fails a claim, and
//! never passes one.

mod position;
mod replies;
#[cfg(test)]
mod tests;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Circuit, Edge, Gate, Hints, Turn, Var};
use crate::stats::Counter;
use position::Position;
use replies::{Replies, State};

/// A set of up to 64 moves, or for each of them a value.
type Lanes = u64;
/// Some nodes, each with the moves that make it true.
type Columns = Vec<(usize, Lanes)>;
/// Gates of a position that force the goal if they are true, whatever the others are.
type Reason = Box<[Edge]>;

/// Replies of fewer gates stay what they are for the oracle, since the matrix may have those gates.
const CUT_GATES: usize = 64;

/// Up to 64 moves of one turn.
struct Batch {
    all: Lanes,
    /// Of the choices.
    columns: Columns,
}

fn signed(word: Lanes, edge: Edge) -> Lanes {
    word ^ Lanes::from(edge.is_negated()).wrapping_neg()
}

/// A circuit and an edge of it that has no model only if the second claim holds. `lost` says that
/// the strategy has lost.
pub(super) fn lost_beside_goal(circuit: &Circuit, hints: &Hints, lost: Edge) -> (Circuit, Edge) {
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
    for Turn { choices, moves } in &hints.turns {
        let others = moves.iter().map(|places| {
            let mut lits: Vec<Edge> = choices.iter().map(|edge| !edge.image(&copies)).collect();
            places.iter().for_each(|&place| lits[place] = choices[place].image(&copies));
            !cut.and(lits)
        });
        let others: Vec<Edge> = others.collect();
        excuses.push(cut.and(others));
    }
    let parts = [cut.or(excuses), lost.image(&copies)];
    let root = cut.and(parts);
    (cut, root)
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
    let mut search = Search {
        replies: Replies::new(circuit, &cuts, &hints.replies, &batches),
        position: Position::new(circuit, &cuts, hints),
        table: batches.iter().map(|_| IndexMap::default()).collect(),
        batches: &batches,
        budget,
    };
    Ok(search.reason(0, &State::default())?.is_some())
}

/// The moves of `turn`, but for those that give a gate two values.
fn batches_of(Turn { choices, moves }: &Turn) -> Vec<Batch> {
    let batch = |moves: &[Vec<usize>]| {
        let mut words = vec![0; choices.len()];
        for (lane, places) in moves.iter().enumerate() {
            places.iter().for_each(|&place| words[place] |= 1 << lane);
        }
        let mut all = Lanes::MAX >> (64 - moves.len());
        let mut columns = IndexMap::<usize, Lanes>::from_iter([(0, Lanes::MAX)]);
        for (&choice, word) in choices.iter().zip(words) {
            let word = signed(word, choice);
            all &= !(*columns.entry(choice.node()).or_insert(word) ^ word);
        }
        Batch { all, columns: columns.into_iter().skip(1).collect() }
    };
    moves.chunks(64).map(batch).collect()
}

/// The circuit above the choices.
struct Cuts {
    /// For each node, the last turn whose choices it reads.
    turns: Vec<u32>,
    is_choice: Vec<bool>,
}

impl Cuts {
    /// `None` if a choice is in two turns, or the hinted gates read more than choices.
    fn of(circuit: &Circuit, hints: &Hints) -> Option<Cuts> {
        let (mut turns, mut is_choice) = (vec![0; circuit.len()], vec![false; circuit.len()]);
        for (index, turn) in (1..).zip(&hints.turns) {
            for node in turn.choices.iter().map(|choice| choice.node()).filter(|&node| node > 0) {
                if is_choice[node] && turns[node] != index {
                    return None;
                }
                (turns[node], is_choice[node]) = (index, true);
            }
        }
        for node in (0..circuit.len()).filter(|&node| !is_choice[node]) {
            turns[node] = match circuit.gate(node) {
                Gate::Input(_) => u32::MAX,
                Gate::And(operands) => operands.iter().map(|e| turns[e.node()]).max().unwrap_or(0),
            };
        }
        hints.edges().all(|e| turns[e.node()] < u32::MAX).then_some(Cuts { turns, is_choice })
    }
}

/// The nodes that `roots` depend on down to the `leaves`, operands first.
fn cone_above(circuit: &Circuit, roots: &[Edge], leaves: &[bool]) -> Vec<usize> {
    let mut is_needed = vec![false; circuit.len()];
    roots.iter().for_each(|root| is_needed[root.node()] = true);
    for node in (0..circuit.len()).rev() {
        if is_needed[node] && !leaves[node] {
            circuit.operands(node).iter().for_each(|edge| is_needed[edge.node()] = true);
        }
    }
    (1..circuit.len()).filter(|&node| is_needed[node]).collect()
}

struct Search<'a> {
    replies: Replies<'a>,
    position: Position,
    /// For each turn and each state after it, the reasons found so far.
    table: Vec<IndexMap<State, Vec<Reason>, FxBuildHasher>>,
    batches: &'a [Vec<Batch>],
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
            let mut used = Vec::new();
            for (mut open, next) in next_states {
                let entry = self.table[turn].entry(next);
                let index = entry.index();
                let known = entry.or_default();
                self.budget.spend(known.len())?;
                // What has served moves forward.
                for place in 0..known.len() {
                    if self.position.settle(&known[place], &mut open, &mut used) {
                        known.swap(place, place / 2);
                        if open == 0 {
                            break;
                        }
                    }
                }
                while open != 0 {
                    let next = self.table[turn].get_index(index).expect("it was entered").0.clone();
                    self.position.enter(turn, open.trailing_zeros());
                    let Some(found) = deeper(|| self.reason(turn + 1, &next))? else {
                        return Ok(None);
                    };
                    self.position.leave(turn);
                    let is_settled = self.position.settle(&found, &mut open, &mut used);
                    assert!(is_settled, "a reason is true in its position");
                    self.table[turn][index].push(found.into());
                }
            }
            self.position.justify(turn, &used, &mut reason);
        }
        Ok(Some(reason))
    }
}
