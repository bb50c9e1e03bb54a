//! The automata as gates, run forwards: a gate for each cell tells that a factor is there.
//!
//! ∀ needs that run to keep a factor lost, and the lemmas to tie the factors to the game.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::super::evidence::Play;
use super::automata::{Automata, Cell, FALSE, Layer};
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Quantifier};

/// A cell before a layer, and the factor that is there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    /// Factors that are not told apart all count as the first.
    pub(super) factor: usize,
    pub(super) cell: Cell,
    pub(super) layer: usize,
}

/// The moves that lead from one place to another.
pub(super) struct Arc {
    pub(super) condition: Edge,
    /// Whether the run goes this way.
    pub(super) way: Edge,
    pub(super) target: Place,
}

/// ∀ makes the move `choice` of a layer if the `selector` is the first that is true, since that move keeps
/// these places lost.
pub(super) struct Keeping {
    pub(super) selector: Edge,
    pub(super) choice: usize,
    pub(super) places: Vec<Place>,
}

/// The run through one layer.
#[derive(Default)]
pub(super) struct Passage {
    /// The condition of each move.
    pub(super) choices: Vec<Edge>,
    pub(super) places: Vec<(Place, Vec<Arc>)>,
    pub(super) keepings: Vec<Keeping>,
}

#[derive(Default)]
pub(super) struct Run {
    pub(super) passages: Vec<Passage>,
    /// The gate of each place, also of those at the cells `TRUE` and `FALSE`.
    pub(super) gates: FxHashMap<Place, Edge>,
    /// The winner, if it has won by zones. The factors are then told apart, and pass through every layer.
    pub(super) zoned: Option<Quantifier>,
    /// In that case, gates for each layer that are all true unless ∃ has lost a factor there. If ∀ is the
    /// winner, there is one for each factor.
    pub(super) alive: Vec<Vec<Edge>>,
}

type Ways = IndexMap<Place, Vec<Edge>, FxBuildHasher>;

impl Run {
    /// Through the first `layers`. If ∀ has won by zones, this changes its play, so that a lost factor
    /// stays lost.
    pub(super) fn new(
        automata: &Automata,
        layers: usize,
        zoned: Option<Quantifier>,
        play: &mut Play,
        budget: &Budget,
    ) -> Result<Run, Stop> {
        let (mut run, keeps) = (Run { zoned, ..Run::default() }, zoned == Some(Quantifier::Forall));
        // For each layer, and then for the end, the ways to its places.
        let mut waiting = Vec::from_iter((0..=automata.layers.len()).map(|_| Ways::default()));
        let place = |factor: usize, cell: Cell, next_layer: usize| {
            let own = automata
                .layer_of
                .get(cell as usize)
                .map_or(automata.layers.len(), |&it| it as usize);
            match zoned {
                None => Place { factor: 0, cell, layer: own },
                // In a zone of ∃, a lost factor is as bad as a false one.
                Some(_) if !keeps && automata.is_lost(cell) => {
                    Place { factor: 0, cell: FALSE, layer: next_layer }
                }
                Some(_) => Place { factor, cell, layer: next_layer },
            }
        };
        for start in automata.start.iter().enumerate().map(|(factor, &cell)| place(factor, cell, 0))
        {
            waiting[start.layer].entry(start).or_default().push(Edge::TRUE);
        }
        for (index, layer) in automata.layers[..layers].iter().enumerate() {
            let mut passage =
                Passage { choices: conditions(layer, &mut play.circuit), ..Passage::default() };
            for from in run.enter(std::mem::take(&mut waiting[index]), automata, &mut play.circuit)
            {
                budget.spend(20 * layer.moves())?;
                let mut arcs = Vec::new();
                for (cell, condition) in
                    successors(layer, from.cell, &passage.choices, &mut play.circuit)
                {
                    // A factor that was lost is not followed back to life: another is being kept lost.
                    let is_dropped =
                        keeps && automata.is_lost(from.cell) && !automata.is_lost(cell);
                    let way =
                        play.circuit.and([run.gate(from), condition, Edge::constant(!is_dropped)]);
                    let target = place(from.factor, cell, index + 1);
                    waiting[target.layer].entry(target).or_default().push(way);
                    arcs.push(Arc { condition, way, target });
                }
                passage.places.push((from, arcs));
            }
            if keeps && layer.player == Quantifier::Forall {
                run.keep_lost(automata, layer, &mut passage, play);
            }
            run.passages.push(passage);
        }
        run.enter(waiting.pop().unwrap_or_default(), automata, &mut play.circuit);
        Ok(run)
    }

