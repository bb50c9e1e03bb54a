//! What is kept of a call that decided the formula.

use std::collections::HashMap;

use qsplit::{Group, Verdict};

use crate::Result;

pub(crate) struct Answer {
    pub(crate) is_true: bool,
    verdict: Verdict,
    values: HashMap<u32, bool>,
}

impl Answer {
    /// `None` if the call was stopped.
    pub(crate) fn new(verdict: Verdict, assumptions: &[i32]) -> Option<Answer> {
        let literals = assumptions.iter().chain(verdict.next_move().unwrap_or_default());
        let values = literals.map(|&literal| (literal.unsigned_abs(), literal > 0)).collect();
        Some(Answer { is_true: verdict.value().ok()?, verdict, values })
    }

    pub(crate) fn value_of(&self, id: u32) -> Option<bool> {
        self.values.get(&id).copied()
    }

    pub(crate) fn needed_assumptions(&self) -> &[i32] {
        self.verdict.needed_assumptions().unwrap_or_default()
    }

    pub(crate) fn needed_groups(&self) -> Result<&[Group]> {
        Ok(self.verdict.needed_groups().ok_or("the formula is true, so no group is to blame")?)
    }
}
