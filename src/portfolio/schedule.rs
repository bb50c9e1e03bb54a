//! Shares cores and memory among lanes, each a thread that tries one way to an answer.
//!
//! A lane pauses inside its [`Budget`] when its slice of time is over, and the [`Queue`] says which
//! goes next. The first answer ends all lanes.
//!
//! A lane that has made a formula of its own can hold an *inner* race on it. The lanes of that race
//! join the same queue, and divide the share of the lane, which steps aside meanwhile.
//!
//! A lane's panic is a bug. With debug assertions it fails the run; without, the other lanes go on,
//! and a warning and the lane's record tell of it.

use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::queue::{Account, Claim, Queue, State};
use crate::engine::{Engine, Helper, Host};
use crate::limits::{Budget, Limits, MemoryWatch, Pacer, Stop, release_freed_memory};
use crate::logic::Outcome;

/// Long enough that refilling the caches after a switch costs little.
const SLICE: Duration = Duration::from_millis(15);
/// A switch can leave a core idle for milliseconds, so a lane's slices grow with its time, up to this.
const LONGEST_SLICE: Duration = Duration::from_millis(45);

/// An outcome, and the engine that found it.
pub(crate) type Decided = (Engine, Outcome);

struct Table {
    queue: Queue,
    /// The first panic, if that is to fail the run.
    panic: Option<Box<dyn Any + Send>>,
    threads: Vec<JoinHandle<()>>,
}

/// What a race has in common with its inner ones.
struct Shared {
    table: Mutex<Table>,
    changed: Condvar,
    cores: usize,
    limits: Limits,
    survives_panics: bool,
}

/// How one race stands. It is locked after the table, if both are.
struct Standing {
    answer: Option<Decided>,
    /// Why the last lane without an answer ended.
    stop: Stop,
    /// The lanes that have not ended.
    lanes: usize,
    ran: Duration,
}

/// The lane that holds an inner race.
struct Parent {
    schedule: Schedule,
    name: &'static str,
    /// What a claim of the share 1 comes to within the race.
    unit: Claim,
}

struct RaceState {
    shared: Arc<Shared>,
    standing: Mutex<Standing>,
    is_over: AtomicBool,
    parent: Option<Parent>,
}

#[derive(Clone)]
pub(super) struct Schedule(Arc<RaceState>);

impl Schedule {
    pub(super) fn new(cores: usize, limits: &Limits) -> Schedule {
        Schedule::surviving_panics(!cfg!(any(test, debug_assertions)), cores, limits)
    }

    pub(super) fn surviving_panics(survives: bool, cores: usize, limits: &Limits) -> Schedule {
        let table = Mutex::new(Table { queue: Queue::default(), panic: None, threads: Vec::new() });
        let (changed, limits) = (Condvar::new(), limits.clone());
        let shared = Shared { table, changed, cores, limits, survives_panics: survives };
        Schedule::on(Arc::new(shared), None)
    }

    fn on(shared: Arc<Shared>, parent: Option<Parent>) -> Schedule {
        let (stop, ran) = (Stop::Spent("lanes"), Duration::ZERO);
        let standing = Mutex::new(Standing { answer: None, stop, lanes: 0, ran });
        Schedule(Arc::new(RaceState { shared, standing, is_over: AtomicBool::new(false), parent }))
    }

    fn table(&self) -> MutexGuard<'_, Table> {
        self.0.shared.table.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn standing(&self) -> MutexGuard<'_, Standing> {
        self.0.standing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_over(&self) -> bool {
        self.0.is_over.load(Relaxed)
            || self.0.parent.as_ref().is_some_and(|it| it.schedule.is_over())
    }

