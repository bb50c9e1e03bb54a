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
        Err(stop) if stop.gave_up() => by_counter_moves(dqbf, call),
        ended => ended,
    }
}

pub(crate) fn by_counter_moves(dqbf: &Dqbf, call: Call<'_>) -> Result<Outcome, Stop> {
    let budget = call.budget;
    let mut instances = Instances::new(dqbf, &twins::find(dqbf, budget)?, Calls::Long, budget);
    let (mut verifier, mut partial) = (Verifier::new(dqbf, budget)?, Partial::new(dqbf));
    let cone = dqbf.circuit.cone(&[dqbf.output]);
    while instances.fit()? {
        verifier.take_functions(&instances)?;
        let batch = 1 + instances.moves() / tuning::BATCH_PARTS.of(budget);
        for found in 0..batch {
            if !verifier.counter_move(&mut partial)? {
                if found == 0 {
                    return Ok(instances.strategy());
                }
                break;
            }
            budget.count(Counter::Refinements, 1);
            partial.evaluate(&cone, budget)?;
            let read = instances.add(&mut partial, dqbf.output)?;
            verifier.exclude(&read, &partial)?;
        }
        instances.steer();
        call.host.tell(&|| format!("{} counter-moves", instances.moves()));
    }
    Ok(instances.refutation())
}
