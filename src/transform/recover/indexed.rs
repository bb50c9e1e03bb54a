//! The clauses as the searches for gates look at them, and a gate as they find it.

use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Clauses, Cnf, Lit, Var};
use crate::transform::definition::lit_of;

/// `output` is true exactly when each of `clauses`, which all contain its negation, is true
/// without that literal.
pub(super) struct FoundGate {
    pub(super) output: Lit,
    pub(super) clauses: Vec<u32>,
}

/// The normalised clauses, and those of each literal.
pub(super) struct Indexed<'a, P> {
    pub(super) prefix: &'a P,
    pub(super) clauses: Clauses,
    /// Those of literal `l` are `occurrences[starts[l]..starts[l + 1]]`.
    occurrences: Vec<u32>,
    starts: Vec<u32>,
    /// The guards of each variable, and those that each clause has lost. Empty if there are none.
    guards: Clauses,
    removed: Clauses,
}

impl<'a, P: AnyPrefix> Indexed<'a, P> {
    pub(super) fn new(cnf: &'a Cnf<P>, budget: &Budget) -> Result<Indexed<'a, P>, Stop> {
        let mut clauses = Clauses::default();
        let mut lits = Vec::new();
        for clause in cnf.clauses.iter() {
            budget.spend(4 * clause.len())?;
            clause.clone_into(&mut lits);
            if Cnf::normalize(&mut lits) {
                clauses.push(lits.iter().copied());
            }
        }
        Indexed::of_normal(&cnf.prefix, clauses, budget)
    }

    /// The same clauses under the same numbers, each without the guards that it has `removed`.
    pub(super) fn unguarded(
        &self,
        guards: Clauses,
        removed: Clauses,
        budget: &Budget,
    ) -> Result<Indexed<'a, P>, Stop> {
        assert_eq!(removed.len(), self.clauses.len());
        let mut clauses = Clauses::default();
        for (clause, lost) in self.clauses.iter().zip(removed.iter()) {
            clauses.push(clause.iter().copied().filter(|lit| !lost.contains(lit)));
        }
        Ok(Indexed { guards, removed, ..Indexed::of_normal(self.prefix, clauses, budget)? })
    }

    fn of_normal(prefix: &'a P, clauses: Clauses, budget: &Budget) -> Result<Indexed<'a, P>, Stop> {
        let mut starts = vec![0; 2 * prefix.len() + 1];
        clauses.lits().iter().for_each(|lit| starts[lit.index()] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut occurrences = vec![0; clauses.lits().len()];
        for (id, clause) in clauses.iter().enumerate().rev() {
            budget.spend(2 * clause.len())?;
            for lit in clause {
                starts[lit.index()] -= 1;
                occurrences[starts[lit.index()] as usize] = id as u32;
            }
        }
        Ok(Indexed {
            prefix,
            clauses,
            occurrences,
            starts,
            guards: Clauses::default(),
            removed: Clauses::default(),
        })
    }

    /// Whether the clause as it stands holds wherever `var` matters.
    pub(super) fn binds(&self, id: u32, var: Var) -> bool {
        let is_own = |guard| self.guards.get(var.index()).contains(guard);
        self.removed.len() == 0 || self.removed.get(id as usize).iter().all(is_own)
    }

    pub(super) fn clause(&self, id: u32) -> &[Lit] {
        self.clauses.get(id as usize)
    }

    pub(super) fn with(&self, lit: Lit) -> &[u32] {
        &self.occurrences[self.starts[lit.index()] as usize..self.starts[lit.index() + 1] as usize]
    }

    pub(super) fn on(&self, var: Var) -> impl Iterator<Item = u32> {
        self.with(var.lit(true)).iter().chain(self.with(var.lit(false))).copied()
    }

    pub(super) fn occurrences(&self, var: Var) -> usize {
        self.with(var.lit(true)).len() + self.with(var.lit(false)).len()
    }

    /// Whether the clause could be part of a function for `var`: it sees all that is in it.
    pub(super) fn may_define(&self, id: u32, var: Var) -> bool {
        self.clause(id).iter().all(|lit| self.prefix.sees(var, lit.var()))
    }

    /// The variables that `gate` reads, some of them more than once.
    pub(super) fn operands(&self, gate: &FoundGate) -> impl Iterator<Item = Var> {
        let vars = gate.clauses.iter().flat_map(|&id| self.clause(id)).map(|lit| lit.var());
        vars.filter(|&var| var != gate.output.var())
    }

    pub(super) fn lit_in(&self, id: u32, var: Var) -> Lit {
        lit_of(var, self.clause(id))
    }
}
