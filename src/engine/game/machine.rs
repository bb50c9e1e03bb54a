//! The circuit as a machine: a layer of gates for each move, and a position between the layers.
//!
//! A gate belongs to the layer of its last variable. If a later layer reads it, it is a bit of the
//! position, and keeps one *slot* until it is read for the last time. The operands of a gate that
//! earlier layers decide are gathered there, so a clause is one bit: whether it is satisfied yet.

use rustc_hash::FxHashMap;

use super::layer::Layer;
use super::moves::{self, Moves};
use super::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Gate, PrenexCircuit, Quantifier};

pub(super) struct Machine {
    pub(super) layers: Vec<Layer>,
    /// The player who needs the conjuncts of every layer, and wins if they all hold.
    pub(super) holder: Quantifier,
    /// The layers as one circuit, and in it the conjuncts of each.
    pub(super) circuit: Circuit,
    pub(super) checks: Vec<Edge>,
}

/// A circuit whose nodes know their layers.
struct Layered {
    circuit: Circuit,
    layers: Vec<u32>,
    /// From so many on, the operands of earlier layers are gathered.
    gathered: usize,
    /// The gate for some operands, however it was built in the end.
    known: FxHashMap<Vec<Edge>, Edge>,
}

impl Machine {
    pub(super) fn of(qbf: &PrenexCircuit, budget: &Budget) -> Result<Machine, Stop> {
        let holder = Quantifier::winner_of(!qbf.output.is_negated());
        let conjuncts = qbf.circuit.conjuncts(qbf.output.negate_if(!holder.goal()));
        let runs = moves::runs(&qbf.circuit, &qbf.prefix, &conjuncts, holder, budget)?;
        let (Layered { circuit, layers: homes, .. }, checks) =
            Layered::of(qbf, &conjuncts, &runs, budget)?;

        let mut last_reader = homes.clone();
        let mut nodes = vec![Vec::new(); runs.len()];
        let mut read = |node: usize, layer: u32| last_reader[node] = last_reader[node].max(layer);
        (0..).zip(&checks).for_each(|(layer, check)| read(check.node(), layer));
        for node in circuit.cone(&checks).into_iter().filter(|&node| node > 0) {
            circuit.operands(node).iter().for_each(|operand| read(operand.node(), homes[node]));
            nodes[homes[node] as usize].push(node);
        }

        let mut freed: Vec<Vec<u32>> = vec![Vec::new(); runs.len()];
        let (mut slots, mut free, mut count) = (vec![0; circuit.len()], Vec::new(), 0);
        let mut writes = Vec::new();
        for (layer, nodes) in nodes.iter().enumerate() {
            free.extend(freed[layer].iter().rev());
            let written: Vec<usize> =
                nodes.iter().copied().filter(|&node| last_reader[node] as usize > layer).collect();
            for &node in &written {
                slots[node] = free.pop().unwrap_or_else(|| (count, count += 1).0);
                freed[last_reader[node] as usize].push(slots[node]);
            }
            writes.push(written);
        }
        let words = (count as usize).div_ceil(64).max(1);
        budget.reserve(64 * words * runs.len())?;

        let (mut layers, mut live) = (Vec::new(), vec![0; words]);
        for (index, moves) in runs.into_iter().enumerate() {
            budget.spend(
                4 * words
                    + nodes[index]
                        .iter()
                        .map(|&node| 8 + 8 * circuit.operands(node).len())
                        .sum::<usize>(),
            )?;
            freed[index].iter().for_each(|&slot| live[slot as usize / 64] &= !(1 << (slot % 64)));
            layers.push(Layer::new(
                &circuit,
                &nodes[index],
                moves,
                checks[index],
                &writes[index],
                &slots,
                live.clone(),
            ));
            writes[index]
                .iter()
                .for_each(|&node| super::bits::set(&mut live, slots[node] as usize, 1));
        }
        log::trace!(
            "game: {} layers, {count} bits, {} steps in all",
            layers.len(),
            layers.iter().map(|l| l.steps).sum::<usize>()
        );
        Ok(Machine { layers, holder, circuit, checks })
    }

    /// The search is at home in many turns of few layers each. Further layers are variables that it
    /// has to guess. And if most gates wait for the last turns, a position is the whole history.
    pub(super) fn promise(&self, budget: &Budget) -> f64 {
        let turns = || self.layers.chunk_by(|a, b| a.moves.player == b.moves.player);
        let steps: Vec<usize> = turns().map(|turn| turn.iter().map(|l| l.steps).sum()).collect();
        let is_late =
            3 * steps.iter().rev().take(2).sum::<usize>() > 2 * steps.iter().sum::<usize>();
        match turns().map(<[Layer]>::len).max().unwrap_or(0) {
            _ if is_late || steps.len() < tuning::GAME_TURNS.of(budget) => 1.0,
            ..=3 => tuning::PROMISE.of(budget),
            4..=8 => tuning::PROMISE.of(budget).sqrt(),
            _ => 1.0,
        }
    }
}