    /// Runs a lane on this thread, before any other has started.
    pub(super) fn run_alone<T>(
        &self,
        name: &'static str,
        status: &str,
        lane: impl FnOnce(&Budget, &dyn Host) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let sole = Rc::new(Sole { clock: self.clock(name), memory: MemoryWatch::default() });
        let budget = Budget::paced(self.0.shared.limits.clone(), sole.clone());
        let result = self.catching_panics(name, || lane(&budget, &*sole));
        sole.clock.lap(Instant::now());
        self.record(name, result.as_ref().map(|_| status));
        self.fail_on_panic();
        result
    }

    /// Starts a lane that gets time in proportion to its share.
    pub(super) fn spawn(
        &self,
        name: &'static str,
        claim: impl Into<Claim>,
        lane: impl FnOnce(&Budget, &Seat) -> Result<Decided, Stop> + Send + 'static,
    ) {
        self.spawn_seat(self.seat(name, claim.into()), |budget, host| lane(budget, host).map(Some));
    }

    /// The same on this thread, for a lane that borrows. It returns when that lane has ended.
    pub(super) fn run_here(
        &self,
        name: &'static str,
        claim: impl Into<Claim>,
        lane: impl FnOnce(&Budget, &dyn Host) -> Result<Decided, Stop>,
    ) {
        self.seat(name, claim.into()).run(|budget, host| lane(budget, host).map(Some));
    }

    /// A helper never answers: its engine does.
    fn spawn_helper(&self, claim: Claim, helper: Helper) {
        self.spawn_seat(self.seat("helpers", claim), |budget, _| {
            helper(budget);
            Ok(None)
        });
    }

    fn spawn_seat(
        &self,
        seat: Seat,
        lane: impl FnOnce(&Budget, &Seat) -> Result<Option<Decided>, Stop> + Send + 'static,
    ) {
        let name = seat.clock.name;
        match std::thread::Builder::new().name(name.into()).spawn(move || seat.run(lane)) {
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
        let parent = self.0.parent.as_ref();
        let (name, unit) = parent.map_or((name, 1.0.into()), |parent| (parent.name, parent.unit));
        let account = self.table().queue.enter(claim, unit);
        self.standing().lanes += 1;
        Seat { clock: self.clock(name), account, slice: SLICE.into() }
    }

    fn clock(&self, name: &'static str) -> Clock {
        Clock { schedule: self.clone(), name, since: Instant::now().into() }
    }

    /// Turns a panic of `lane` into [`Stop::Fault`], and keeps it or tells of it.
    fn catching_panics<T>(
        &self,
        name: &'static str,
        lane: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        self.0.shared.limits.stats.update_lane(name, |_| {});
        catch_unwind(AssertUnwindSafe(lane)).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
            log::warn!("the lane {name} panicked, which is a bug in qsplit: {text}");
            self.0.shared.limits.stats.update_lane(name, |lane| lane.panic = Some(text.into()));
            if !self.0.shared.survives_panics {
                self.table().panic.get_or_insert(panic);
            }
            Err(Stop::Fault)
        })
    }

    fn record(&self, name: &'static str, ending: Result<&str, &Stop>) {
        if self.0.parent.is_some() {
            return;
        }
        let status = ending.map_or_else(Stop::to_string, str::to_owned);
        let mut seconds = 0.0;
        self.0.shared.limits.stats.update_lane(name, |lane| {
            lane.status.clone_from(&status);
            seconds = lane.time.as_secs_f64();
        });
        // That the losers stop is no news.
        if !self.is_over() {
            log::debug!("{name}, after {seconds:.3} s: {status}");
        }
    }

    fn report(&self, result: Result<Option<Decided>, Stop>) {
        let mut standing = self.standing();
        match result {
            Ok(None) => {}
            Ok(Some(answer)) => {
                standing.answer.get_or_insert(answer);
                self.0.is_over.store(true, Relaxed);
            }
            Err(stop) if stop.gave_up() => {}
            Err(stop) => standing.stop = stop,
        }
    }

    /// Waits for the first answer, for a limit, or until no lane is left. The lanes then unwind on
    /// their own threads, so that the answer can be used before [`Schedule::join`].
    pub(super) fn finish(&self) -> Result<Decided, Stop> {
        let result = self.finish_unless(&|| false);
        self.fail_on_panic();
        result
    }

    /// The same, but it gives up soon after the answer `is_moot`.
    fn finish_unless(&self, is_moot: &dyn Fn() -> bool) -> Result<Decided, Stop> {
        let mut table = self.table();
        let result = loop {
            let mut standing = self.standing();
            if table.panic.is_some() {
                break Err(Stop::Fault);
            }
            if let Some(answer) = standing.answer.take() {
                break Ok(answer);
            }
            if let Err(stop) = self.0.shared.limits.check(Instant::now()) {
                break Err(stop);
            }
            if self.is_over() {
                break Err(Stop::Cancelled);
            }
            if standing.lanes == 0 {
                break Err(standing.stop);
            }
            drop(standing);
            if is_moot() {
                break Err(Stop::Unfit("its answer no longer matters"));
            }
            let woken = self.0.shared.changed.wait_timeout(table, 4 * SLICE);
            table = woken.unwrap_or_else(PoisonError::into_inner).0;
        };
        self.0.is_over.store(true, Relaxed);
        self.0.shared.changed.notify_all();
        result
    }

    /// Returns when every lane has ended and freed its memory. Comes after [`Schedule::finish`].
    pub(super) fn join(&self) {
        self.join_threads();
        self.fail_on_panic();
    }

    fn join_threads(&self) {
        // A lane may start another up to its end, so the list is read anew each time.
        let next = || self.table().threads.pop();
        while let Some(thread) = next() {
            thread.join().unwrap_or_else(|panic| resume_unwind(panic));
        }
    }

    fn fail_on_panic(&self) {
        let panic = self.table().panic.take();
        if let Some(panic) = panic {
            self.join_threads();
            resume_unwind(panic);
        }
    }
}

