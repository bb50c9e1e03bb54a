//! Initial cubes: few literals of a model that between them satisfy the clauses.
//!
//! Existential literals are taken first, the innermost before the others, since reduction drops
//! those again. Blocked clauses are skipped. Say that a clause *guards* its last literal `l` (by
//! level, then by number) if `l` is existential and the clause clashes on another variable with
//! each guard of `¬l`. Then ∃ can always satisfy all guards, by making `l` true when nothing else
//! satisfies one of its guards. So the guards of `l` need covering only if the cube asks for `¬l`.
//! The definitions of gates are guards, so a cube justifies only the gates that it needs.

use super::propagate::Propagator;
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit, Prefix};

/// The most pairs of clauses compared for one variable.
const MAX_PAIRS: usize = 10_000;

#[derive(Default)]
pub(super) struct Cover {
    clauses: Clauses,
    /// The clauses that guard nothing.
    roots: Vec<u32>,
    /// The guards of literal `l` are `guards[first_guard[l]..first_guard[l + 1]]`.
    guards: Vec<u32>,
    first_guard: Vec<u32>,
    innermost: u32,
    is_chosen: Vec<bool>,
    /// The clauses still to cover: unseen, with a choice that includes an existential literal, and
    /// with a choice of universal ones.
    open: [Vec<u32>; 3],
}

impl Cover {
    /// `clauses` are reduced, and none is a tautology. A cube that skips blocked clauses is no
    /// axiom of Q-resolution, but still gives the value and the first move.
    pub(super) fn new(
        clauses: Clauses,
        prefix: &Prefix,
        skip_blocked: bool,
        budget: &Budget,
    ) -> Result<Cover, Stop> {
        let mut roots = Vec::new();
        let mut by_last: Vec<(Lit, u32)> = Vec::new();
        for (index, clause) in (0..).zip(clauses.iter()) {
            budget.spend(clause.len())?;
            let last = clause.iter().max_by_key(|&&lit| (prefix.level(lit.var()), lit));
            // The first move is read off a cube, so nothing may overrule it.
            let may_guard =
                |var| skip_blocked && prefix.is_existential(var) && prefix.level(var) > 0;
            match last {
                Some(&last) if may_guard(last.var()) => by_last.push((last, index)),
                _ => roots.push(index),
            }
        }
        by_last.sort_unstable();
        let mut cover = Cover {
            clauses,
            roots,
            first_guard: vec![0; 2 * prefix.len() + 1],
            innermost: prefix.innermost_level(),
            is_chosen: vec![false; 2 * prefix.len()],
            ..Cover::default()
        };
        for on_var in by_last.chunk_by(|a, b| a.0.var() == b.0.var()) {
            cover.find_guards(on_var, budget)?;
        }
        for index in 1..cover.first_guard.len() {
            cover.first_guard[index] += cover.first_guard[index - 1];
        }
        Ok(cover)
    }

    /// Sorts the clauses that end in one variable into guards and roots. All that end in the more
    /// frequent literal are guards.
    fn find_guards(&mut self, on_var: &[(Lit, u32)], budget: &Budget) -> Result<(), Stop> {
        let (positive, negative) = on_var.split_at(on_var.partition_point(|c| c.0.is_positive()));
        let (few, many) = if positive.len() <= negative.len() {
            (positive, negative)
        } else {
            (negative, positive)
        };
        for &(last, index) in on_var {
            let is_guard = last == many[0].0
                || few.len() * many.len() <= MAX_PAIRS && self.is_blocked(index, many, budget)?;
            if is_guard {
                self.guards.push(index);
                self.first_guard[last.index() + 1] += 1;
            } else {
                self.roots.push(index);
            }
        }
        Ok(())
    }

    fn is_blocked(&mut self, index: u32, by: &[(Lit, u32)], budget: &Budget) -> Result<bool, Stop> {
        let Cover { clauses, is_chosen: in_clause, .. } = self;
        let clause = clauses.get(index as usize);
        clause.iter().for_each(|lit| in_clause[lit.index()] = true);
        let mut steps = clause.len();
        let is_blocked = by.iter().all(|&(last, other)| {
            let other = clauses.get(other as usize);
            steps += other.len();
            other.iter().any(|&lit| lit != last && in_clause[(!lit).index()])
        });
        clause.iter().for_each(|lit| in_clause[lit.index()] = false);
        budget.spend(steps).map(|()| is_blocked)
    }

    fn guards_of(&self, lit: Lit) -> std::ops::Range<usize> {
        self.first_guard[lit.index()] as usize..self.first_guard[lit.index() + 1] as usize
    }

    /// Puts into `negated` the negation of a cube within the trail, which satisfies every clause.
    /// Returns the steps taken.
    pub(super) fn cube(&mut self, state: &Propagator, negated: &mut Vec<Lit>) -> usize {
        let Propagator { prefix, trail, .. } = state;
        let mut steps = 0;
        negated.clear();
        self.open[0].extend(self.roots.iter().rev());
        while let Some((stage, index)) = (0..3).find_map(|s| Some((s, self.open[s].pop()?))) {
            let clause = self.clauses.get(index as usize);
            steps += 2 + clause.len();
            if clause.iter().any(|lit| self.is_chosen[lit.index()]) {
                continue;
            }
            let cost = |lit: Lit| match prefix.is_existential(lit.var()) {
                true if self.guards_of(!lit).is_empty() => {
                    (0, self.innermost - prefix.level(lit.var()))
                }
                true => (1, trail.position(lit.var())),
                false => (2, trail.position(lit.var())),
            };
            let mut choices = 0;
            let (cost, lit) = (clause.iter().filter(|&&lit| trail.is_true(lit)))
                .inspect(|_| choices += 1)
                .map(|&lit| (cost(lit), lit))
                .min()
                .expect("the trail satisfies every clause");
            // A choice waits, since what has to be taken anyway may cover the clause.
            if stage == 0 && choices > 1 && cost != (0, 0) {
                self.open[cost.0.max(1)].push(index);
                continue;
            }
            self.is_chosen[lit.index()] = true;
            negated.push(!lit);
            let guards = self.guards_of(!lit);
            self.open[0].extend(&self.guards[guards]);
        }
        negated.iter().for_each(|&lit| self.is_chosen[(!lit).index()] = false);
        steps
    }

    pub(super) fn bytes(&self) -> usize {
        4 * self.clauses.lits().len() + 12 * self.clauses.len()
    }
}
