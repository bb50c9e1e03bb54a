//! DLL that writes its tree down as a Q-resolution proof.
//!
//! A leaf gives a constraint of its loser: the empty clause as it was written, or a cube of true
//! literals that meets every clause. Resolving it with the antecedents of its literals leads back to a
//! split of that loser, and becomes the antecedent for the second branch. Splits in between are settled
//! by the case table, or had no part in the loss. No clause is the antecedent for a pure literal, so
//! that rule is off.

use super::clause_set::{ClauseSet, Mark};
use super::tuning;
use crate::engine::selection::Selection;
use crate::limits::{Budget, Stop};
use crate::logic::{Cnf, Lit, Quantifier, Var};
use crate::proof::{Derivation, Derived, Id, Log, Proof, Trail, Until};
use crate::stats::Counter;

/// A branch that is being searched.
struct Branch {
    lit: Lit,
    before: Mark,
    /// As for [`ClauseSet::select_literal`].
    gone: usize,
    /// For a second branch, the constraint that the first one gave.
    antecedent: Option<(Id, Vec<Lit>)>,
}

struct Path<'c> {
    set: ClauseSet<'c>,
    branches: Vec<Branch>,
}

impl Path<'_> {
    /// The number of branches taken up to and including `var`.
    fn depth(&self, var: Var) -> usize {
        self.branches
            .partition_point(|branch| self.position(branch.lit.var()) <= self.position(var))
    }

    fn enter(&mut self, branch: Branch, budget: &Budget) -> Result<(), Stop> {
        self.set.assign(branch.lit, None, &mut (), budget)?;
        self.branches.push(branch);
        Ok(())
    }

    /// The negation of a cube of true literals that meets every clause, with few universal ones.
    fn negated_cube(&self, cnf: &Cnf, budget: &Budget) -> Result<Vec<Lit>, Stop> {
        budget.spend(2 * cnf.clauses.lits().len())?;
        let mut is_taken = vec![false; 2 * cnf.prefix.len()];
        let mut cube = Vec::new();
        for clause in (0..cnf.clauses.len()).map(|clause| self.set.as_written(clause)) {
            let is_true = |lit: &&Lit| self.value(lit.var()) == Some(lit.is_positive());
            let mut candidates = clause.iter().filter(is_true);
            let existential = candidates.clone().rfind(|lit| cnf.prefix.is_existential(lit.var()));
            if !clause.iter().any(|lit| is_taken[lit.index()])
                && let Some(&lit) = existential.or_else(|| candidates.next())
            {
                is_taken[lit.index()] = true;
                cube.push(!lit);
            }
        }
        Ok(cube)
    }
}

impl Trail for Path<'_> {
    fn value(&self, var: Var) -> Option<bool> {
        self.set.value(var)
    }

    fn position(&self, var: Var) -> u32 {
        self.set.origin(var).0
    }

    fn decision_level(&self, var: Var) -> u32 {
        self.depth(var) as u32
    }

    fn antecedent(&self, var: Var) -> Option<(Id, &[Lit])> {
        match self.set.origin(var).1 {
            Some(clause) => Some((clause, self.set.as_written(clause as usize))),
            None => {
                let (id, lits) = self.branches[self.depth(var) - 1].antecedent.as_ref()?;
                Some((*id, lits))
            }
        }
    }
}

/// A refutation if `cnf` is false, and a cube proof if it is true.
pub(crate) fn prove(cnf: &Cnf, budget: &Budget) -> Result<Proof, Stop> {
    let mut path = Path { set: ClauseSet::new(cnf, false, &mut (), budget)?, branches: Vec::new() };
    let (mut log, mut derivation) = (Log::new(cnf.clauses.len()), Derivation::default());
    let mut next_collection = tuning::FIRST_COLLECTION_BYTES.of(budget);
    loop {
        let Some(value) = path.set.propagate(&mut (), budget)? else {
            let gone = path.branches.last().map_or(0, |branch| branch.gone);
            let (_, lit, gone) = path.set.select_literal(Selection::Occurrences, gone, budget)?;
            budget.count(Counter::Splits, 1);
            path.enter(Branch { lit, before: path.set.mark(), gone, antecedent: None }, budget)?;
            continue;
        };
        let (leaf, lits) = match path.set.empty_clause() {
            Some(clause) => (clause as Id, path.set.as_written(clause).to_vec()),
            None => {
                let cube = path.negated_cube(cnf, budget)?;
                (log.leaf(cube.iter().copied()), cube)
            }
        };
        let loser = !Quantifier::winner_of(value);
        let derived = derivation.derive(
            loser,
            (leaf, &lits),
            Until::Before(0),
            &path,
            &cnf.prefix,
            budget,
        )?;
        let id = log.chain(&derivation.chain);
        let Derived::Constraint(latest) = derived else {
            return log.proof(id, value, &cnf.clauses, budget);
        };
        path.branches.truncate(path.depth(latest.var()));
        let first = path.branches.pop().expect("a derivation stops at a first branch");
        debug_assert!(
            first.lit == !latest && first.antecedent.is_none(),
            "a split has two branches"
        );
        path.set.undo(first.before);
        path.enter(
            Branch { lit: latest, antecedent: Some((id, derivation.lits.clone())), ..first },
            budget,
        )?;
        if log.bytes() > next_collection {
            log.collect(
                path.branches.iter().filter_map(|b| Some(b.antecedent.as_ref()?.0)),
                budget,
            )?;
            next_collection = next_collection.max(2 * log.bytes());
            budget.hold(next_collection);
        }
    }
}
