//! The winner's strategy: Skolem functions for a true formula, Herbrand functions for a false one.
//!
//! Invariant: the function of a variable reads only the loser's variables that are bound before
//! it. A variable that was given no function plays false. A first move is a strategy whose
//! functions are constants, so one mechanism carries both back through a transformation.
//!
//! A false DQBF may have no Herbrand functions. Its ∀ has a list of moves instead, whose instances of
//! the matrix cannot all be satisfied.

use std::sync::Arc;

use super::{
    AnyPrefix, Argument, Circuit, Edge, Gate, Hints, Lemmas, Lit, Quantifier, Var, VarSet,
};

#[derive(Clone, Default, Debug)]
pub(crate) struct Strategy {
    pub(crate) circuit: Circuit,
    functions: Vec<Edge>,
    /// While there is one, the functions may read its names.
    pub(crate) argument: Option<Box<Argument>>,
    /// What the argument became when it was closed.
    pub(crate) lemmas: Option<Arc<Lemmas>>,
    /// Those of a certificate that was read.
    pub(crate) hints: Option<Hints>,
    /// The variables that each refuting move makes true, beside those whose function is true.
    pub(crate) moves: Option<Vec<VarSet>>,
}

impl Strategy {
    /// The strategy that always makes `lits` true.
    pub(crate) fn constant(lits: impl IntoIterator<Item = Lit>) -> Strategy {
        let mut strategy = Strategy::default();
        for lit in lits {
            strategy.set(lit.var(), Edge::constant(lit.is_positive()));
        }
        strategy
    }

    /// The strategy that gives each variable of `definitions` the value of its edge in `source`.
    /// A definition may read other variables of the winner, as long as there is no cycle.
    pub(crate) fn from_definitions(
        source: &Circuit,
        definitions: &[(Var, Edge)],
        prefix: &impl AnyPrefix,
        winner: Quantifier,
    ) -> Strategy {
        let mut definition = vec![Edge::FALSE; prefix.len()];
        for &(var, edge) in definitions {
            definition[var.index()] = edge;
        }
        let mut strategy = Strategy::default();
        let mut copies: Vec<Option<Edge>> = vec![None; source.len()];
        let copy = |copies: &[Option<Edge>], edge: Edge| {
            copies[edge.node()].map(|copy| copy.negate_if(edge.is_negated()))
        };
        let mut open: Vec<usize> = definitions.iter().map(|(_, edge)| edge.node()).collect();
        while let Some(&node) = open.last() {
            if copies[node].is_some() {
                open.pop();
                continue;
            }
            let operands = match source.gate(node) {
                Gate::Input(var) if prefix.quantifier(var) != winner => {
                    copies[node] = Some(strategy.circuit.input(var));
                    continue;
                }
                Gate::Input(var) => std::slice::from_ref(&definition[var.index()]),
                Gate::And(operands) => operands,
            };
            let waiting = open.len();
            open.extend(operands.iter().map(|edge| edge.node()).filter(|&n| copies[n].is_none()));
            if open.len() == waiting {
                let operands = operands.iter().filter_map(|&edge| copy(&copies, edge));
                copies[node] = Some(strategy.circuit.and(operands));
            }
        }
        for &(var, edge) in definitions {
            strategy.set(var, copy(&copies, edge).expect("every definition was copied"));
        }
        strategy
    }

    pub(crate) fn function(&self, var: Var) -> Edge {
        self.functions.get(var.index()).copied().unwrap_or(Edge::FALSE)
    }

    pub(crate) fn set(&mut self, var: Var, function: Edge) {
        if self.functions.len() <= var.index() {
            self.functions.resize(var.index() + 1, Edge::FALSE);
        }
        self.functions[var.index()] = function;
        self.lemmas = None;
    }

    /// The values played for `vars`, which no variable of the loser precedes.
    pub(crate) fn first_move(&self, vars: &[Var]) -> Vec<Lit> {
        let functions: Vec<Edge> = vars.iter().map(|&var| self.function(var)).collect();
        let values = self.circuit.evaluate(&functions, |_| false);
        vars.iter().zip(values).map(|(var, value)| var.lit(value)).collect()
    }
}
