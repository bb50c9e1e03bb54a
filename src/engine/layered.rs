//! A circuit whose nodes are sorted into layers, which are played one after another.
//!
//! Invariant: a node is in the layer of its last variable, and the operands of a gate that earlier
//! layers decide are gathered in gates of those layers. What the moves so far mean for the rest of
//! the game is then the value of few nodes; for a clause, whether it is satisfied yet.
//!
//! With `a` and `b` in layer 0 and `c` in layer 1, `and(a, b, c)` becomes `and(and(a, b), c)`.

use std::ops::Deref;

use crate::logic::{Circuit, Edge, Var};

/// It can be read as a [`Circuit`], but grows only through its own methods.
pub(crate) struct LayeredCircuit {
    circuit: Circuit,
    /// For each node.
    layers: Vec<u32>,
    least_gathered: usize,
}

impl LayeredCircuit {
    /// Operands are gathered once there are `least_gathered` of them. With 2, all are.
    pub(super) fn new(least_gathered: usize) -> LayeredCircuit {
        LayeredCircuit { circuit: Circuit::default(), layers: vec![0], least_gathered }
    }

    /// The layer of each node.
    pub(super) fn layers(&self) -> &[u32] {
        &self.layers
    }

    pub(super) fn layer(&self, edge: Edge) -> u32 {
        self.layers[edge.node()]
    }

    pub(super) fn input(&mut self, var: Var, layer: u32) -> Edge {
        let edge = self.circuit.input(var);
        self.layers.resize(self.circuit.len(), layer);
        debug_assert_eq!(self.layer(edge), layer, "a variable has one layer");
        edge
    }

    /// The conjunction of `operands`, which it uses as scratch space.
    pub(super) fn and(&mut self, operands: &mut [Edge]) -> Edge {
        let LayeredCircuit { circuit, layers, least_gathered } = self;
        operands.sort_unstable_by_key(|edge| layers[edge.node()]);
        // `operands[start..end]` stand for all operands up to the layer at hand.
        let (mut start, mut end) = (0, 0);
        while end < operands.len() {
            let layer = layers[operands[end].node()];
            end += operands[end..].partition_point(|edge| layers[edge.node()] == layer);
            if end - start >= *least_gathered || end == operands.len() {
                operands[end - 1] = circuit.and(operands[start..end].iter().copied());
                layers.resize(circuit.len(), layer);
                start = end - 1;
            }
        }
        operands.last().copied().unwrap_or(Edge::TRUE)
    }
}

impl Deref for LayeredCircuit {
    type Target = Circuit;

    fn deref(&self) -> &Circuit {
        &self.circuit
    }
}

impl From<LayeredCircuit> for Circuit {
    fn from(layered: LayeredCircuit) -> Circuit {
        layered.circuit
    }
}
