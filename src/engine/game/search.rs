//! One searcher: its walks, and the size of its table.
//!
//! Nobody knows the cost of the first positions until it is paid, so the search starts again from
//! time to time; the table keeps what it has found.

use super::frame::Frame;
use super::strategy::NO_PLAY;
use super::table::Win;
use super::team::Team;
use super::tuning;
use super::walk::{Found, WHOLE, Walk};
use crate::limits::{Budget, Stop};
use crate::stats::Counter;

/// A smaller table is not what fills the memory.
const LEAST_SHED_BYTES: usize = 8 << 20;

pub(super) struct Search<'t> {
    frames: Vec<Frame<'t>>,
    walk: Walk<'t>,
}

impl<'t> Search<'t> {
    pub(super) fn new(team: &'t Team, budget: &Budget) -> Search<'t> {
        let frames = (0..team.machine.layers.len()).map(|index| Frame::new(&team.machine, index));
        Search { frames: frames.collect(), walk: Walk::new(team, budget) }
    }

    /// Searches until the team has the value. `on_restart` is told the steps so far.
    pub(super) fn run(&mut self, mut on_restart: impl FnMut(u64)) -> Result<Win, Stop> {
        let (team, budget) = (self.walk.team, self.walk.budget.clone());
        if self.frames.is_empty() {
            return Ok(Win { winner: team.machine.holder, play: NO_PLAY });
        }
        let (start, first_steps) = (budget.steps(), tuning::FIRST_RESTART.of(&budget));
        while !team.is_over() {
            on_restart(budget.steps() - start);
            let steps = first_steps
                + ((budget.steps() - start) as f64 * tuning::RESTART_GROWTH.of(&budget)) as u64;
            let found = budget.within(steps, || self.walk.search(&mut self.frames, WHOLE));
            budget.count(Counter::Splits, std::mem::take(&mut self.walk.positions));
            budget.count(
                Counter::CacheHits,
                self.frames.iter_mut().map(|frame| std::mem::take(&mut frame.hits)).sum(),
            );
            match found {
                Ok(Some(Found::Won(win))) => {
                    team.win.get_or_init(|| win);
                    team.end();
                }
                Ok(Some(Found::Open(_))) => unreachable!("a whole search decides"),
                Ok(None) => {
                    budget.count(Counter::Restarts, 1);
                    let most = tuning::TABLE_MEGABYTES.of(&budget) << 20;
                    self.make_room(self.table_bytes() > most);
                }
                Err(Stop::Memory) if self.table_bytes() > LEAST_SHED_BYTES => {
                    let held = self.make_room(true);
                    log::debug!("game: sheds half of its table, and keeps {} MB", held >> 20);
                    budget.have_shed(held);
                }
                Err(stop) => return Err(stop),
            }
        }
        team.win.get().copied().ok_or(Stop::Unfit("the first searcher has ended"))
    }

    /// The frame of a position before `layer`, with its moves probed and ranked.
    pub(super) fn survey(
        &mut self,
        layer: usize,
        bits: &[u64],
        depth: u32,
    ) -> Result<&Frame<'t>, Stop> {
        let (frame, inner) = self.frames[layer..].split_first_mut().expect("the game goes on");
        frame.position[..bits.len()].copy_from_slice(bits);
        self.walk.room = usize::MAX;
        frame.is_won = frame.expand();
        if !frame.is_won && frame.open != 0 {
            self.walk.rank(frame);
            self.walk.probe(frame, inner, depth)?;
        }
        Ok(frame)
    }

    fn table_bytes(&self) -> usize {
        self.frames.iter().map(|frame| frame.table.bytes()).sum()
    }

    /// Returns the bytes held. If the tables are `too_large`, drops the half of the entries that save
    /// the least.
    fn make_room(&mut self, too_large: bool) -> usize {
        if too_large {
            let mut counts = [0; 256];
            self.frames.iter().for_each(|frame| frame.table.count_worths(&mut counts));
            let mut left = counts.iter().sum::<usize>() / 2;
            let least = counts
                .iter()
                .take_while(|&&count| left.checked_sub(count).map(|rest| left = rest).is_some())
                .count();
            self.frames.iter_mut().for_each(|frame| frame.table.keep(least as u64 + 1));
        }
        let (tables, plays) = (self.table_bytes(), self.walk.team.plays().bytes());
        self.walk.budget.hold(tables + plays);
        let entry_bytes = 24 * self.frames[0].position.len() + 12;
        (self.walk.new_entries, self.walk.room) = (0, (tables / 3).max(1 << 22) / entry_bytes);
        tables + plays
    }
}
