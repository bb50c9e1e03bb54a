//! The strategy of a game search: an automaton over the positions that the loser can bring about.
//!
//! Each such position gets one gate, which tells that the game is there. A variable of the winner is
//! true if the game is in a position whose winning move makes it true.
//!
//! Invariant: in any play, at most one gate of each layer is true.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Var};

/// A position, with the layer that moves next in it. `None` where the winner's moves no longer matter.
pub(super) type Next<P> = Option<(usize, P)>;

/// A condition on the loser's variables, and where the game goes if it holds.
pub(super) type Challenge<P> = (Edge, Next<P>);

/// A game that a search has won. Its moves are made layer by layer, and numbered within a layer.
pub(super) trait WonGame {
    type Position: Hash + Eq;

    /// The variables of `layer`, if they are the winner's.
    fn winners_vars(&self, layer: usize) -> Option<Vec<Var>>;

    /// The variables that a move of the winner makes true.
    fn true_vars(&self, layer: usize, move_index: usize) -> impl Iterator<Item = Var>;

    /// A winning move, and where it leads.
    fn reply(
        &mut self,
        layer: usize,
        position: &Self::Position,
    ) -> Result<(usize, Next<Self::Position>), Stop>;

    /// Where the loser can go. No two conditions hold together.
    fn challenges(
        &mut self,
        layer: usize,
        position: &Self::Position,
        circuit: &mut Circuit,
    ) -> Result<Vec<Challenge<Self::Position>>, Stop>;
}

type Ways<K> = IndexMap<K, Vec<Edge>, FxBuildHasher>;

/// A function in `circuit` for each variable that the winner has in the first `layers`.
pub(super) fn functions<G: WonGame>(
    game: &mut G,
    start: Next<G::Position>,
    layers: usize,
    circuit: &mut Circuit,
    budget: &Budget,
) -> Result<Vec<(Var, Edge)>, Stop> {
    // For each layer, the positions that wait there, each with the conditions that lead to it.
    let mut reached: Vec<Ways<G::Position>> = (0..layers).map(|_| Ways::default()).collect();
    let reach = |reached: &mut [Ways<G::Position>], next: Next<G::Position>, way: Edge| {
        if let Some((layer, position)) = next.filter(|&(layer, _)| layer < layers) {
            reached[layer].entry(position).or_default().push(way);
        }
    };
    reach(&mut reached, start, Edge::TRUE);
    let mut functions = Vec::new();
    for layer in 0..layers {
        let (winners_vars, mut played) = (game.winners_vars(layer), Ways::<usize>::default());
        for (position, ways) in std::mem::take(&mut reached[layer]) {
            budget.spend(20 * ways.len())?;
            let here = circuit.or(ways);
            if winners_vars.is_some() {
                let (move_index, next) = game.reply(layer, &position)?;
                played.entry(move_index).or_default().push(here);
                reach(&mut reached, next, here);
                continue;
            }
            for (condition, next) in game.challenges(layer, &position, circuit)? {
                if next.is_some() {
                    reach(&mut reached, next, circuit.and([here, condition]));
                }
            }
            budget.hold(16 * circuit.size());
        }
        debug_assert!(reached[layer].is_empty(), "a move leads to a later layer");
        let mut cases: FxHashMap<Var, Vec<Edge>> = FxHashMap::default();
        for (move_index, ways) in played {
            let is_played = circuit.or(ways);
            for var in game.true_vars(layer, move_index) {
                cases.entry(var).or_default().push(is_played);
            }
        }
        for var in winners_vars.unwrap_or_default() {
            functions.push((var, circuit.or(cases.remove(&var).unwrap_or_default())));
        }
    }
    Ok(functions)
}
