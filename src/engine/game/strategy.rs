//! The winner's strategy, as the search has played it.
//!
//! The strategy follows the plays from the first, and so never looks at the position.

use rustc_hash::FxHashMap;

use super::bits::{MoveSet, contains};
use super::lemmas;
use super::machine::Machine;
use super::moves::Moves;
use super::plays::{NO_PLAY, Plays};
use super::table::Win;
use crate::engine::Call;
use crate::engine::automaton::{self, Challenge, Next, WonGame};
use crate::engine::decision_list::Builder;
use crate::limits::{Budget, Stop};
use crate::logic::{Argument, Circuit, Edge, PrenexCircuit, Quantifier, Strategy, Var};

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
    qbf: &PrenexCircuit,
    machine: &Machine,
    plays: &Plays,
    win: Win,
    call: Call<'_>,
) -> Result<Strategy, Stop> {
    let (mut circuit, (merged, start)) = (Circuit::default(), plays.merged(win.play));
    let (winner, conditions, budget) = (win.winner, FxHashMap::default(), call.budget);
    let mut game = Played { machine, plays: &merged, winner, conditions, budget };
    let (mut argument, layers) = (Argument::new(winner, qbf.prefix.len()), machine.layers.len());
    for (var, function) in
        automaton::functions(&mut game, next(0, start), layers, &mut circuit, budget)?
    {
        argument.define(var, function);
    }
    if call.is_worth_lemmas(&argument, &circuit) {
        let to = Builder { argument: &mut argument, circuit: &mut circuit, budget };
        lemmas::argue(qbf, machine, plays, win, to)?;
    }
    Ok(argument.into_strategy(circuit, &qbf.prefix))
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
