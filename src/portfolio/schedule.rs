//! Shares cores and memory among lanes, each a thread that tries one way to an answer.
//!
//! Invariant: at most `cores` lanes run. A lane pauses inside its [`Budget`] when its slice of time
//! is over, and the lane that has had least for its share goes next (weighted fair queueing). Over
//! the memory limit, the lane that holds most for its share is dropped, unless it sheds some and asks
//! to go on. The first answer ends all lanes.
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

use super::Decided;
use crate::limits::{Budget, Helper, Limits, Scheduler, Standing, Stop, release_freed_memory};

/// Long enough that refilling the caches after a switch costs little.
const SLICE: Duration = Duration::from_millis(15);
/// A switch can leave a core idle for milliseconds, so a lane's slices grow with its time, up to this.
const LONGEST_SLICE: Duration = Duration::from_millis(45);

/// For so long at its start a lane has at least this share, since many answers come at once.
const EARLY_TRY: Duration = Duration::from_millis(80);
const EARLY_SHARE: f64 = 6.0;

/// A lane's claim on the time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Claim {
    pub(super) share: f64,
    /// It starts when a lane with the share 1 has run for so many seconds.
    pub(super) delay: f64,
}

impl From<f64> for Claim {
    fn from(share: f64) -> Claim {
        Claim { share, delay: 0.0 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    Running,
    Ended,
}

struct Seat {
    state: State,
    share: f64,
    /// Seconds run, divided by the share.
    served: f64,
    ran: Duration,
    /// Its bytes, which count for less the larger its share is.
    hunger: f64,
    is_dropped: bool,
}

struct Table {
    seats: Vec<Seat>,
    answer: Option<Decided>,
    /// Why the last lane without an answer ended.
    stop: Stop,
    /// The first panic, if that is to fail the run.
    panic: Option<Box<dyn Any + Send>>,
    threads: Vec<JoinHandle<()>>,
}

struct Shared {
    table: Mutex<Table>,
    changed: Condvar,
    is_over: AtomicBool,
    cores: usize,
    limits: Limits,
    survives_panics: bool,
}

#[derive(Clone)]
pub(super) struct Schedule(Arc<Shared>);

/// A lane's place in the schedule. Dropping it frees its core.
struct Turn {
    schedule: Schedule,
    name: &'static str,
    seat: usize,
    since: Cell<Instant>,
    slice: Cell<Duration>,
}

impl Schedule {
    pub(super) fn new(cores: usize, limits: &Limits) -> Schedule {
        Schedule::surviving_panics(!cfg!(any(test, debug_assertions)), cores, limits)
    }

    pub(super) fn surviving_panics(survives: bool, cores: usize, limits: &Limits) -> Schedule {
        let (seats, threads, stop) = (Vec::new(), Vec::new(), Stop::Spent("lanes"));
        Schedule(Arc::new(Shared {
            table: Mutex::new(Table { seats, answer: None, stop, panic: None, threads }),
            changed: Condvar::new(),
            is_over: AtomicBool::new(false),
            cores,
            limits: limits.clone(),
            survives_panics: survives,
        }))
    }

    fn table(&self) -> MutexGuard<'_, Table> {
        self.0.table.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs a lane on this thread, before any other has started.
    pub(super) fn run_alone<T>(
        &self,
        name: &'static str,
        status: &str,
        lane: impl FnOnce(&Budget) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let stopwatch =
            Rc::new(Stopwatch { schedule: self.clone(), name, since: Instant::now().into() });
        let budget = Budget::scheduled(self.0.limits.clone(), Some(stopwatch.clone()));
        let result = self.guarded(name, || lane(&budget));
        stopwatch.lap(Instant::now());
        self.record(name, result.as_ref().map(|_| status));
        self.fail_on_panic();
        result
    }

    /// Starts a lane that gets time in proportion to its share.
    pub(super) fn spawn(
        &self,
        name: &'static str,
        claim: impl Into<Claim>,
        lane: impl FnOnce(&Budget) -> Result<Decided, Stop> + Send + 'static,
    ) {
        let turn = self.seat(name, claim.into());
        let thread = std::thread::Builder::new().name(name.into()).spawn(move || turn.run(lane));
        match thread {
            Ok(thread) => self.table().threads.push(thread),
            // Its turn is dropped, and the other lanes go on.
            Err(refusal) => log::warn!("the lane {name} got no thread: {refusal}"),
        }
    }

    /// A helper never answers: its engine does.
    fn spawn_helper(&self, share: f64, delay: f64, helper: Helper) {
        self.spawn("helpers", Claim { share, delay }, |budget| {
            // Whatever ends it is no reason why the run has no answer.
            let _ = helper(budget);
            Err(Stop::Unfit("its engine needs it no more"))
        });
    }

    /// The same on this thread, for a lane that borrows. It returns when that lane has ended.
    pub(super) fn run_here(
        &self,
        name: &'static str,
        claim: impl Into<Claim>,
        lane: impl FnOnce(&Budget) -> Result<Decided, Stop>,
    ) {
        self.seat(name, claim.into()).run(lane);
    }

    fn seat(&self, name: &'static str, Claim { share, delay }: Claim) -> Turn {
        let mut table = self.table();
        table.seats.push(Seat {
            state: State::Waiting,
            share,
            served: delay,
            ran: Duration::ZERO,
            hunger: 0.0,
            is_dropped: false,
        });
        Turn {
            schedule: self.clone(),
            name,
            seat: table.seats.len() - 1,
            since: Instant::now().into(),
            slice: SLICE.into(),
        }
    }

    /// Turns a panic of `lane` into [`Stop::Fault`], and keeps it or tells of it.
    fn guarded<T>(
        &self,
        name: &'static str,
        lane: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        self.0.limits.stats.update_lane(name, |_| {});
        catch_unwind(AssertUnwindSafe(lane)).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
            log::warn!("the lane {name} panicked, which is a bug in qsplit: {text}");
            self.0.limits.stats.update_lane(name, |lane| lane.panic = Some(text.into()));
            if !self.0.survives_panics {
                self.table().panic.get_or_insert(panic);
            }
            Err(Stop::Fault)
        })
    }

