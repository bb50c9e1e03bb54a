//! The winner's strategy, as the search has played it.
//!
//! A *play* says, for a result of one layer, which result of the next each move leads to. The
//! strategy follows the plays from the first: one gate for each tells that the game is there. It
//! never looks at the position, and equal plays are kept once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bits::{Lanes, ones};
use super::machine::Machine;
use super::moves::Moves;
use super::table::Win;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Hints, Quantifier, Strategy, Turn, Var};

/// The game is over, or nobody asked how it goes on.
pub(super) const NO_PLAY: u32 = u32::MAX;

/// Some moves, and the play that follows them.
type Line = (Lanes, u32);

#[derive(Default)]
pub(super) struct Plays {
    lines: Vec<Line>,
    ends: Vec<usize>,
    known: HashTable<u32>,
}

impl Plays {
    pub(super) fn push(&mut self, new: &[Line]) -> u32 {
        let Plays { lines, ends, known } = self;
        let start = lines.len();
        lines.extend(new);
        lines[start..].sort_unstable();
        let of = |&play: &u32| {
            &lines
                [play.checked_sub(1).map_or(0, |before| ends[before as usize])..ends[play as usize]]
        };
        let hash = FxBuildHasher.hash_one(&lines[start..]);
        if let Some(&play) = known.find(hash, |play| of(play) == &lines[start..]) {
            lines.truncate(start);
            return play;
        }
        known.insert_unique(hash, ends.len() as u32, |play| FxBuildHasher.hash_one(of(play)));
        ends.push(lines.len());
        ends.len() as u32 - 1
    }

    fn lines(&self, play: u32) -> &[Line] {
        &self.lines[play.checked_sub(1).map_or(0, |before| self.ends[before as usize])
            ..self.ends[play as usize]]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.lines[..]) + 16 * self.ends.len()
    }
}

pub(super) fn build(
    machine: &Machine,
    plays: &Plays,
    win: Win,
    budget: &Budget,
) -> Result<Strategy, Stop> {
    let mut strategy = Strategy::default();
    let mut reached: IndexMap<u32, Vec<Edge>, FxBuildHasher> =
        IndexMap::from_iter([(win.play, vec![Edge::TRUE])]);
    for layer in &machine.layers {
        let (moves, circuit) = (&layer.moves, &mut strategy.circuit);
        let mut played: IndexMap<Lanes, Vec<Edge>, FxBuildHasher> = IndexMap::default();
        let mut conditions = FxHashMap::default();
        for (play, ways) in
            std::mem::take(&mut reached).into_iter().filter(|&(play, _)| play != NO_PLAY)
        {
            budget.spend(20 * (ways.len() + plays.lines(play).len()))?;
            let here = circuit.or(ways);
            for &(lanes, next) in plays.lines(play) {
                if moves.player == win.winner {
                    played.entry(lanes).or_default().push(here);
                    reached.entry(next).or_default().push(here);
                } else if next != NO_PLAY {
                    let is_played = *conditions
                        .entry(lanes)
                        .or_insert_with(|| one_of(lanes, moves.all, &moves.columns, circuit));
                    reached.entry(next).or_default().push(circuit.and([here, is_played]));
                }
            }
        }
        let played: Vec<(Lanes, Edge)> =
            played.into_iter().map(|(lane, ways)| (lane, circuit.or(ways))).collect();
        for &(var, column) in moves.columns.iter().filter(|_| moves.player == win.winner) {
            let function = strategy
                .circuit
                .or(played.iter().filter(|(lane, _)| lane & column != 0).map(|&(_, edge)| edge));
            strategy.set(var, function);
        }
    }
    if strategy.circuit.len() >= crate::engine::tuning::HINTED_GATES.of(budget) {
        strategy.hints = Some(hints(machine, win.winner, &mut strategy));
    }
    Ok(strategy)
}

/// The goal is the machine's own verdict, with the winner's functions put in.
fn hints(machine: &Machine, winner: Quantifier, strategy: &mut Strategy) -> Hints {
    let (mut turns, mut replies, mut readings) = (Vec::new(), Vec::new(), FxHashMap::default());
    for Moves { player, columns, all } in machine.layers.iter().map(|layer| &layer.moves) {
        let reading = |&(var, _): &(Var, Lanes)| match *player == winner {
            true => strategy.function(var),
            false => strategy.circuit.input(var),
        };
        let edges: Vec<Edge> = columns.iter().map(reading).collect();
        readings.extend(columns.iter().map(|&(var, _)| var).zip(edges.iter().copied()));
        if *player == winner {
            replies.extend(edges);
        } else {
            let places =
                |lane| (0..columns.len()).filter(|&i| columns[i].1 >> lane & 1 == 1).collect();
            turns.push(Turn { choices: edges, moves: ones(*all).map(places).collect() });
        }
    }
    let circuit = &mut strategy.circuit;
    let checks = circuit.import(&machine.circuit, &machine.checks, |_, var| readings[&var]);
    let all_hold =
        checks.into_iter().fold(Edge::TRUE, |before, check| circuit.and([before, check]));
    Hints { turns, replies, goal: all_hold.negate_if(winner != machine.holder) }
}

/// True if the move made is among `lanes`, given that it is `possible`.
fn one_of(lanes: Lanes, possible: Lanes, columns: &[(Var, Lanes)], circuit: &mut Circuit) -> Edge {
    if lanes & possible == 0 || possible & !lanes == 0 {
        return Edge::constant(lanes & possible != 0);
    }
    // A variable that settles one side needs no multiplexer.
    let is_uniform = |part: Lanes| lanes & part == 0 || part & !lanes == 0;
    let splits = columns.iter().filter(|(_, column)| ![0, possible].contains(&(column & possible)));
    let settled = |&&(_, column): &&(Var, Lanes)| {
        [possible & column, possible & !column]
            .map(|part| if is_uniform(part) { part.count_ones() } else { 0 })
            .iter()
            .sum::<u32>()
    };
    let &(var, column) = splits.max_by_key(settled).expect("two moves differ in a variable");
    let [then, otherwise] =
        [column, !column].map(|part| one_of(lanes, possible & part, columns, circuit));
    let condition = circuit.input(var);
    circuit.ite(condition, then, otherwise)
}
