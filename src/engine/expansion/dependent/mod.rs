//! Expansion of a DQBF: instances of the matrix under moves of ∀, in which an existential variable has
//! a copy for each value of its dependencies.
//!
//! Invariant: winning functions satisfy all instances. So if the SAT solver cannot, the formula is
//! false, and the moves are the evidence. Otherwise its model is a table for each function.
//!
//! [`whole`] writes down every instance that says anything. [`by_counter_moves`] fits a decision tree
//! to each table, and adds the moves that beat those trees, as in iDQ (Fröhlich, Kovásznai, Biere and
//! Veith, 2014) and with the learned functions of Pedant (Reichl and Slivovsky, 2022). The trees agree
//! with the tables, so such a move is always a new one.

mod instances;
mod partial;
mod twins;
mod verifier;
mod whole;

pub(crate) use whole::whole;

use super::tuning;
use crate::engine::Call;
use crate::limits::Stop;
use crate::logic::{Dqbf, Outcome};
use crate::sat::Calls;
use crate::stats::Counter;
use instances::Instances;
use partial::Partial;
use verifier::Verifier;

/// The whole expansion if that is small, and else by counter-moves.
pub(crate) fn solve(dqbf: &Dqbf, call: Call<'_>) -> Result<Outcome, Stop> {
    match whole(dqbf, call, None) {
        Err(stop) if stop.gave_up() => refine(dqbf, tuning::FREE_MOVES.of(call.budget), call),
        ended => ended,
    }
}

/// Moves from anywhere teach the trees most, which suits a true formula.
pub(crate) fn by_counter_moves(dqbf: &Dqbf, call: Call<'_>) -> Result<Outcome, Stop> {
    refine(dqbf, usize::MAX, call)
}

/// Moves that meet in rows contradict each other soonest, which suits a false one.
pub(crate) fn by_anchored_moves(dqbf: &Dqbf, call: Call<'_>) -> Result<Outcome, Stop> {
    refine(dqbf, 0, call)
}

/// After `free_moves`, a round first looks for moves that read a row which is there.
fn refine(dqbf: &Dqbf, free_moves: usize, call: Call<'_>) -> Result<Outcome, Stop> {
    let budget = call.budget;
    let mut instances = Instances::new(dqbf, &twins::find(dqbf, budget)?, Calls::Long, budget);
    let (mut verifier, mut partial) = (Verifier::new(dqbf, budget)?, Partial::new(dqbf));
    let cone = dqbf.circuit.cone(&[dqbf.output]);
    let mut rng = fastrand::Rng::with_seed(call.request.seed);
    while instances.fit()? {
        verifier.take_functions(&instances)?;
        let before = instances.moves();
        let batch = 1 + before / tuning::BATCH_PARTS.of(budget);
        let anchored =
            if before < free_moves { 0 } else { batch * tuning::ANCHORED_TRIES.of(budget) };
        for attempt in 0..anchored + batch {
            let anchor =
                if attempt < anchored { instances.known_row(&mut rng) } else { Vec::new() };
            if verifier.counter_move(&anchor, &mut partial)? {
                budget.count(Counter::Refinements, 1);
                partial.evaluate(&cone, budget)?;
                let read = instances.add(&mut partial, dqbf.output)?;
                verifier.exclude(&read, &partial)?;
            } else if anchor.is_empty() && instances.moves() == before {
                return Ok(instances.strategy());
            } else if anchor.is_empty() {
                break;
            }
            if instances.moves() >= before + batch {
                break;
            }
        }
        instances.steer();
        call.host.tell(&|| format!("{} counter-moves", instances.moves()));
    }
    instances.refutation(call.request.evidence)
}
