//! The library's incremental solver: QDIMACS numbers and checked arguments over `engine::cdcl`.

#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::api::{Error, Options, Reason};
use crate::engine::cdcl::Frames;
use crate::limits::{Budget, Stop};
use crate::logic::{Level, Lit, Prefix, Quantifier, Var};

/// A solver for a formula that changes between calls. It keeps what it has learned wherever that
/// still holds.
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
    frames: Frames,
    /// The level of each block.
    blocks: Vec<Level>,
    vars: FxHashMap<i32, Var>,
    /// The variables of block 0, in the order of their adding.
    outermost: Vec<i32>,
}

impl IncrementalSolver {
    /// A solver with no variables and no clauses.
    pub fn new() -> IncrementalSolver {
        IncrementalSolver::default()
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
        let variables = self.fresh(variables)?;
        let level = Prefix::level_for(quantifier, self.blocks.last().copied().unwrap_or(0));
        if self.blocks.last() != Some(&level) {
            self.blocks.push(level);
        }
        self.bind(self.blocks.len() - 1, variables);
        Ok(self.blocks.len() - 1)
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
        if block >= self.blocks.len() {
            return Err(Error::Argument(format!("there is no block {block}")));
        }
        let variables = self.fresh(variables)?;
        self.bind(block, variables);
        Ok(())
    }

    /// Adds a clause. It stays until the newest open [`push`](Self::push) is popped, or for good
    /// if there is none.
    ///
    /// # Errors
    ///
    /// If a literal's variable is in no block, or the solver is full.
    pub fn add_clause(&mut self, literals: impl IntoIterator<Item = i32>) -> Result<(), Error> {
        let clause =
            literals.into_iter().map(|number| self.lit(number)).collect::<Result<_, _>>()?;
        self.frames.add_clause(clause).map_err(|stop| Reason::of(stop).into())
    }

    /// Opens a frame for clauses that [`pop`](Self::pop) takes away again.
    pub fn push(&mut self) {
        self.frames.push();
    }

    /// Removes the clauses added since the newest open [`push`](Self::push). Variables stay.
    ///
    /// # Errors
    ///
    /// If no frame is open.
    pub fn pop(&mut self) -> Result<(), Error> {
        if self.frames.pop() { Ok(()) } else { Err(Error::Argument("no frame is open".into())) }
    }

    /// Decides the formula. Of `options`, only the timeout, the memory limit and the canceller
    /// apply. After a stop the solver stays usable, and keeps what it has learned.
    pub fn solve(&mut self, options: &Options) -> Verdict {
        self.decide(&[], options)
    }

    /// Decides the formula with some variables of block 0 fixed, for this call only, so that
    /// `assumptions` are true.
    ///
    /// # Errors
    ///
    /// If an assumption is not on block 0, or contradicts another.
    pub fn solve_assuming(
        &mut self,
        assumptions: impl IntoIterator<Item = i32>,
        options: &Options,
    ) -> Result<Verdict, Error> {
        let (mut seen, mut distinct) = (FxHashSet::default(), Vec::new());
        for number in assumptions {
            let lit = self.lit(number)?;
            if self.frames.prefix().level(lit.var()) != self.blocks[0] {
                let cause = format!("{number} cannot be assumed: it is not in the outermost block");
                return Err(Error::Argument(cause));
            }
            if seen.contains(&!lit) {
                return Err(Error::Argument(format!("both {} and {number} are assumed", -number)));
            }
            if seen.insert(lit) {
                distinct.push((number, lit));
            }
        }
        Ok(self.decide(&distinct, options))
    }

    fn decide(&mut self, assumptions: &[(i32, Lit)], options: &Options) -> Verdict {
        let budget = Budget::new(options.limits());
        let assumed: Vec<Lit> = assumptions.iter().map(|&(_, lit)| lit).collect();
        let ending = match budget.limits().cancelled.load(Relaxed) {
            true => Err(Stop::Cancelled),
            false => self.frames.solve(&assumed, &budget),
        };
        let value = ending.as_ref().map(|ending| ending.value).map_err(|&stop| Reason::of(stop));
        let stats = budget.limits().stats.nonzero().collect();
        let mut verdict = Verdict { value, witness: None, failed: None, stats };
        if let (Ok(ending), Some(&level)) = (ending, self.blocks.first()) {
            let mut played: FxHashSet<Lit> = ending.lits.into_iter().collect();
            if Prefix::quantifier_at(level).goal() == ending.value {
                played.extend(assumed);
                let sign = |n: &i32| if played.contains(&self.vars[n].lit(true)) { *n } else { -n };
                verdict.witness = Some(self.outermost.iter().map(sign).collect());
            } else {
                let failed = assumptions.iter().filter(|(_, lit)| played.contains(lit));
                verdict.failed = Some(failed.map(|&(number, _)| number).collect());
            }
        }
        verdict
    }

    /// Checks that `variables` can all be quantified.
    fn fresh(&self, variables: impl IntoIterator<Item = i32>) -> Result<Vec<i32>, Error> {
        let mut seen = FxHashSet::default();
        let check = |number: i32| match number {
            ..=0 => Err(format!("{number} is no variable: they count from 1")),
            _ if self.vars.contains_key(&number) || !seen.insert(number) => {
                Err(format!("variable {number} is quantified twice"))
            }
            _ => Ok(number),
        };
        variables.into_iter().map(check).collect::<Result<_, _>>().map_err(Error::Argument)
    }

    fn bind(&mut self, block: usize, variables: Vec<i32>) {
        for &number in &variables {
            self.vars.insert(number, self.frames.add_var(self.blocks[block]));
        }
        if block == 0 {
            self.outermost.extend(variables);
        }
    }

    fn lit(&self, number: i32) -> Result<Lit, Error> {
        let variable = number.checked_abs().filter(|&variable| variable > 0);
        let variable =
            variable.ok_or_else(|| Error::Argument(format!("{number} is no literal")))?;
        match self.vars.get(&variable) {
            Some(var) => Ok(var.lit(number > 0)),
            None => Err(Error::Argument(format!("variable {variable} is in no block"))),
        }
    }
}

impl fmt::Debug for IncrementalSolver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IncrementalSolver")
            .field("blocks", &self.blocks.len())
            .field("variables", &self.vars.len())
            .finish_non_exhaustive()
    }
}

/// What one call of an [`IncrementalSolver`] found.
#[derive(Clone, Debug)]
#[must_use]
#[non_exhaustive]
pub struct Verdict {
    value: Result<bool, Reason>,
    witness: Option<Vec<i32>>,
    failed: Option<Vec<i32>>,
    stats: Vec<(&'static str, u64)>,
}

impl Verdict {
    /// The truth value, or why it is unknown.
    pub fn value(&self) -> Result<bool, Reason> {
        self.value
    }

    /// If the player of block 0 wins, the winning move: a literal for each variable of that block,
    /// in the order of their adding. The assumptions are among them.
    pub fn witness(&self) -> Option<&[i32]> {
        self.witness.as_deref()
    }

    /// If the player of block 0 loses, the assumptions to blame: that player also loses with only
    /// these assumed. They need not be as few as possible.
    pub fn failed_assumptions(&self) -> Option<&[i32]> {
        self.failed.as_deref()
    }

    /// The counters of this call, by name. Which there are may change between versions.
    pub fn stats(&self) -> &[(&'static str, u64)] {
        &self.stats
    }
}
