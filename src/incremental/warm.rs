//! A `cdcl` search that follows the store from call to call, and keeps what it has learned.
//!
//! Search may assume only outermost variables: reduction drops an inner universal literal as if ∀
//! could still choose it. So a search for deeper assumptions has their variables *fixed* in front of
//! all others, and serves only calls that assume exactly those.
//!
//! Invariant: within an epoch the store only appends variables and clauses, so the search holds an
//! initial part of each list, and a count says where to go on.

use rustc_hash::{FxHashMap, FxHashSet};

use super::store::{Group, Store};
use super::verdict::Finding;
use crate::engine::cdcl::Groups;
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Level, Lit, Var};

/// How far a group has been handed to the search.
#[derive(Clone, Copy)]
struct Loaded {
    selector: Var,
    clauses: usize,
    is_on: bool,
}

pub(super) struct Warm {
    search: Groups,
    epoch: u64,
    /// Sorted.
    fixed: Vec<Var>,
    levels: Vec<Option<Level>>,
    /// The search's variable for each of the store's, and the other way round.
    own: Vec<Var>,
    stored: FxHashMap<Var, Var>,
    base: usize,
    groups: FxHashMap<Group, Loaded>,
}

impl Warm {
    pub(super) fn new(search: Groups, store: &Store, fixed: Vec<Var>) -> Warm {
        debug_assert!(fixed.is_sorted(), "it is searched, and compared with later calls'");
        let (levels, own, stored, groups) = Default::default();
        Warm { search, epoch: store.epoch, fixed, levels, own, stored, base: 0, groups }
    }

    /// Whether it can follow `store`, with these variables fixed.
    pub(super) fn serves(&self, store: &Store, fixed: &[Var]) -> bool {
        let is_kept = |(old, new): (&Option<Level>, Option<Level>)| old.is_none() || *old == new;
        self.epoch == store.epoch
            && self.fixed == fixed
            && self.levels.iter().zip(store.levels(fixed)).all(is_kept)
    }

    /// After a stop it goes on where it was.
    pub(super) fn solve(
        &mut self,
        store: &Store,
        assumptions: &[Lit],
        budget: &Budget,
    ) -> Result<Finding, Stop> {
        debug_assert!(
            self.fixed.iter().all(|&var| assumptions.iter().any(|lit| lit.var() == var)),
            "a fixed variable is outside the prefix, so only an assumption can give it a value"
        );
        self.follow(store, budget)?;
        let assumed: Vec<Lit> = assumptions.iter().map(|&lit| self.own_lit(lit)).collect();
        let ending = self.search.solve(&assumed, budget)?;
        let stored = |lit: &Lit| Some(self.stored.get(&lit.var())?.lit(lit.is_positive()));
        let played: FxHashSet<Lit> = ending.lits.iter().filter_map(stored).collect();
        let selected: FxHashSet<Lit> = ending.lits.into_iter().collect();
        let is_needed = |group: &Group| selected.contains(&self.groups[group].selector.lit(true));
        let groups = store.groups.keys().copied().filter(is_needed).collect();
        Ok(Finding { value: ending.value, used: played.clone(), played, groups })
    }

    fn own_lit(&self, lit: Lit) -> Lit {
        self.own[lit.var().index()].lit(lit.is_positive())
    }

    fn follow(&mut self, store: &Store, budget: &Budget) -> Result<(), Stop> {
        debug_assert!(self.serves(store, &self.fixed), "no variable has changed its level");
        self.levels = store.levels(&self.fixed);
        for (index, variable) in store.variables.iter().enumerate().skip(self.own.len()) {
            budget.spend(16)?;
            let own = match self.fixed.binary_search(&Var::new(index)) {
                Ok(_) => self.search.add_fixed_var(),
                Err(_) => {
                    self.search.add_var(self.levels[variable.depth].expect("its block has it"))
                }
            };
            self.own.push(own);
            self.stored.insert(own, Var::new(index));
        }
        let gone = self.groups.extract_if(|group, _| !store.groups.contains_key(group));
        // In a fixed order, so that the same calls make the same search.
        let mut selectors: Vec<Var> = gone.map(|(_, loaded)| loaded.selector).collect();
        selectors.sort_unstable();
        selectors.into_iter().for_each(|selector| self.search.delete(selector));
        let mut loaded = self.base;
        let result = self.load(None, &store.base, &mut loaded, budget);
        self.base = loaded;
        result?;
        for (&group, members) in &store.groups {
            let new = || Loaded { selector: self.search.add_group(), clauses: 0, is_on: true };
            let mut loaded = *self.groups.entry(group).or_insert_with(new);
            if std::mem::replace(&mut loaded.is_on, members.is_on) != members.is_on {
                self.search.switch(loaded.selector, members.is_on);
            }
            let result =
                self.load(Some(loaded.selector), &members.clauses, &mut loaded.clauses, budget);
            self.groups.insert(group, loaded);
            result?;
        }
        debug_assert_eq!(self.own.len(), store.variables.len(), "the search has every variable");
        debug_assert_eq!(self.groups.len(), store.groups.len(), "and every group, and no other");
        Ok(())
    }

    fn load(
        &mut self,
        selector: Option<Var>,
        clauses: &Clauses,
        loaded: &mut usize,
        budget: &Budget,
    ) -> Result<(), Stop> {
        debug_assert!(*loaded <= clauses.len(), "clauses go only with their whole group");
        let mut lits = Vec::new();
        while *loaded < clauses.len() {
            budget.spend(8 + 4 * clauses.get(*loaded).len())?;
            lits.clear();
            lits.extend(clauses.get(*loaded).iter().map(|&lit| self.own_lit(lit)));
            self.search.add_clause(selector, &mut lits)?;
            *loaded += 1;
        }
        Ok(())
    }
}
