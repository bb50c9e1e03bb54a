//! A lane among others: how it is started, and how it waits for its turn.
//!
//! A lane that has made a formula of its own can hold an *inner* race on it. The lanes of that race
//! join the same queue, and divide the share of the lane, which steps aside meanwhile.
//!
//! Where lanes take turns, a lane is called anew for each. So it starts others only at its end.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::{MutexGuard, PoisonError};
use std::time::Duration;

use super::clock::Clock;
use super::queue::{Account, Claim, Queue, State, Weighed};
use super::race::{Decided, Idle, SLICE, Schedule, Shared, Table};
use crate::engine::{Helper, Host, Sign};
use crate::limits::{Budget, Instant, Limits, Pacer, Stop, release_freed_memory};
use crate::portfolio::tuning;
use crate::portfolio::weights::Watch;
use crate::stats::Counter;

/// A switch can leave a core idle for milliseconds, so a lane's slices grow with its time, up to this.
const LONGEST_SLICE: Duration = Duration::from_millis(45);

/// A lane that waits for a surplus otherwise runs only on a core that is idle.
const HEIRS_FLOOR: f64 = 1e-4;

/// How a weighed lane gets its weight.
pub(crate) enum Weight {
    Watched(Box<Watch>),
    /// It makes a form, and has the weight of the lanes that wait for that.
    Fixed(&'static str, f64),
    /// It gets what the lane with this number is due beyond one core.
    Surplus(&'static str, usize),
}

impl Schedule {
    /// Starts a lane that gets time in proportion to its share.
    pub(crate) fn spawn(
        &self,
        name: &'static str,
        claim: impl Into<Claim>,
        lane: impl Fn(&Budget, &Seat) -> Result<Decided, Stop> + Send + 'static,
    ) {
        self.start(self.seat(name, claim.into()), move |budget, host| lane(budget, host).map(Some));
    }

    /// Starts one of the lanes that divide [`tuning::WEIGHED_SHARE`] by their weights, and returns its number.
    pub(crate) fn spawn_weighed(
        &self,
        weight: Weight,
        delay: f64,
        lane: impl Fn(&Budget, &Seat) -> Result<Option<Decided>, Stop> + Send + 'static,
    ) -> usize {
        let mut heir_of = None;
        let (name, weight, watch) = match weight {
            Weight::Watched(mut watch) => {
                (watch.name(), watch.weight(Duration::ZERO), Some(*watch))
            }
            Weight::Fixed(name, weight) => (name, weight, None),
            Weight::Surplus(name, lane) => {
                heir_of = Some((lane, self.shared().cores));
                (name, f64::MIN_POSITIVE, None)
            }
        };
        let limits = &self.shared().limits;
        let seat = self.seat(name, Claim { share: tuning::WEIGHED_SHARE.of(limits), delay });
        seat.watch.replace(watch);
        let mut table = self.table();
        if table.survey.is_some() && self.parent().is_none() {
            seat.watch.borrow_mut().iter_mut().for_each(Watch::log);
        }
        // In a survey all keep pace.
        let floor = if table.survey.is_some() { 1.0 } else { tuning::FLOOR.of(limits) };
        let (floor, account) = (if heir_of.is_some() { HEIRS_FLOOR } else { floor }, seat.account);
        table.queue.weigh(account, Weighed { race: self.number(), weight, floor, heir_of });
        drop(table);
        self.start(seat, lane);
        account
    }

    /// The same on this thread, for a lane that borrows. It returns when that lane has ended.
    pub(crate) fn run_here(
        &self,
        name: &'static str,
        claim: impl Into<Claim>,
        mut lane: impl FnMut(&Budget, &dyn Host) -> Result<Decided, Stop>,
    ) {
        let mut next = Some(self.seat(name, claim.into()));
        while let Some(seat) = next {
            while self.may_go_on() && self.give_turn(Some(seat.account)) {}
            next = seat.run(|budget, host| lane(budget, host).map(Some));
        }
    }

    /// A helper never answers: its engine does.
    pub(super) fn spawn_helper(&self, claim: Claim, helper: Helper) {
        self.spawn_seat(self.seat("helpers", claim), |budget, _| {
            helper(budget);
            Ok(None)
        });
    }

    fn start(
        &self,
        seat: Seat,
        lane: impl Fn(&Budget, &Seat) -> Result<Option<Decided>, Stop> + Send + 'static,
    ) {
        if !self.shared().takes_turns {
            return self.spawn_seat(seat, lane);
        }
        let (schedule, account) = (self.clone(), seat.account);
        let take_turn = Box::new(move || {
            if let Some(seat) = seat.run(&lane) {
                schedule.start(seat, lane);
            }
        });
        self.table().idle.push(Idle { race: self.number(), account, take_turn });
    }

    fn may_go_on(&self) -> bool {
        !self.is_over() && self.shared().limits.check(Instant::now()).is_ok()
    }

    fn spawn_seat(
        &self,
        seat: Seat,
        lane: impl FnOnce(&Budget, &Seat) -> Result<Option<Decided>, Stop> + Send + 'static,
    ) {
        let name = seat.clock.name;
        match std::thread::Builder::new().name(name.into()).spawn(move || _ = seat.run(lane)) {
            Ok(thread) => {
                // Inner races come and go, and a thread keeps its stack while it has a handle.
                let threads = &mut self.table().threads;
                threads.extract_if(.., |thread| thread.is_finished()).for_each(|t| _ = t.join());
                threads.push(thread);
            }
            // Its seat is dropped, and the other lanes go on.
            Err(refusal) => log::warn!("the lane {name} got no thread: {refusal}"),
        }
    }

    fn seat(&self, name: &'static str, claim: Claim) -> Seat {
        let name = self.parent().map_or(name, |parent| parent.name);
        let turn = Duration::from_secs_f64(tuning::FIRST_TURN.of(&self.shared().limits));
        let account = self.table().queue.enter(claim, self.unit(), turn);
        self.standing().lanes += 1;
        Seat {
            clock: Clock::new(self, name),
            account,
            slice: if self.shared().takes_turns { SLICE.min(turn) } else { SLICE }.into(),
            turn_is_over: Cell::new(false),
            watch: RefCell::default(),
        }
    }
}

/// The place of a lane among others. Dropping it frees its core.
pub(crate) struct Seat {
    clock: Clock,
    /// In the queue.
    account: usize,
    slice: Cell<Duration>,
    turn_is_over: Cell<bool>,
    watch: RefCell<Option<Watch>>,
}

impl Seat {
    /// Returns the seat if the lane has not ended, but only its turn.
    fn run(
        self,
        lane: impl FnOnce(&Budget, &Seat) -> Result<Option<Decided>, Stop>,
    ) -> Option<Seat> {
        let (schedule, name, seat) = (self.clock.schedule.clone(), self.clock.name, Rc::new(self));
        seat.wait(schedule.table()).ok()?;
        let budget = Budget::paced(schedule.shared().limits.clone(), seat.clone());
        let result = schedule.catching_panics(name, || lane(&budget, &seat));
        seat.clock.lap(Instant::now());
        if seat.turn_is_over.take() && !matches!(result, Ok(None)) {
            seat.with_account(|account| account.state = State::Waiting);
            drop(budget);
            return Some(Rc::into_inner(seat).expect("no budget outlives its lane"));
        }
        let status = |answer: &Option<_>| if answer.is_some() { "answered" } else { "done" };
        schedule.record(name, result.as_ref().map(status));
        schedule.report(name, result);
        None
    }

    pub(crate) fn schedule(&self) -> &Schedule {
        &self.clock.schedule
    }

    /// From now on its share is so many times the usual one.
    pub(crate) fn boost(&self, factor: f64) {
        let queue = &mut self.clock.schedule.table().queue;
        queue.accounts[self.account].boost = factor;
        queue.reweigh(self.account, None);
    }

    /// The delay of a lane that is to start now, and keep pace with this one.
    pub(crate) fn delay_so_far(&self) -> f64 {
        let unit = self.clock.schedule.unit();
        self.with_account(|account| account.alike()).in_units_of(unit).delay
    }

    /// Holds a race whose lanes `start` spawns. It gives up once the answer `is_moot`.
    pub(crate) fn hold_race(
        &self,
        start: impl FnOnce(Schedule),
        is_moot: &dyn Fn() -> bool,
    ) -> Result<Decided, Stop> {
        let Clock { schedule, name, .. } = &self.clock;
        let ran = self.clock.lap(Instant::now());
        let own = self.with_account(|account| {
            account.charge(ran, 0);
            account.alike()
        });
        let unit =
            Claim { share: own.share / tuning::WEIGHED_SHARE.of(&schedule.shared().limits), ..own };
        let inner = schedule.inner(name, unit);
        start(inner.clone());
        self.with_account(|account| account.state = State::Aside);
        schedule.shared().changed.notify_all();
        let charge = |queue: &mut Queue| {
            queue.accounts[self.account].charge(std::mem::take(&mut inner.standing().ran), 0);
        };
        let result = inner.finish_unless(&|queue| {
            charge(queue);
            is_moot() || self.ends_turn(queue)
        });
        charge(&mut schedule.table().queue);
        self.wait(schedule.table()).and(result)
    }

    fn with_account<T>(&self, change: impl FnOnce(&mut Account) -> T) -> T {
        change(&mut self.clock.schedule.table().queue.accounts[self.account])
    }

    fn ends_turn(&self, queue: &mut Queue) -> bool {
        if self.clock.schedule.shared().takes_turns && !self.turn_is_over.get() {
            self.turn_is_over.set(queue.ends_turn(self.account));
        }
        self.turn_is_over.get()
    }

    /// Gives up the core, and returns when this lane has one again.
    fn wait(&self, mut table: MutexGuard<'_, Table>) -> Result<(), Stop> {
        let schedule = &self.clock.schedule;
        let Shared { changed, cores, takes_turns, .. } = schedule.shared();
        table.queue.accounts[self.account].state = State::Waiting;
        if !takes_turns && !table.queue.is_next(self.account, *cores) {
            changed.notify_all();
            let waits = |table: &mut Table| {
                !schedule.is_over() && !table.queue.is_next(self.account, *cores)
            };
            table = changed.wait_while(table, waits).unwrap_or_else(PoisonError::into_inner);
        }
        let (account, since) = (&mut table.queue.accounts[self.account], &self.clock.since);
        account.state = State::Running;
        self.clock.start();
        if schedule.is_over() || self.turn_is_over.get() {
            return Err(Stop::Cancelled);
        }
        if account.is_dropped {
            // So that every later look stops too.
            since.set(since.get() - self.slice.get());
            return Err(Stop::Memory);
        }
        Ok(())
    }
}

impl Pacer for Seat {
    fn pause(&self, now: Instant, bytes: usize, limits: &Limits) -> Result<(), Stop> {
        let Clock { schedule, since, .. } = &self.clock;
        if now < since.get() + self.slice.get() && !schedule.is_over() && !self.turn_is_over.get() {
            return Ok(());
        }
        let (ran, is_over_memory) = (self.clock.lap(now), limits.is_over_memory());
        let mut table = schedule.table();
        let account = &mut table.queue.accounts[self.account];
        account.charge(ran, bytes);
        self.slice.set((account.ran / 4).clamp(SLICE, LONGEST_SLICE));
        let ran = account.ran;
        table
            .queue
            .reweigh(self.account, self.watch.borrow_mut().as_mut().map(|it| it.weight(ran)));
        if table.survey.is_some_and(|enough| schedule.time_of(self.clock.name) > enough) {
            since.set(now - self.slice.get());
            return Err(Stop::Time);
        }
        if is_over_memory && schedule.shared().takes_turns {
            // Idle lanes hold nothing.
            table.queue.accounts[self.account].is_dropped = true;
        } else if is_over_memory {
            table.queue.drop_hungriest();
        } else {
            self.ends_turn(&mut table.queue);
        }
        self.wait(table)
    }

    fn readmit(&self) {
        self.with_account(Account::readmit);
        self.clock.since.set(Instant::now());
    }

    fn count(&self, counter: Counter, amount: u64) {
        self.watch.borrow_mut().iter_mut().for_each(|watch| watch.count(counter, amount));
    }
}

impl Host for Seat {
    fn observe(&self, sign: Sign, value: f64) {
        self.watch.borrow_mut().iter_mut().for_each(|watch| watch.observe(sign, value));
    }

    fn decided(&self) {
        self.boost(tuning::DECIDED_BOOST.of(&self.clock.schedule.shared().limits));
    }

    fn tell(&self, news: &dyn Fn() -> String) {
        self.clock.tell(news);
    }

    /// Where an engine is one guess among many, the other cores have better things to do.
    fn cores(&self) -> usize {
        let (mut table, mut watch) = (self.clock.schedule.table(), self.watch.borrow_mut());
        let ran = table.queue.accounts[self.account].ran;
        table.queue.reweigh(self.account, watch.as_mut().map(|watch| watch.weight(ran)));
        let is_favourite = table.queue.accounts[self.account].is_favourite();
        if is_favourite { self.clock.schedule.shared().cores } else { 1 }
    }

    fn hire(&self, helper: Helper) {
        let schedule = &self.clock.schedule;
        let unit = schedule.unit();
        let own = self.with_account(|account| account.alike());
        schedule.spawn_helper(own.in_units_of(unit), helper);
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        if self.with_account(|account| account.is_dropped) {
            release_freed_memory();
        }
        let schedule = &self.clock.schedule;
        let mut table = schedule.table();
        table.queue.accounts[self.account].state = State::Ended;
        table.queue.reweigh(self.account, None);
        schedule.standing().lanes -= 1;
        schedule.shared().changed.notify_all();
    }
}
