//! The formula as it stands: blocks, and groups of clauses, under the caller's numbers.
//!
//! Invariant: every variable that a clause has is in exactly one block. One that only a clause or an
//! assumption has brought in is in the *free block*, which is existential, and first or the last of
//! the caller's. After those come the auxiliary blocks of `formulas`, which alternate from ∃.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::api::{Error, Free};
use crate::logic::{Block, Clauses, Cnf, Level, Lit, Prefix, Quantifier, Var};

/// A group of clauses of one [`IncrementalSolver`](crate::IncrementalSolver), which can be switched
/// off, on, and deleted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Group(pub(super) u64);

#[derive(Clone, Debug)]
pub(super) struct Members {
    pub(super) clauses: Clauses,
    pub(super) is_on: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    pub(super) number: i32,
    /// The index of its block.
    pub(super) depth: usize,
    /// Whether only a clause or an assumption has brought it in.
    pub(super) is_free: bool,
}

#[derive(Clone, Default, Debug)]
pub(super) struct Store {
    /// A block may be empty, and neighbours may have one quantifier.
    pub(super) blocks: Vec<Block>,
    pub(super) variables: Vec<Variable>,
    pub(super) by_number: FxHashMap<i32, Var>,
    /// The clauses that stay for good.
    pub(super) base: Clauses,
    pub(super) groups: IndexMap<Group, Members, FxBuildHasher>,
    /// Where a variable of no block goes. With `None` it is a mistake.
    pub(super) free: Option<Free>,
    /// How many of the last blocks are auxiliary.
    auxiliary_blocks: usize,
    /// How many numbers from the top have been considered for auxiliary variables.
    auxiliary_numbers: i32,
    /// Counts the changes to the prefix after which nothing learned can be trusted.
    pub(super) epoch: u64,
}

pub(super) fn mistake<T>(cause: String) -> Result<T, Error> {
    Err(Error::Argument(cause))
}

impl Store {
    pub(super) fn with_free(free: Free) -> Store {
        let empty = Block { quantifier: Quantifier::Exists, vars: Vec::new() };
        // Block 0 is there in both cases, so that the caller's blocks get the same numbers.
        let blocks = vec![empty; if free == Free::Innermost { 2 } else { 1 }];
        Store { blocks, free: Some(free), ..Store::default() }
    }

    pub(super) fn free_block(&self) -> Option<usize> {
        self.free.map(|free| match free {
            Free::Outermost => 0,
            Free::Innermost => self.own_blocks() - 1,
        })
    }

    /// How many blocks are not auxiliary.
    fn own_blocks(&self) -> usize {
        self.blocks.len() - self.auxiliary_blocks
    }

    pub(super) fn is_auxiliary(&self, var: Var) -> bool {
        self.variables[var.index()].depth >= self.own_blocks()
    }

    /// A new variable in the auxiliary block for `level`.
    pub(super) fn auxiliary(&mut self, level: Level) -> Var {
        while self.auxiliary_blocks <= level as usize {
            let quantifier = Prefix::quantifier_at(self.auxiliary_blocks as Level);
            self.blocks.push(Block { quantifier, vars: Vec::new() });
            self.auxiliary_blocks += 1;
        }
        while self.by_number.contains_key(&(i32::MAX - self.auxiliary_numbers)) {
            self.auxiliary_numbers += 1;
        }
        let (number, depth) =
            (i32::MAX - self.auxiliary_numbers, self.own_blocks() + level as usize);
        self.add_variable(Variable { number, depth, is_free: false })
    }

    /// How many of those the caller can put variables in: all but a free block that is last.
    pub(super) fn declared_blocks(&self) -> usize {
        self.own_blocks() - usize::from(self.free == Some(Free::Innermost))
    }

