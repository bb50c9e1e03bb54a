//! The search for moves of ∀ that beat given functions.
//!
//! One SAT solver has the negated matrix, and takes the functions as assumptions. So what it learns
//! about the matrix serves every round.

use super::instances::Instances;
use super::partial::Partial;
use crate::engine::expansion::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Circuit, Dqbf, Edge, Lit, Var, VarSet};
use crate::sat::Calls;
use crate::transform::gate_solver::GateSolver;

pub(super) struct Verifier<'a> {
    dqbf: &'a Dqbf,
    /// The matrix, and all functions so far.
    circuit: Circuit,
    solver: GateSolver,
    /// The nodes of the solver after its first round.
    needed: usize,
    /// A new input for each round, which switches its exclusions on.
    round: Var,
    assumptions: Vec<Lit>,
    budget: Budget,
}

impl<'a> Verifier<'a> {
    pub(super) fn new(dqbf: &'a Dqbf, budget: &Budget) -> Result<Verifier<'a>, Stop> {
        let (circuit, mut solver) = (dqbf.circuit.clone(), GateSolver::new(Calls::Long, budget));
        solver.require(&circuit, !dqbf.output)?;
        let (round, assumptions) = (Var::new(dqbf.prefix.len()), Vec::new());
        Ok(Verifier {
            dqbf,
            circuit,
            solver,
            needed: 0,
            round,
            assumptions,
            budget: budget.clone(),
        })
    }

    /// Starts a round against the trees of `instances`.
    pub(super) fn take_functions(&mut self, instances: &Instances<'_>) -> Result<(), Stop> {
        if self.solver.clauses.nodes > tuning::VERIFIER_GROWTH.of(&self.budget) * self.needed
            && self.needed > 0
        {
            *self = Verifier::new(self.dqbf, &self.budget)?;
        }
        let past = self.circuit.input(self.round);
        self.solver.require(&self.circuit, !past)?;
        self.round = Var::new(self.round.index() + 1);
        let mut assumed = vec![self.circuit.input(self.round)];
        for (var, function) in instances.functions(&mut self.circuit) {
            let input = self.circuit.input(var);
            assumed.push(!self.circuit.xor(input, function));
        }
        self.assumptions = self.solver.literals(&self.circuit, &assumed)?;
        if self.needed == 0 {
            self.needed = self.solver.clauses.nodes + 100;
        }
        Ok(())
    }

    /// Whether a move that makes `anchor` true beats the functions. If so, `partial` now has it.
    pub(super) fn counter_move(
        &mut self,
        anchor: &[Lit],
        partial: &mut Partial<'_>,
    ) -> Result<bool, Stop> {
        let anchor = Vec::from_iter(anchor.iter().map(|&lit| self.circuit.lit(lit)));
        let anchor = self.solver.literals(&self.circuit, &anchor)?;
        if !self.solver.clauses.sat.solve(&[&self.assumptions[..], &anchor].concat())? {
            return Ok(false);
        }
        for var in self.dqbf.prefix.universals() {
            partial.values[var.index()] = Some(self.solver.value(var) == Some(true));
        }
        Ok(true)
    }

    /// For the rest of the round, passes over the moves that `read` cannot tell from this one.
    pub(super) fn exclude(&mut self, read: &[Var], partial: &Partial<'_>) -> Result<(), Stop> {
        let seen =
            read.iter().fold(VarSet::default(), |all, &var| all.union(self.dqbf.prefix.set(var)));
        let lits =
            seen.iter().map(|var| var.lit(partial.is_true(var))).chain([self.round.lit(true)]);
        let lits: Vec<Edge> = lits.map(|lit| self.circuit.lit(lit)).collect();
        let alike = self.circuit.and(lits);
        self.solver.require(&self.circuit, !alike)
    }
}
