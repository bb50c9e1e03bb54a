//! The library's incremental solver: a formula that changes, and calls that build on one another.
//!
//! The `store` alone says what the formula is. A `warm` search is a cache of it that may be dropped
//! at any time, so no answer depends on which calls came before.

mod call;
mod formulas;
mod store;
#[cfg(test)]
mod tests;
mod verdict;
mod warm;

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rustc_hash::FxHashSet;
pub use store::Group;
pub use verdict::Verdict;

use crate::api::{Error, Free, Options, Reason};
use crate::limits::Budget;
use crate::logic::{Clauses, Lit, Quantifier};
use store::{Members, Store, mistake};
use warm::Warm;

/// A solver for a formula that changes between calls. It keeps what it has learned wherever that
/// still holds, and a call that runs long gets the help of all engines.
///
/// As in QDIMACS, a variable is a positive number of your choice and its negation the negative
/// one. A call that returns an error has changed nothing.
///
/// ```
/// use qsplit::Quantifier::{Exists, Forall};
///
/// let options = qsplit::Options::new();
/// let mut solver = qsplit::IncrementalSolver::new();
/// solver.add_block(Forall, [1])?;
/// solver.add_block(Exists, [2, 3])?;
/// solver.add_clause([1, 2])?;
/// solver.add_clause([-1, 3])?;
/// assert_eq!(solver.solve(&options).value(), Ok(true));
///
/// solver.push();
/// solver.add_clause([-2])?;
/// let verdict = solver.solve(&options);
/// assert_eq!(verdict.value(), Ok(false));
/// assert_eq!(verdict.witness(), Some(&[-1][..]));
/// assert_eq!(solver.solve_assuming([1], &options)?.value(), Ok(true));
///
/// solver.pop()?;
/// assert_eq!(solver.solve(&options).value(), Ok(true));
/// # Ok::<(), qsplit::Error>(())
/// ```
#[derive(Default)]
pub struct IncrementalSolver {
    store: Store,
    /// Oldest first, and so sorted.
    frames: Vec<Group>,
    /// For outermost assumptions, and for the last set of deeper ones.
    warm: [Option<Warm>; 2],
    doublings: u32,
    /// Whether free variables are outermost only because nobody said where they belong.
    warns_of_free: bool,
    scratch: Vec<i32>,
    #[cfg(test)]
    hasty: Option<u64>,
}

impl IncrementalSolver {
    /// A solver with no variables and no clauses.
    pub fn new() -> IncrementalSolver {
        IncrementalSolver::default()
    }

    /// A solver in which a variable needs no block. Its block 0 is existential from the start, and
    /// takes each such variable until that is given a block. If there is a ∀ as well, one of the
    /// [`Verdict::warnings`] names them; [`with_free`](Self::with_free) says where they belong.
    pub fn with_free_variables() -> IncrementalSolver {
        IncrementalSolver { warns_of_free: true, ..IncrementalSolver::with_free(Free::Outermost) }
    }