    fn record(&self, name: &'static str, ending: Result<&str, &Stop>) {
        let status = ending.map_or_else(Stop::to_string, str::to_owned);
        let mut seconds = 0.0;
        self.0.limits.stats.update_lane(name, |lane| {
            lane.status.clone_from(&status);
            seconds = lane.time.as_secs_f64();
        });
        // That the losers stop is no news.
        if !self.0.is_over.load(Relaxed) {
            log::debug!("{name}, after {seconds:.3} s: {status}");
        }
    }

    fn report(&self, result: Result<Decided, Stop>) {
        let mut table = self.table();
        match result {
            Ok(answer) => {
                table.answer.get_or_insert(answer);
                self.0.is_over.store(true, Relaxed);
            }
            Err(stop) if stop.gave_up() => {}
            Err(stop) => table.stop = stop,
        }
    }

    /// Waits for the first answer, for a limit, or until no lane is left. The lanes then unwind on
    /// their own threads, so that the answer can be used before [`Schedule::join`].
    pub(super) fn finish(&self) -> Result<Decided, Stop> {
        let mut table = self.table();
        let result = loop {
            if table.panic.is_some() {
                break Err(Stop::Fault);
            }
            if let Some(answer) = table.answer.take() {
                break Ok(answer);
            }
            if let Err(stop) = self.0.limits.check(Instant::now()) {
                break Err(stop);
            }
            if table.seats.iter().all(|seat| seat.state == State::Ended) {
                break Err(table.stop);
            }
            let woken = self.0.changed.wait_timeout(table, 4 * SLICE);
            table = woken.unwrap_or_else(PoisonError::into_inner).0;
        };
        self.0.is_over.store(true, Relaxed);
        self.0.changed.notify_all();
        drop(table);
        self.fail_on_panic();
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

/// Keeps the time of a lane that has no rival.
struct Stopwatch {
    schedule: Schedule,
    name: &'static str,
    since: Cell<Instant>,
}

impl Stopwatch {
    fn lap(&self, now: Instant) {
        let ran = now.saturating_duration_since(self.since.replace(now));
        self.schedule.0.limits.stats.update_lane(self.name, |lane| lane.time += ran);
    }
}

impl Scheduler for Stopwatch {
    fn pause(&self, now: Instant, _: Standing) -> Result<(), Stop> {
        if now >= self.since.get() + SLICE {
            if self.schedule.0.limits.is_over_memory() {
                return Err(Stop::Memory);
            }
            self.lap(now);
        }
        Ok(())
    }

    fn tell(&self, news: String) {
        self.schedule.0.limits.stats.update_lane(self.name, |lane| lane.news = Some(news));
    }

    fn cores(&self) -> (usize, bool) {
        (self.schedule.0.cores, true)
    }

    fn hire(&self, helper: Helper) {
        self.schedule.spawn_helper(1.0, 0.0, helper);
    }
}

impl Table {
    fn is_next(&self, seat: usize, cores: usize) -> bool {
        let rank = |index: usize| (!self.seats[index].is_dropped, self.seats[index].served, index);
        let takes_a_core = |other: usize| match self.seats[other].state {
            State::Running => true,
            State::Waiting => rank(other) < rank(seat),
            State::Ended => false,
        };
        (0..self.seats.len()).filter(|&other| takes_a_core(other)).count() < cores
    }

    /// Drops one lane at a time, since its memory counts until it has ended.
    fn drop_hungriest(&mut self) {
        let live = self.seats.iter_mut().filter(|seat| seat.state != State::Ended);
        if let Some(seat) = live.max_by_key(|seat| (seat.is_dropped, seat.hunger as u64)) {
            seat.is_dropped = true;
        }
    }
}

impl Turn {
    fn run(self, lane: impl FnOnce(&Budget) -> Result<Decided, Stop>) {
        let (schedule, name, turn) = (self.schedule.clone(), self.name, Rc::new(self));
        if turn.wait(schedule.table()).is_ok() {
            let budget = Budget::scheduled(schedule.0.limits.clone(), Some(turn.clone()));
            let result = schedule.guarded(name, || lane(&budget));
            turn.lap(Instant::now());
            schedule.record(name, result.as_ref().map(|_| "answered"));
            schedule.report(result);
        }
    }

    /// Books the time since the last lap, and returns it.
    fn lap(&self, now: Instant) -> Duration {
        let ran = now.saturating_duration_since(self.since.replace(now));
        self.schedule.0.limits.stats.update_lane(self.name, |lane| lane.time += ran);
        ran
    }

    fn wait(&self, mut table: MutexGuard<'_, Table>) -> Result<(), Stop> {
        let Shared { changed, is_over, cores, .. } = &*self.schedule.0;
        table.seats[self.seat].state = State::Waiting;
        if !table.is_next(self.seat, *cores) {
            changed.notify_all();
            let waits =
                |table: &mut Table| !is_over.load(Relaxed) && !table.is_next(self.seat, *cores);
            table = changed.wait_while(table, waits).unwrap_or_else(PoisonError::into_inner);
        }
        table.seats[self.seat].state = State::Running;
        self.since.set(Instant::now());
        if is_over.load(Relaxed) {
            return Err(Stop::Cancelled);
        }
        if table.seats[self.seat].is_dropped {
            // So that every later look stops too.
            self.since.set(self.since.get() - self.slice.get());
            return Err(Stop::Memory);
        }
        Ok(())
    }
}

impl Scheduler for Turn {
    fn pause(&self, now: Instant, standing: Standing) -> Result<(), Stop> {
        let Shared { is_over, limits, .. } = &*self.schedule.0;
        if now < self.since.get() + self.slice.get() && !is_over.load(Relaxed) {
            return Ok(());
        }
        let (ran, is_over_memory) = (self.lap(now), limits.is_over_memory());
        let mut table = self.schedule.table();
        let seat = &mut table.seats[self.seat];
        let share = seat.share * standing.promise;
        seat.served +=
            ran.as_secs_f64() / if seat.ran < EARLY_TRY { share.max(EARLY_SHARE) } else { share };
        (seat.ran, seat.hunger) = (seat.ran + ran, standing.bytes as f64 / share.sqrt());
        self.slice.set((seat.ran / 4).clamp(SLICE, LONGEST_SLICE));
        if is_over_memory {
            table.drop_hungriest();
        }
        self.wait(table)
    }

    fn readmit(&self) {
        let seat = &mut self.schedule.table().seats[self.seat];
        (seat.is_dropped, seat.hunger) = (false, 0.0);
        self.since.set(Instant::now());
    }

    fn tell(&self, news: String) {
        self.schedule.0.limits.stats.update_lane(self.name, |lane| lane.news = Some(news));
    }

    fn cores(&self) -> (usize, bool) {
        (self.schedule.0.cores, false)
    }

    fn hire(&self, helper: Helper) {
        let Seat { share, served, .. } = self.schedule.table().seats[self.seat];
        self.schedule.spawn_helper(share, served, helper);
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        if self.schedule.table().seats[self.seat].is_dropped {
            release_freed_memory();
        }
        self.schedule.table().seats[self.seat].state = State::Ended;
        self.schedule.0.changed.notify_all();
    }
}
