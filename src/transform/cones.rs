//! What lies below one edge of a circuit.

use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Lit};

/// Walks below one edge after another, in time that follows the cone and not the circuit.
#[derive(Default)]
pub(crate) struct Cones {
    /// For each edge, the last walk that reached it.
    walks: Vec<u32>,
    walk: u32,
}

impl Cones {
    /// The edges in which `root` is monotone: those below it, with the signs that help it.
    fn below(&mut self, circuit: &Circuit, root: Edge, budget: &Budget) -> Result<Vec<Edge>, Stop> {
        self.walks.resize(self.walks.len().max(2 * circuit.len()), 0);
        self.walk += 1;
        let (mut reached, mut open) = (Vec::new(), vec![root]);
        while let Some(edge) = open.pop() {
            if std::mem::replace(&mut self.walks[edge.index()], self.walk) != self.walk {
                let operands = circuit.operands(edge.node());
                budget.spend(4 + 2 * operands.len())?;
                open.extend(operands.iter().map(|operand| operand.negate_if(edge.is_negated())));
                reached.push(edge);
            }
        }
        Ok(reached)
    }

    /// The nodes of the cone of `root`, operands first.
    pub(crate) fn nodes(
        &mut self,
        circuit: &Circuit,
        root: Edge,
        budget: &Budget,
    ) -> Result<Vec<usize>, Stop> {
        let mut nodes = Vec::from_iter(self.below(circuit, root, budget)?.iter().map(|e| e.node()));
        nodes.sort_unstable();
        nodes.dedup();
        Ok(nodes)
    }

    /// The literals that `root` would have as clauses.
    pub(crate) fn literals(
        &mut self,
        circuit: &Circuit,
        root: Edge,
        budget: &Budget,
    ) -> Result<Vec<Lit>, Stop> {
        let lit = |edge: Edge| Some(circuit.variable(edge.node())?.lit(!edge.is_negated()));
        Ok(self.below(circuit, root, budget)?.into_iter().filter_map(lit).collect())
    }
}
