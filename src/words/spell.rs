//! The gates of a growing circuit as subformulas, each spelled once.

use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Formula, Formulas, Gate, Var};

#[derive(Default)]
pub(crate) struct Speller<'a> {
    /// For each node.
    spelled: Vec<Option<Formula<'a>>>,
}

impl<'a> Speller<'a> {
    /// `input` says what an input stands for.
    pub(crate) fn spell(
        &mut self,
        circuit: &Circuit,
        root: Edge,
        formulas: &mut Formulas<'a>,
        mut input: impl FnMut(&mut Formulas<'a>, Var) -> Formula<'a>,
        budget: &Budget,
    ) -> Result<Formula<'a>, Stop> {
        if let Some(value) = root.as_constant() {
            return Ok(formulas.constant(value));
        }
        self.spelled.resize(circuit.len(), None);
        let (mut open, mut parts) = (vec![root.node()], Vec::new());
        while let Some(&node) = open.last() {
            // The signs of its sides move to the result, so that it reads `a ↔ b`.
            let sides = circuit.as_xor(node);
            let is_iff = sides.is_some_and(|[a, b]| a.is_negated() != b.is_negated());
            let xor = sides.map(|sides| sides.map(|side| Edge::to(side.node())));
            let operands = xor.as_ref().map_or(circuit.operands(node), |sides| sides);
            let waiting = open.len();
            if self.spelled[node].is_none() {
                let nodes = operands.iter().rev().map(|edge| edge.node());
                open.extend(nodes.filter(|&node| self.spelled[node].is_none()));
                if open.len() > waiting {
                    continue;
                }
                budget.spend(10 * (1 + operands.len()))?;
                parts.clear();
                parts.extend(operands.iter().map(|&edge| self.signed(edge, formulas)));
                self.spelled[node] = Some(match circuit.gate(node) {
                    Gate::Input(var) => input(formulas, var),
                    Gate::And(_) if xor.is_some() => {
                        let same = formulas.iff(parts[0], parts[1]);
                        if is_iff { same } else { formulas.not(same) }
                    }
                    Gate::And(_) => formulas.and(&parts),
                });
            }
            open.pop();
        }
        Ok(self.signed(root, formulas))
    }

    fn signed(&self, edge: Edge, formulas: &mut Formulas<'a>) -> Formula<'a> {
        let formula = self.spelled[edge.node()].expect("operands are spelled first");
        if edge.is_negated() { formulas.opposite(formula) } else { formula }
    }
}
