//! The formula, as it is built one number at a time.
//!
//! Block 0 holds the free variables, so a scope's nesting is the number of its block.

use std::cell::OnceCell;
use std::collections::HashSet;

use qsplit::{Group, IncrementalSolver, Quantifier};

use crate::{Result, require};

pub(crate) struct Formula {
    solver: IncrementalSolver,
    /// The numbers since the last 0: variables if a scope is open, else literals.
    pending: Vec<i32>,
    open_scope: Option<usize>,
    max_variable: u32,
    frames: u32,
    /// The variables of the clauses that are on. Callers ask for them one by one.
    occurring: OnceCell<HashSet<u32>>,
}

impl Formula {
    pub(crate) fn new() -> Formula {
        Formula {
            solver: IncrementalSolver::with_free_variables(),
            pending: Vec::new(),
            open_scope: None,
            max_variable: 0,
            frames: 0,
            occurring: OnceCell::new(),
        }
    }

    /// Every change goes through here.
    pub(crate) fn edit(&mut self) -> &mut IncrementalSolver {
        self.occurring.take();
        &mut self.solver
    }

    pub(crate) fn require_closed(&self) -> Result {
        require(self.open_scope.is_none(), "a scope is open; add 0 to close it")?;
        require(self.pending.is_empty(), "a clause is open; add 0 to close it")
    }

    pub(crate) fn open_scope(&mut self, quantifier: Quantifier, nesting: u32) -> Result<u32> {
        self.require_closed()?;
        self.edit().insert_block(nesting as usize, quantifier, [])?;
        self.open_scope = Some(nesting as usize);
        Ok(nesting)
    }

    pub(crate) fn add_to_scope(&mut self, id: u32, nesting: u32) -> Result {
        self.scope_quantifier(nesting).ok_or_else(|| format!("there is no scope {nesting}"))?;
        let variable = i32::try_from(id).map_err(|_| format!("variable {id} is too large"))?;
        self.edit().add_variables(nesting as usize, [variable])?;
        self.max_variable = self.max_variable.max(id);
        Ok(())
    }

    /// A clause that this ends goes to `group`, or else to the newest frame.
    pub(crate) fn add(&mut self, number: i32, group: Option<Group>) -> Result {
        if number != 0 {
            self.pending.push(number);
            return Ok(());
        }
        let mut numbers = std::mem::take(&mut self.pending);
        let largest = numbers.iter().map(|number| number.unsigned_abs());
        self.max_variable = largest.fold(self.max_variable, u32::max);
        match (self.open_scope.take(), group) {
            (Some(block), _) => self.edit().add_variables(block, numbers.drain(..))?,
            (None, Some(group)) => self.edit().add_clause_to(group, numbers.drain(..))?,
            (None, None) => self.edit().add_clause(numbers.drain(..))?,
        }
        self.pending = numbers;
        Ok(())
    }

    /// The number of the new frame.
    pub(crate) fn push(&mut self) -> u32 {
        self.edit().push();
        self.frames += 1;
        self.frames
    }

    /// The number of the frame that went, or 0.
    pub(crate) fn pop(&mut self) -> u32 {
        let popped = self.frames;
        self.frames -= u32::from(self.edit().pop().is_ok());
        popped
    }

    pub(crate) fn remove_unused(&mut self) -> Result {
        self.require_closed()?;
        self.edit().remove_unused();
        self.max_variable = self.blocks().flat_map(|(_, ids)| ids).max().unwrap_or(0);
        Ok(())
    }

    pub(crate) fn max_variable(&self) -> u32 {
        self.max_variable
    }

    pub(crate) fn max_nesting(&self) -> u32 {
        self.solver.block_count() as u32 - 1
    }

    /// `None` for nesting 0 too, which is no scope of the caller's.
    pub(crate) fn scope_quantifier(&self, nesting: u32) -> Option<Quantifier> {
        self.solver.block(nesting as usize).filter(|_| nesting > 0).map(|(kind, _)| kind)
    }

    /// The nesting of a variable, if it is declared.
    pub(crate) fn find(&self, id: u32) -> Option<u32> {
        Some(self.solver.block_of(id.try_into().ok()?)? as u32)
    }

    pub(crate) fn nesting_of(&self, id: u32) -> Result<u32> {
        self.find(id).ok_or_else(|| format!("variable {id} is not declared").into())
    }

    pub(crate) fn occurs(&self, id: u32) -> bool {
        let collect = || self.clauses().flatten().map(i32::unsigned_abs).collect();
        self.occurring.get_or_init(collect).contains(&id)
    }

    /// The free variables, and then those of each scope.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = (Quantifier, impl Iterator<Item = u32>)> {
        let blocks = (0..).map_while(|block| self.solver.block(block));
        blocks.map(|(quantifier, variables)| (quantifier, variables.map(i32::unsigned_abs)))
    }

    /// The prefix with only the variables to `keep`, in blocks that alternate and are not empty.
    pub(crate) fn levels(&self, keep: impl Fn(u32) -> bool) -> Vec<Level> {
        let mut levels: Vec<Level> = Vec::new();
        for (quantifier, ids) in self.blocks() {
            for id in ids.filter(|&id| keep(id)) {
                match levels.last_mut() {
                    Some((last, ids)) if *last == quantifier => ids.push(id),
                    _ => levels.push((quantifier, vec![id])),
                }
            }
        }
        levels
    }

    pub(crate) fn clauses(&self) -> impl Iterator<Item = impl Iterator<Item = i32>> {
        self.solver.clauses()
    }
}

pub(crate) type Level = (Quantifier, Vec<u32>);
