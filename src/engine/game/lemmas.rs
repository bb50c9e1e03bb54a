//! The lemmas of a won game: that the machine's gates are the formula's, that the loser makes only moves that
//! the machine lists, and that the verdict after all of those is the winner's.

use super::bits::{MoveSet, contains, ones};
use super::layering::Layered;
use super::machine::Machine;
use super::moves::Moves;
use super::plays::{NO_PLAY, Plays};
use super::table::Win;
use crate::engine::decision_list::Builder;
use crate::engine::reasons::{self, ExplainedGame};
use crate::limits::Stop;
use crate::logic::{Circuit, Edge, PrenexCircuit, Quantifier, Rule};

struct Explained<'a> {
    machine: &'a Machine,
    plays: &'a Plays,
    replies: Vec<Option<Vec<Edge>>>,
    /// Before each layer, and in the end.
    verdicts: Vec<Edge>,
    /// For each node of the machine, its copy.
    images: Vec<Edge>,
}

fn result(play: u32) -> Option<u32> {
    (play != NO_PLAY).then_some(play)
}

impl ExplainedGame for Explained<'_> {
    type Result = u32;

    fn replies(&self) -> &[Option<Vec<Edge>>] {
        &self.replies
    }

    fn position(&self, layer: usize) -> (Edge, Vec<Edge>) {
        let mut gates = vec![Edge::TRUE; self.machine.bits];
        for &(slot, node) in self.machine.written[..layer].iter().flatten() {
            gates[slot as usize] = self.images[node];
        }
        (self.verdicts[layer], gates)
    }

    fn reason(&self, _: usize, play: u32) -> [Vec<u64>; 2] {
        self.plays.reason(play).map(<[u64]>::to_vec)
    }

    fn lines(&self, _: usize, play: u32) -> Vec<(MoveSet, Option<u32>)> {
        self.plays.lines(play).iter().map(|&(moves, next)| (moves, result(next))).collect()
    }
}

pub(super) fn argue(
    qbf: &PrenexCircuit,
    machine: &Machine,
    plays: &Plays,
    Win { winner, play }: Win,
    mut to: Builder<'_>,
) -> Result<(), Stop> {
    to.budget.spend(16 * qbf.circuit.size())?;
    let (Layered { circuit: layered, checks, copies }, is_verifier) =
        (&machine.gates, winner == machine.verifier);
    let own = to.circuit.import_nodes(&qbf.circuit, &[qbf.output], Circuit::input);
    let images = to.circuit.import_nodes(layered, &[&checks[..], copies].concat(), Circuit::input);
    let (matrix, checks) =
        (qbf.output.image(&own), Vec::from_iter(checks.iter().map(|it| it.image(&images))));
    let (mut all_hold, mut verdicts) = (Edge::TRUE, vec![Edge::constant(is_verifier)]);
    for &check in &checks {
        all_hold = to.circuit.and([all_hold, check]);
        verdicts.push(all_hold.negate_if(!is_verifier));
    }
    // The conjunctions at the top have no copy.
    let cone =
        qbf.circuit.cone(&qbf.circuit.conjuncts(qbf.output.negate_if(!machine.verifier.goal())));
    let twins =
        Vec::from_iter(cone.into_iter().map(|node| (own[node], copies[node].image(&images))));
    if !is_verifier {
        to.argument.state(Rule::Assume, &[&[!to.argument.won(matrix)]]);
        to.argument.equate(twins.iter().copied());
        to.argument.near(&[all_hold], &[]);
    }
    let replies = state_turns(machine, winner, &checks, &mut to);
    if plays.has_reasons() {
        let game = Explained { machine, plays, replies, verdicts, images };
        reasons::state(&game, result(play), is_verifier, &[], to.argument, to.budget)?;
    } else {
        let replies = Vec::from_iter(replies.into_iter().flatten().flatten());
        to.argument.state(Rule::Game, &[&verdicts[checks.len()..], &replies]);
    }
    if is_verifier {
        to.argument.equate(twins);
    } else {
        to.argument.state(Rule::Conclude, &[]);
    }
    to.argument.reach(matrix);
    Ok(())
}

/// States the moves of each layer of the loser. Returns the variables of each layer of the winner.
fn state_turns(
    machine: &Machine,
    winner: Quantifier,
    mut checks: &[Edge],
    to: &mut Builder<'_>,
) -> Vec<Option<Vec<Edge>>> {
    let mut replies = Vec::new();
    for block in machine.layers.chunk_by(|a, b| a.moves.player == b.moves.player) {
        // A move that is not listed breaks a conjunct of its block.
        let cited = checks.split_off(..block.len()).expect("each layer has a check");
        for Moves { player, columns, all } in block.iter().map(|layer| &layer.moves) {
            let choices = Vec::from_iter(columns.iter().map(|&(var, _)| to.circuit.input(var)));
            if *player != winner {
                let made = |index| {
                    let chosen =
                        choices.iter().zip(columns).filter(|(_, it)| contains(it.1, index));
                    Vec::from_iter(chosen.map(|(&choice, _)| choice))
                };
                let moves = Vec::from_iter(ones(*all).map(made));
                let are_all = 1usize.checked_shl(choices.len() as u32) == Some(moves.len());
                let parts = [if are_all { &[] } else { cited }, &choices].into_iter();
                to.argument.state(
                    Rule::Turn,
                    &Vec::from_iter(parts.chain(moves.iter().map(Vec::as_slice))),
                );
            }
            replies.push((*player == winner).then_some(choices));
        }
    }
    replies
}