    /// Takes a pass over the variables, and so does nothing in a release build.
    pub(super) fn assert_invariants(&self) {
        if !cfg!(debug_assertions) {
            return;
        }
        let mut is_listed = vec![false; self.variables.len()];
        for (depth, block) in self.blocks.iter().enumerate() {
            for &var in &block.vars {
                let Variable { number, depth: own_depth, is_free } = self.variables[var.index()];
                assert!(!is_listed[var.index()], "variable {number} is in one block only");
                is_listed[var.index()] = true;
                assert_eq!(own_depth, depth, "variable {number} moves with its block");
                assert_eq!(self.by_number[&number], var, "a number means one variable");
                if is_free {
                    assert_eq!(Some(depth), self.free_block(), "free variables stay together");
                    assert!(block.quantifier.goal(), "free variables are existential");
                } else if !self.is_auxiliary(var) {
                    assert!(depth < self.declared_blocks(), "no bound variable drifts inwards");
                }
            }
        }
        assert!(is_listed.iter().all(|&is_listed| is_listed), "every variable is in a block");
    }

    pub(super) fn quantifier(&self, var: Var) -> Quantifier {
        self.blocks[self.variables[var.index()].depth].quantifier
    }

    pub(super) fn number(&self, lit: Lit) -> i32 {
        self.variables[lit.var().index()].number * if lit.is_positive() { 1 } else { -1 }
    }

    /// Checks that `numbers` can all be quantified.
    pub(super) fn fresh(&self, numbers: impl IntoIterator<Item = i32>) -> Result<Vec<i32>, Error> {
        let mut seen = FxHashSet::default();
        let is_bound = |number| {
            self.by_number.get(&number).is_some_and(|var| !self.variables[var.index()].is_free)
        };
        let check = |number: i32| match number {
            ..=0 => mistake(format!("{number} is no variable: they count from 1")),
            _ if is_bound(number) || !seen.insert(number) => {
                mistake(format!("variable {number} is quantified twice"))
            }
            _ => Ok(number),
        };
        numbers.into_iter().map(check).collect()
    }

    pub(super) fn insert_block(&mut self, depth: usize, quantifier: Quantifier) {
        debug_assert!(depth <= self.declared_blocks(), "a free block that is last stays last");
        // An empty free block that moves inwards takes nothing along that a search has seen.
        let moved = &self.blocks[depth..];
        if depth < self.declared_blocks() || moved.iter().any(|block| !block.vars.is_empty()) {
            self.variables.iter_mut().filter(|v| v.depth >= depth).for_each(|v| v.depth += 1);
            self.epoch += 1;
        }
        self.blocks.insert(depth, Block { quantifier, vars: Vec::new() });
    }

    /// `numbers` are [`Store::fresh`].
    pub(super) fn bind(&mut self, depth: usize, numbers: &[i32]) {
        let (mut moved, free_block) = (FxHashSet::default(), self.free_block());
        for &number in numbers {
            let Some(&var) = self.by_number.get(&number) else {
                self.add_variable(Variable { number, depth, is_free: false });
                continue;
            };
            debug_assert!(self.variables[var.index()].is_free, "only a free variable is rebound");
            self.variables[var.index()] = Variable { number, depth, is_free: false };
            if Some(depth) != free_block {
                moved.insert(var);
                self.blocks[depth].vars.push(var);
            }
        }
        // What was learned took these variables to be existential, and bound elsewhere.
        if let Some(free_block) = free_block.filter(|_| !moved.is_empty()) {
            self.blocks[free_block].vars.retain(|var| !moved.contains(var));
            self.epoch += 1;
        }
    }

    fn add_variable(&mut self, variable: Variable) -> Var {
        let var = Var::new(self.variables.len());
        self.variables.push(variable);
        self.by_number.insert(variable.number, var);
        self.blocks[variable.depth].vars.push(var);
        var
    }

    /// Fails where [`Store::lit`] would.
    pub(super) fn check(&self, number: i32) -> Result<(), Error> {
        match number {
            0 | i32::MIN => mistake(format!("{number} is no literal")),
            _ if self.by_number.get(&number.abs()).is_some_and(|&var| self.is_auxiliary(var)) => {
                mistake(format!("variable {} is an auxiliary one of a formula", number.abs()))
            }
            _ if self.free.is_some() || self.by_number.contains_key(&number.abs()) => Ok(()),
            _ => mistake(format!("variable {} is in no block", number.abs())),
        }
    }

