//! Local search, as in WalkSAT (Selman, Kautz and Cohen, 1994), for as long as it gains ground quickly.
//!
//! On large and loosely constrained clauses its time grows with their size, while a search with learning
//! undoes and redoes ever longer trails. It only ever finds models.
//!
//! Invariant: `true_lits` counts the true literals of each clause, and every clause without one is listed.

use std::hint::black_box;

use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit, Var};

/// A round has so many flips for each false clause, and so many more.
const FLIPS_PER_CLAUSE: usize = 4;
const BASE_FLIPS: usize = 1000;
/// A round has to leave at most this percentage of the false clauses.
const LEFT_PERCENT: usize = 60;
/// The percentage of flips that are made at random, where each would falsify another clause.
const NOISE_PERCENT: u32 = 30;
/// So many false clauses are taken at a time, so that their cache misses overlap.
const BATCH: usize = 32;
/// Only so many literals of a clause count, so that a byte holds how many are true.
const MOST_LITS: usize = u8::MAX as usize;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// Its literals make no clause true.
    Ignored,
    /// A unit clause gives its value.
    Forced,
    Free,
}

struct Walk<'a> {
    clauses: &'a Clauses,
    values: Vec<bool>,
    /// Those of literal `l` are `occurrences[starts[l]..starts[l + 1]]`. A variable that stays has none.
    occurrences: Vec<u32>,
    starts: Vec<u32>,
    true_lits: Vec<u8>,
    /// The false clauses, and some that have become true.
    listed: Vec<u32>,
    false_clauses: usize,
}

/// Values for the `vars` variables under which each clause has a true literal that `counts`.
pub(crate) fn model(
    clauses: &Clauses,
    vars: usize,
    counts: impl Fn(Var) -> bool,
    seed: u64,
    budget: &Budget,
) -> Result<Option<Vec<bool>>, Stop> {
    let role = |var| if counts(Var::new(var)) { Role::Free } else { Role::Ignored };
    let Some(mut walk) = Walk::new(clauses, (0..vars).map(role).collect(), budget)? else {
        return Ok(None);
    };
    let mut rng = fastrand::Rng::with_seed(seed);
    while walk.false_clauses > 0 {
        let before = walk.false_clauses;
        let mut flips = FLIPS_PER_CLAUSE * before + BASE_FLIPS;
        while flips > 0 && walk.false_clauses > 0 {
            for id in walk.take_batch(&mut rng) {
                if walk.true_lits[id as usize] == 0 {
                    let Some(steps) = walk.mend(id, &mut rng) else { return Ok(None) };
                    budget.spend(steps)?;
                    flips = flips.saturating_sub(1);
                }
            }
        }
        if 100 * walk.false_clauses > LEFT_PERCENT * before {
            return Ok(None);
        }
    }
    Ok(Some(walk.values))
}

fn first_lits(clauses: &Clauses, id: usize) -> &[Lit] {
    let clause = clauses.get(id);
    &clause[..clause.len().min(MOST_LITS)]
}

impl<'a> Walk<'a> {
    /// Each variable starts with its more frequent sign. `None` if no literal of some clause counts.
    fn new(
        clauses: &'a Clauses,
        mut roles: Vec<Role>,
        budget: &Budget,
    ) -> Result<Option<Walk<'a>>, Stop> {
        let (vars, mut forced) = (roles.len(), Vec::<Lit>::new());
        let mut starts = vec![0u32; 2 * vars + 1];
        for clause in (0..clauses.len()).map(|id| first_lits(clauses, id)) {
            budget.spend(2 * clause.len())?;
            clause.iter().for_each(|lit| starts[lit.index()] += 1);
            let mut own = clause.iter().filter(|lit| roles[lit.var().index()] != Role::Ignored);
            match (own.next(), own.next()) {
                (None, _) => return Ok(None),
                (Some(&unit), None) => forced.push(unit),
                _ => {}
            }
        }
        let uses = |var: usize, sign: bool| starts[Var::new(var).lit(sign).index()];
        let mut values = Vec::from_iter((0..vars).map(|var| uses(var, true) > uses(var, false)));
        for lit in forced {
            let var = lit.var().index();
            (values[var], roles[var]) = (lit.is_positive(), Role::Forced);
        }
        let mut end = 0;
        for (start, role) in starts.iter_mut().zip(roles.iter().flat_map(|it| [it, it])) {
            end += if *role == Role::Free { *start } else { 0 };
            *start = end;
        }
        starts[2 * vars] = end;

