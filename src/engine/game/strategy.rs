//! The winner's strategy, as the search has played it.
//!
//! The strategy follows the plays from the first, and so never looks at the position.

use rustc_hash::FxHashMap;

use super::bits::{MoveSet, contains, ones};
use super::layering::Layered;
use super::machine::Machine;
use super::moves::Moves;
use super::plays::{NO_PLAY, Plays};
use super::table::Win;
use crate::engine::Call;
use crate::engine::automaton::{self, Challenge, Next, WonGame};
use crate::limits::{Budget, Stop};
use crate::logic::{Argument, Circuit, Edge, PrenexCircuit, Quantifier, Rule, Strategy, Var};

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
    Win { winner, play }: Win,
    call: Call<'_>,
) -> Result<Strategy, Stop> {
    let (mut circuit, budget) = (Circuit::default(), call.budget);
    let mut game = Played { machine, plays, winner, conditions: FxHashMap::default(), budget };
    let (mut argument, layers) = (Argument::new(winner, qbf.prefix.len()), machine.layers.len());
    for (var, function) in
        automaton::functions(&mut game, next(0, play), layers, &mut circuit, budget)?
    {
        argument.define(var, function);
    }
    if call.is_worth_lemmas(&argument, &circuit) {
        budget.spend(16 * qbf.circuit.size())?;
        argue(qbf, machine, winner, &mut argument, &mut circuit);
    }
    Ok(argument.into_strategy(circuit, &qbf.prefix))
}

/// The lemmas say that the machine's gates are the formula's, and that its verdict is the winner's after all
/// moves that it lists.
fn argue(
    qbf: &PrenexCircuit,
    machine: &Machine,
    winner: Quantifier,
    argument: &mut Argument,
    circuit: &mut Circuit,
) {
    let Layered { circuit: layered, checks, copies } = &machine.gates;
    let own = circuit.import_nodes(&qbf.circuit, &[qbf.output], Circuit::input);
    let images = circuit.import_nodes(layered, &[&checks[..], copies].concat(), Circuit::input);
    let (matrix, checks) = (qbf.output.image(&own), checks.iter().map(|it| it.image(&images)));
    let checks = Vec::from_iter(checks);
    let all_hold = checks.iter().fold(Edge::TRUE, |before, &check| circuit.and([before, check]));
    // The conjunctions at the top have no copy.
    let conjuncts = qbf.circuit.conjuncts(qbf.output.negate_if(!machine.verifier.goal()));
    let twins =
        qbf.circuit.cone(&conjuncts).into_iter().map(|it| (own[it], copies[it].image(&images)));
    let twins = Vec::from_iter(twins);
    if winner != machine.verifier {
        argument.state(Rule::Assume, &[&[!argument.won(matrix)]]);
        argument.equate(twins.iter().copied());
        argument.near(&[all_hold], &[]);
    }
    let (mut replies, mut rest) = (Vec::new(), &checks[..]);
    for turn in machine.layers.chunk_by(|a, b| a.moves.player == b.moves.player) {
        // A move that is not listed breaks a conjunct of its turn.
        let cited = rest.split_off(..turn.len()).expect("each layer has a check");
        for Moves { player, columns, all } in turn.iter().map(|layer| &layer.moves) {
            let choices = Vec::from_iter(columns.iter().map(|&(var, _)| circuit.input(var)));
            if *player == winner {
                replies.extend(choices);
                continue;
            }
            let made = |index| {
                let chosen = choices.iter().zip(columns).filter(|(_, it)| contains(it.1, index));
                Vec::from_iter(chosen.map(|(&choice, _)| choice))
            };
            let moves = Vec::from_iter(ones(*all).map(made));
            let cited =
                if moves.len() as f64 == (choices.len() as f64).exp2() { &[] } else { cited };
            let parts = [cited, &choices].into_iter().chain(moves.iter().map(Vec::as_slice));
            argument.state(Rule::Turn, &Vec::from_iter(parts));
        }
    }
    argument.state(Rule::Game, &[&[all_hold.negate_if(winner != machine.verifier)], &replies]);
    if winner == machine.verifier {
        argument.equate(twins);
    } else {
        argument.state(Rule::Conclude, &[]);
    }
    argument.reach(matrix);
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
