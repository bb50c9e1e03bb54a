//! `auto`: which engines run on which forms, and for what share of the time.

use super::form::Input;
use super::named::run_cdcl;
use super::schedule::Schedule;
use super::{Decided, Engine, Settings};
use crate::engine::abstraction;
use crate::limits::{Budget, Stop};
use crate::preprocess::preprocess;

/// Enough for formulas on which starting threads would be the larger part.
const FIRST_TRY_STEPS: u64 = 300_000;

pub(super) fn solve(input: Input, settings: Settings, budget: &Budget) -> Result<Decided, Stop> {
    let request = settings.request;
    let first_try = || input.gates(budget)?.decide(|qbf| abstraction::solve(qbf, request, budget));
    if let Some(outcome) = budget.within(FIRST_TRY_STEPS, first_try)? {
        return Ok((Engine::Abstraction, outcome));
    }
    let schedule = Schedule::new(settings.threads, budget.limits());
    let original = input.clone();
    schedule.spawn(1.0, move |_, budget| Ok((Engine::Cdcl, run_cdcl(&original, request, budget)?)));
    schedule.spawn(2.0, move |_, budget| {
        let clauses = input.clauses(budget)?;
        let gates =
            clauses.preprocessed(preprocess(&clauses, request.evidence, budget)?).as_gates();
        Ok((Engine::Abstraction, gates.decide(|qbf| abstraction::solve(qbf, request, budget))?))
    });
    schedule.finish()
}
