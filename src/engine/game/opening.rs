//! The first moves of a game, for those who share its positions out as jobs.

use super::machine::Machine;
use super::search::Search;
use super::team::Team;
use super::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{Lit, PrenexCircuit, Quantifier};

/// The default one is the start.
#[derive(Clone, Default, Debug)]
pub(crate) struct Position {
    layer: usize,
    bits: Vec<u64>,
}

pub(crate) enum Turn {
    Decided(bool),
    /// The likeliest winner first. A move that is left out loses, or leads where one of these does.
    /// All have the same variables, in the same order.
    Moves(Quantifier, Vec<(Vec<Lit>, Position)>),
}

pub(crate) struct Opening(Team);

impl Opening {
    pub(crate) fn of(qbf: &PrenexCircuit, budget: &Budget) -> Result<Opening, Stop> {
        Ok(Opening(Team::new(Machine::of(qbf, budget)?, 0, 1)))
    }

    /// Whether this is a game of the kind on which the search claims most of the time.
    pub(crate) fn is_at_home(&self, budget: &Budget) -> bool {
        self.0.machine.promise(budget) >= tuning::PROMISE.of(budget)
    }

    /// Searches for a moment, and returns what tells the turn in each position. Call it once.
    pub(crate) fn guide(
        &self,
        budget: &Budget,
    ) -> Result<impl FnMut(&Position) -> Result<Turn, Stop>, Stop> {
        let mut search = Search::new(&self.0, budget);
        let win = budget.within(tuning::OPENING_STEPS.of(budget), || search.run(|_| {}))?;
        let depth = tuning::OPENING_DEPTH.of(budget);
        Ok(move |&Position { layer, ref bits }: &Position| {
            if let Some(win) = win {
                return Ok(Turn::Decided(win.winner.goal()));
            }
            let frame = search.survey(layer, bits, depth)?;
            let (player, moves) = (frame.player(), &frame.layer.moves);
            if frame.is_won || frame.open == 0 {
                return Ok(Turn::Decided(frame.is_won == player.goal()));
            }
            let open = frame.children.iter().filter(|&&child| frame.is_open(child));
            let made = open.map(|&child| {
                let lits = moves.columns.iter().map(|&(var, c)| var.lit(c >> child.lane & 1 == 1));
                let bits = frame.position_of(child).to_vec();
                (lits.collect(), Position { layer: layer + 1, bits })
            });
            Ok(Turn::Moves(player, made.collect()))
        })
    }
}