    /// `number` has passed [`Store::check`].
    pub(super) fn lit(&mut self, number: i32) -> Lit {
        let var = self.by_number.get(&number.abs()).copied().unwrap_or_else(|| {
            let depth = self.free_block().expect("else the check refuses a new variable");
            self.add_variable(Variable { number: number.abs(), depth, is_free: true })
        });
        var.lit(number > 0)
    }

    pub(super) fn members(&mut self, group: Group) -> Result<&mut Members, Error> {
        let unknown = || Error::Argument("the group was deleted, or is another solver's".into());
        self.groups.get_mut(&group).ok_or_else(unknown)
    }

    pub(super) fn clauses_of(&mut self, group: Option<Group>) -> Result<&mut Clauses, Error> {
        match group {
            Some(group) => Ok(&mut self.members(group)?.clauses),
            None => Ok(&mut self.base),
        }
    }

    pub(super) fn active_clauses(&self) -> impl Iterator<Item = &[Lit]> {
        let on = self.groups.values().filter(|members| members.is_on);
        self.base.iter().chain(on.flat_map(|members| members.clauses.iter()))
    }

    /// The level of each block when the variables `fixed` are constants. A block that has no others
    /// gets none, and so does not keep its neighbours apart.
    pub(super) fn levels(&self, fixed: &[Var]) -> Vec<Option<Level>> {
        let mut left: Vec<usize> = self.blocks.iter().map(|block| block.vars.len()).collect();
        fixed.iter().for_each(|var| left[self.variables[var.index()].depth] -= 1);
        let mut level = 0;
        let next = |(block, left): (&Block, usize)| {
            (left > 0).then(|| {
                level = Prefix::level_for(block.quantifier, level);
                level
            })
        };
        self.blocks.iter().zip(left).map(next).collect()
    }

    /// The clauses that are on. The variables `fixed` are put innermost, out of the way.
    pub(super) fn cnf(&self, fixed: &[Var]) -> Cnf {
        let by_depth = self.levels(fixed);
        let innermost = by_depth.iter().flatten().last().map_or(0, |&level| level + 2);
        let level = |variable: &Variable| {
            by_depth.get(variable.depth).copied().flatten().unwrap_or(innermost)
        };
        let mut levels: Vec<Level> = self.variables.iter().map(level).collect();
        fixed.iter().for_each(|var| levels[var.index()] = innermost);
        let mut clauses = Clauses::default();
        self.active_clauses().for_each(|clause| clauses.push(clause.iter().copied()));
        Cnf { prefix: Prefix::from_levels(levels), clauses }
    }

    /// Drops the variables that no clause has, and the blocks that are then empty.
    pub(super) fn remove_unused(&mut self) {
        let mut is_used = vec![false; self.variables.len()];
        let all = self.groups.values().map(|members| &members.clauses).chain([&self.base]);
        all.flat_map(Clauses::lits).for_each(|lit| is_used[lit.var().index()] = true);
        let mut kept = Store { free: self.free, epoch: self.epoch + 1, ..Store::default() };
        let mut renamed = vec![Var::new(0); is_used.len()];
        for (depth, Block { quantifier, vars }) in self.blocks.iter().enumerate() {
            let used = || vars.iter().filter(|var| is_used[var.index()]);
            let always_stays = self.free_block().is_some_and(|free| depth == 0 || depth == free);
            let is_auxiliary = depth >= self.own_blocks();
            kept.auxiliary_blocks += usize::from(is_auxiliary);
            if used().next().is_some() || always_stays || is_auxiliary {
                kept.blocks.push(Block { quantifier: *quantifier, vars: Vec::new() });
            }
            for var in used() {
                renamed[var.index()] = kept.add_variable(Variable {
                    depth: kept.blocks.len() - 1,
                    ..self.variables[var.index()]
                });
            }
        }
        let rename = |clauses: &Clauses| {
            let mut copy = Clauses::default();
            clauses.iter().for_each(|lits| {
                copy.push(lits.iter().map(|l| renamed[l.var().index()].lit(l.is_positive())))
            });
            copy
        };
        kept.base = rename(&self.base);
        kept.groups = (self.groups.iter())
            .map(|(&group, old)| {
                (group, Members { clauses: rename(&old.clauses), is_on: old.is_on })
            })
            .collect();
        kept.assert_invariants();
        *self = kept;
    }
}
