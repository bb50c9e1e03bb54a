//! From above: each call asks for a move that is cheaper than the best.
//!
//! The bound is just below the best at first, where a move is easiest to find. If that goes on for long
//! the stride grows, up to half the gap, so a cost of n bits takes a number of calls in proportion to n.

use num_bigint::BigInt;

use super::search::{Bounds, Found, Merit, Search};
use crate::engine::Engine;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Outcome};
use crate::portfolio::schedule::{Decided, Seat};
use crate::portfolio::tuning;

/// `decide` gets a condition on the move. It may give up once other lanes have made its answer moot.
pub(super) fn run(
    search: &Search,
    seat: &Seat,
    budget: &Budget,
    mut decide: impl FnMut(&Circuit, Edge, &dyn Fn() -> bool) -> Result<Decided, Stop>,
) -> Result<Decided, Stop> {
    let (mut circuit, mut last, mut merit) =
        (search.circuit.clone(), Engine::Auto, Merit::default());
    while !search.is_over() {
        let bound = next_bound(&search.bounds(), budget);
        let within = bound.as_ref().map(|bound| search.cost.at_most(bound, &mut circuit, budget));
        let is_moot = || is_moot(&search.bounds(), bound.as_ref());
        let (engine, outcome) = match decide(&circuit, within.unwrap_or(Ok(Edge::TRUE))?, &is_moot)
        {
            Err(stop) if stop.gave_up() && is_moot() => continue,
            decided => decided?,
        };
        let was_first = if outcome.value {
            let (cost, is_best) = search.offer(engine, outcome, budget)?;
            assert!(bound.is_none_or(|bound| cost <= bound), "a move keeps within its bound");
            is_best
        } else {
            search.raise(bound.map(|bound| bound + 1u8))
        };
        merit.note(was_first, seat, budget);
        last = engine;
    }
    Ok((last, Outcome::with_move(true, [])))
}

/// Until there is a move, there is none.
fn next_bound(bounds: &Bounds, budget: &Budget) -> Option<BigInt> {
    let Found { cost, .. } = bounds.best.as_ref()?;
    let stride = BigInt::from(1) << (bounds.improvements / tuning::EVEN_STRIDES.of(budget));
    let middle: BigInt = (&bounds.floor + cost - 1u8) >> 1;
    Some(middle.max(cost - stride))
}

fn is_moot(bounds: &Bounds, bound: Option<&BigInt>) -> bool {
    let is_met = |best: &Found| bound.is_none_or(|bound| best.cost <= *bound);
    bounds.best.as_ref().is_some_and(is_met) || bound.is_some_and(|bound| *bound < bounds.floor)
}
