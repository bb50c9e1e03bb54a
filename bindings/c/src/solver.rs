//! The object behind a `QDPLL *`, and its round of assuming, solving and resetting.

use std::panic::{AssertUnwindSafe, catch_unwind};

use qsplit::Reason;

use crate::answer::Answer;
use crate::boundary::note;
use crate::formula::Formula;
use crate::groups::Groups;
use crate::settings::Settings;
use crate::{Result, text};

pub(crate) struct Solver {
    pub(crate) formula: Formula,
    pub(crate) groups: Groups,
    pub(crate) settings: Settings,
    pub(crate) answer: Option<Answer>,
    /// Of the last call. They outlast a reset.
    pub(crate) counters: Vec<(&'static str, u64)>,
    /// For the next call.
    assumptions: Vec<i32>,
}

impl Solver {
    pub(crate) fn new() -> Solver {
        Solver {
            formula: Formula::new(),
            groups: Groups::default(),
            settings: Settings::new(),
            answer: None,
            counters: Vec::new(),
            assumptions: Vec::new(),
        }
    }

    pub(crate) fn assume(&mut self, literal: i32) -> Result {
        self.formula.nesting_of(literal.unsigned_abs())?;
        self.assumptions.push(literal);
        Ok(())
    }

    pub(crate) fn remove_unused(&mut self) -> Result {
        self.formula.remove_unused()?;
        // Else the next call would declare them again, as free variables.
        self.assumptions.retain(|literal| self.formula.find(literal.unsigned_abs()).is_some());
        Ok(())
    }

    /// The truth value, unless the call was stopped.
    pub(crate) fn solve(&mut self) -> Result<Option<bool>> {
        self.formula.require_closed()?;
        self.answer = None;
        let (assumptions, options) =
            (std::mem::take(&mut self.assumptions), self.settings.options());
        let call = || self.formula.edit().solve_fixing(assumptions.iter().copied(), &options);
        // A panic costs only the search in which it happened, so the program can go on.
        let Ok(verdict) = catch_unwind(AssertUnwindSafe(call)) else {
            note("qdpll_sat", Reason::Fault);
            return Ok(None);
        };
        let verdict = verdict?;
        self.counters = verdict.stats().to_vec();
        if self.settings.is_verbose {
            note("qdpll_sat", text::counters(&self.counters));
        }
        match verdict.value() {
            Ok(_) | Err(Reason::Time | Reason::Memory) => {}
            Err(unasked) => note("qdpll_sat", unasked),
        }
        self.answer = Answer::new(verdict, &assumptions);
        Ok(self.answer.as_ref().map(|answer| answer.is_true))
    }

    pub(crate) fn decided(&self) -> Result<&Answer> {
        Ok(self.answer.as_ref().ok_or("there is no answer; ask after qdpll_sat, before a reset")?)
    }

    pub(crate) fn reset(&mut self) {
        self.answer = None;
        self.assumptions.clear();
        // Programs written for DepQBF count on an answer from the next call.
        self.settings.timeout = None;
    }
}
