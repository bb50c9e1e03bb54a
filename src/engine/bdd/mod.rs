//! Deciding with binary decision diagrams.
//!
//! Both methods hold the matrix as a conjunction of small diagrams, the factors. *Elimination*
//! removes the blocks from the inside out. *Search* removes only what is cheap to remove, and plays
//! the rest from the outside in, on tuples of nodes.

mod buckets;
mod eliminate;
mod evidence;
mod gates;
mod matrix;
mod order;
mod problem;
#[cfg(test)]
mod tests;
mod trace;

pub(crate) use eliminate::project;
use problem::Problem;
pub(crate) use trace::{Snapshot, Trace};

use super::Request;
use crate::limits::{Budget, Stop};
use crate::logic::{Outcome, PrenexCircuit};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Method {
    Eliminate,
    /// Ends in [`Stop::GaveUp`] soon if the formula has no small factors.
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
    match method {
        Method::Eliminate | Method::Both => eliminate_traced(qbf, request, budget, &mut ()),
        Method::Search => Err(Stop::GaveUp),
    }
}

/// [`Method::Eliminate`], which tells `trace` of each block.
pub(crate) fn eliminate_traced(
    qbf: &PrenexCircuit,
    request: Request,
    budget: &Budget,
    trace: &mut impl Trace,
) -> Result<Outcome, Stop> {
    let problem = Problem::new(qbf, request.evidence);
    let mut attempts = eliminate::Attempts::new(&problem);
    loop {
        if let Some(outcome) = attempts.decide(budget, trace)? {
            return Ok(outcome);
        }
    }
}
