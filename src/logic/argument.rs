//! A strategy in the making, with the [`Lemmas`](super::Lemmas) that show why it wins.
//!
//! An engine begins the argument, and each transformation on the way back adds to it. Until it is
//! *closed*, an input of the strategy's circuit may be a name: it stands for its definition.
//!
//! Invariant: the definitions have no cycle, and the lemmas so far show that the winner wins `matrix`.

use rustc_hash::FxHashSet;

use super::lemmas::{Claims, Rule};
use super::table::Table;
use super::{Circuit, Edge, Quantifier, Var};

#[derive(Clone, Debug)]
pub(crate) struct Argument {
    /// For each variable that is a name.
    pub(super) definitions: Vec<Option<Edge>>,
    pub(super) claims: Claims,
    pub(super) winner: Quantifier,
    /// That of the form which the strategy is for, with the functions put in.
    pub(super) matrix: Edge,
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
}
