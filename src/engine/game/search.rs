//! One searcher: its walks, and the size of its table.
//!
//! Nobody knows the cost of the first positions until it is paid, so the search starts again from
//! time to time; the table keeps what it has found.

use super::frame::Frame;
use super::plays::NO_PLAY;
use super::table::{Entry, Win};
use super::team::Team;
use super::tuning;
use super::walk::{Depth, Found, Interruption, Walk};
use crate::engine::{Host, Sign};
use crate::limits::{Budget, Stop};
use crate::logic::Quantifier;
use crate::stats::Counter;

/// The tables are measured again when they have grown by one part in this many, or by `LEAST_ROOM`.
const GROWTH_PARTS: usize = 3;
const LEAST_ROOM: usize = 4 << 20;

pub(super) struct Search<'t> {
    pub(super) frames: Vec<Frame<'t>>,
    /// The layer at which walks begin.
    first: usize,
    walk: Walk<'t>,
}

impl<'t> Search<'t> {
    pub(super) fn new(team: &'t Team, host: &'t dyn Host, budget: &Budget) -> Search<'t> {
        let frames = (0..team.machine.layers.len()).map(|index| Frame::new(&team.machine, index));
        Search { frames: frames.collect(), first: 0, walk: Walk::new(team, host, budget) }
    }

    /// Searches until the team's work is over. `on_restart` is told the steps so far.
    pub(super) fn run(&mut self, on_restart: impl FnMut(u64)) -> Result<(), Stop> {
        let team = self.walk.team;
        if self.frames.is_empty() {
            team.finish(Win { winner: team.machine.verifier, play: NO_PLAY });
        }
        self.walk_until_won(on_restart)?.into_iter().for_each(|win| team.finish(win));
        Ok(())
    }

    /// Who wins the position `bits` before `layer`. For a lone searcher.
    pub(super) fn decide(&mut self, layer: usize, bits: &[u64]) -> Result<Quantifier, Stop> {
        let start = self.walk.budget.steps();
        self.first = layer;
        self.frames[layer].enter(bits);
        let win = self.walk_until_won(|_| {})?.expect("nobody else ends the work");
        if let ([.., before], [Frame { node, .. }, ..]) = self.frames.split_at_mut(layer) {
            let entry = Entry { slots: &node.reason, values: &node.position, win };
            self.walk.remember(before, entry, 1 + self.walk.budget.steps() - start);
        }
        Ok(win.winner)
    }

    /// `None` if the team's work is over first.
    fn walk_until_won(&mut self, mut on_restart: impl FnMut(u64)) -> Result<Option<Win>, Stop> {
        let (team, budget) = (self.walk.team, self.walk.budget.clone());
        let (start, first_steps) = (budget.steps(), tuning::FIRST_RESTART.of(&budget));
        while !team.is_over() {
            let spent = budget.steps() - start;
            on_restart(spent);
            let steps = first_steps + (spent as f64 * tuning::RESTART_GROWTH.of(&budget)) as u64;
            (self.walk.first_step, self.walk.open_bits) = (budget.steps(), 0.0);
            let walked = budget.within(steps, || self.walk_once());
            budget.count(Counter::Splits, std::mem::take(&mut self.walk.positions));
            let hits = self.frames.iter_mut().map(|frame| std::mem::take(&mut frame.table_hits));
            budget.count(Counter::CacheHits, hits.sum());
            match walked.map(Option::flatten) {
                Ok(Some(win)) => return Ok(Some(win)),
                Ok(None) => {
                    budget.count(Counter::Restarts, 1);
                    self.walk.host.observe(Sign::OpenMoves, (1.0 + self.walk.open_bits).log2());
                    if self.table_bytes() > tuning::TABLE_MEGABYTES.of(&budget) << 20 {
                        self.shed();
                    }
                    self.measure();
                }
                Err(Stop::Memory) if self.table_bytes() > tuning::LEAST_SHED_BYTES.of(&budget) => {
                    self.shed();
                    let held = self.measure();
                    log::debug!("game: sheds half of its table, and keeps {} MB", held >> 20);
                    budget.have_shed(held);
                }
                Err(stop) => return Err(stop),
            }
        }
        Ok(None)
    }

    /// `None` if the walk is broken off, though no limit is reached.
    pub(super) fn walk_once(&mut self) -> Result<Option<Win>, Stop> {
        match self.walk.search(&mut self.frames[self.first..], Depth::ToTheEnd) {
            Ok(Found::Won(win)) => Ok(Some(win)),
            Ok(Found::Open(_)) => unreachable!("a search to the end decides"),
            Err(Interruption::Stopped(stop)) => Err(stop),
            Err(Interruption::Dismissed | Interruption::OutOfRoom) => Ok(None),
            Err(Interruption::Overtaken(_)) => unreachable!("the layer of that move goes on"),
        }
    }

    /// The frame of a position before `layer`, with its moves ranked. They are probed so many `choices`
    /// deep, and deeper while that has taken less than `steps`. For a lone searcher.
    pub(super) fn survey(
        &mut self,
        layer: usize,
        bits: &[u64],
        mut choices: u32,
        steps: u64,
    ) -> Result<&Frame<'t>, Stop> {
        let (frame, inner) = self.frames[layer..].split_first_mut().expect("the game goes on");
        let last_step = self.walk.budget.steps().saturating_add(steps);
        frame.enter(bits);
        self.walk.room = usize::MAX;
        frame.expand();
        self.walk.rank(frame);
        while !frame.node.is_decided() {
            match self.walk.probe(frame, inner, choices) {
                Ok(_) if self.walk.budget.steps() >= last_step => break,
                Ok(_) => choices += 1,
                Err(Interruption::Stopped(stop)) => return Err(stop),
                Err(_) => unreachable!("only a limit stops a lone searcher who has room"),
            }
        }
        Ok(frame)
    }

    fn table_bytes(&self) -> usize {
        self.frames.iter().map(|frame| frame.lessons.table.bytes()).sum()
    }

    /// Drops the entries that save the least, at least half of all.
    fn shed(&mut self) {
        let mut counts = [0; 256];
        self.frames.iter().for_each(|frame| frame.lessons.table.count_worths(&mut counts));
        let (half, mut dropped) = (counts.iter().sum::<usize>() / 2, 0);
        let median = counts.iter().take_while(|&count| {
            dropped += count;
            dropped <= half
        });
        let least_worth = median.count() as u64 + 1;
        self.frames.iter_mut().for_each(|frame| frame.lessons.table.keep(least_worth));
        self.walk.budget.count(Counter::ShedTables, 1);
    }

    /// Reports and returns the bytes held, and gives the next walk its room.
    fn measure(&mut self) -> usize {
        let (tables, plays) = (self.table_bytes(), self.walk.team.plays().bytes());
        self.walk.budget.hold(tables + plays);
        self.walk.new_entries = 0;
        self.walk.room =
            (tables / GROWTH_PARTS).max(LEAST_ROOM) / self.frames[0].lessons.table.entry_bytes();
        tables + plays
    }
}
