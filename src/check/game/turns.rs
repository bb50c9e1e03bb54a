//! The hinted turns: their moves in batches, and the turn to which each gate belongs.

use indexmap::IndexMap;

use crate::logic::{Circuit, Edge, Gate, Hints, Turn};

/// A set of up to 64 moves, or for each of them a value.
pub(super) type MoveSet = u64;
/// Some nodes, each with the moves that make it true.
pub(super) type Columns = Vec<(usize, MoveSet)>;

/// Up to 64 moves of one turn.
pub(super) struct Batch {
    pub(super) all: MoveSet,
    /// Of the choices.
    pub(super) columns: Columns,
}

/// The value under all moves of something that no move changes.
pub(super) fn spread(value: bool) -> MoveSet {
    MoveSet::from(value).wrapping_neg()
}

/// The moves of `turn`, but for those that give a gate two values.
pub(super) fn batches_of(Turn { choices, moves }: &Turn) -> Vec<Batch> {
    let batch = |moves: &[Vec<usize>]| {
        let mut words = vec![0; choices.len()];
        for (move_index, places) in moves.iter().enumerate() {
            places.iter().for_each(|&place| words[place] |= 1 << move_index);
        }
        let mut all = MoveSet::MAX >> (64 - moves.len());
        let mut columns = IndexMap::<usize, MoveSet>::from_iter([(0, MoveSet::MAX)]);
        for (&choice, word) in choices.iter().zip(words) {
            let word = choice.signed(word);
            all &= !(*columns.entry(choice.node()).or_insert(word) ^ word);
        }
        Batch { all, columns: columns.into_iter().skip(1).collect() }
    };
    moves.chunks(64).map(batch).collect()
}

/// The circuit above the choices.
pub(super) struct Cuts {
    /// For each node, the last turn whose choices it reads.
    pub(super) turns: Vec<u32>,
    pub(super) is_choice: Vec<bool>,
}

impl Cuts {
    /// `None` if a choice is in two turns, or the hinted gates read more than choices.
    pub(super) fn of(circuit: &Circuit, hints: &Hints) -> Option<Cuts> {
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
pub(super) fn cone_above(circuit: &Circuit, roots: &[Edge], leaves: &[bool]) -> Vec<usize> {
    let mut is_needed = vec![false; circuit.len()];
    roots.iter().for_each(|root| is_needed[root.node()] = true);
    for node in (0..circuit.len()).rev() {
        if is_needed[node] && !leaves[node] {
            circuit.operands(node).iter().for_each(|edge| is_needed[edge.node()] = true);
        }
    }
    (1..circuit.len()).filter(|&node| is_needed[node]).collect()
}
