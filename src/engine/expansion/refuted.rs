//! The loser's tree once it is refuted, and the copies of the matrix that the winner's moves make.

use super::branch::Branch;
use crate::engine::decision_list::Values;
use crate::logic::{Circuit, Edge, Lit, PrenexCircuit, Quantifier, Var};

/// A tree whose leaves the loser cannot all win.
pub(super) struct Refuted<'a> {
    pub(super) qbf: &'a PrenexCircuit,
    /// Where the replies of the branches are.
    pub(super) circuit: &'a Circuit,
    pub(super) branches: &'a [Branch],
    /// The loser's first block and all after it.
    pub(super) blocks: &'a [Vec<Var>],
    /// The winner's move before the tree.
    pub(super) opening: &'a [Lit],
    pub(super) winner: Quantifier,
}

impl Refuted<'_> {
    /// For each variable its value in the opening, or else its input.
    pub(super) fn readings(&self, circuit: &mut Circuit) -> Vec<Edge> {
        let mut readings = Vec::from_iter(self.qbf.prefix.vars().map(|var| circuit.input(var)));
        for lit in self.opening {
            readings[lit.var().index()] = Edge::constant(lit.is_positive());
        }
        readings
    }

    /// The last move of each of `branches`, which have one depth.
    pub(super) fn replies(&self, branches: &[usize], circuit: &mut Circuit) -> Vec<Values> {
        let (block, readings) =
            (&self.blocks[2 * self.branches[branches[0]].depth - 1], self.readings(circuit));
        let replies =
            Vec::from_iter(branches.iter().flat_map(|&it| &self.branches[it].reply).copied());
        let mut replies =
            circuit.import(self.circuit, &replies, |_, it| readings[it.index()]).into_iter();
        let values = |_| {
            let mut values = Vec::from_iter(block.iter().copied().zip(&mut replies));
            values.sort_unstable();
            values
        };
        branches.iter().map(values).collect()
    }

    /// Whether the winner wins the matrix if its variables are `readings`.
    pub(super) fn wins(&self, readings: &[Edge], circuit: &mut Circuit) -> Edge {
        let won = self.qbf.output.negate_if(!self.winner.goal());
        circuit.import(&self.qbf.circuit, &[won], |_, var| readings[var.index()])[0]
    }
}
