//! A strategy in the making, whose gates come from diagrams.

use rustc_hash::FxHashMap;

use super::matrix::FactoredMatrix;
use super::walk::Walk;
use crate::bdd::Bdd;
use crate::limits::Stop;
use crate::logic::{Argument, Circuit, Edge, Var};

/// How a step plays one of its variables.
pub(super) struct Choice {
    pub(super) var: Var,
    pub(super) function: Edge,
    /// Whether the step applies, and what is played if it does not.
    pub(super) selector: Edge,
    pub(super) rest: Edge,
}

/// Turns diagrams into gates of the strategy.
pub(super) struct Writer<'a> {
    pub(super) matrix: &'a mut FactoredMatrix,
    pub(super) circuit: Circuit,
    pub(super) argument: Argument,
    pub(super) made: FxHashMap<Bdd, Edge>,
    /// For each step of the log, in the order in which they are eliminated.
    pub(super) choices: Vec<Vec<Choice>>,
    /// The steps whose functions come from a walk.
    pub(super) walks: FxHashMap<usize, Walk>,
}

impl Writer<'_> {
    pub(super) fn edge(&mut self, f: Bdd) -> Result<Edge, Stop> {
        self.matrix.dag.to_circuit(f, &mut self.circuit, &mut self.made)
    }

    pub(super) fn edges(&mut self, factors: &[Bdd]) -> Result<Vec<Edge>, Stop> {
        factors.iter().map(|&f| self.edge(f)).collect()
    }
}
