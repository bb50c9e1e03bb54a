//! A strategy in the making, with the [`Lemmas`] that show why it wins.
//!
//! An engine begins the argument, and each transformation on the way back adds to it. Until it is
//! *closed*, an input of the strategy's circuit may be a name: it stands for its definition.
//!
//! Invariant: the definitions have no cycle, and the lemmas so far show that the winner wins `matrix`.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::lemmas::{Claims, Lemmas, Node, Rule};
use super::table::Table;
use super::{AnyPrefix, Circuit, Edge, Gate, Quantifier, Strategy, Var};

#[derive(Clone, Debug)]
pub(crate) struct Argument {
    /// For each variable that is a name.
    definitions: Vec<Option<Edge>>,
    claims: Claims,
    winner: Quantifier,
    /// That of the form which the strategy is for, with the functions put in.
    matrix: Edge,
}

impl Argument {
    /// Further names get numbers after the first `vars`.
    pub(crate) fn new(winner: Quantifier, vars: usize) -> Argument {
        let (definitions, claims) = (vec![None; vars], Claims::default());
        Argument { definitions, claims, winner, matrix: Edge::constant(winner.goal()) }
    }

    pub(crate) fn define(&mut self, var: Var, definition: Edge) {
        self.definitions[var.index()] = Some(definition);
    }

    /// The definition of `var`, if it is a name.
    pub(crate) fn definition(&self, var: Var) -> Option<Edge> {
        self.definitions[var.index()]
    }

    /// A new name for `definition`.
    pub(crate) fn name(&mut self, definition: Edge, circuit: &mut Circuit) -> Edge {
        self.definitions.push(Some(definition));
        circuit.input(Var::new(self.definitions.len() - 1))
    }

    pub(crate) fn state(&mut self, rule: Rule, parts: &[&[Edge]]) {
        self.claims.push(rule, parts);
    }

    /// Gives [`Rule::Table`] its entries.
    pub(crate) fn set_table(&mut self, table: Table) {
        self.claims.table = table;
    }

    /// States a clause by [`Rule::Near`].
    pub(crate) fn near(&mut self, clause: &[Edge], cited: &[Edge]) {
        if !clause.contains(&Edge::TRUE) {
            self.state(Rule::Near, &[clause, cited][..1 + usize::from(!cited.is_empty())]);
        }
    }

    /// States that each gate equals its twin. Operands must come first.
    pub(crate) fn equate(&mut self, twins: impl IntoIterator<Item = (Edge, Edge)>) {
        let mut stated = FxHashSet::default();
        for (gate, twin) in twins {
            if gate != twin && stated.insert((gate.node(), twin.node())) {
                self.state(Rule::Same, &[&[gate, twin]]);
            }
        }
    }

    /// The edge that says that the winner wins `matrix`.
    pub(crate) fn won(&self, matrix: Edge) -> Edge {
        matrix.negate_if(!self.winner.goal())
    }

    pub(crate) fn matrix(&self) -> Edge {
        self.matrix
    }

    /// States that the winner wins `matrix`, which is the one that counts from now on.
    pub(crate) fn reach(&mut self, matrix: Edge) {
        // A conjunction is shown part by part, and its parts are known. Otherwise it takes the last matrix.
        let (won, last) = (self.won(matrix), [self.matrix]);
        self.near(&[won], &last[..usize::from(won.is_negated() && matrix != self.matrix)]);
        self.matrix = matrix;
    }

    /// The same, where it takes the SAT solver to get there from the last matrix.
    pub(crate) fn leap_to(&mut self, matrix: Edge) {
        if matrix != self.matrix {
            self.state(Rule::Hard, &[&[self.won(matrix), !self.won(self.matrix)]]);
        }
        self.matrix = matrix;
    }

    /// How many gates the definitions have.
    pub(crate) fn gates(&self, circuit: &Circuit) -> usize {
        let roots = Vec::from_iter(self.definitions.iter().flatten().copied());
        circuit.cone(&roots).into_iter().filter(|&node| circuit.variable(node).is_none()).count()
    }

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