    /// The same, with the variables of no block where `free` says, and no warning.
    ///
    /// Block 0 is existential either way. [`Free::Innermost`] adds a last block that holds just
    /// those variables, and stays the last: new blocks go before it.
    ///
    /// ```
    /// use qsplit::{Free, IncrementalSolver, Options, Quantifier::Forall};
    ///
    /// let mut solver = IncrementalSolver::with_free(Free::Innermost);
    /// solver.add_clause([1, -2])?;
    /// solver.add_clause([-1, 2])?;
    /// assert_eq!(solver.add_block(Forall, [1])?, 1);
    /// assert_eq!(solver.block_of(2), Some(2));
    /// assert_eq!(solver.solve(&Options::new()).value(), Ok(true));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn with_free(free: Free) -> IncrementalSolver {
        IncrementalSolver { store: Store::with_free(free), ..IncrementalSolver::default() }
    }

    /// Quantifies `variables` inside all earlier ones, and returns the number of their block,
    /// counting from 0. They join the innermost block if that has the same quantifier.
    ///
    /// # Errors
    ///
    /// If a number is not positive, or is quantified twice.
    pub fn add_block(
        &mut self,
        quantifier: Quantifier,
        variables: impl IntoIterator<Item = i32>,
    ) -> Result<usize, Error> {
        let variables = self.store.fresh(variables)?;
        let declared = self.store.declared_blocks();
        if self.store.blocks[..declared].last().is_none_or(|block| block.quantifier != quantifier) {
            self.store.insert_block(declared, quantifier);
        }
        let block = self.store.declared_blocks() - 1;
        self.store.bind(block, &variables);
        Ok(block)
    }

    /// Makes a new block with the number `block`, whatever its neighbours are. The blocks from there
    /// on move one inwards and get the next number. Unless it is innermost, what was learned is lost.
    ///
    /// # Errors
    ///
    /// If that would leave a gap or displace a block that takes free variables, or as for
    /// [`add_block`](Self::add_block).
    pub fn insert_block(
        &mut self,
        block: usize,
        quantifier: Quantifier,
        variables: impl IntoIterator<Item = i32>,
    ) -> Result<(), Error> {
        let (first, last) = (usize::from(self.store.free.is_some()), self.store.declared_blocks());
        if !(first..=last).contains(&block) {
            return mistake(format!(
                "a new block gets a number from {first} to {last}, not {block}"
            ));
        }
        let variables = self.store.fresh(variables)?;
        self.store.insert_block(block, quantifier);
        self.store.bind(block, &variables);
        Ok(())
    }

    /// Adds `variables` to a block that [`add_block`](Self::add_block) returned.
    ///
    /// # Errors
    ///
    /// If there is no such block, or a number is not positive or is quantified twice.
    pub fn add_variables(
        &mut self,
        block: usize,
        variables: impl IntoIterator<Item = i32>,
    ) -> Result<(), Error> {
        if block >= self.block_count() {
            return mistake(format!("there is no block {block}"));
        }
        if block >= self.store.declared_blocks() {
            return mistake(format!("block {block} is for the variables of no block"));
        }
        let variables = self.store.fresh(variables)?;
        self.store.bind(block, &variables);
        Ok(())
    }

    /// How many blocks there are.
    pub fn block_count(&self) -> usize {
        self.store.blocks.len()
    }

    /// The quantifier and the variables of a block, if there is one of that number.
    pub fn block(&self, block: usize) -> Option<(Quantifier, impl Iterator<Item = i32>)> {
        let block = self.store.blocks.get(block)?;
        Some((block.quantifier, block.vars.iter().map(|var| self.store.number(var.lit(true)))))
    }

    /// The number of the block that has `variable`.
    pub fn block_of(&self, variable: i32) -> Option<usize> {
        Some(self.store.variables[self.store.by_number.get(&variable)?.index()].depth)
    }

    /// The clauses as they were added, without those of groups that are off.
    pub fn clauses(&self) -> impl Iterator<Item = impl Iterator<Item = i32>> {
        self.store.active_clauses().map(|clause| clause.iter().map(|&lit| self.store.number(lit)))
    }

    /// Removes the variables that are in no clause, and then the empty blocks. The others are
    /// numbered anew, and what was learned is lost.
    pub fn remove_unused(&mut self) {
        self.store.remove_unused();
    }

    /// Drops all that was learned, and frees its memory.
    pub fn forget(&mut self) {
        (self.warm, self.doublings) = Default::default();
    }

    /// Adds a clause. It stays until the newest open [`push`](Self::push) is popped, or for good
    /// if there is none.
    ///
    /// # Errors
    ///
    /// If a literal's variable is in no block, or the solver is full.
    pub fn add_clause(&mut self, literals: impl IntoIterator<Item = i32>) -> Result<(), Error> {
        self.add(self.frames.last().copied(), literals)
    }

    /// Makes a group, which is on and has no clauses.
    ///
    /// ```
    /// let (mut solver, options) = (qsplit::IncrementalSolver::with_free_variables(), qsplit::Options::new());
    /// let [yes, no, other] = [1, -1, 2].map(|literal| {
    ///     let group = solver.add_group();
    ///     solver.add_clause_to(group, [literal]).map(|()| group).unwrap()
    /// });
    /// assert_eq!(solver.solve(&options).needed_groups(), Some(&[yes, no][..]));
    /// solver.switch_group(no, false)?;
    /// solver.delete_group(other)?;
    /// assert_eq!(solver.solve(&options).value(), Ok(true));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn add_group(&mut self) -> Group {
        static GROUPS: AtomicU64 = AtomicU64::new(0);
        let group = Group(GROUPS.fetch_add(1, Relaxed));
        self.store.groups.insert(group, Members { clauses: Clauses::default(), is_on: true });
        group
    }

    /// Adds a clause to `group`. Frames have no bearing on it.
    ///
    /// # Errors
    ///
    /// If there is no such group, or as for [`add_clause`](Self::add_clause).
    pub fn add_clause_to(
        &mut self,
        group: Group,
        literals: impl IntoIterator<Item = i32>,
    ) -> Result<(), Error> {
        self.add(Some(group), literals)
    }

    /// Switches the clauses of `group` on or off. What was learned from them is kept for later.
    ///
    /// # Errors
    ///
    /// If there is no such group.
    pub fn switch_group(&mut self, group: Group, is_on: bool) -> Result<(), Error> {
        self.store.members(group).map(|members| members.is_on = is_on)
    }

    /// Removes `group` and its clauses. Variables stay.
    ///
    /// # Errors
    ///
    /// If there is no such group.
    pub fn delete_group(&mut self, group: Group) -> Result<(), Error> {
        self.store.members(group)?;
        self.store.groups.shift_remove(&group);
        Ok(())
    }

    /// Opens a frame for clauses that [`pop`](Self::pop) takes away again.
    pub fn push(&mut self) {
        let frame = self.add_group();
        self.frames.push(frame);
    }

    /// Removes the clauses added since the newest open [`push`](Self::push). Variables stay.
    ///
    /// # Errors
    ///
    /// If no frame is open.
    pub fn pop(&mut self) -> Result<(), Error> {
        match self.frames.pop() {
            Some(frame) => self.delete_group(frame),
            None => mistake("no frame is open".into()),
        }
    }

    /// Decides the formula. After a stop the solver stays usable, and keeps what it has learned.
    ///
    /// A call starts with the `cdcl` search that the solver keeps. If that takes more than a moment,
    /// `auto` joins in, unless the engine of `options` is `cdcl`. Options for evidence do not apply.
    pub fn solve(&mut self, options: &Options) -> Verdict {
        self.decide(&[], options)
    }

    /// Decides the formula with some variables fixed, for this call only, so that `assumptions` are
    /// true. They are the moves so far: a variable can be assumed if all that the other player binds
    /// before it are assumed too.
    ///
    /// # Errors
    ///
    /// If an assumption is out of turn, or contradicts another.
    pub fn solve_assuming(
        &mut self,
        assumptions: impl IntoIterator<Item = i32>,
        options: &Options,
    ) -> Result<Verdict, Error> {
        let numbers = self.distinct(assumptions)?;
        let mut assumed = vec![0; self.block_count()];
        numbers
            .iter()
            .filter_map(|number| self.block_of(number.abs()))
            .for_each(|block| assumed[block] += 1);
        let first_open = [Quantifier::Exists, Quantifier::Forall].map(|player| {
            let mut blocks = self.store.blocks.iter().zip(&assumed);
            blocks.position(|(block, &assumed)| {
                block.quantifier == player && assumed < block.vars.len()
            })
        });
        for number in &numbers {
            let block = self.block_of(number.abs()).or(self.store.free_block());
            let block = block.expect("only a solver that takes free variables lets new ones pass");
            if first_open[usize::from(self.store.blocks[block].quantifier.goal())]
                .is_some_and(|open| open < block)
            {
                return mistake(format!(
                    "{number} cannot be assumed: it is not in the outermost block that is open"
                ));
            }
        }
        self.solve_fixing(numbers, options)
    }

    /// The same for any variables, in turn or not: constants take their places.
    ///
    /// # Errors
    ///
    /// If a literal contradicts another.
    pub fn solve_fixing(
        &mut self,
        literals: impl IntoIterator<Item = i32>,
        options: &Options,
    ) -> Result<Verdict, Error> {
        let assumptions: Vec<Lit> =
            self.distinct(literals)?.into_iter().map(|n| self.store.lit(n)).collect();
        Ok(self.decide(&assumptions, options))
    }

    fn distinct(&self, assumptions: impl IntoIterator<Item = i32>) -> Result<Vec<i32>, Error> {
        let (mut seen, mut distinct) = (FxHashSet::default(), Vec::new());
        for number in assumptions {
            self.store.check(number)?;
            if seen.contains(&-number) {
                return mistake(format!("both {} and {number} are assumed", -number));
            }
            distinct.extend(seen.insert(number).then_some(number));
        }
        Ok(distinct)
    }

    fn decide(&mut self, assumptions: &[Lit], options: &Options) -> Verdict {
        self.store.assert_invariants();
        debug_assert!(self.frames.is_sorted(), "groups are numbered as they are made");
        debug_assert!(
            self.frames.iter().all(|frame| self.store.groups[frame].is_on),
            "no caller has the key of a frame, so none is switched off"
        );
        let budget = Budget::new(options.limits());
        let found = self.find(assumptions, options, &budget).map_err(Reason::of);
        let mut verdict = Verdict::new(
            found,
            &self.store,
            assumptions,
            budget.limits().stats.nonzero().collect(),
        );
        verdict.hide_groups(&self.frames);
        if self.warns_of_free {
            verdict.warn_of_free(&self.store);
        }
        verdict
    }

    fn add(
        &mut self,
        group: Option<Group>,
        literals: impl IntoIterator<Item = i32>,
    ) -> Result<(), Error> {
        let IncrementalSolver { store, scratch, .. } = self;
        scratch.clear();
        scratch.extend(literals);
        scratch.iter().try_for_each(|&number| store.check(number))?;
        let mut clauses = std::mem::take(store.clauses_of(group)?);
        let has_room = u32::try_from(clauses.lits().len() + scratch.len()).is_ok();
        if has_room {
            clauses.push(scratch.iter().map(|&number| store.lit(number)));
        }
        *store.clauses_of(group)? = clauses;
        if has_room { Ok(()) } else { Err(Reason::Memory.into()) }
    }
}

impl fmt::Debug for IncrementalSolver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IncrementalSolver")
            .field("blocks", &self.block_count())
            .field("variables", &self.store.variables.len())
            .finish_non_exhaustive()
    }
}
