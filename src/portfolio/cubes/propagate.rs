//! Unit propagation on a circuit, by counting the operands of each gate that are known.
//!
//! Invariant: every edge on the trail follows from the assumed ones, and the counts include
//! exactly the edges before `propagated`.

use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Gate};

/// For each edge, the gates that have it as an operand.
pub(super) struct Readers {
    starts: Vec<u32>,
    gates: Vec<u32>,
}

impl Readers {
    pub(super) fn new(circuit: &Circuit, cone: &[usize]) -> Readers {
        let mut starts = vec![0u32; 2 * circuit.len() + 1];
        for operand in cone.iter().flat_map(|&node| circuit.operands(node)) {
            starts[operand.index()] += 1;
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut gates = vec![0; total as usize];
        for &node in cone {
            for operand in circuit.operands(node) {
                starts[operand.index()] -= 1;
                gates[starts[operand.index()] as usize] = node as u32;
            }
        }
        Readers { starts, gates }
    }

    fn of(&self, edge: Edge) -> impl ExactSizeIterator<Item = usize> {
        let range = self.starts[edge.index()] as usize..self.starts[edge.index() + 1] as usize;
        self.gates[range].iter().map(|&gate| gate as usize)
    }
}

pub(super) struct Propagator<'a> {
    circuit: &'a Circuit,
    /// By edge.
    holds: Vec<bool>,
    /// By gate, the operands not known to be true.
    open: Vec<u32>,
    /// By gate, the operands known to be false.
    false_operands: Vec<u32>,
    trail: Vec<Edge>,
    propagated: usize,
    conflict: bool,
}

impl<'a> Propagator<'a> {
    pub(super) fn new(circuit: &'a Circuit) -> Propagator<'a> {
        Propagator {
            circuit,
            holds: vec![false; 2 * circuit.len()],
            open: (0..circuit.len()).map(|node| circuit.operands(node).len() as u32).collect(),
            false_operands: vec![0; circuit.len()],
            trail: Vec::new(),
            propagated: 0,
            conflict: false,
        }
    }

    pub(super) fn trail(&self) -> &[Edge] {
        &self.trail
    }

    pub(super) fn assume(&mut self, edge: Edge) {
        if self.holds[(!edge).index()] {
            self.conflict = true;
        } else if !self.holds[edge.index()] {
            self.holds[edge.index()] = true;
            self.trail.push(edge);
        }
    }

    /// How much simpler the new assumptions make the circuit; `None` if they contradict it.
    pub(super) fn propagate(
        &mut self,
        readers: &Readers,
        budget: &Budget,
    ) -> Result<Option<f64>, Stop> {
        let mut gain = 0.0;
        while let Some(&edge) = self.trail.get(self.propagated).filter(|_| !self.conflict) {
            let operands = self.circuit.operands(edge.node());
            budget.spend(1 + operands.len() + readers.of(edge).len() + readers.of(!edge).len())?;
            self.propagated += 1;
            gain += 1.0;
            if edge.is_negated() {
                self.examine(edge.node());
            } else {
                operands.iter().for_each(|&operand| self.assume(operand));
            }
            for gate in readers.of(!edge) {
                self.false_operands[gate] += 1;
                self.assume(!Edge::to(gate));
            }
            for gate in readers.of(edge) {
                self.open[gate] -= 1;
                self.examine(gate);
                if self.false_operands[gate] == 0 && self.open[gate] > 1 {
                    // A gate cut down to two operands is worth as much as a known node.
                    gain += 4.0 / f64::from(self.open[gate]).powi(2);
                }
            }
        }
        Ok((!self.conflict).then_some(gain))
    }

    /// A gate of true operands is true; a false gate with one operand left has that one false.
    fn examine(&mut self, node: usize) {
        let Gate::And(operands) = self.circuit.gate(node) else { return };
        match self.open[node] {
            0 => self.assume(Edge::to(node)),
            1 if self.holds[(!Edge::to(node)).index()] && self.false_operands[node] == 0 => {
                if let Some(&last) = operands.iter().find(|edge| !self.holds[edge.index()]) {
                    self.assume(!last);
                }
            }
            _ => {}
        }
    }

    /// Goes back to when the trail had `len` edges, all of them propagated without conflict.
    pub(super) fn backtrack(&mut self, len: usize, readers: &Readers) {
        for &edge in &self.trail[len..self.propagated] {
            readers.of(!edge).for_each(|gate| self.false_operands[gate] -= 1);
            readers.of(edge).for_each(|gate| self.open[gate] += 1);
        }
        for edge in self.trail.drain(len..) {
            self.holds[edge.index()] = false;
        }
        self.propagated = len;
        self.conflict = false;
    }
}
