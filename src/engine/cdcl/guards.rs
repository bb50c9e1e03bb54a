//! Finds the clauses that ∃ can always satisfy: a form of blocked clause elimination.
//!
//! Existential variables are peeled off one by one. The clauses left in which the variable is on
//! the innermost level become *guards* of its literals, provided that each guard of one literal
//! clashes on another variable with each guard of the other. Any that break this stay *roots*.
//!
//! Invariant: going through the variables in reverse, ∃ satisfies all guards by making a literal
//! true when nothing else satisfies one of its guards. The definitions of gates end up as guards,
//! also those that hold only under a condition.

use std::collections::VecDeque;

use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit, Prefix, Var};

/// The most pairs of clauses compared for one variable at a time.
const MAX_PAIRS: usize = 2000;

/// For each clause the literal that it guards, or `None` for a root.
pub(super) fn find(
    clauses: &Clauses,
    prefix: &Prefix,
    budget: &Budget,
) -> Result<Vec<Option<Lit>>, Stop> {
    let mut peeler = Peeler {
        clauses,
        prefix,
        budget,
        occurrences: vec![Vec::new(); 2 * prefix.len()],
        counts: vec![0; 2 * prefix.len()],
        is_left: vec![true; clauses.len()],
        guarded: vec![None; clauses.len()],
        marks: vec![false; 2 * prefix.len()],
        queue: prefix.vars().rev().collect(),
        is_queued: vec![true; prefix.len()],
    };
    for (index, clause) in (0..).zip(clauses.iter()) {
        budget.spend(2 * clause.len())?;
        for lit in candidates(clause, prefix) {
            peeler.occurrences[lit.index()].push(index);
            peeler.counts[lit.index()] += 1;
        }
    }
    // When every variable would leave a root behind, the last one has to: encoders tend to number
    // a gate after its inputs.
    for last in prefix.vars().rev() {
        while let Some(var) = peeler.queue.pop_front() {
            peeler.is_queued[var.index()] = false;
            peeler.peel(var, false)?;
        }
        peeler.peel(last, true)?;
    }
    Ok(peeler.guarded)
}

/// The literals that `clause` could guard. The first move is read off a cube, so nothing may
/// overrule the outermost level.
fn candidates(clause: &[Lit], prefix: &Prefix) -> impl Iterator<Item = Lit> {
    let innermost = clause.iter().map(|lit| prefix.level(lit.var())).max().unwrap_or(0);
    let can_guard = clause.len() > 1 && innermost > 0 && Prefix::quantifier_at(innermost).goal();
    clause.iter().copied().filter(move |lit| can_guard && prefix.level(lit.var()) == innermost)
}

struct Peeler<'a> {
    clauses: &'a Clauses,
    prefix: &'a Prefix,
    budget: &'a Budget,
    /// The clauses that could guard each literal, and how many of them are left.
    occurrences: Vec<Vec<u32>>,
    counts: Vec<usize>,
    is_left: Vec<bool>,
    guarded: Vec<Option<Lit>>,
    marks: Vec<bool>,
    /// The variables that have lost a clause since they were last tried.
    queue: VecDeque<Var>,
    is_queued: Vec<bool>,
}

impl Peeler<'_> {
    /// Peels `var` off if that leaves no root behind, or if it is `forced`.
    fn peel(&mut self, var: Var, forced: bool) -> Result<(), Stop> {
        self.budget.spend(4)?;
        let mut sides = [var.lit(true), var.lit(false)];
        sides.sort_by_key(|lit| self.counts[lit.index()]);
        let [rare, common] = sides.map(|lit| self.counts[lit.index()]);
        let is_large = rare.saturating_mul(common) > MAX_PAIRS;
        if common == 0 || is_large && !forced {
            return Ok(());
        }
        for lit in sides {
            self.budget.spend(self.occurrences[lit.index()].len())?;
            self.occurrences[lit.index()].retain(|&index| self.is_left[index as usize]);
        }
        let mut roots = match is_large {
            true => self.occurrences[sides[0].index()].clone(),
            false => self.unblocked(sides[0], if forced { usize::MAX } else { 1 })?,
        };
        if !roots.is_empty() && !forced {
            return Ok(());
        }
        if roots.len() > 1 && !is_large {
            let others = self.unblocked(sides[1], roots.len())?;
            roots = std::cmp::min_by_key(roots, others, Vec::len);
        }
        for lit in sides {
            for index in std::mem::take(&mut self.occurrences[lit.index()]) {
                self.take(index as usize, lit)?;
            }
        }
        roots.into_iter().for_each(|index| self.guarded[index as usize] = None);
        Ok(())
    }

    /// At most `limit` of the clauses of `lit` whose resolvent with one of `!lit` is no tautology.
    fn unblocked(&mut self, lit: Lit, limit: usize) -> Result<Vec<u32>, Stop> {
        let Peeler { clauses, occurrences, marks, .. } = self;
        let mut unblocked = Vec::new();
        for &index in &occurrences[lit.index()] {
            let clause = clauses.get(index as usize);
            clause.iter().for_each(|&other| marks[(!other).index()] = other != lit);
            let mut steps = clause.len();
            let is_blocked = occurrences[(!lit).index()].iter().all(|&partner| {
                let partner = clauses.get(partner as usize);
                steps += partner.len();
                partner.iter().any(|other| marks[other.index()])
            });
            clause.iter().for_each(|&other| marks[(!other).index()] = false);
            self.budget.spend(steps)?;
            unblocked.extend((!is_blocked).then_some(index));
            if unblocked.len() == limit {
                break;
            }
        }
        Ok(unblocked)
    }

    fn take(&mut self, index: usize, guarded: Lit) -> Result<(), Stop> {
        let clause = self.clauses.get(index);
        (self.is_left[index], self.guarded[index]) = (false, Some(guarded));
        for lit in candidates(clause, self.prefix) {
            self.counts[lit.index()] -= 1;
            if !std::mem::replace(&mut self.is_queued[lit.var().index()], true) {
                self.queue.push_back(lit.var());
            }
        }
        self.budget.spend(2 * clause.len())
    }
}
