//! The first moves of a game, for those who share its positions out as jobs.

use super::bits::contains;
use super::machine::Machine;
use super::search::Search;
use super::team::Team;
use super::tuning;
use crate::engine::call::NoHost;
use crate::limits::{Budget, Stop};
use crate::logic::{Lit, PrenexCircuit, Quantifier};

/// The default one is the start.
#[derive(Clone, Default, Debug)]
pub(crate) struct Position {
    layer: usize,
    bits: Vec<u64>,
}

/// What a position holds for its player.
pub(crate) enum Prospect {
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

    /// Whether this is a game of the kind that the search is made for.
    pub(crate) fn suits_search(&self, budget: &Budget) -> bool {
        self.0.machine.is_game(budget)
    }

    /// Searches for a moment, and returns what tells the prospect in each position. Call it once.
    pub(crate) fn guide(
        &self,
        budget: &Budget,
    ) -> Result<impl FnMut(&Position) -> Result<Prospect, Stop>, Stop> {
        let mut search = Search::new(&self.0, &NoHost, budget);
        budget.within(tuning::OPENING_STEPS.of(budget), || search.run(|_| {}))?;
        let win = self.0.win.get();
        let depth = tuning::OPENING_DEPTH.of(budget);
        Ok(move |&Position { layer, ref bits }: &Position| {
            if let Some(win) = win {
                return Ok(Prospect::Decided(win.winner.goal()));
            }
            let frame = search.survey(layer, bits, depth)?;
            let (node, player) = (&frame.node, frame.node.player());
            if node.is_decided() {
                return Ok(Prospect::Decided(node.is_won == player.goal()));
            }
            let open = frame.children.list.iter().filter(|&&child| frame.is_open(child));
            let made = open.map(|&child| {
                let columns = node.layer.moves.columns.iter();
                let lits =
                    columns.map(|&(var, column)| var.lit(contains(column, child.move_index)));
                let bits = frame.children.position_of(child).to_vec();
                (lits.collect(), Position { layer: layer + 1, bits })
            });
            Ok(Prospect::Moves(player, made.collect()))
        })
    }
}