    /// Gives the places of one layer their gates, and returns those from which the run goes on.
    fn enter(&mut self, ways: Ways, automata: &Automata, circuit: &mut Circuit) -> Vec<Place> {
        let places = Vec::from_iter(ways.keys().copied());
        self.gates.extend(ways.into_iter().map(|(place, ways)| (place, circuit.or(ways))));
        let alive = match self.zoned.filter(|_| !self.passages.is_empty()) {
            None => None,
            Some(Quantifier::Exists) => Some(
                places.iter().filter(|it| it.cell == FALSE).map(|&it| !self.gate(it)).collect(),
            ),
            Some(Quantifier::Forall) => {
                let mut gates = vec![Vec::new(); automata.start.len()];
                for &place in places.iter().filter(|place| !automata.is_lost(place.cell)) {
                    gates[place.factor].push(self.gate(place));
                }
                Some(gates.into_iter().map(|gates| circuit.or(gates)).collect())
            }
        };
        self.alive.extend(alive);
        places.into_iter().filter(|place| place.cell != FALSE).collect()
    }

    pub(super) fn gate(&self, place: Place) -> Edge {
        self.gates.get(&place).copied().unwrap_or(Edge::FALSE)
    }

    /// Before each layer of a game of zones and in the end, whether ∃ has lost no factor yet.
    pub(super) fn survivals(&self, circuit: &mut Circuit) -> Vec<Edge> {
        let mut survivals = vec![Edge::TRUE];
        for (layer, alive) in self.alive.iter().enumerate() {
            survivals.push(circuit.and(alive.iter().copied().chain([survivals[layer]])));
        }
        survivals
    }

    fn keep_lost(
        &self,
        automata: &Automata,
        layer: &Layer,
        passage: &mut Passage,
        play: &mut Play,
    ) {
        let mut by_move: IndexMap<usize, Vec<Place>, FxBuildHasher> = IndexMap::default();
        let is_due = |place: &Place| place.cell < layer.end && automata.is_lost(place.cell);
        for place in passage.places.iter().map(|&(place, _)| place).filter(is_due) {
            let keeps = |&choice: &usize| automata.is_lost(layer.successor(place.cell, choice));
            let choice = (0..layer.moves()).find(keeps).expect("∀ has a move that wins the cell");
            by_move.entry(choice).or_default().push(place);
        }
        let Play { circuit, argument } = play;
        for (choice, places) in by_move {
            let is_called_for = circuit.or(places.iter().map(|&place| self.gate(place)));
            let selector = argument.name(is_called_for, circuit);
            for lit in layer.lits(choice) {
                let otherwise = argument.definition(lit.var()).expect("it is a variable of ∀");
                let value = Edge::constant(lit.is_positive());
                argument.define(lit.var(), circuit.ite(selector, value, otherwise));
            }
            passage.keepings.push(Keeping { selector, choice, places });
        }
        passage.keepings.reverse();
    }
}

/// The cells that `cell` can become in `layer`, each with its condition.
fn successors(
    layer: &Layer,
    cell: Cell,
    choices: &[Edge],
    circuit: &mut Circuit,
) -> Vec<(Cell, Edge)> {
    let mut successors: IndexMap<Cell, Vec<Edge>, FxBuildHasher> = IndexMap::default();
    for (choice, &condition) in choices.iter().enumerate() {
        successors.entry(layer.successor(cell, choice)).or_default().push(condition);
    }
    let is_alone = successors.len() == 1;
    let mut condition = |moves: Vec<Edge>| if is_alone { Edge::TRUE } else { circuit.or(moves) };
    successors.into_iter().map(|(cell, moves)| (cell, condition(moves))).collect()
}

/// For each move, the condition that the variables of `layer` make it.
pub(super) fn conditions(layer: &Layer, circuit: &mut Circuit) -> Vec<Edge> {
    layer.vars.iter().zip(&layer.splits).fold(vec![Edge::TRUE], |classes, (&var, split)| {
        let count = split.iter().flatten().max().map_or(0, |&last| last as usize + 1);
        let mut ways = vec![Vec::new(); count];
        for (class, halves) in classes.into_iter().zip(split) {
            for value in [false, true] {
                let lit = circuit.lit(var.lit(value));
                ways[halves[usize::from(value)] as usize].push(circuit.and([class, lit]));
            }
        }
        ways.into_iter().map(|ways| circuit.or(ways)).collect()
    })
}
