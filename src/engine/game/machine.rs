//! The circuit as a machine: a layer of gates for each move, and a position between the layers.
//!
//! The matrix, or else its negation, is a conjunction. The *verifier* is the player who needs all of
//! those conjuncts. A layer checks the ones that its move decides, and the first that is false ends
//! the game.
//!
//! A gate belongs to the layer of its last variable. If a later layer reads it, it is a bit of the
//! position, and keeps one *slot* until it is read for the last time. Another gate then takes the slot.
//!
//! Invariant: what a layer checks and writes depends on its move and the position before it alone.

use super::bits::{clear, set};
use super::layer::Layer;
use super::layering::{Layered, into_layers};
use super::moves;
use super::tuning;
use crate::engine::layered::LayeredCircuit;
use crate::limits::{Budget, Stop};
use crate::logic::{Edge, PrenexCircuit, Quantifier};

/// What a searcher's frame and the layer itself hold for each word of a position.
const BYTES_PER_WORD: usize = 64;

pub(super) struct Machine {
    pub(super) layers: Vec<Layer>,
    pub(super) verifier: Quantifier,
    /// Of the widest position.
    pub(super) bits: usize,
    /// The layers as one circuit.
    pub(super) gates: Layered,
    /// For each layer, the nodes that it writes, each with its slot.
    pub(super) written: Vec<Vec<(u32, usize)>>,
}

impl Machine {
    pub(super) fn of(qbf: &PrenexCircuit, budget: &Budget) -> Result<Machine, Stop> {
        let verifier = Quantifier::winner_of(!qbf.output.is_negated());
        let conjuncts = qbf.circuit.conjuncts(qbf.output.negate_if(!verifier.goal()));
        let runs = moves::runs(&qbf.circuit, &qbf.prefix, &conjuncts, verifier, budget)?;
        let gates = into_layers(qbf, &conjuncts, &runs, budget)?;
        let Layered { circuit, checks, .. } = &gates;
        let Slots { of_node, count, by_layer } = Slots::of(circuit, checks);
        let words = count.div_ceil(64).max(1);
        budget.reserve(BYTES_PER_WORD * words * runs.len())?;

        let (mut layers, mut taken) = (Vec::new(), vec![0; words]);
        for ((moves, &check), own) in runs.into_iter().zip(checks).zip(&by_layer) {
            let LayerNodes { nodes, written, freed } = own;
            let size: usize = nodes.iter().map(|&node| 1 + circuit.operands(node).len()).sum();
            budget.spend(4 * words + 8 * size)?;
            freed.iter().for_each(|&slot| clear(&mut taken, slot as usize));
            let kept = taken.clone();
            layers.push(Layer::new(circuit, nodes, moves, check, written, &of_node, kept));
            written.iter().for_each(|&node| set(&mut taken, of_node[node] as usize, 1));
        }
        debug_assert!(taken.iter().all(|&word| word == 0), "the last position is empty");
        let steps: usize = layers.iter().map(|layer| layer.steps).sum();
        log::trace!("game: {} layers, {count} bits, {steps} steps in all", layers.len());
        let slots =
            |own: &LayerNodes| own.written.iter().map(|&node| (of_node[node], node)).collect();
        Ok(Machine {
            layers,
            verifier,
            bits: count,
            gates,
            written: by_layer.iter().map(slots).collect(),
        })
    }

    fn turns(&self) -> impl DoubleEndedIterator<Item = &[Layer]> {
        self.layers.chunk_by(|a, b| a.moves.player == b.moves.player)
    }

    pub(super) fn longest_turn(&self) -> usize {
        self.turns().map(<[Layer]>::len).max().unwrap_or(0)
    }

    /// Whether it has many turns of few layers each. Further layers are variables to be guessed.
    pub(super) fn is_game(&self, budget: &Budget) -> bool {
        let steps = |turn: &[Layer]| turn.iter().map(|layer| layer.steps).sum::<usize>();
        let late_steps: usize = self.turns().rev().take(2).map(steps).sum();
        late_steps as f64 <= tuning::LATE_PART.of(budget) * steps(&self.layers) as f64
            && self.turns().count() >= tuning::GAME_TURNS.of(budget)
            && self.longest_turn() <= tuning::FEW_LAYERS.of(budget)
    }
}

/// Where the position keeps each gate. This is register allocation by linear scan.
struct Slots {
    /// For each node that a later layer reads.
    of_node: Vec<u32>,
    count: usize,
    by_layer: Vec<LayerNodes>,
}

#[derive(Clone, Default)]
struct LayerNodes {
    /// Operands first.
    nodes: Vec<usize>,
    /// Those among them that later layers read.
    written: Vec<usize>,
    /// The slots that this layer is the last to read.
    freed: Vec<u32>,
}

impl Slots {
    fn of(circuit: &LayeredCircuit, checks: &[Edge]) -> Slots {
        let mut by_layer = vec![LayerNodes::default(); checks.len()];
        let mut last_reader = circuit.layers().to_vec();
        let mut read = |edge: Edge, layer: u32| {
            last_reader[edge.node()] = last_reader[edge.node()].max(layer);
        };
        (0..).zip(checks).for_each(|(layer, &check)| read(check, layer));
        for node in circuit.cone(checks).into_iter().filter(|&node| node > 0) {
            let layer = circuit.layers()[node];
            circuit.operands(node).iter().for_each(|&operand| read(operand, layer));
            by_layer[layer as usize].nodes.push(node);
        }

        let (mut of_node, mut free, mut count) = (vec![0; circuit.len()], Vec::new(), 0);
        for layer in 0..by_layer.len() {
            // A layer reads all its slots before it writes any, so it can reuse those that it frees.
            free.extend(by_layer[layer].freed.iter().rev());
            let mut written = by_layer[layer].nodes.clone();
            written.retain(|&node| last_reader[node] as usize > layer);
            for &node in &written {
                if free.is_empty() {
                    free.push(count as u32);
                    count += 1;
                }
                of_node[node] = free.pop().expect("a slot is free");
                by_layer[last_reader[node] as usize].freed.push(of_node[node]);
            }
            by_layer[layer].written = written;
        }
        Slots { of_node, count, by_layer }
    }
}
