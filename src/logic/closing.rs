//! From an [`Argument`] to a strategy without names, and its [`Lemmas`].
//!
//! Invariant: the strategy is made from the lemmas' own gates, in their order. So a checker that does the same
//! gets the certificate's gates, and needs no proof that they are the same.

use std::sync::Arc;

use super::lemmas::{Lemmas, Node};
use super::{AnyPrefix, Argument, Circuit, Edge, Gate, Quantifier, Strategy, Var};

impl Argument {
    /// The strategy in which each of the winner's variables plays its definition, or else false. An
    /// argument that has lemmas stays open.
    pub(crate) fn into_strategy(self, circuit: Circuit, prefix: &impl AnyPrefix) -> Strategy {
        let mut strategy = Strategy::default();
        strategy.circuit = circuit;
        for var in prefix.vars().filter(|&var| prefix.quantifier(var) == self.winner) {
            let name = strategy.circuit.input(var);
            strategy.set(var, name);
        }
        let has_lemmas = !self.claims.edges().is_empty();
        strategy.argument = Some(Box::new(self));
        if !has_lemmas {
            strategy.close(prefix);
        }
        strategy
    }
}

impl Strategy {
    /// The strategy that gives each variable of `definitions` the value of its edge in `source`. A definition may
    /// read other variables of the winner, as long as there is no cycle.
    pub(crate) fn from_definitions(
        source: Circuit,
        definitions: &[(Var, Edge)],
        prefix: &impl AnyPrefix,
        winner: Quantifier,
    ) -> Strategy {
        let mut argument = Argument::new(winner, prefix.len());
        definitions.iter().for_each(|&(var, edge)| argument.define(var, edge));
        argument.into_strategy(source, prefix)
    }

    /// Replaces the names by their definitions. What was argued becomes the strategy's lemmas.
    pub(crate) fn close(&mut self, prefix: &impl AnyPrefix) {
        let Some(argument) = self.argument.take() else { return };
        let Argument { definitions, claims, winner, matrix } = *argument;
        let (winners, losers): (Vec<Var>, Vec<Var>) =
            prefix.vars().partition(|&var| prefix.quantifier(var) == winner);
        let mut copier = Copier {
            circuit: &self.circuit,
            definitions: &definitions,
            losers: &losers,
            lemmas: Lemmas::default(),
            copies: vec![Edge::TRUE; self.circuit.len()],
            is_copied: vec![false; self.circuit.len()],
        };
        copier.is_copied[Edge::TRUE.node()] = true;
        let outputs = winners.iter().map(|&var| copier.copy(self.function(var))).collect();
        // The checker has the matrix, so its gates need not be written.
        if !std::mem::replace(&mut copier.is_copied[matrix.node()], true) {
            let own = copier.lemmas.push(Node::Matrix, []);
            copier.copies[matrix.node()] = own.negate_if(matrix.is_negated());
        }
        claims.edges().iter().for_each(|&edge| _ = copier.copy(edge));
        let (Copier { mut lemmas, copies, .. }, has_claims) = (copier, !claims.edges().is_empty());
        (lemmas.outputs, lemmas.claims) = (outputs, claims.moved(&copies));

        let (circuit, functions) = lemmas.functions(|position| losers[position]);
        *self = Strategy::default();
        self.circuit = circuit;
        winners.into_iter().zip(functions).for_each(|(var, function)| self.set(var, function));
        self.lemmas = has_claims.then(|| Arc::new(lemmas));
    }
}

/// Numbers the gates that are needed, so that each name comes after its definition.
struct Copier<'a> {
    circuit: &'a Circuit,
    definitions: &'a [Option<Edge>],
    losers: &'a [Var],
    lemmas: Lemmas,
    copies: Vec<Edge>,
    is_copied: Vec<bool>,
}

impl<'a> Copier<'a> {
    fn copy(&mut self, root: Edge) -> Edge {
        let mut open =
            Vec::from_iter((!self.is_copied[root.node()]).then_some((root.node(), false)));
        while let Some((node, is_ready)) = open.pop() {
            if self.is_copied[node] {
                continue;
            }
            let (kind, operands) = self.parts(node);
            if is_ready {
                let operands = operands.iter().map(|edge| edge.image(&self.copies));
                (self.copies[node], self.is_copied[node]) =
                    (self.lemmas.push(kind, operands), true);
                continue;
            }
            open.push((node, true));
            open.extend(operands.iter().rev().map(|edge| (edge.node(), false)));
            // The three gates of a multiplexer stay together, and are then written as one.
            open.extend(self.circuit.as_ite(node).into_iter().flatten().map(|e| (e.node(), false)));
        }
        root.image(&self.copies)
    }

    fn parts(&self, node: usize) -> (Node, &'a [Edge]) {
        match self.circuit.gate(node) {
            Gate::And(operands) => (Node::And, operands),
            Gate::Input(var) => {
                match (&self.definitions[var.index()], self.losers.binary_search(&var)) {
                    (Some(definition), _) => (Node::Name, std::slice::from_ref(definition)),
                    (None, Ok(position)) => (Node::Input(position as u32), &[]),
                    (None, Err(_)) => (Node::Name, &[Edge::FALSE]),
                }
            }
        }
    }
}
