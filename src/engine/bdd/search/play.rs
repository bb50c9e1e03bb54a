//! The winner's moves, read off the table: one pass from the start through every position that the
//! loser can bring about.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::super::evidence::Play;
use super::automata::{Cell, FALSE, Layer, TRUE};
use super::game::Game;
use crate::engine::tuning::HINTED_GATES;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Hints, Quantifier, Turn, Var};

/// The positions that wait at one layer, each with the conditions that lead to it.
type Reached = IndexMap<Vec<Cell>, Vec<Edge>, FxBuildHasher>;

impl Game {
    /// How `winner` plays in the first `layers`.
    pub(super) fn play(
        &mut self,
        winner: Quantifier,
        layers: usize,
        budget: &Budget,
    ) -> Result<Play, Stop> {
        let mut play = Play::default();
        let mut reached = vec![Reached::default(); layers];
        self.reach(&mut reached, self.automata.start.clone(), Edge::TRUE);
        for index in 0..layers {
            let layer = &self.automata.layers[index];
            let is_winners = layer.player == winner;
            let conditions = if is_winners {
                Vec::new()
            } else {
                conditions(layer, &mut play.circuit, Circuit::input)
            };
            let mut settings = vec![Vec::new(); layer.vars.len()];
            for (cells, ways) in std::mem::take(&mut reached[index]) {
                let here = play.circuit.or(ways);
                if is_winners {
                    let choice = self.winning_move(index, &cells, winner)?;
                    let lits =
                        self.automata.layers[index].lits(choice).zip(settings.iter_mut().rev());
                    lits.filter(|(lit, _)| lit.is_positive()).for_each(|(_, ways)| ways.push(here));
                    self.reach(&mut reached, self.after(index, &cells, choice), here);
                    continue;
                }
                // Moves that lead to the same position share one gate.
                let mut outcomes = Reached::default();
                for (choice, &condition) in conditions.iter().enumerate() {
                    budget.spend(cells.len())?;
                    let mut next = self.after(index, &cells, choice);
                    if winner == Quantifier::Forall {
                        self.keep_lost(&mut next);
                    }
                    outcomes.entry(next).or_default().push(condition);
                }
                for (next, conditions) in outcomes {
                    let chosen = play.circuit.or(conditions);
                    let way = play.circuit.and([here, chosen]);
                    self.reach(&mut reached, next, way);
                }
                budget.hold(16 * play.circuit.size());
            }
            if is_winners {
                for (&var, ways) in self.automata.layers[index].vars.iter().zip(settings) {
                    play.functions.push((var, play.circuit.or(ways)));
                }
            }
        }
        if layers == self.automata.layers.len() && play.circuit.len() >= HINTED_GATES.of(budget) {
            play.hints = Some(self.hints(winner, &mut play, budget)?);
        }
        Ok(play)
    }

    /// The goal runs the automata forwards: a gate for each cell tells that a factor is there.
    fn hints(&self, winner: Quantifier, play: &mut Play, budget: &Budget) -> Result<Hints, Stop> {
        let functions: FxHashMap<Var, Edge> = play.functions.iter().copied().collect();
        let (circuit, mut turns, mut failed) = (&mut play.circuit, Vec::new(), Edge::FALSE);
        let mut ways = vec![Vec::new(); self.automata.homes.len()];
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

    /// Notes that `way` leads to `cells`, unless the game is over there.
    fn reach(&self, reached: &mut [Reached], mut cells: Vec<Cell>, way: Edge) {
        self.keep_lost(&mut cells);
        cells.sort_unstable();
        if let Some(&first) = cells.first().filter(|&&cell| cell != FALSE)
            && let Some(waiting) = reached.get_mut(self.automata.homes[first as usize] as usize)
        {
            waiting.entry(cells).or_default().push(way);
        }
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
