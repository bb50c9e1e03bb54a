//! Two methods for a DQBF on binary decision diagrams: [`eliminate`] takes the variables away, and
//! [`propagate`] narrows down the functions.
//!
//! Both hold each conjunct of the matrix by its *violation*, a conjunction of factors. So a universal
//! quantifier moves inward twice: through the conjunction, and to the factors that have its variable.

mod dag;
mod eliminate;
mod propagate;
mod relations;
mod violation;

pub(crate) use eliminate::eliminate;
pub(crate) use propagate::propagate;

use super::tuning;
use crate::engine::{Call, Decide};
use crate::limits::Stop;
use crate::logic::{Dqbf, Outcome};

/// The two alternate, each starting anew with more steps.
pub(super) fn solve(dqbf: &Dqbf, call: Call<'_>) -> Result<Outcome, Stop> {
    let (budget, mut methods) = (call.budget, Vec::<Decide<Dqbf>>::from([eliminate, propagate]));
    let mut steps = tuning::FIRST_SLICE.of(budget);
    while methods.len() > 1 {
        let (method, start) = (methods.remove(0), budget.steps());
        if let Some(outcome) = budget.within(steps, || method(dqbf, call))? {
            return Ok(outcome);
        }
        methods.extend((budget.steps() - start >= steps).then_some(method));
        steps = steps.saturating_mul(2);
    }
    methods[0](dqbf, call)
}
