//! The lanes of `auto`: which engine runs on which form of the formula, for what share of the time.
//!
//! No method wins on most families, and nearly every formula that a method solves at all it solves
//! soon. So many lanes get a share each; cheap features only shift the shares, and a lane that
//! cannot make progress gives up and leaves its share to the others.

use super::Engine;
use crate::engine::bdd::Method;
use crate::engine::{Request, abstraction, bdd, cdcl, expansion};
use crate::limits::{Budget, Stop};
use crate::logic::{Outcome, PrenexCircuit};

/// What is done to the formula before a lane's engine sees it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Preparation {
    /// Gates are recovered, and the circuit is simplified.
    Gates,
    /// Equivalent gates are merged too.
    Merged,
    /// The clauses are preprocessed, and then gates are recovered.
    Preprocessed,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Solver {
    Abstraction,
    Expansion,
    Cdcl,
    Bdd(Method),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub(super) name: &'static str,
    pub(super) form: Preparation,
    pub(super) solver: Solver,
    /// For a prefix of few blocks, and for a deep one.
    pub(super) shares: [f64; 2],
}

const fn row(name: &'static str, form: Preparation, solver: Solver, shares: [f64; 2]) -> Row {
    Row { name, form, solver, shares }
}

/// The first lane of a form prepares it, and the others of that form start when it is there.
#[rustfmt::skip]
pub(super) const LANES: &[Row] = {
    use {Preparation::*, Solver::*};
    &[
        row("abstraction",              Gates,        Abstraction,            [3.0, 3.0]),
        row("expansion",                Gates,        Expansion,              [4.0, 1.0]),
        row("bdd-search",               Gates,        Bdd(Method::Search),    [1.0, 8.0]),
        row("bdd-elimination",          Gates,        Bdd(Method::Eliminate), [1.0, 1.0]),
        row("cdcl",                     Gates,        Cdcl,                   [1.0, 1.0]),
        row("preprocessed-abstraction", Preprocessed, Abstraction,            [3.0, 3.0]),
        row("preprocessed-expansion",   Preprocessed, Expansion,              [1.5, 1.5]),
        row("merged-expansion",         Merged,       Expansion,              [1.5, 1.5]),
    ]
};

impl Solver {
    pub(super) fn engine(self) -> Engine {
        match self {
            Solver::Abstraction => Engine::Abstraction,
            Solver::Expansion => Engine::Expansion,
            Solver::Cdcl => Engine::Cdcl,
            Solver::Bdd(_) => Engine::Bdd,
        }
    }

    pub(super) fn solve(
        self,
        qbf: &PrenexCircuit,
        request: Request,
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        match self {
            Solver::Abstraction => abstraction::solve(qbf, request, budget),
            Solver::Expansion => expansion::solve(qbf, request, budget),
            Solver::Cdcl => cdcl::solve_circuit(qbf, request, budget),
            Solver::Bdd(method) => bdd::solve(qbf, method, request, budget),
        }
    }
}
