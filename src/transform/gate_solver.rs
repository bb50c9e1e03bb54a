//! A SAT solver for the gates of a growing circuit, which it gets as they are needed.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::encode::{Encoder, Target};
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Lit, Var};
use crate::sat::{Calls, Sat};

pub(crate) struct GateSolver {
    encoder: Encoder,
    pub(crate) clauses: Encoded,
}

pub(crate) struct Encoded {
    pub(crate) sat: Sat,
    pub(crate) budget: Budget,
    /// The solver's variable for each input that the clauses have, the newest last.
    pub(crate) inputs: IndexMap<Var, Var, FxBuildHasher>,
    /// How many nodes they have.
    pub(crate) nodes: usize,
}

impl Target for Encoded {
    fn variable(&mut self, input: Option<Var>) -> Var {
        let own = self.sat.new_var();
        self.nodes += 1;
        self.inputs.extend(input.map(|input| (input, own)));
        own
    }

    fn add(&mut self, clause: &[Lit]) -> Result<(), Stop> {
        self.sat.add(clause.iter().copied());
        self.budget.spend(20 * clause.len())
    }
}

impl GateSolver {
    pub(crate) fn new(calls: Calls, budget: &Budget) -> GateSolver {
        let (sat, budget, inputs) = (Sat::new(calls, budget), budget.clone(), IndexMap::default());
        GateSolver {
            encoder: Encoder::inlining(&budget),
            clauses: Encoded { sat, budget, inputs, nodes: 0 },
        }
    }

    /// From now on only values count under which `edge` is true.
    pub(crate) fn require(&mut self, circuit: &Circuit, edge: Edge) -> Result<(), Stop> {
        self.encoder.require(circuit, edge, &mut self.clauses)
    }

    /// Whether `edges` can all be true.
    pub(crate) fn solve(&mut self, circuit: &Circuit, edges: &[Edge]) -> Result<bool, Stop> {
        let lits = self.literals(circuit, edges)?;
        self.clauses.sat.solve(&lits)
    }

    /// For each of `edges`, a literal that implies it.
    pub(crate) fn literals(&mut self, circuit: &Circuit, edges: &[Edge]) -> Result<Vec<Lit>, Stop> {
        edges.iter().map(|&edge| self.encoder.literal(circuit, edge, &mut self.clauses)).collect()
    }

    /// The value of `input` in the model just found, if the clauses have it.
    pub(crate) fn value(&mut self, input: Var) -> Option<bool> {
        let own = self.clauses.inputs.get(&input)?;
        Some(self.clauses.sat.holds(own.lit(true)))
    }
}
