//! One step from a circuit to a simpler one, kept so that an [`Argument`](super::Argument) can be carried
//! back through it.

use super::{AnyPrefix, Circuit, Edge, Outcome, Rule, Var};

pub(crate) struct Rewriting {
    pub(crate) source: Circuit,
    pub(crate) output: Edge,
    /// The variables that the step has taken away, each with an edge of `source` that its owner may as well
    /// play. Each comes after those that its edge reads.
    pub(crate) values: Vec<(Var, Edge)>,
    /// Nodes of `source`, operands first, and what they have become. The nodes of those variables are among
    /// them; a gate that is a plain copy need not be.
    pub(crate) twins: Vec<(usize, Edge)>,
}

impl Rewriting {
    /// Extends the argument of `outcome`, which is about `target`. The winner's variables must have their
    /// functions already.
    pub(crate) fn argue(&self, target: &Circuit, outcome: &mut Outcome, prefix: &impl AnyPrefix) {
        let Some(mut argument) = outcome.strategy.argument.take() else { return };
        let mut readings = outcome.readings(prefix);
        let mut values = self.values.clone();
        values.retain(|&(var, _)| prefix.quantifier(var) != outcome.winner());
        let circuit = &mut outcome.strategy.circuit;
        let roots = Vec::from_iter(self.twins.iter().map(|&(_, twin)| twin));
        let twins = circuit.import(target, &roots, |_, var| readings[var.index()]);
        let roots = Vec::from_iter(values.iter().map(|&(_, value)| value).chain([self.output]));
        let mut copies = circuit.import_nodes(&self.source, &roots, |_, var| readings[var.index()]);
        let matrix = self.output.image(&copies);

        let steps = values.iter().flat_map(|&(var, it)| [readings[var.index()], it.image(&copies)]);
        let steps = Vec::from_iter(steps);
        if !steps.is_empty() {
            let mut is_replaced = vec![false; prefix.len()];
            values.iter().for_each(|(var, _)| is_replaced[var.index()] = true);
            for (&(node, _), &twin) in self.twins.iter().zip(&twins) {
                if let Some(var) = self.source.variable(node).filter(|it| is_replaced[it.index()]) {
                    readings[var.index()] = twin;
                }
            }
            copies =
                circuit.import_nodes(&self.source, &[self.output], |_, it| readings[it.index()]);
        }
        argument.equate(self.twins.iter().map(|&(node, _)| copies[node]).zip(twins));
        argument.reach(self.output.image(&copies));
        if !steps.is_empty() {
            let lost = [matrix, argument.matrix()].map(|matrix| !argument.won(matrix));
            argument.state(Rule::Let, &[&lost, &steps]);
            argument.reach(matrix);
        }
        outcome.strategy.argument = Some(argument);
    }
}
