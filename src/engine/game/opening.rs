//! A game for those who share its positions out as jobs.
//!
//! One searcher is asked about one position after another, and keeps its tables between them. So
//! a position costs it no more as a job than as a part of the whole search.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::bits::{agreeing, contains};
use super::frame::Lessons;
use super::machine::Machine;
use super::results::{Results, hash_of};
use super::search::Search;
use super::team::Team;
use super::tuning;
use crate::engine::call::NoHost;
use crate::limits::{Budget, Stop};
use crate::logic::{Lit, PrenexCircuit, Quantifier, Var};
use crate::stats::Counter;

/// The default one is the start.
#[derive(Clone, Default, Hash, Debug)]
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

pub(crate) struct Opening {
    team: Team,
    /// For each layer, or none before the first search.
    lessons: Vec<Lessons>,
    /// The hash of its machine.
    machine: u64,
    /// What others have found, until the next search.
    arrived: Vec<Arc<Results>>,
    /// The hashes of all that have arrived or left.
    seen: FxHashSet<u64>,
}

impl Opening {
    /// `None` unless `qbf` is a game of the kind that the search is made for.
    pub(crate) fn of(qbf: &PrenexCircuit, budget: &Budget) -> Result<Option<Opening>, Stop> {
        let machine = Machine::of(qbf, budget)?;
        let is_game = !machine.layers.is_empty() && machine.is_game(budget);
        Ok(is_game.then(|| Opening {
            machine: hash_of(&machine),
            team: Team::new(machine, 0, 1),
            lessons: Vec::new(),
            arrived: Vec::new(),
            seen: FxHashSet::default(),
        }))
    }

    /// Takes what others have found. From now on it keeps for them what takes it `least_steps`.
    pub(crate) fn exchange(&mut self, results: &[Arc<Results>], least_steps: Option<u64>) {
        let is_new = |it: &&Arc<Results>| {
            it.machine == self.machine && self.seen.insert(FxBuildHasher.hash_one(it))
        };
        self.arrived.extend(results.iter().filter(is_new).cloned());
        self.team.outbox_steps = least_steps.unwrap_or(u64::MAX);
    }

    /// What it has kept for others since this was last called.
    pub(crate) fn take_results(&mut self) -> Option<Results> {
        let results = Results { machine: self.machine, entries: self.team.take_outbox() };
        self.seen.insert(FxBuildHasher.hash_one(&results));
        Some(results).filter(|it| !it.entries.is_empty())
    }

    /// Lends `work` the searcher. What that learns is kept, even if the work is stopped.
    pub(crate) fn with_guide<T>(
        &mut self,
        budget: &Budget,
        work: impl FnOnce(&mut Guide) -> T,
    ) -> T {
        self.team.renew();
        let mut guide = Guide { search: Search::new(&self.team, &NoHost, budget), budget };
        for (frame, lessons) in guide.search.frames.iter_mut().zip(self.lessons.drain(..)) {
            frame.lessons = lessons;
        }
        for results in self.arrived.drain(..) {
            budget.count(Counter::SharedResults, results.deliver(&mut guide.search.frames));
        }
        let result = work(&mut guide);
        self.lessons.extend(guide.search.frames.drain(..).map(|frame| frame.lessons));
        result
    }
}

pub(crate) struct Guide<'t> {
    search: Search<'t>,
    budget: &'t Budget,
}

impl Guide<'_> {
    /// The position after `cube`. `None` unless that is whole moves from the start on, after which the
    /// game goes on.
    pub(crate) fn position(&mut self, cube: &[Lit]) -> Option<Position> {
        let values: FxHashMap<Var, u64> =
            cube.iter().map(|lit| (lit.var(), lit.is_positive().into())).collect();
        let layers = Vec::from_iter(self.search.frames.iter().map(|frame| frame.node.layer));
        let mut position = Position::default();
        for layer in layers {
            let (columns, all) = (layer.moves.columns.iter(), layer.moves.all);
            if !columns.clone().any(|(var, _)| values.contains_key(var)) {
                continue;
            }
            let mut agreeing =
                columns.map(|(var, column)| Some(agreeing(*column, *values.get(var)?)));
            let made = agreeing.try_fold(all, |all, moves| Some(all & moves?))?;
            let is_next = std::ptr::eq(layer, self.search.frames[position.layer].node.layer);
            position = self.after(&position, made).filter(|_| is_next)?;
        }
        Some(position)
    }

    /// `None` if the move, which is one bit of `made`, ends the game.
    fn after(&mut self, position: &Position, made: u64) -> Option<Position> {
        let is_last = position.layer + 1 == self.search.frames.len();
        let frame = &mut self.search.frames[position.layer];
        frame.enter(&position.bits);
        let bits = frame.after(made).filter(|_| !is_last)?.to_vec();
        Some(Position { layer: position.layer + 1, bits })
    }

    /// The value of `position`, unless that takes more than `steps`.
    pub(crate) fn decide(&mut self, position: &Position, steps: u64) -> Result<Option<bool>, Stop> {
        let Position { layer, ref bits } = *position;
        let before = layer.checked_sub(1).map(|layer| &mut self.search.frames[layer]);
        let winner = match before.and_then(|frame| frame.recall(bits)) {
            Some(win) => Some(win.winner),
            None => self.budget.within(steps, || self.search.decide(layer, bits))?,
        };
        Ok(winner.map(Quantifier::goal))
    }

    /// How `winner`, who wins `position`, ends the first turn of the game. Nothing if that is over.
    pub(crate) fn rest_of_first_move(
        &mut self,
        position: &Position,
        winner: Quantifier,
    ) -> Result<Vec<Lit>, Stop> {
        let frames = self.search.frames.iter();
        let turn = frames.take_while(|frame| frame.node.player() == winner).count();
        let (mut lits, mut position) = (Vec::new(), Some(position.clone()));
        while let Some(here) = position.filter(|position| position.layer < turn) {
            assert_eq!(self.search.decide(here.layer, &here.bits)?, winner, "the win was known");
            let node = &self.search.frames[here.layer].node;
            let (made, columns) = (node.winning_move(), node.layer.moves.columns.iter());
            lits.extend(columns.map(|&(var, column)| var.lit(column & made != 0)));
            position = self.after(&here, made);
        }
        Ok(lits)
    }

    /// The moves are ordered by probes that take about `steps`, or a glance if that is 0.
    pub(crate) fn prospect(&mut self, position: &Position, steps: u64) -> Result<Prospect, Stop> {
        let Position { layer, ref bits } = *position;
        let choices = if steps == 0 { 0 } else { tuning::OPENING_DEPTH.of(self.budget) };
        let frame = self.search.survey(layer, bits, choices, steps)?;
        let (node, player) = (&frame.node, frame.node.player());
        if node.is_decided() {
            return Ok(Prospect::Decided(node.is_won == player.goal()));
        }
        let open = frame.children.list.iter().filter(|&&child| frame.is_open(child));
        let made = open.map(|&child| {
            let columns = node.layer.moves.columns.iter();
            let lits = columns.map(|&(var, column)| var.lit(contains(column, child.move_index)));
            let bits = frame.children.position_of(child).to_vec();
            (lits.collect(), Position { layer: layer + 1, bits })
        });
        Ok(Prospect::Moves(player, made.collect()))
    }

    /// The steps of the search that comes before a game is cut.
    pub(crate) fn opening_steps(&self) -> u64 {
        tuning::OPENING_STEPS.of(self.budget)
    }
}
