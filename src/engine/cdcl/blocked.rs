//! Finds the clauses that ∃ can always satisfy, by blocked clause elimination that never gives up.
//!
//! Clauses are taken away one by one. A clause is taken as *blocked* on an existential literal `l` of
//! its innermost level if it clashes on another variable with each clause left that could be blocked on
//! `¬l`. When there is no such clause, some are taken as *roots*, which lets others be blocked.
//!
//! Invariant: ∃ satisfies all blocked clauses by going through them in reverse, level by level, and
//! making the literal of each falsified one true. The definitions of gates tend to end up blocked.

use std::collections::VecDeque;
use std::convert::identity;

use super::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit, Prefix};

/// For each clause the literal that it is blocked on, or `None` for a root.
pub(super) fn find(
    clauses: &Clauses,
    prefix: &Prefix,
    budget: &Budget,
) -> Result<Vec<Option<Lit>>, Stop> {
    let lits = 2 * prefix.len();
    let mut finder = Finder {
        clauses,
        prefix,
        budget,
        occurrences: vec![Vec::new(); lits],
        counts: vec![0; lits],
        is_left: vec![true; clauses.len()],
        blocked_on: vec![None; clauses.len()],
        clashes: vec![false; lits],
        queue: (0..lits).rev().map(Lit::from_index).collect(),
        is_queued: vec![true; lits],
    };
    for (index, clause) in (0..).zip(clauses.iter()) {
        budget.spend(2 * clause.len())?;
        for lit in candidates(clause, prefix) {
            finder.occurrences[lit.index()].push(index);
            finder.counts[lit.index()] += 1;
        }
    }
    // The first roots are the unit clauses, which often assert the output of a circuit, and then
    // the other constraints on gates. The rest are those of the last variable left: encoders tend
    // to number a gate after its inputs.
    finder.take_all_blocked()?;
    for (index, clause) in (0..).zip(clauses.iter()) {
        if clause.len() == 1 && finder.is_left[index as usize] {
            finder.take(index, None)?;
        }
    }
    finder.take_all_blocked()?;
    for index in finder.constraints_on_gates()? {
        if finder.is_left[index as usize] {
            finder.take(index, None)?;
            finder.take_all_blocked()?;
        }
    }
    for last in prefix.vars().rev() {
        finder.take_all_blocked()?;
        let rarer =
            std::cmp::min_by_key(last.lit(true), last.lit(false), |lit| finder.counts[lit.index()]);
        for (lit, blocked_on) in [(rarer, None), (!rarer, Some(!rarer))] {
            for index in finder.left_with(lit)? {
                finder.take(index, blocked_on)?;
            }
        }
    }
    Ok(finder.blocked_on)
}

/// The literals that `clause` could be blocked on. The first move is read off a cube, so nothing may
/// overrule the outermost level.
fn candidates(clause: &[Lit], prefix: &Prefix) -> impl Iterator<Item = Lit> {
    let innermost = clause.iter().map(|lit| prefix.level(lit.var())).max().unwrap_or(0);
    let can_block = innermost > 0 && Prefix::quantifier_at(innermost).goal();
    clause.iter().copied().filter(move |lit| can_block && prefix.level(lit.var()) == innermost)
}

struct Finder<'a> {
    clauses: &'a Clauses,
    prefix: &'a Prefix,
    budget: &'a Budget,
    /// The clauses that could be blocked on each literal, and how many of them are left.
    occurrences: Vec<Vec<u32>>,
    counts: Vec<usize>,
    is_left: Vec<bool>,
    blocked_on: Vec<Option<Lit>>,
    clashes: Vec<bool>,
    /// The literals whose negation has lost a clause since they were last tried.
    queue: VecDeque<Lit>,
    is_queued: Vec<bool>,
}

impl Finder<'_> {
    fn left_with(&mut self, lit: Lit) -> Result<Vec<u32>, Stop> {
        let occurrences = &mut self.occurrences[lit.index()];
        self.budget.spend(4 + occurrences.len())?;
        occurrences.retain(|&index| self.is_left[index as usize]);
        Ok(occurrences.clone())
    }

    fn take_all_blocked(&mut self) -> Result<(), Stop> {
        while let Some(lit) = self.queue.pop_front() {
            self.is_queued[lit.index()] = false;
            self.take_blocked(lit)?;
        }
        Ok(())
    }

    fn take_blocked(&mut self, lit: Lit) -> Result<(), Stop> {
        let blocked = self.clashing(lit, true)?;
        blocked.into_iter().try_for_each(|index| self.take(index, Some(lit)))
    }

    /// The clauses left with `lit` that clash on another variable with `all` clauses left with its
    /// negation, or else with at least one. None if there are too many to compare.
    fn clashing(&mut self, lit: Lit, all: bool) -> Result<Vec<u32>, Stop> {
        let count = self.counts[lit.index()];
        if count == 0
            || count.saturating_mul(self.counts[(!lit).index()])
                > tuning::BLOCKED_PAIRS.of(self.budget)
        {
            return self.budget.spend(1).map(|()| Vec::new());
        }
        let (mut found, partners) = (self.left_with(lit)?, self.left_with(!lit)?);
        let (Finder { clauses, clashes, .. }, mut steps) = (&mut *self, 0);
        found.retain(|&index| {
            let clause = clauses.get(index as usize);
            clause.iter().for_each(|&other| clashes[(!other).index()] = other != lit);
            steps += clause.len();
            let mut outcomes = partners.iter().map(|&partner| {
                let partner = clauses.get(partner as usize);
                steps += partner.len();
                partner.iter().any(|other| clashes[other.index()])
            });
            let is_found = if all { outcomes.all(identity) } else { outcomes.any(identity) };
            clause.iter().for_each(|&other| clashes[(!other).index()] = false);
            is_found
        });
        self.budget.spend(steps).map(|()| found)
    }

    /// The clauses left, last first, that are no part of a two-sided definition but constrain only
    /// variables that are. Two clauses look like parts of one if they clash twice.
    fn constraints_on_gates(&mut self) -> Result<Vec<u32>, Stop> {
        let mut defines = vec![false; self.clauses.len()];
        let mut is_involved = vec![false; self.prefix.len()];
        for lit in (0..self.counts.len()).map(Lit::from_index) {
            for index in self.clashing(lit, false)? {
                (defines[index as usize], is_involved[lit.var().index()]) = (true, true);
            }
        }
        let is_constraint = |&index: &u32| {
            let mut lits = candidates(self.clauses.get(index as usize), self.prefix);
            !defines[index as usize] && lits.all(|lit| is_involved[lit.var().index()])
        };
        Ok((0..self.clauses.len() as u32).rev().filter(is_constraint).collect())
    }

    fn take(&mut self, index: u32, blocked_on: Option<Lit>) -> Result<(), Stop> {
        let clause = self.clauses.get(index as usize);
        (self.is_left[index as usize], self.blocked_on[index as usize]) = (false, blocked_on);
        for lit in candidates(clause, self.prefix) {
            self.counts[lit.index()] -= 1;
            if !std::mem::replace(&mut self.is_queued[(!lit).index()], true) {
                self.queue.push_back(!lit);
            }
        }
        self.budget.spend(2 * clause.len())
    }
}
