//! Local search, as in WalkSAT (Selman, Kautz and Cohen, 1994), for as long as it gains ground quickly.
//!
//! On large and loosely constrained clauses its time grows with their size, while a search with learning
//! undoes and redoes ever longer trails. It only ever finds models.
//!
//! Invariant: `true_lits` counts the true literals of each clause, and every clause without one is listed.

use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit, Var};

/// A round has so many flips for each false clause, and so many more.
const FLIPS_PER_CLAUSE: usize = 4;
const BASE_FLIPS: usize = 1000;
/// A round has to leave at most this percentage of the false clauses.
const LEFT_PERCENT: usize = 60;
/// The percentage of flips that are made at random, where each would falsify another clause.
const NOISE_PERCENT: u32 = 30;

struct Walk<'a> {
    clauses: &'a Clauses,
    values: Vec<bool>,
    /// Those of literal `l` are `occurrences[starts[l]..starts[l + 1]]`. A variable that stays has none.
    occurrences: Vec<u32>,
    starts: Vec<u32>,
    true_lits: Vec<u32>,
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
    let counts = Vec::from_iter((0..vars).map(|var| counts(Var::new(var))));
    let own = |id: usize| clauses.get(id).iter().filter(|lit| counts[lit.var().index()]);
    let (mut starts, mut forced) = (vec![0u32; 2 * vars + 1], Vec::<Lit>::new());
    for id in 0..clauses.len() {
        budget.spend(2 * clauses.get(id).len())?;
        match own(id).inspect(|lit| starts[lit.index()] += 1).count() {
            0 => return Ok(None),
            1 => forced.extend(own(id)),
            _ => {}
        }
    }
    let uses = |var: usize, sign: bool| starts[Var::new(var).lit(sign).index()];
    let mut values = Vec::from_iter((0..vars).map(|var| uses(var, true) > uses(var, false)));
    let mut may_flip = counts.clone();
    for lit in forced {
        (values[lit.var().index()], may_flip[lit.var().index()]) = (lit.is_positive(), false);
        starts[lit.index()] = 0;
        starts[(!lit).index()] = 0;
    }

    (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
    let (mut occurrences, mut true_lits) = (vec![0; starts[2 * vars] as usize], Vec::new());
    for id in 0..clauses.len() {
        budget.spend(3 * clauses.get(id).len())?;
        true_lits.push(
            own(id).filter(|lit| values[lit.var().index()] == lit.is_positive()).count() as u32,
        );
        for lit in own(id).filter(|lit| may_flip[lit.var().index()]) {
            starts[lit.index()] -= 1;
            occurrences[starts[lit.index()] as usize] = id as u32;
        }
    }
    let listed = Vec::from_iter((0..).zip(&true_lits).filter(|it| *it.1 == 0).map(|it| it.0));
    let false_clauses = listed.len();
    let mut walk = Walk { clauses, values, occurrences, starts, true_lits, listed, false_clauses };
    let mut rng = fastrand::Rng::with_seed(seed);
    loop {
        let before = walk.false_clauses;
        for _ in 0..FLIPS_PER_CLAUSE * before + BASE_FLIPS {
            if walk.false_clauses == 0 {
                return Ok(Some(walk.values));
            }
            let Some(steps) = walk.mend_one(&mut rng) else { return Ok(None) };
            budget.spend(steps)?;
        }
        if 100 * walk.false_clauses > LEFT_PERCENT * before {
            return Ok(None);
        }
    }
}

impl Walk<'_> {
    fn with(&self, lit: Lit) -> &[u32] {
        &self.occurrences[self.starts[lit.index()] as usize..self.starts[lit.index() + 1] as usize]
    }

    /// Makes a false clause true, and returns the steps taken. `None` if no flip can do that.
    fn mend_one(&mut self, rng: &mut fastrand::Rng) -> Option<usize> {
        let id = loop {
            let id = self.listed.swap_remove(rng.usize(..self.listed.len())) as usize;
            if self.true_lits[id] == 0 {
                break id;
            }
        };
        let candidates =
            || self.clauses.get(id).iter().copied().filter(|&lit| !self.with(lit).is_empty());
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
}
