//! One engine alone, on the form of the input that suits it.

use super::Settings;
use super::form::Input;
use crate::engine::{Call, Procedure, Request, Solve};
use crate::instance::Body;
use crate::limits::{Budget, Stop};
use crate::logic::Outcome;
use crate::preprocess::preprocess;

pub(super) fn solve(
    body: &Body,
    Procedure { solve, is_textbook, .. }: Procedure,
    settings: Settings,
    call: Call<'_>,
) -> Result<Outcome, Stop> {
    let preprocess = settings.preprocess.unwrap_or(!is_textbook);
    if let (Solve::Formula(solve), Body::Formula(formula), false) = (solve, body, preprocess) {
        return solve(formula, call);
    }
    let mut input = Input::of(body, call.budget)?;
    if preprocess {
        input = preprocessed(input, solve, call.request, call.budget)?;
    }
    log::debug!("{}: started on {}", settings.engine, input.summary());
    input.decide(solve, || input.gates(call.budget), call)
}

/// The techniques for clauses wear gates away. So for an engine that works on gates, clauses that
/// are mostly a circuit are simplified as one.
fn preprocessed(
    input: Input,
    solve: Solve,
    Request { evidence: wanted, seed }: Request,
    budget: &Budget,
) -> Result<Input, Stop> {
    let clauses = match input {
        Input::Clauses(clauses) => clauses,
        Input::Gates(gates) => {
            return Ok(Input::Gates(
                gates.merged(seed, wanted, budget)?.simplified(wanted, budget)?,
            ));
        }
    };
    if matches!(solve, Solve::Gates(_)) {
        let gates = clauses.recovered(budget)?;
        let inputs = gates.used_vars().into_iter().filter(|&used| used).count();
        if 3 * inputs <= clauses.prefix.len() {
            return Ok(Input::Gates(gates.simplified(wanted, budget)?));
        }
    }
    Ok(Input::Clauses(clauses.preprocessed(preprocess(&clauses, wanted, budget)?)))
}
