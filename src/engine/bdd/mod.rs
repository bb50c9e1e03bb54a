//! Deciding with binary decision diagrams (Bryant, 1986).
//!
//! Both methods hold the matrix as a conjunction of small diagrams, the factors. *Elimination*
//! removes the blocks from the inside out. *Search* removes only what is cheap to remove, and plays
//! the rest from the outside in, on tuples of nodes.
//!
//! Elimination is bucket elimination with early quantification, as Pan and Vardi (2004) used it for
//! QBF. Ours starts from gates, not clauses, and tries several variable orders in turn. Search is a
//! game solver with Zobrist's hashing (1970) and Schaeffer's history heuristic (1989); it finds its
//! positions in the diagrams, and is told no rules.
//!
//! Invariant: the prefix over the conjunction of the factors has the value of the problem.

mod attempt;
mod buckets;
mod eliminate;
mod evidence;
mod gates;
mod inference;
mod matrix;
mod order;
mod problem;
mod search;
#[cfg(test)]
mod tests;
mod trace;
pub(super) mod tuning;

pub(crate) use eliminate::project;
use problem::Problem;
use search::Search;
pub(crate) use trace::{EliminationTrace, Snapshot};

use super::Request;
use crate::limits::{Budget, Stop};
use crate::logic::{Outcome, PrenexCircuit};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Method {
    Eliminate,
    /// Gives up soon if the formula has no small factors.
    Search,
    /// The two in turns that grow longer.
    Both,
}

pub(crate) fn solve(
    qbf: &PrenexCircuit,
    method: Method,
    request: Request,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    if method == Method::Eliminate {
        return eliminate_traced(qbf, request, budget, &mut ());
    }
    let problem = Problem::new(qbf, request.evidence);
    if method == Method::Search {
        let mut game = Search::new(&problem, request.seed, budget)?;
        if problem.universal_widths().len() > 1 {
            budget.promise(tuning::SEARCH_PROMISE.of(budget));
        }
        let value = game.value()?;
        return game.outcome(&problem, value);
    }
    let mut attempts = eliminate::Attempts::new(&problem, budget);
    let mut search = budget.within(u64::MAX, || Search::new(&problem, request.seed, budget))?;
    let mut turn = tuning::FIRST_TURN.of(budget);
    let mut is_eliminating = true;
    while is_eliminating || search.is_some() {
        if let Some(mut game) = search.take() {
            let steps = if is_eliminating { turn } else { u64::MAX };
            match budget.within(steps, || game.value())? {
                Some(value) => return game.outcome(&problem, value),
                None => search = Some(game),
            }
        }
        if is_eliminating {
            let start = budget.steps();
            if let Some(outcome) = attempts.decide(budget, &mut ())? {
                return Ok(outcome);
            }
            turn = turn.max(budget.steps() - start);
            is_eliminating = !attempts.is_exhausted();
        }
    }
    Err(attempts.last_stop)
}

/// [`Method::Eliminate`], which tells `trace` of each block.
pub(crate) fn eliminate_traced(
    qbf: &PrenexCircuit,
    request: Request,
    budget: &Budget,
    trace: &mut impl EliminationTrace,
) -> Result<Outcome, Stop> {
    let problem = Problem::new(qbf, request.evidence);
    let mut attempts = eliminate::Attempts::new(&problem, budget);
    loop {
        if let Some(outcome) = attempts.decide(budget, trace)? {
            return Ok(outcome);
        }
    }
}
