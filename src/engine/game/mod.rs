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
//! what has won before (`order`). Several cores search as a `team`.
//!
//! Invariant: in every position that agrees with a reason, its winner wins.

mod bits;
mod children;
mod frame;
mod layer;
mod layering;
mod lemmas;
mod machine;
mod moves;
mod news;
mod node;
mod opening;
mod order;
mod plays;
mod queries;
mod results;
mod search;
mod strategy;
mod table;
mod team;
#[cfg(test)]
mod tests;
mod tuning;
mod walk;

use std::sync::Arc;

use super::call::NoHost;
use super::{Call, Procedure, Sign, Solve};
use crate::limits::Stop;
use crate::logic::{Extent, Outcome, PrenexCircuit};
use machine::Machine;
pub(crate) use opening::{Guide, Opening, Position, Prospect};
use plays::Plays;
pub(crate) use results::Results;
use search::Search;
use team::Team;

pub(super) const PROCEDURE: Procedure = Procedure::new(Solve::Gates(solve), tuning::KNOBS);

fn solve(qbf: &PrenexCircuit, call: Call<'_>) -> Result<Outcome, Stop> {
    let Call { request, budget, host, .. } = call;
    host.observe(Sign::Ready, 0.0);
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
    host.observe(Sign::Ready, 1.0);
    call.observe_count(Sign::Size, machine.layers.iter().map(|layer| layer.steps).sum());
    call.observe_count(Sign::LongestTurn, machine.longest_turn());
    call.observe_count(Sign::PositionBits, machine.bits);
    let searchers = host.cores().min(tuning::MOST_SEARCHERS.of(budget));
    let team = Arc::new(Team::new(machine, recorded, searchers));
    if call.lemmas {
        *team.plays() = Plays::with_reasons(tuning::REASON_MEGABYTES.of(budget) << 20);
    }
    let mut unhired = searchers - 1;
    Search::new(&team, host, budget).run(|steps| {
        while unhired > 0 && steps >= tuning::LONE_STEPS.of(budget) {
            let team = Arc::clone(&team);
            unhired -= 1;
            // A limit that stops a helper is the first searcher's to report.
            host.hire(Box::new(move |budget| _ = Search::new(&team, &NoHost, budget).run(|_| {})));
        }
    })?;
    let win = *team.win.get().expect("only a win ends the first searcher's work");
    let plays = std::mem::take(&mut *team.plays());
    let strategy = strategy::build(qbf, &team.machine, &plays, win, call)?;
    Ok(Outcome { value: win.winner.goal(), evidence: request.evidence.max(Extent::Move), strategy })
}
