//! The winner's strategy: Skolem functions for a true formula, Herbrand functions for a false one.
//!
//! Invariant: the function of a variable reads only the loser's variables that are bound before
//! it. A variable that was given no function plays false. A first move is a strategy whose
//! functions are constants, so one mechanism carries both back through a transformation.
//!
//! A false DQBF may have no Herbrand functions. Its ∀ has a list of moves instead, whose instances of
//! the matrix cannot all be satisfied.

use std::sync::Arc;

use super::{Argument, Circuit, Edge, Hints, Lemmas, Lit, Var, VarSet};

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
