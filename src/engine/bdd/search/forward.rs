//! The automata as gates, run forwards: a gate for each cell tells that a factor is there.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::super::evidence::Play;
use super::automata::{Automata, Cell, Layer, TRUE};
use crate::engine::tuning::HINTED_GATES;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Hints, Quantifier, Turn, Var};

struct Run {
    /// For each cell, the conditions that lead to it.
    ways: Vec<Vec<Edge>>,
    failed: Edge,
}

impl Run {
    fn new(automata: &Automata) -> Run {
        let mut run = Run { ways: vec![Vec::new(); automata.layer_of.len()], failed: Edge::FALSE };
        for &cell in automata.start.iter().filter(|&&cell| cell != TRUE) {
            match run.ways.get_mut(cell as usize) {
                Some(ways) => ways.push(Edge::TRUE),
                None => run.failed = Edge::TRUE,
            }
        }
        run
    }

    /// Reads `layer`, in which the winner plays `functions`. Returns the condition of each move.
    fn step(
        &mut self,
        layer: &Layer,
        functions: &FxHashMap<Var, Edge>,
        circuit: &mut Circuit,
        budget: &Budget,
    ) -> Result<Vec<Edge>, Stop> {
        let reading = |circuit: &mut Circuit, var| {
            functions.get(&var).copied().unwrap_or_else(|| circuit.input(var))
        };
        let (choices, mut failures) = (conditions(layer, circuit, reading), Vec::new());
        for cell in layer.first..layer.end {
            budget.spend(20 * layer.moves())?;
            let here = circuit.or(std::mem::take(&mut self.ways[cell as usize]));
            let mut successors: IndexMap<Cell, Vec<Edge>, FxBuildHasher> = IndexMap::default();
            for (choice, &condition) in choices.iter().enumerate() {
                successors.entry(layer.successor(cell, choice)).or_default().push(condition);
            }
            let alone = successors.len() == 1;
            for (next, conditions) in successors.into_iter().filter(|&(next, _)| next != TRUE) {
                let chosen = if alone { Edge::TRUE } else { circuit.or(conditions) };
                let way = circuit.and([here, chosen]);
                self.ways.get_mut(next as usize).unwrap_or(&mut failures).push(way);
            }
        }
        let fails = circuit.or(failures);
        self.failed = circuit.or([self.failed, fails]);
        Ok(choices)
    }
}

/// Gives a large strategy for the whole game its hints. The goal is the verdict of the automata.
pub(super) fn add_hints(
    automata: &Automata,
    winner: Quantifier,
    layers: usize,
    play: &mut Play,
    budget: &Budget,
) -> Result<(), Stop> {
    if layers < automata.layers.len() || play.circuit.len() < HINTED_GATES.of(budget) {
        return Ok(());
    }
    let functions = play.functions.iter().copied().collect();
    let (mut run, mut turns) = (Run::new(automata), Vec::new());
    for layer in &automata.layers {
        let choices = run.step(layer, &functions, &mut play.circuit, budget)?;
        if layer.player != winner {
            turns.push(Turn { moves: (0..choices.len()).map(|it| vec![it]).collect(), choices });
        }
    }
    let replies = play.functions.iter().map(|&(_, edge)| edge).collect();
    play.hints = Some(Hints { turns, replies, goal: run.failed.negate_if(winner.goal()) });
    Ok(())
}

/// Changes ∀'s play in the first `layers`: where ∃ has lost a factor, ∀ plays so that it stays lost.
pub(super) fn keep_lost_factors(
    automata: &Automata,
    layers: usize,
    play: &mut Play,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut functions: FxHashMap<Var, Edge> = play.functions.iter().copied().collect();
    let (mut run, circuit) = (Run::new(automata), &mut play.circuit);
    for layer in &automata.layers[..layers] {
        let is_wanted = |&cell: &Cell| layer.player == Quantifier::Forall && automata.is_lost(cell);
        let mut by_move: IndexMap<usize, Vec<Edge>, FxBuildHasher> = IndexMap::default();
        for cell in (layer.first..layer.end).filter(is_wanted) {
            let keeps = |&choice: &usize| automata.is_lost(layer.successor(cell, choice));
            let choice = (0..layer.moves()).find(keeps).expect("∀ has a move that wins the cell");
            let here = circuit.or(run.ways[cell as usize].iter().copied());
            by_move.entry(choice).or_default().push(here);
        }
        for (choice, cells) in by_move {
            let is_called_for = circuit.or(cells);
            for lit in layer.lits(choice) {
                let function = functions.get_mut(&lit.var()).expect("it is a variable of ∀");
                *function =
                    circuit.ite(is_called_for, Edge::constant(lit.is_positive()), *function);
            }
        }
        run.step(layer, &functions, circuit, budget)?;
    }
    play.functions.iter_mut().for_each(|(var, function)| *function = functions[var]);
    Ok(())
}

/// For each move, the condition that the variables of `layer` make it.
pub(super) fn conditions(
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
