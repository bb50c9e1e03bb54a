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
pub(crate) mod dependent;
mod eliminate;
mod evidence;
mod gates;
mod inference;
mod lemmas;
mod matrix;
mod order;
mod problem;
mod search;
#[cfg(test)]
mod tests;
mod trace;
mod tuning;
mod walk;
mod writer;

pub(crate) use eliminate::{project, synthesize};
use problem::Problem;
use search::Search;
pub(crate) use trace::{EliminationTrace, Snapshot};

use super::{Call, Procedure, Sign, Solve};
use crate::limits::Stop;
use crate::logic::{Outcome, PrenexCircuit};

pub(super) const PROCEDURE: Procedure = Procedure::new(Solve::Gates(solve), tuning::KNOBS)
    .textbook()
    .with_dependencies(dependent::solve);
/// The two methods apart, for a schedule that shares the time among them itself.
pub(crate) const ELIMINATION: Solve = Solve::Gates(|qbf, call| eliminate(qbf, call, &mut ()));
pub(crate) const SEARCH: Solve = Solve::Gates(search);

/// Search and elimination alternate, in slices that grow longer.
fn solve(qbf: &PrenexCircuit, call: Call<'_>) -> Result<Outcome, Stop> {
    let (problem, budget) = (Problem::new(qbf, call), call.budget);
    let mut attempts = eliminate::Attempts::new(&problem, budget);
    let mut search = budget.within(u64::MAX, || Search::new(&problem, budget))?;
    let mut slice = tuning::FIRST_SLICE.of(budget);
    let mut is_eliminating = true;
    while is_eliminating || search.is_some() {
        if let Some(mut game) = search.take() {
            let steps = if is_eliminating { slice } else { u64::MAX };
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
            slice = slice.max(budget.steps() - start);
            is_eliminating = !attempts.is_exhausted();
        }
    }
    Err(attempts.last_stop)
}

/// Gives up soon if the formula has no small factors.
fn search(qbf: &PrenexCircuit, call: Call<'_>) -> Result<Outcome, Stop> {
    let problem = Problem::new(qbf, call);
    call.host.observe(Sign::Ready, 0.0);
    let mut game = Search::new(&problem, call.budget)?;
    call.host.observe(Sign::Ready, 1.0);
    let value = game.value()?;
    game.outcome(&problem, value)
}

/// Tells `trace` of each block.
pub(crate) fn eliminate(
    qbf: &PrenexCircuit,
    call: Call<'_>,
    trace: &mut impl EliminationTrace,
) -> Result<Outcome, Stop> {
    let problem = Problem::new(qbf, call);
    let mut attempts = eliminate::Attempts::new(&problem, call.budget);
    loop {
        if let Some(outcome) = attempts.decide(call.budget, trace)? {
            return Ok(outcome);
        }
    }
}