impl Layered {
    /// The circuit, and for each layer the conjunction of the conjuncts that it decides.
    fn of(
        qbf: &PrenexCircuit,
        conjuncts: &[Edge],
        runs: &[Moves],
        budget: &Budget,
    ) -> Result<(Layered, Vec<Edge>), Stop> {
        let mut homes = vec![0; qbf.prefix.len()];
        for (layer, run) in (0..).zip(runs) {
            run.columns.iter().for_each(|(var, _)| homes[var.index()] = layer);
        }
        let mut own = Layered {
            circuit: Circuit::default(),
            layers: vec![0],
            gathered: tuning::GATHERED_OPERANDS.of(budget),
            known: FxHashMap::default(),
        };
        let (mut copies, mut operands) = (vec![Edge::TRUE; qbf.circuit.len()], Vec::new());
        let (mut nodes, mut layers) = (qbf.circuit.cone(conjuncts), vec![0; qbf.circuit.len()]);
        for &node in &nodes {
            layers[node] = match qbf.circuit.gate(node) {
                Gate::Input(var) => homes[var.index()],
                Gate::And(operands) => {
                    operands.iter().map(|edge| layers[edge.node()]).max().unwrap_or(0)
                }
            };
        }
        nodes.sort_by_key(|&node| layers[node]);
        let widest = tuning::OPENED_OPERANDS.of(budget);
        for node in nodes {
            budget.spend(10 * qbf.circuit.operands(node).len())?;
            copies[node] = match qbf.circuit.gate(node) {
                Gate::Input(var) => {
                    let edge = own.circuit.input(var);
                    own.layers.resize(own.circuit.len(), homes[var.index()]);
                    edge
                }
                Gate::And(written) => {
                    operands.clear();
                    operands.extend(written.iter().map(|edge| edge.image(&copies)));
                    own.and_of_known(&mut operands, widest)
                }
            };
        }
        let mut checks = vec![Vec::new(); runs.len()];
        for conjunct in conjuncts.iter().map(|edge| edge.image(&copies)) {
            checks[own.layers[conjunct.node()] as usize].push(conjunct);
        }
        let checks = checks.iter_mut().map(|conjuncts| own.and(conjuncts)).collect();
        Ok((own, checks))
    }

    /// Builds on a gate that the position has anyway, if opening some operands shows it. So "empty
    /// now" comes to rest on "was empty", and a reason need not say by whom a cell was taken.
    fn and_of_known(&mut self, operands: &mut Vec<Edge>, widest: usize) -> Edge {
        operands.sort_unstable();
        let key = (operands.len() <= widest).then(|| operands.clone());
        let layer = operands.iter().map(|edge| self.layers[edge.node()]).max().unwrap_or(0);
        let is_outer = |edge: &Edge| self.layers[edge.node()] < layer;
        let (mut outer, mut inner, mut open) =
            (Vec::new(), Vec::new(), key.clone().unwrap_or_default());
        while let Some(edge) = open.pop() {
            let below = self.circuit.operands(edge.node());
            let opens = !edge.is_negated()
                && below.iter().any(is_outer)
                && outer.len() + inner.len() + open.len() + below.len() <= 4 * widest;
            match is_outer(&edge) {
                true => outer.push(edge),
                false if opens => open.extend(below),
                false => inner.push(edge),
            }
        }
        outer.sort_unstable();
        outer.dedup();
        if let Some(&gate) = self.known.get(&outer) {
            inner.push(gate);
            *operands = inner;
        }
        let gate = self.and(operands);
        self.known.extend(key.map(|key| (key, gate)));
        gate
    }

    fn and(&mut self, operands: &mut [Edge]) -> Edge {
        let Layered { circuit, layers, gathered, .. } = self;
        operands.sort_unstable_by_key(|edge| layers[edge.node()]);
        let (mut start, mut end) = (0, 0);
        while end < operands.len() {
            let layer = layers[operands[end].node()];
            end += operands[end..].partition_point(|edge| layers[edge.node()] == layer);
            if end - start >= *gathered || end == operands.len() {
                operands[end - 1] = circuit.and(operands[start..end].iter().copied());
                layers.resize(circuit.len(), layer);
                start = end - 1;
            }
        }
        operands.last().copied().unwrap_or(Edge::TRUE)
    }
}