/// Keeps a lane's record: its time and its news.
struct Clock {
    schedule: Schedule,
    name: &'static str,
    since: Cell<Instant>,
}

impl Clock {
    /// Books the time since the last lap, and returns it.
    fn lap(&self, now: Instant) -> Duration {
        let ran = now.saturating_duration_since(self.since.replace(now));
        self.schedule.0.shared.limits.stats.update_lane(self.name, |lane| lane.time += ran);
        self.schedule.standing().ran += ran;
        ran
    }

    fn tell(&self, news: &dyn Fn() -> String) {
        let Limits { observer, stats, .. } = &self.schedule.0.shared.limits;
        if observer.is_some() {
            stats.update_lane(self.name, |lane| lane.news = Some(news()));
        }
    }
}

/// The place of a lane that has no rival, and so never pauses.
struct Sole {
    clock: Clock,
    memory: MemoryWatch,
}

impl Pacer for Sole {
    fn pause(&self, now: Instant, bytes: usize, limits: &Limits) -> Result<(), Stop> {
        if now >= self.clock.since.get() + SLICE {
            self.clock.lap(now);
        }
        self.memory.pause(now, bytes, limits)
    }
}

impl Host for Sole {
    fn tell(&self, news: &dyn Fn() -> String) {
        self.clock.tell(news);
    }

    fn cores(&self) -> usize {
        self.clock.schedule.0.shared.cores
    }

    fn hire(&self, helper: Helper) {
        self.clock.schedule.spawn_helper(1.0.into(), helper);
    }
}

/// The place of a lane among others. Dropping it frees its core.
pub(super) struct Seat {
    clock: Clock,
    /// In the queue.
    account: usize,
    slice: Cell<Duration>,
}

impl Seat {
    fn run(self, lane: impl FnOnce(&Budget, &Seat) -> Result<Option<Decided>, Stop>) {
        let (schedule, name, seat) = (self.clock.schedule.clone(), self.clock.name, Rc::new(self));
        if seat.wait(schedule.table()).is_ok() {
            let budget = Budget::paced(schedule.0.shared.limits.clone(), seat.clone());
            let result = schedule.catching_panics(name, || lane(&budget, &seat));
            seat.clock.lap(Instant::now());
            let status = |answer: &Option<_>| if answer.is_some() { "answered" } else { "done" };
            schedule.record(name, result.as_ref().map(status));
            schedule.report(result);
        }
    }

