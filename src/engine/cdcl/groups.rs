//! A search that outlives its calls: groups of clauses that come and go, and assumptions.
//!
//! Each group has a *selector*, an outermost existential variable that is assumed true while the
//! group is on. Its negation is in each clause of the group, and so in each clause learned from one:
//! deleting removes exactly those (Lonsing and Egly, 2014). Cubes hold for any subset of the clauses
//! they were made for, so they survive when clauses go, but not when one comes. Assumptions are
//! never resolved on, so all that is learned under them holds without them.

use super::cover::Cover;
use super::schedule::Options;
use super::search::{Ending, Search};
use super::tidy;
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Level, Lit, Quantifier, Var};

struct Group {
    selector: Var,
    clauses: Clauses,
    is_on: bool,
    /// Where its clauses are among the cover's.
    covered: std::ops::Range<usize>,
}

pub(crate) struct Groups {
    search: Search,
    /// The clauses of no group.
    base: Clauses,
    groups: Vec<Group>,
    /// The selectors of deleted groups.
    spare: Vec<Var>,
    /// For each variable, whether every call assumes it.
    is_fixed: Vec<bool>,
}

impl Groups {
    pub(crate) fn new(budget: &Budget) -> Groups {
        Groups::with(Options::new(0, budget))
    }

    pub(super) fn with(options: Options) -> Groups {
        let (base, groups, spare, is_fixed) = Default::default();
        Groups { search: Search::new(options, None), base, groups, spare, is_fixed }
    }

    pub(crate) fn add_var(&mut self, level: Level) -> Var {
        self.is_fixed.push(false);
        self.search.add_var(level, false)
    }

    /// A variable that every call will assume, and that therefore counts as a constant.
    pub(crate) fn add_fixed_var(&mut self) -> Var {
        self.is_fixed.push(true);
        self.search.add_var(0, false)
    }

    /// Returns its selector.
    pub(crate) fn add_group(&mut self) -> Var {
        let selector = self.spare.pop().unwrap_or_else(|| self.add_fixed_var());
        self.groups.push(Group {
            selector,
            clauses: Clauses::default(),
            is_on: true,
            covered: 0..0,
        });
        selector
    }

    fn index_of(&self, selector: Var) -> usize {
        self.groups.iter().rposition(|group| group.selector == selector).expect("the group exists")
    }

    pub(crate) fn add_clause(
        &mut self,
        selector: Option<Var>,
        clause: &mut Vec<Lit>,
    ) -> Result<(), Stop> {
        if !tidy(clause, self.search.prefix(), |var| self.is_fixed[var.index()]) {
            return Ok(());
        }
        self.drop_cubes();
        let len = clause.len();
        clause.extend(selector.map(|selector| selector.lit(false)));
        self.search.add_axiom(Quantifier::Exists, clause, 0)?;
        let index = selector.map(|selector| self.index_of(selector));
        index
            .map_or(&mut self.base, |index| &mut self.groups[index].clauses)
            .push(clause[..len].iter().copied());
        Ok(())
    }

    fn drop_cubes(&mut self) {
        if self.search.cover.take().is_some() {
            self.search.remove(|owner, _| owner == Quantifier::Forall);
        }
    }

    pub(crate) fn switch(&mut self, selector: Var, is_on: bool) {
        let index = self.index_of(selector);
        match (std::mem::replace(&mut self.groups[index].is_on, is_on), &mut self.search.cover) {
            (false, _) if is_on => self.drop_cubes(),
            // A new cover could skip other blocked clauses than the cubes kept were made with.
            (true, Some(cover)) if !is_on => cover.drop_clauses(self.groups[index].covered.clone()),
            _ => {}
        }
    }

    pub(crate) fn delete(&mut self, selector: Var) {
        self.switch(selector, false);
        self.groups.remove(self.index_of(selector));
        self.search.remove(|_, lits| lits.contains(&selector.lit(false)));
        self.spare.push(selector);
    }

    /// `assumptions` are on distinct variables: all fixed ones, and others of the outermost block.
    pub(crate) fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<Ending, Stop> {
        if self.search.cover.is_none() {
            let mut clauses = self.base.clone();
            for group in self.groups.iter_mut().filter(|group| group.is_on) {
                group.covered = clauses.len()..clauses.len() + group.clauses.len();
                group.clauses.iter().for_each(|clause| clauses.push(clause.iter().copied()));
            }
            self.search.cover = Some(Cover::new(clauses, self.search.prefix(), true, budget)?);
        }
        let selectors = self.groups.iter().map(|group| group.selector.lit(group.is_on));
        let assumptions: Vec<Lit> = selectors.chain(assumptions.iter().copied()).collect();
        self.search.solve(&assumptions, budget)
    }
}
