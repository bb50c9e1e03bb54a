//! A search that outlives its calls: a stack of frames of clauses, and assumptions.
//!
//! Each pushed frame has a *selector*, an outermost existential variable that is assumed true. Its
//! negation is in each clause of the frame, and so in each clause learned from one: popping
//! removes exactly those. Cubes hold for any subset of the clauses they were made for, so they
//! survive a pop, but not a new clause. Assumptions are never resolved on, so all that is learned
//! under them holds without them.

use super::cover::Cover;
use super::schedule::Options;
use super::search::{Ending, Search};
use super::tidy;
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Level, Lit, Prefix, Quantifier, Var};

struct Frame {
    selector: Var,
    clauses: Clauses,
}

pub(crate) struct Frames {
    search: Search,
    /// The clauses that were added outside any frame.
    base: Clauses,
    pushed: Vec<Frame>,
    /// The selectors of popped frames.
    spare: Vec<Var>,
}

impl Default for Frames {
    fn default() -> Frames {
        Frames::new(Options::new(0, &Budget::unlimited()))
    }
}

impl Frames {
    pub(super) fn new(options: Options) -> Frames {
        let search = Search::new(options, None);
        Frames { search, base: Clauses::default(), pushed: Vec::new(), spare: Vec::new() }
    }

    pub(crate) fn prefix(&self) -> &Prefix {
        self.search.prefix()
    }

    pub(crate) fn add_var(&mut self, level: Level) -> Var {
        self.search.add_var(level, false)
    }

    /// Adds `clause` to the newest frame.
    pub(crate) fn add_clause(&mut self, mut clause: Vec<Lit>) -> Result<(), Stop> {
        if !tidy(&mut clause, self.prefix()) {
            return Ok(());
        }
        if self.search.cover.take().is_some() {
            self.search.remove(|owner, _| owner == Quantifier::Forall);
        }
        let len = clause.len();
        clause.extend(self.pushed.last().map(|frame| frame.selector.lit(false)));
        self.search.add_axiom(Quantifier::Exists, &clause, 0)?;
        let clauses = self.pushed.last_mut().map_or(&mut self.base, |frame| &mut frame.clauses);
        clauses.push(clause.into_iter().take(len));
        Ok(())
    }

    pub(crate) fn push(&mut self) {
        let selector = self.spare.pop().unwrap_or_else(|| self.add_var(0));
        self.pushed.push(Frame { selector, clauses: Clauses::default() });
    }

    /// Removes the newest frame. Returns false if there is none.
    pub(crate) fn pop(&mut self) -> bool {
        let Some(Frame { selector, clauses }) = self.pushed.pop() else { return false };
        self.search.remove(|_, lits| lits.contains(&selector.lit(false)));
        // A new cover could choose other guards than the cubes kept were made with.
        if let Some(cover) = &mut self.search.cover {
            cover.drop_last(clauses.len());
        }
        self.spare.push(selector);
        true
    }

    /// `assumptions` are on distinct variables of the outermost block.
    pub(crate) fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<Ending, Stop> {
        if self.search.cover.is_none() {
            let mut clauses = self.base.clone();
            for clause in self.pushed.iter().flat_map(|frame| frame.clauses.iter()) {
                clauses.push(clause.iter().copied());
            }
            self.search.cover = Some(Cover::new(clauses, self.prefix(), true, budget)?);
        }
        let selectors = self.pushed.iter().map(|frame| frame.selector.lit(true));
        let assumptions: Vec<Lit> = selectors.chain(assumptions.iter().copied()).collect();
        self.search.solve(&assumptions, budget)
    }
}
