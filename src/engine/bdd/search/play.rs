//! The winner's moves, read off the table: one pass from the start through every position that the
//! loser can bring about.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::super::evidence::Play;
use super::automata::{Cell, FALSE, Layer, TRUE};
use super::game::Game;
use crate::engine::automaton::{self, Challenge, Next, WonGame};
use crate::engine::tuning::HINTED_GATES;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Hints, Quantifier, Turn, Var};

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
        let layer = &self.game.automata.layers[layer];
        (layer.player == self.winner).then(|| layer.vars.clone())
    }

    fn true_vars(&self, layer: usize, move_index: usize) -> impl Iterator<Item = Var> {
        let lits = self.game.automata.layers[layer].lits(move_index);
        lits.filter(|lit| lit.is_positive()).map(|lit| lit.var())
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
        let made = || conditions(&self.game.automata.layers[layer], circuit, Circuit::input);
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
        budget: &Budget,
    ) -> Result<Play, Stop> {
        let (mut play, start) = (Play::default(), self.next(self.automata.start.clone()));
        let mut won = Won { game: self, winner, conditions: FxHashMap::default(), budget };
        play.functions = automaton::functions(&mut won, start, layers, &mut play.circuit, budget)?;
        if layers == self.automata.layers.len() && play.circuit.len() >= HINTED_GATES.of(budget) {
            play.hints = Some(self.hints(winner, &mut play, budget)?);
        }
        Ok(play)
    }

    /// The goal runs the automata forwards: a gate for each cell tells that a factor is there.
    fn hints(&self, winner: Quantifier, play: &mut Play, budget: &Budget) -> Result<Hints, Stop> {
        let functions: FxHashMap<Var, Edge> = play.functions.iter().copied().collect();
        let (circuit, mut turns, mut failed) = (&mut play.circuit, Vec::new(), Edge::FALSE);
        let mut ways = vec![Vec::new(); self.automata.layer_of.len()];
        for &cell in self.automata.start.iter().filter(|&&cell| cell != TRUE) {
            ways.get_mut(cell as usize)
                .map_or_else(|| failed = Edge::TRUE, |ways| ways.push(Edge::TRUE));
        }
        for layer in &self.automata.layers {
            let reading = |circuit: &mut Circuit, var| {
                functions.get(&var).copied().unwrap_or_else(|| circuit.input(var))
            };
            let (choices, mut failures) = (conditions(layer, circuit, reading), Vec::new());
            for cell in layer.first..layer.end {
                budget.spend(20 * layer.moves())?;
                let here = circuit.or(std::mem::take(&mut ways[cell as usize]));
                let mut successors: IndexMap<Cell, Vec<Edge>, FxBuildHasher> = IndexMap::default();
                for (choice, &condition) in choices.iter().enumerate() {
                    successors.entry(layer.successor(cell, choice)).or_default().push(condition);
                }
                let alone = successors.len() == 1;
                for (next, conditions) in successors.into_iter().filter(|&(next, _)| next != TRUE) {
                    let chosen = if alone { Edge::TRUE } else { circuit.or(conditions) };
                    let way = circuit.and([here, chosen]);
                    ways.get_mut(next as usize).unwrap_or(&mut failures).push(way);
                }
            }
            let fails = circuit.or(failures);
            failed = circuit.or([failed, fails]);
            if layer.player != winner {
                turns.push(Turn {
                    moves: (0..choices.len()).map(|place| vec![place]).collect(),
                    choices,
                });
            }
        }
        let replies = play.functions.iter().map(|&(_, edge)| edge).collect();
        Ok(Hints { turns, replies, goal: failed.negate_if(winner.goal()) })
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

/// For each move, the condition that the variables of `layer` make it.
fn conditions(
    layer: &Layer,
    circuit: &mut Circuit,
    reading: impl Fn(&mut Circuit, Var) -> Edge,
) -> Vec<Edge> {
    layer.vars.iter().zip(&layer.splits).fold(vec![Edge::TRUE], |classes, (&var, split)| {
        let count = split.iter().flatten().max().map_or(0, |&last| last as usize + 1);
        let mut ways = vec![Vec::new(); count];
        for (class, halves) in classes.into_iter().zip(split) {
            for value in [false, true] {
                let lit = reading(circuit, var).negate_if(!value);
                ways[halves[usize::from(value)] as usize].push(circuit.and([class, lit]));
            }
        }
        ways.into_iter().map(|ways| circuit.or(ways)).collect()
    })
}
