//! Game-tree search with a transposition table, on tuples of diagram nodes.
//!
//! With the variables in the order of the prefix, a factor is an automaton that reads the moves, and
//! the nodes that the factors have reached are all that the rest of the game depends on. Their
//! conjunction would be the whole game graph; the search visits only what decides the game.

mod automata;
mod by_value;
mod factorize;
mod forward;
mod game;
mod lemmas;
mod play;
mod results;
mod states;
mod table;
#[cfg(test)]
mod tests;
mod words;
mod zones;

use automata::Automata;
use factorize::Sizes;
use forward::Run;
use game::Game;
use results::ZoneId;
use zones::Zones;

use super::attempt::attempt;
use super::matrix::FactoredMatrix;
use super::problem::Problem;
use super::tuning;
use crate::engine::Sign;
use crate::limits::{Budget, Stop};
use crate::logic::{Extent, Outcome, Prefix, Quantifier};

/// Zones keep a set of moves in one word.
const ZONE_MOVES: usize = 64;

/// A search that can be stopped and taken up again: the table keeps what was found.
pub(super) struct Search {
    matrix: FactoredMatrix,
    game: Game,
    /// It takes the place of the plain search on the same automata, for as long as it has room.
    zones: Option<Zones>,
    start: Option<ZoneId>,
    /// In so many layers the winner's moves are wanted.
    recorded: usize,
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
        let order = words::order(problem, budget)?;
        let regrouped = budget.within(few_steps, || by_value::regroup(problem, &order, budget))?;
        let mut matrix = match regrouped.flatten() {
            Some((circuit, conjuncts)) => {
                let regrouped = problem.rewritten(&circuit, conjuncts.clone());
                let mut matrix =
                    budget.within(steps, || factorize::plain(&regrouped, &order, sizes, budget))?;
                if let Some(matrix) = &mut matrix {
                    matrix.regrouped = Some((circuit, conjuncts).into());
                }
                matrix
            }
            None => None,
        };
        if matrix.is_none() {
            matrix = budget
                .within(steps, || factorize::expanded(problem, &order, sizes, budget))?
                .flatten();
        }
        let matrix = match matrix {
            Some(matrix) => matrix,
            None => {
                attempt(budget, few_steps, || factorize::plain(problem, &order, sizes, budget))?
                    .map_err(|stop| match stop {
                        Stop::Spent("steps") => Stop::Spent("steps for finding small factors"),
                        other => other,
                    })?
            }
        };
        if !matrix.is_false() && matrix.factors().len() > tuning::MOST_FACTORS.of(budget) {
            return Err(Stop::Unfit("the matrix has too many factors"));
        }
        Search::on(matrix, problem)
    }

    fn on(matrix: FactoredMatrix, problem: &Problem<'_>) -> Result<Search, Stop> {
        let (budget, seed) = (&matrix.budget, problem.call.request.seed);
        let recorded = |automata: &Automata| {
            let levels = automata.layers.iter().map(|layer| matrix.prefix.level(layer.vars[0]));
            match problem.evidence() {
                Extent::Value => 0,
                Extent::Move => levels.take_while(|&level| level == problem.first_level()).count(),
                Extent::Strategy => levels.count(),
            }
        };
        let most_moves = tuning::MOST_MOVES.of(budget);
        let mut automata = Automata::new(&matrix, most_moves.min(ZONE_MOVES))?;
        let zones = Zones::new(&automata, recorded(&automata), budget)?;
        problem.call.host.observe(Sign::Zones, f64::from(zones.is_some()));
        problem.call.observe_count(Sign::PositionBits, automata.start.len());
        // Without zones, a layer that was cut short for them can be longer.
        if zones.is_none() && automata.layers.iter().any(|layer| 2 * layer.moves() > ZONE_MOVES) {
            automata = Automata::new(&matrix, most_moves)?;
        }
        let (recorded, game) = (recorded(&automata), Game::new(automata, seed, budget));
        Ok(Search { matrix, game, zones, start: None, recorded })
    }

    /// The value of the problem's conjunction.
    pub(super) fn value(&mut self) -> Result<bool, Stop> {
        match self.zones.as_mut().map(Zones::decide) {
            Some(Ok(zone)) => return Ok(results::winner(*self.start.insert(zone)).goal()),
            Some(Err(zones::FULL)) => self.zones = None,
            Some(Err(stop)) => return Err(stop),
            None => {}
        }
        self.game.value(&self.game.automata.start.clone())
    }

    pub(super) fn outcome(mut self, problem: &Problem<'_>, value: bool) -> Result<Outcome, Stop> {
        problem.call.report_decided();
        let (winner, budget) = (Quantifier::winner_of(value), &self.matrix.budget);
        let opens = Prefix::quantifier_at(problem.first_level()) == winner;
        let layers =
            if opens || problem.evidence() == Extent::Strategy { self.recorded } else { 0 };
        let (mut play, zones) =
            (self.matrix.new_play(problem, value), self.zones.as_ref().zip(self.start));
        let functions = match zones {
            _ if layers == 0 => Vec::new(),
            Some((zones, start)) => {
                zones.play(&self.game.automata, start, layers, &mut play.circuit, budget)?
            }
            None => self.game.play(winner, layers, &mut play.circuit, budget)?,
        };
        functions.into_iter().for_each(|(var, function)| play.argument.define(var, function));
        let (automata, zoned) = (&self.game.automata, zones.map(|_| winner));
        let is_run = zoned == Some(Quantifier::Forall) || problem.call.lemmas;
        let run = Run::new(automata, if is_run { layers } else { 0 }, zoned, &mut play, budget)?;
        self.matrix.outcome_after(problem, value, play, |writer, fixed| {
            lemmas::argue(automata, &run, zones, winner, fixed, writer)
        })
    }
}