        let mut true_lits = Vec::with_capacity(clauses.len());
        let holds = |lit: &&Lit| {
            let var = lit.var().index();
            (roles[var] != Role::Ignored) & (values[var] == lit.is_positive())
        };
        let (mut occurrences, mut pending) = (vec![0; end as usize], Vec::new());
        for id in 0..clauses.len() {
            let clause = first_lits(clauses, id);
            budget.spend(3 * clause.len())?;
            true_lits.push(clause.iter().filter(holds).count() as u8);
            let free = clause.iter().filter(|lit| roles[lit.var().index()] == Role::Free);
            pending.extend(free.map(|lit| (lit.index() as u32, id as u32)));
            // Tight loops over many literals let their cache misses overlap.
            if id % 1024 == 1023 || id + 1 == clauses.len() {
                for (place, _) in &mut pending {
                    starts[*place as usize] -= 1;
                    *place = starts[*place as usize];
                }
                pending.drain(..).for_each(|(place, id)| occurrences[place as usize] = id);
            }
        }
        let listed = Vec::from_iter((0..).zip(&true_lits).filter(|it| *it.1 == 0).map(|it| it.0));
        let false_clauses = listed.len();
        Ok(Some(Walk { clauses, values, occurrences, starts, true_lits, listed, false_clauses }))
    }

    fn with(&self, lit: Lit) -> &[u32] {
        &self.occurrences[self.starts[lit.index()] as usize..self.starts[lit.index() + 1] as usize]
    }

    /// Takes some listed clauses, and reads what mending them will, one step of the way at a time.
    fn take_batch(&mut self, rng: &mut fastrand::Rng) -> Vec<u32> {
        let size = self.listed.len().div_ceil(BATCH).min(BATCH);
        let batch = Vec::from_iter(
            (0..size).map(|_| self.listed.swap_remove(rng.usize(..self.listed.len()))),
        );
        let clauses = Vec::from_iter(batch.iter().map(|&id| first_lits(self.clauses, id as usize)));
        black_box(clauses.iter().map(|clause| clause[0].index()).sum::<usize>());
        let lists =
            Vec::from_iter(clauses.iter().flat_map(|it| it.iter().map(|&it| self.with(!it))));
        let (firsts, ids) =
            (lists.iter().flat_map(|it| it.first()), lists.iter().flat_map(|it| *it));
        black_box(firsts.max());
        black_box(ids.map(|&id| self.true_lits[id as usize]).max());
        batch
    }

    /// Makes a false clause true, and returns the steps taken. `None` if no flip can do that.
    fn mend(&mut self, id: u32, rng: &mut fastrand::Rng) -> Option<usize> {
        let clause = first_lits(self.clauses, id as usize);
        let candidates = || clause.iter().copied().filter(|&lit| !self.with(lit).is_empty());
        let breaks = |lit: Lit| {
            self.with(!lit).iter().filter(|&&id| self.true_lits[id as usize] == 1).count()
        };
        let (least, _, mut lit) = candidates().map(|lit| (breaks(lit), rng.u32(..), lit)).min()?;
        if least > 0 && rng.u32(..100) < NOISE_PERCENT {
            lit = candidates().nth(rng.usize(..candidates().count()))?;
        }
        let steps =
            candidates().map(|lit| 4 + self.with(!lit).len()).sum::<usize>() + self.with(lit).len();
        self.values[lit.var().index()] = lit.is_positive();
        for at in self.starts[lit.index()]..self.starts[lit.index() + 1] {
            let true_lits = &mut self.true_lits[self.occurrences[at as usize] as usize];
            self.false_clauses -= usize::from(*true_lits == 0);
            *true_lits += 1;
        }
        for at in self.starts[(!lit).index()]..self.starts[(!lit).index() + 1] {
            let other = self.occurrences[at as usize];
            self.true_lits[other as usize] -= 1;
            if self.true_lits[other as usize] == 0 {
                self.false_clauses += 1;
                self.listed.push(other);
            }
        }
        Some(steps)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, random};

    #[test]
    fn a_model_needs_no_universal_literal() {
        let (budget, mut found, mut missed) = (Budget::unlimited(), 0, 0);
        for_seeds(3000, |rng| {
            let cnf = random::cnf(rng, 12);
            let counts = |var| cnf.prefix.is_existential(var);
            match model(&cnf.clauses, cnf.prefix.len(), counts, rng.u64(..), &budget).unwrap() {
                Some(values) => {
                    let holds = |lit: &Lit| {
                        counts(lit.var()) && values[lit.var().index()] == lit.is_positive()
                    };
                    assert!(cnf.clauses.iter().all(|clause| clause.iter().any(holds)));
                    found += 1;
                }
                None => missed += 1,
            }
        });
        assert!(found > 300 && missed > 300, "{found} {missed}");
    }

    #[test]
    fn a_clause_may_have_more_true_literals_than_a_byte_counts() {
        let (lits, mut clauses) = ((0..600).map(|var| Var::new(var).lit(true)), Clauses::default());
        (0..3).for_each(|_| clauses.push(lits.clone()));
        lits.clone().zip(lits.skip(1)).for_each(|(a, b)| clauses.push([!a, !b]));
        let values = model(&clauses, 600, |_| true, 1, &Budget::unlimited()).unwrap().unwrap();
        let holds = |lit: &Lit| values[lit.var().index()] == lit.is_positive();
        assert!(clauses.iter().all(|clause| clause.iter().any(holds)));
    }
}
