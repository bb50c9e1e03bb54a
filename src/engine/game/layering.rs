//! Copies the conjuncts into layers, so that few gates pass from one layer to the next.
//!
//! Where it can, a gate is built on one that the position has anyway. Say that a cell is empty if
//! nobody has taken it: `empty₁ = ¬x₁ ∧ ¬o₁`, and a move later `empty₂ = ¬x₂ ∧ ¬o₂`, where
//! `¬x₂ = ¬x₁ ∧ ¬m` and `¬o₂ = ¬o₁ ∧ ¬n`. Opening those two operands shows `¬x₁ ∧ ¬o₁` again, so
//! `empty₂` becomes `empty₁ ∧ ¬m ∧ ¬n`. A reason then need not say by whom the cell was taken.
//!
//! Invariant: each copy is the same function as its original.

use rustc_hash::FxHashMap;

use super::moves::Moves;
use super::tuning;
use crate::engine::layered::LayeredCircuit;
use crate::limits::{Budget, Stop};
use crate::logic::{Edge, Gate, PrenexCircuit};

/// Opening may make a gate so many times as wide as the widest that is opened at all.
const OPENED_GROWTH: usize = 4;

pub(super) struct Layered {
    pub(super) circuit: LayeredCircuit,
    /// For each layer, the conjunction of the conjuncts that it decides.
    pub(super) checks: Vec<Edge>,
    /// What each node of the formula has become.
    pub(super) copies: Vec<Edge>,
}

/// The circuit with a layer for each of `runs`.
pub(super) fn into_layers(
    qbf: &PrenexCircuit,
    conjuncts: &[Edge],
    runs: &[Moves],
    budget: &Budget,
) -> Result<Layered, Stop> {
    let mut var_layers = vec![0; qbf.prefix.len()];
    for (layer, run) in (0..).zip(runs) {
        run.columns.iter().for_each(|(var, _)| var_layers[var.index()] = layer);
    }
    let (mut nodes, mut node_layers) = (qbf.circuit.cone(conjuncts), vec![0; qbf.circuit.len()]);
    for &node in &nodes {
        node_layers[node] = match qbf.circuit.gate(node) {
            Gate::Input(var) => var_layers[var.index()],
            Gate::And(operands) => {
                operands.iter().map(|edge| node_layers[edge.node()]).max().unwrap_or(0)
            }
        };
    }
    // Layer by layer, so that a gate to build on is there before it is looked for.
    nodes.sort_by_key(|&node| node_layers[node]);

    let mut copier = Copier {
        circuit: LayeredCircuit::new(tuning::GATHERED_OPERANDS.of(budget)),
        known: FxHashMap::default(),
        widest: tuning::OPENED_OPERANDS.of(budget),
    };
    let mut copies = vec![Edge::TRUE; qbf.circuit.len()];
    for node in nodes {
        budget.spend(10 * qbf.circuit.operands(node).len())?;
        copies[node] = match qbf.circuit.gate(node) {
            Gate::Input(var) => copier.circuit.input(var, var_layers[var.index()]),
            Gate::And(operands) => copier.and(operands.iter().map(|e| e.image(&copies)).collect()),
        };
    }
    let (mut circuit, mut checks) = (copier.circuit, vec![Vec::new(); runs.len()]);
    for conjunct in conjuncts.iter().map(|edge| edge.image(&copies)) {
        checks[circuit.layer(conjunct) as usize].push(conjunct);
    }
    let checks = checks.iter_mut().map(|conjuncts| circuit.and(conjuncts)).collect();
    Ok(Layered { circuit, checks, copies })
}

struct Copier {
    circuit: LayeredCircuit,
    /// The gate for some sorted operands, however it was built in the end.
    known: FxHashMap<Vec<Edge>, Edge>,
    /// A gate of more operands is copied as it is.
    widest: usize,
}

impl Copier {
    fn and(&mut self, mut operands: Vec<Edge>) -> Edge {
        operands.sort_unstable();
        if operands.len() > self.widest {
            return self.circuit.and(&mut operands);
        }
        let (earlier, mut own) = self.opened(&operands);
        let gate = match self.known.get(&earlier) {
            Some(&known) => {
                own.push(known);
                self.circuit.and(&mut own)
            }
            None => self.circuit.and(&mut operands.clone()),
        };
        self.known.insert(operands, gate);
        gate
    }

    /// The same conjunction with those of its operands opened that are conjunctions over earlier
    /// layers: its operands of earlier layers, sorted, and those of its own.
    fn opened(&self, operands: &[Edge]) -> (Vec<Edge>, Vec<Edge>) {
        let layer = operands.iter().map(|&edge| self.circuit.layer(edge)).max().unwrap_or(0);
        let is_earlier = |edge: &Edge| self.circuit.layer(*edge) < layer;
        let (mut earlier, mut own, mut waiting) = (Vec::new(), Vec::new(), operands.to_vec());
        while let Some(edge) = waiting.pop() {
            let below = self.circuit.operands(edge.node());
            let width = earlier.len() + own.len() + waiting.len() + below.len();
            if is_earlier(&edge) {
                earlier.push(edge);
            } else if !edge.is_negated()
                && below.iter().any(is_earlier)
                && width <= OPENED_GROWTH * self.widest
            {
                waiting.extend(below);
            } else {
                own.push(edge);
            }
        }
        earlier.sort_unstable();
        earlier.dedup();
        (earlier, own)
    }
}
