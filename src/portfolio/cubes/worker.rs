//! Does the jobs of one plan.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rustc_hash::FxBuildHasher;

use super::by_moves::{Order, by_moves, confirm_forecasts};
use super::divide::divide;
use super::job::{Finding, Job, Method};
use super::lookahead::Lookahead;
use super::relay::Parcel;
use super::restrict::{position, restrict};
use super::tree::Tree;
use super::tuning;
use super::whole::shares;
use crate::engine::Engine;
use crate::engine::game::{Opening, Results};
use crate::instance::Body;
use crate::limits::{Budget, Instant, Limits, Stop, release_freed_memory};
use crate::logic::{Extent, Lit, Outcome, PrenexCircuit};
use crate::stats::Lane;

const TIME_BETWEEN_LOOKS: Duration = Duration::from_millis(5);
/// The positions of one cut are hashed while that has copied fewer operands than this.
const HASHED_OPERANDS: usize = 1 << 22;

type Solved = Result<(Engine, Outcome), Stop>;

/// Several threads may use one at a time.
pub(crate) struct Worker {
    qbf: Arc<PrenexCircuit>,
    evidence: Extent,
    /// The game searchers that are free, with what they have learned.
    openings: Mutex<Vec<Opening>>,
    is_no_game: AtomicBool,
}

impl Worker {
    pub(crate) fn new(qbf: Arc<PrenexCircuit>, evidence: Extent) -> Worker {
        Worker { qbf, evidence, openings: Mutex::default(), is_no_game: false.into() }
    }

    /// `auto` is to solve the cube's formula, or without one the formula as it was given.
    pub(crate) fn run(
        &self,
        job: &Job,
        limits: &Limits,
        auto: impl FnOnce(Option<Body>, &Limits) -> Solved,
    ) -> Finding {
        self.run_with(job, &Parcel::default(), limits, auto).0
    }

    /// The same for a worker in a process of its own, which trades results with the others.
    pub(crate) fn run_with(
        &self,
        Job { cube, method, .. }: &Job,
        parcel: &Parcel,
        limits: &Limits,
        auto: impl FnOnce(Option<Body>, &Limits) -> Solved,
    ) -> (Finding, Option<Results>) {
        let (budget, mut results) = (Budget::new(limits.clone()), None);
        let solved = |(engine, outcome): (Engine, Outcome)| match outcome.evidence < self.evidence {
            true => Finding::Stopped(Stop::Unfit("the evidence asked for is too large")),
            false => Finding::Solved(engine, outcome),
        };
        let found = match *method {
            Method::Scout(time) => match scout(time, limits, |limits| auto(None, limits)) {
                Ok(decided) => Ok(solved(decided)),
                Err(lanes) => {
                    limits.check(Instant::now()).map(|()| Finding::Shares(shares(&lanes)))
                }
            },
            Method::Whole(lanes) => auto(None, &lanes.select_among_all(limits)).map(solved),
            Method::Cube(lanes) => {
                let rest = Body::Circuit(restrict(&self.qbf, cube));
                auto(Some(rest), &lanes.select(limits)).map(solved)
            }
            Method::Cut(count) => self.cut(cube, count, &budget),
            Method::Search(time) => {
                let steps = time.as_secs_f64() * tuning::STEPS_PER_SECOND.of(limits);
                let search = |opening: &mut Opening| {
                    opening.exchange(&parcel.results, parcel.least_steps);
                    let tree = self.by_moves(opening, cube, 1, Some(steps as u64), &budget)?;
                    results = opening.take_results();
                    Ok(tree)
                };
                self.with_opening(&budget, search).and_then(|tree| {
                    tree.map(Finding::Positions).ok_or(Stop::Unfit("the cube is no position"))
                })
            }
        };
        if matches!(found, Err(Stop::Memory)) {
            self.openings().clear();
        }
        if !matches!((method, &found), (Method::Search(_), Ok(_))) {
            // Or else it would count against the limit of the next job.
            release_freed_memory();
        }
        (found.unwrap_or_else(Finding::Stopped), results)
    }

