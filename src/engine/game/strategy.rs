//! The winner's strategy, as the search has played it.
//!
//! The strategy follows the plays from the first, and so never looks at the position.

use rustc_hash::FxHashMap;

use super::bits::{MoveSet, contains, ones};
use super::machine::Machine;
use super::moves::Moves;
use super::plays::{NO_PLAY, Plays};
use super::table::Win;
use crate::engine::automaton::{self, Challenge, Next, WonGame};
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Hints, Quantifier, Strategy, Turn, Var};

/// A game whose positions are the plays.
struct Played<'a> {
    machine: &'a Machine,
    plays: &'a Plays,
    winner: Quantifier,
    /// For a layer and some of its moves, the gate that tells that one of them is made.
    conditions: FxHashMap<(usize, MoveSet), Edge>,
    budget: &'a Budget,
}

fn next(layer: usize, play: u32) -> Next<u32> {
    (play != NO_PLAY).then_some((layer, play))
}

impl WonGame for Played<'_> {
    type Position = u32;

    fn winners_vars(&self, layer: usize) -> Option<Vec<Var>> {
        let Moves { player, columns, .. } = &self.machine.layers[layer].moves;
        (*player == self.winner).then(|| columns.iter().map(|&(var, _)| var).collect())
    }

    fn true_vars(&self, layer: usize, move_index: usize) -> impl Iterator<Item = Var> {
        let columns = self.machine.layers[layer].moves.columns.iter();
        columns.filter(move |&&(_, column)| contains(column, move_index)).map(|&(var, _)| var)
    }

    fn reply(&mut self, layer: usize, &play: &u32) -> Result<(usize, Next<u32>), Stop> {
        let &[(winning, play)] = self.plays.lines(play) else {
            unreachable!("the winner's play has one line")
        };
        Ok((winning.trailing_zeros() as usize, next(layer + 1, play)))
    }

    fn challenges(
        &mut self,
        layer: usize,
        &play: &u32,
        circuit: &mut Circuit,
    ) -> Result<Vec<Challenge<u32>>, Stop> {
        let (moves, lines) = (&self.machine.layers[layer].moves, self.plays.lines(play));
        self.budget.spend(20 * lines.len())?;
        let challenge = |&(set, play): &(MoveSet, u32)| {
            let condition = || one_of(set, moves.all, &moves.columns, circuit);
            (*self.conditions.entry((layer, set)).or_insert_with(condition), next(layer + 1, play))
        };
        Ok(lines.iter().filter(|&&(_, play)| play != NO_PLAY).map(challenge).collect())
    }
}

pub(super) fn build(
    machine: &Machine,
    plays: &Plays,
    win: Win,
    budget: &Budget,
) -> Result<Strategy, Stop> {
    let (mut strategy, winner) = (Strategy::default(), win.winner);
    let mut game = Played { machine, plays, winner, conditions: FxHashMap::default(), budget };
    let (start, layers) = (next(0, win.play), machine.layers.len());
    for (var, function) in
        automaton::functions(&mut game, start, layers, &mut strategy.circuit, budget)?
    {
        strategy.set(var, function);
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
        let reading = |&(var, _): &(Var, MoveSet)| match *player == winner {
            true => strategy.function(var),
            false => strategy.circuit.input(var),
        };
        let edges: Vec<Edge> = columns.iter().map(reading).collect();
        readings.extend(columns.iter().map(|&(var, _)| var).zip(edges.iter().copied()));
        if *player == winner {
            replies.extend(edges);
        } else {
            let places =
                |index| (0..columns.len()).filter(|&i| contains(columns[i].1, index)).collect();
            turns.push(Turn { choices: edges, moves: ones(*all).map(places).collect() });
        }
    }
    let circuit = &mut strategy.circuit;
    let checks = circuit.import(&machine.circuit, &machine.checks, |_, var| readings[&var]);
    let all_hold =
        checks.into_iter().fold(Edge::TRUE, |before, check| circuit.and([before, check]));
    Hints { turns, replies, goal: all_hold.negate_if(winner != machine.verifier) }
}

/// True if the move made is among `set`, given that it is `possible`.
fn one_of(
    set: MoveSet,
    possible: MoveSet,
    columns: &[(Var, MoveSet)],
    circuit: &mut Circuit,
) -> Edge {
    if set & possible == 0 || possible & !set == 0 {
        return Edge::constant(set & possible != 0);
    }
    // A variable that settles one side needs no multiplexer.
    let is_uniform = |part: MoveSet| set & part == 0 || part & !set == 0;
    let splits = columns.iter().filter(|(_, column)| ![0, possible].contains(&(column & possible)));
    let settled = |&&(_, column): &&(Var, MoveSet)| {
        [possible & column, possible & !column]
            .map(|part| if is_uniform(part) { part.count_ones() } else { 0 })
            .iter()
            .sum::<u32>()
    };
    let &(var, column) = splits.max_by_key(settled).expect("two moves differ in a variable");
    let [then, otherwise] =
        [column, !column].map(|part| one_of(set, possible & part, columns, circuit));
    let condition = circuit.input(var);
    circuit.ite(condition, then, otherwise)
}
