//! Game-tree search with a transposition table, on tuples of diagram nodes.
//!
//! With the variables in the order of the prefix, a factor is an automaton that reads the moves, and
//! the nodes that the factors have reached are all that the rest of the game depends on. Their
//! conjunction would be the whole game graph; the search visits only what decides the game.

mod automata;
mod by_value;
mod factorize;
mod game;
mod play;
mod table;
#[cfg(test)]
mod tests;

use automata::Automata;
use factorize::Sizes;
use game::Game;

use super::attempt::attempt;
use super::evidence::Play;
use super::matrix::FactoredMatrix;
use super::problem::Problem;
use super::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{Extent, Outcome, Quantifier};

/// A search that can be stopped and taken up again: the table keeps what was found.
pub(super) struct Search {
    matrix: FactoredMatrix,
    game: Game,
}

impl Search {
    /// Gives up if the problem has no small factors.
    pub(super) fn new(problem: &Problem<'_>, budget: &Budget) -> Result<Search, Stop> {
        let widths = problem.universal_widths();
        if widths.iter().any(|&width| width > tuning::WIDEST_MOVE.of(budget)) {
            return Err(Stop::Unfit("a universal block is too wide"));
        }
        let (sizes, few_steps) =
            (Sizes::of(budget), tuning::FACTORING_STEPS.of(budget) * problem.call.allowance);
        let steps =
            few_steps * if widths.len() > 2 { tuning::LONG_GAME_FACTOR.of(budget) } else { 1 };
        let regrouped = budget.within(few_steps, || by_value::regroup(problem, budget))?;
        let mut matrix = match regrouped.flatten() {
            Some((circuit, conjuncts)) => {
                let regrouped = problem.rewritten(&circuit, conjuncts);
                budget.within(steps, || factorize::plain(&regrouped, sizes, budget))?
            }
            None => None,
        };
        if matrix.is_none() {
            matrix =
                budget.within(steps, || factorize::expanded(problem, sizes, budget))?.flatten();
        }
        let matrix = match matrix {
            Some(matrix) => matrix,
            None => attempt(budget, few_steps, || factorize::plain(problem, sizes, budget))?
                .map_err(|stop| match stop {
                    Stop::Spent("steps") => Stop::Spent("steps for finding small factors"),
                    other => other,
                })?,
        };
        if !matrix.is_false() && matrix.factors().len() > tuning::MOST_FACTORS.of(budget) {
            return Err(Stop::Unfit("the matrix has too many factors"));
        }
        Search::on(matrix, problem.call.request.seed)
    }

    fn on(matrix: FactoredMatrix, seed: u64) -> Result<Search, Stop> {
        let game = Game::new(Automata::new(&matrix)?, seed, &matrix.budget);
        Ok(Search { matrix, game })
    }

    /// The value of the problem's conjunction.
    pub(super) fn value(&mut self) -> Result<bool, Stop> {
        self.game.value(&self.game.automata.start.clone())
    }

    pub(super) fn outcome(mut self, problem: &Problem<'_>, value: bool) -> Result<Outcome, Stop> {
        problem.call.report_decided();
        let (winner, layers) = (Quantifier::winner_of(value), &self.game.automata.layers);
        let is_first_move = |layer: &&automata::Layer| {
            layer.player == winner
                && self.matrix.prefix.level(layer.vars[0]) == problem.first_level()
        };
        let play = match problem.evidence() {
            Extent::Value => Play::default(),
            Extent::Move => self.game.play(
                winner,
                layers.iter().take_while(is_first_move).count(),
                &self.matrix.budget,
            )?,
            Extent::Strategy => self.game.play(winner, layers.len(), &self.matrix.budget)?,
        };
        self.matrix.outcome(problem, value, play)
    }
}