    fn openings(&self) -> MutexGuard<'_, Vec<Opening>> {
        self.openings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn cut(&self, cube: &[Lit], count: usize, budget: &Budget) -> Result<Finding, Stop> {
        let by_moves =
            self.with_opening(budget, |it| self.by_moves(it, cube, count, None, budget))?;
        let by_moves = match by_moves {
            Some(tree) if self.evidence < Extent::Strategy => return Ok(Finding::Positions(tree)),
            other => other.filter(|tree| tree.has_parts(Tree::ROOT)),
        };
        let rest = restrict(&self.qbf, cube);
        if let Some(mut tree) = by_moves {
            confirm_forecasts(&mut tree, &mut Lookahead::new(&rest, budget)?)?;
            return Ok(Finding::Parts(tree));
        }
        let (mut tree, mut copied) = (divide(&rest, count.max(2), budget)?, 0);
        for node in tree.open_nodes().into_iter().filter(|&node| node != Tree::ROOT) {
            let own = tree.cube(node);
            copied += rest.circuit.size();
            budget.spend(rest.circuit.size())?;
            let hash = match copied < HASHED_OPERANDS {
                true => position(&rest, &own),
                false => FxBuildHasher.hash_one((cube, own)),
            };
            tree.set_position(node, Some(hash));
        }
        Ok(Finding::Parts(tree))
    }

    /// `None` unless the formula is a game.
    fn with_opening(
        &self,
        budget: &Budget,
        work: impl FnOnce(&mut Opening) -> Result<Option<Tree>, Stop>,
    ) -> Result<Option<Tree>, Stop> {
        let free = self.openings().pop();
        let opening = match free {
            None if !self.is_no_game.load(Relaxed) => Opening::of(&self.qbf, budget)?,
            free => free,
        };
        let Some(mut opening) = opening else {
            self.is_no_game.store(true, Relaxed);
            return Ok(None);
        };
        let found = work(&mut opening);
        self.openings().push(opening);
        found
    }

    /// `None` unless `cube` is a position of the game.
    fn by_moves(
        &self,
        opening: &mut Opening,
        cube: &[Lit],
        count: usize,
        steps: Option<u64>,
        budget: &Budget,
    ) -> Result<Option<Tree>, Stop> {
        opening.with_guide(budget, |guide| {
            let Some(start) = guide.position(cube) else { return Ok(None) };
            let steps = steps.unwrap_or_else(|| guide.opening_steps());
            let order = Order { start, steps, count, evidence: self.evidence };
            Ok(Some(by_moves(guide, order, budget)?.tree))
        })
    }
}

/// Runs `auto` until its lanes have had `time` on a core. Without an answer it gives their records
/// after half of that, and at the end.
fn scout(
    time: Duration,
    limits: &Limits,
    auto: impl FnOnce(&Limits) -> Solved,
) -> Result<(Engine, Outcome), [Vec<Lane>; 2]> {
    let own = &Limits { cancelled: Arc::default(), stats: Arc::default(), ..limits.clone() };
    let (working, ended) = mpsc::channel::<()>();
    let mut halfway = Vec::new();
    let solved = std::thread::scope(|scope| {
        let halfway = &mut halfway;
        scope.spawn(move || {
            let spent = || own.stats.lanes().iter().map(Lane::time).sum::<Duration>();
            let wait_until = |time| {
                while spent() < time
                    && !limits.cancelled.load(Relaxed)
                    && ended.recv_timeout(TIME_BETWEEN_LOOKS) == Err(RecvTimeoutError::Timeout)
                {
                }
            };
            wait_until(time / 2);
            *halfway = own.stats.lanes();
            wait_until(time);
            own.cancelled.store(true, Relaxed);
        });
        // Nothing is sent: the channel closes when the work has ended, even by a panic.
        let _working = working;
        auto(own)
    });
    solved.map_err(|_| [halfway, own.stats.lanes()])
}
