//! Splitting that remembers: game-tree search with a table of results that carry their reasons.
//!
//! The circuit is read as a machine that takes one move after another (`machine`). A *position* is
//! the values of the gates that later moves can still meet, so it needs no knowledge of the encoding.
//! A result comes with its *reason*: the few bits of the position that its proof used. One entry of
//! the table thus settles every position that has those bits, and a move that the reason does not
//! read is never tried the other way.
//!
//! This is Ginsberg's partition search (1996), on gates instead of cards. Ours makes all moves of a
//! position at once, a bit of a machine word for each, and orders them by shallow probes and by
//! what has won before (`order`).
//!
//! Invariant: in every position that agrees with a reason, its winner wins.

mod bits;
mod frame;
mod layer;
mod machine;
mod moves;
mod order;
mod search;
mod strategy;
mod table;
#[cfg(test)]
mod tests;
pub(super) mod tuning;

use super::Request;
use crate::limits::{Budget, Stop};
use crate::logic::{Extent, Outcome, PrenexCircuit};
use machine::Machine;
use search::Search;

pub(crate) fn solve(
    qbf: &PrenexCircuit,
    request: Request,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let machine = Machine::of(qbf, budget)?;
    let first_player = machine.layers.first().map(|layer| layer.moves.player);
    let recorded = match request.evidence {
        Extent::Strategy => machine.layers.len(),
        _ => machine
            .layers
            .iter()
            .take_while(|layer| Some(layer.moves.player) == first_player)
            .count(),
    };
    budget.promise(machine.promise(budget));
    let mut search = Search::new(&machine, recorded, budget);
    let win = search.run()?;
    let strategy = strategy::build(&machine, &search.into_plays(), win, budget)?;
    Ok(Outcome { value: win.winner.goal(), evidence: request.evidence.max(Extent::Move), strategy })
}
