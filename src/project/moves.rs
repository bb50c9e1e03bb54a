//! All winning first moves.
//!
//! They are the models of one diagram: that of the formula with its outermost block left free.
//! Where that takes too long, the solver finds them one at a time.

use num_bigint::BigUint;

use super::circuit_over;
use crate::bdd::{Assignments, Bdd, Manager};
use crate::engine::bdd::project;
use crate::instance::{Body, Instance};
use crate::limits::{Budget, Instant, Limits, Stop};
use crate::logic::{Block, Lit, PrenexCircuit, Quantifier};
use crate::portfolio::cubes::restrict;
use crate::portfolio::{self, Settings};

/// The steps for the diagram, when moves can be found one at a time instead.
const DIAGRAM_STEPS: u64 = 1 << 25;
/// The moves of a wider block are too many to count one at a time.
const MOST_COUNTED_VARS: usize = 16;

/// A formula, and the block of its first move.
pub(crate) struct Game {
    qbf: PrenexCircuit,
    pub(crate) block: Block,
    seed: u64,
}

/// Each item gives the values of the block's variables.
#[derive(Debug)]
pub(crate) enum Moves {
    Listed(Assignments, Limits),
    Searched(Search),
}

impl Game {
    pub(crate) fn of(instance: &Instance, seed: u64, budget: &Budget) -> Result<Game, Stop> {
        let no_block = Block { quantifier: Quantifier::Exists, vars: Vec::new() };
        let block = instance.body.outermost_block().unwrap_or(no_block);
        Ok(Game { qbf: circuit_over(instance, &block.vars, budget)?, block, seed })
    }

    pub(crate) fn moves(self, budget: &Budget) -> Result<Moves, Stop> {
        Ok(match budget.within(DIAGRAM_STEPS, || self.diagram(budget))? {
            Some((dag, f)) => {
                Moves::Listed(dag.models(f, &self.block.vars), budget.limits().clone())
            }
            None => Moves::Searched(self.search(budget)),
        })
    }

    pub(crate) fn count(self, budget: &Budget) -> Result<BigUint, Stop> {
        let steps =
            if self.block.vars.len() > MOST_COUNTED_VARS { u64::MAX } else { DIAGRAM_STEPS };
        match budget.within(steps, || self.diagram(budget))? {
            Some((dag, f)) => dag.count(f, self.block.vars.len()),
            None if steps == u64::MAX => Err(Stop::Spent("nodes")),
            None => self.count_by_search(usize::MAX, budget),
        }
    }

    pub(crate) fn count_up_to(self, most: usize, budget: &Budget) -> Result<BigUint, Stop> {
        match budget.within(DIAGRAM_STEPS, || self.diagram(budget))? {
            Some((dag, f)) => Ok(dag.count(f, self.block.vars.len())?.min(most.into())),
            None => self.count_by_search(most, budget),
        }
    }

    fn count_by_search(self, most: usize, budget: &Budget) -> Result<BigUint, Stop> {
        self.search(budget).take(most).map(|found| found.map(|_| 1u64)).sum()
    }

    fn diagram(&self, budget: &Budget) -> Result<(Manager, Bdd), Stop> {
        let (dag, f) = project(&self.qbf, &self.block.vars, budget)?;
        Ok((dag, f.negate_if(!self.block.quantifier.goal())))
    }

    fn search(self, budget: &Budget) -> Search {
        let (Game { qbf, block, seed }, limits) = (self, budget.limits().clone());
        Search { qbf, block, seed, limits, found: Vec::new(), started: false }
    }
}

impl Iterator for Moves {
    type Item = Result<Vec<bool>, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Moves::Listed(rest, limits) => {
                rest.next().map(|values| limits.check(Instant::now()).map(|()| values))
            }
            Moves::Searched(search) => search.next(),
        }
    }
}

/// Finds a winning move, splits the other moves into cubes by the first variable in which they
/// differ from it, and does the same in each cube.
#[derive(Debug)]
pub(crate) struct Search {
    qbf: PrenexCircuit,
    block: Block,
    seed: u64,
    limits: Limits,
    /// Moves found, each with the places at which a different value is yet to be tried.
    found: Vec<(Vec<bool>, std::ops::Range<usize>)>,
    started: bool,
}

impl Search {
    /// The values of the block's first variables in the next cube.
    fn next_cube(&mut self) -> Option<Vec<bool>> {
        if !std::mem::replace(&mut self.started, true) {
            return Some(Vec::new());
        }
        loop {
            let (values, places) = self.found.last_mut()?;
            if let Some(place) = places.next() {
                return Some([&values[..place], &[!values[place]]].concat());
            }
            self.found.pop();
        }
    }

    /// A winning move that begins with `cube`.
    fn complete(&self, cube: &[bool]) -> Result<Option<Vec<bool>>, Stop> {
        let lits: Vec<Lit> =
            self.block.vars.iter().zip(cube).map(|(var, &value)| var.lit(value)).collect();
        let body = Body::Circuit(restrict(&self.qbf, &lits));
        let settings = Settings::for_move(1, self.seed);
        let (_, outcome) = portfolio::solve(&body, settings, &self.limits)?;
        Ok((outcome.winner() == self.block.quantifier).then(|| {
            let rest = outcome.strategy.first_move(&self.block.vars[cube.len()..]);
            cube.iter().copied().chain(rest.iter().map(|lit| lit.is_positive())).collect()
        }))
    }
}

impl Iterator for Search {
    type Item = Result<Vec<bool>, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let cube = self.next_cube()?;
            if let Some(result) = self.complete(&cube).transpose() {
                self.found
                    .extend(result.iter().map(|values| (values.clone(), cube.len()..values.len())));
                return Some(result);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::Format;
    use crate::logic::Names;
    use crate::testing::{brute, for_seeds, random};

    #[test]
    fn the_diagram_and_the_solver_give_every_winning_move_once() {
        for_seeds(300, |rng| {
            let (cnf, budget) = (random::cnf(rng, 7), Budget::unlimited());
            let (plain, names) = (PrenexCircuit::from(&cnf), Names::Numbers(Vec::new()));
            let instance = Instance::new(Body::Cnf(cnf), names, Vec::new(), Format::Qdimacs);
            let block = instance.body.outermost_block().unwrap();
            let rows = (0..1usize << block.vars.len())
                .map(|row| (0..block.vars.len()).rev().map(|bit| row >> bit & 1 == 1).collect());
            let wins = |values: &Vec<bool>| {
                let lits: Vec<Lit> =
                    block.vars.iter().zip(values).map(|(v, &b)| v.lit(b)).collect();
                brute::value_after(&plain, &lits) == block.quantifier.goal()
            };
            let expected: Vec<Vec<bool>> = rows.filter(wins).collect();

            let game = || Game::of(&instance, 0, &budget).unwrap();
            assert_eq!(game().count(&budget), Ok(expected.len().into()));
            let mut lists: Vec<Vec<_>> =
                vec![game().moves(&budget).unwrap().map(Result::unwrap).collect()];
            if block.vars.len() < 4 {
                lists.push(game().search(&budget).map(Result::unwrap).collect());
            }
            for mut moves in lists {
                moves.sort();
                assert_eq!(moves, expected);
            }
        });
    }
}