    pub(super) fn schedule(&self) -> &Schedule {
        &self.clock.schedule
    }

    /// Holds a race whose lanes `start` spawns, with shares that add up to about `shares`. It gives up
    /// once the answer `is_moot`.
    pub(super) fn hold_race(
        &self,
        shares: f64,
        start: impl FnOnce(Schedule),
        is_moot: &dyn Fn() -> bool,
    ) -> Result<Decided, Stop> {
        let Clock { schedule, name, .. } = &self.clock;
        let ran = self.clock.lap(Instant::now());
        let own = self.with_account(|account| {
            account.charge(ran, 0);
            account.alike()
        });
        let unit = Claim { share: own.share / shares, ..own };
        let parent = Parent { schedule: schedule.clone(), name, unit };
        let inner = Schedule::on(Arc::clone(&schedule.0.shared), Some(parent));
        start(inner.clone());
        self.with_account(|account| account.state = State::Aside);
        schedule.0.shared.changed.notify_all();
        let result = inner.finish_unless(is_moot);
        let ran = inner.standing().ran;
        self.with_account(|account| account.charge(ran, 0));
        self.wait(schedule.table()).and(result)
    }

    fn with_account<T>(&self, change: impl FnOnce(&mut Account) -> T) -> T {
        change(&mut self.clock.schedule.table().queue.accounts[self.account])
    }

    /// Gives up the core, and returns when this lane has one again.
    fn wait(&self, mut table: MutexGuard<'_, Table>) -> Result<(), Stop> {
        let schedule = &self.clock.schedule;
        let Shared { changed, cores, .. } = &*schedule.0.shared;
        table.queue.accounts[self.account].state = State::Waiting;
        if !table.queue.is_next(self.account, *cores) {
            changed.notify_all();
            let waits = |table: &mut Table| {
                !schedule.is_over() && !table.queue.is_next(self.account, *cores)
            };
            table = changed.wait_while(table, waits).unwrap_or_else(PoisonError::into_inner);
        }
        let (account, since) = (&mut table.queue.accounts[self.account], &self.clock.since);
        account.state = State::Running;
        since.set(Instant::now());
        if schedule.is_over() {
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
        if now < since.get() + self.slice.get() && !schedule.is_over() {
            return Ok(());
        }
        let (ran, is_over_memory) = (self.clock.lap(now), limits.is_over_memory());
        let mut table = schedule.table();
        let account = &mut table.queue.accounts[self.account];
        account.charge(ran, bytes);
        self.slice.set((account.ran / 4).clamp(SLICE, LONGEST_SLICE));
        if is_over_memory {
            table.queue.drop_hungriest();
        }
        self.wait(table)
    }

    fn readmit(&self) {
        self.with_account(Account::readmit);
        self.clock.since.set(Instant::now());
    }
}

impl Host for Seat {
    fn promise(&self, factor: f64) {
        self.with_account(|account| account.promise = factor);
    }

    fn tell(&self, news: &dyn Fn() -> String) {
        self.clock.tell(news);
    }

    /// Where an engine is one guess among many, the other cores have better things to do.
    fn cores(&self) -> usize {
        let is_favourite = self.with_account(|account| account.promise > 1.0);
        if is_favourite { self.clock.schedule.0.shared.cores } else { 1 }
    }

    fn hire(&self, helper: Helper) {
        let schedule = &self.clock.schedule;
        let unit = schedule.0.parent.as_ref().map_or(1.0.into(), |parent| parent.unit);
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
        schedule.standing().lanes -= 1;
        schedule.0.shared.changed.notify_all();
    }
}
