//! The winner's moves, read off the table: one pass from the start through every position that the
//! loser can bring about.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::automata::{Automata, Cell, FALSE, TRUE};
use super::forward::conditions;
use super::game::Game;
use super::results::{self, ZoneId};
use super::zones::Zones;
use crate::engine::automaton::{self, Challenge, Next, WonGame};
use crate::limits::{Budget, Stop};
use crate::logic::bits::ones;
use crate::logic::{Circuit, Edge, Quantifier, Var};

/// The game with its winner.
struct Won<'a> {
    game: &'a mut Game,
    winner: Quantifier,
    /// For each layer of the loser that was reached, the condition of each move.
    conditions: FxHashMap<usize, Vec<Edge>>,
    budget: &'a Budget,
}

impl WonGame for Won<'_> {
    type Position = Vec<Cell>;

    fn winners_vars(&self, layer: usize) -> Option<Vec<Var>> {
        self.game.automata.layers[layer].vars_of(self.winner)
    }

    fn true_vars(&self, layer: usize, move_index: usize) -> impl Iterator<Item = Var> {
        self.game.automata.layers[layer].true_vars(move_index)
    }

    fn reply(&mut self, layer: usize, cells: &Vec<Cell>) -> Result<(usize, Next<Vec<Cell>>), Stop> {
        let choice = self.game.winning_move(layer, cells, self.winner)?;
        Ok((choice, self.game.next(self.game.after(layer, cells, choice))))
    }

    fn challenges(
        &mut self,
        layer: usize,
        cells: &Vec<Cell>,
        circuit: &mut Circuit,
    ) -> Result<Vec<Challenge<Vec<Cell>>>, Stop> {
        let made = || conditions(&self.game.automata.layers[layer], circuit);
        let conditions = self.conditions.entry(layer).or_insert_with(made);
        // Moves that lead to the same position share one gate.
        let mut outcomes: IndexMap<Vec<Cell>, Vec<Edge>, FxBuildHasher> = IndexMap::default();
        for (choice, &condition) in conditions.iter().enumerate() {
            self.budget.spend(cells.len())?;
            let mut next = self.game.after(layer, cells, choice);
            if self.winner == Quantifier::Forall {
                self.game.keep_lost(&mut next);
            }
            outcomes.entry(next).or_default().push(condition);
        }
        let challenge = |(cells, conditions)| (circuit.or(conditions), self.game.next(cells));
        Ok(outcomes.into_iter().map(challenge).collect())
    }
}

impl Game {
    /// How `winner` plays in the first `layers`.
    pub(super) fn play(
        &mut self,
        winner: Quantifier,
        layers: usize,
        circuit: &mut Circuit,
        budget: &Budget,
    ) -> Result<Vec<(Var, Edge)>, Stop> {
        let start = self.next(self.automata.start.clone());
        let mut won = Won { game: self, winner, conditions: FxHashMap::default(), budget };
        automaton::functions(&mut won, start, layers, circuit, budget)
    }

    fn after(&self, layer: usize, cells: &[Cell], choice: usize) -> Vec<Cell> {
        let layer = &self.automata.layers[layer];
        let mut next: Vec<Cell> = cells.iter().map(|&cell| layer.successor(cell, choice)).collect();
        next.retain(|&cell| cell != TRUE);
        if next.contains(&FALSE) { vec![FALSE] } else { next }
    }

    /// If ∀ wins one of `cells` alone, it need not remember the others.
    fn keep_lost(&self, cells: &mut Vec<Cell>) {
        if let Some(&lost) = cells.iter().find(|&&cell| self.automata.is_lost(cell)) {
            *cells = vec![lost];
        }
    }

    /// The position `cells` with its layer, unless the game is over there.
    fn next(&self, mut cells: Vec<Cell>) -> Next<Vec<Cell>> {
        self.keep_lost(&mut cells);
        cells.sort_unstable();
        let &first = cells.first().filter(|&&cell| cell != FALSE)?;
        Some((self.automata.layer_of[first as usize] as usize, cells))
    }

    /// Prefers a move that is known to win, so that the search is not done again.
    fn winning_move(
        &mut self,
        layer: usize,
        cells: &[Cell],
        winner: Quantifier,
    ) -> Result<usize, Stop> {
        let moves = self.automata.layers[layer].moves();
        let known = |game: &mut Game| {
            (0..moves).find(|&choice| {
                game.known_value(&game.after(layer, cells, choice)) == Some(winner.goal())
            })
        };
        if let Some(choice) = known(self) {
            return Ok(choice);
        }
        for choice in 0..moves {
            if self.value(&self.after(layer, cells, choice))? == winner.goal() {
                return Ok(choice);
            }
        }
        unreachable!("the winner of a position has a winning move")
    }
}

/// A game whose positions are the zones. ∀ follows them only until ∃ has lost a factor.
struct Zoned<'a> {
    zones: &'a Zones,
    automata: &'a Automata,
    winner: Quantifier,
    conditions: FxHashMap<usize, Vec<Edge>>,
    budget: &'a Budget,
}

impl WonGame for Zoned<'_> {
    type Position = ZoneId;

    fn winners_vars(&self, layer: usize) -> Option<Vec<Var>> {
        self.automata.layers[layer].vars_of(self.winner)
    }

    fn true_vars(&self, layer: usize, move_index: usize) -> impl Iterator<Item = Var> {
        self.automata.layers[layer].true_vars(move_index)
    }

    fn reply(&mut self, layer: usize, &zone: &ZoneId) -> Result<(usize, Next<ZoneId>), Stop> {
        let &[(winning, next)] = self.zones.lines(layer, zone) else {
            unreachable!("the winner has one line")
        };
        Ok((winning.trailing_zeros() as usize, Some((layer + 1, next))))
    }

    fn challenges(
        &mut self,
        layer: usize,
        &zone: &ZoneId,
        circuit: &mut Circuit,
    ) -> Result<Vec<Challenge<ZoneId>>, Stop> {
        let made = || conditions(&self.automata.layers[layer], circuit);
        let conditions = self.conditions.entry(layer).or_insert_with(made);
        self.budget.spend(4 * conditions.len())?;
        let lines = self.zones.lines(layer, zone).iter().map(|&(moves, next)| {
            (circuit.or(ones(moves).map(|choice| conditions[choice])), Some((layer + 1, next)))
        });
        Ok(lines.collect())
    }
}

impl Zones {
    /// How the winner of `start` plays in the first `layers`.
    pub(super) fn play(
        &self,
        automata: &Automata,
        start: ZoneId,
        layers: usize,
        circuit: &mut Circuit,
        budget: &Budget,
    ) -> Result<Vec<(Var, Edge)>, Stop> {
        let (winner, conditions) = (results::winner(start), FxHashMap::default());
        let mut won = Zoned { zones: self, automata, winner, conditions, budget };
        automaton::functions(&mut won, Some((0, start)), layers, circuit, budget)
    }
}
