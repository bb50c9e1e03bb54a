//! What a technique makes of a circuit.

use crate::logic::{Edge, PrenexCircuit, Var};

/// Beside the circuit, it has the fields of a [`Rewriting`](crate::logic::Rewriting).
pub(super) struct Rewritten<P> {
    pub(super) qbf: PrenexCircuit<P>,
    pub(super) values: Vec<(Var, Edge)>,
    pub(super) twins: Vec<(usize, Edge)>,
}
