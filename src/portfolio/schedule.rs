//! Shares cores and memory among lanes, each a thread that tries one way to an answer.
//!
//! Invariant: at most `cores` lanes run. A lane pauses inside its [`Budget`] when its slice of time
//! is over, and the lane that has had least for its share goes next (weighted fair queueing). Over
//! the memory limit, the lane that holds most is dropped. The first answer ends all lanes.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::Decided;
use crate::limits::{Budget, Limits, Scheduler, Stop, release_freed_memory, resident_memory};

/// Long enough that refilling the caches after a switch costs little.
const SLICE: Duration = Duration::from_millis(15);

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
    bytes: usize,
    is_dropped: bool,
}

struct Table {
    seats: Vec<Seat>,
    answer: Option<Decided>,
    /// Why the last lane without an answer ended.
    stop: Stop,
}

struct Shared {
    table: Mutex<Table>,
    changed: Condvar,
    is_over: AtomicBool,
    cores: usize,
    limits: Limits,
}

#[derive(Clone)]
pub(super) struct Schedule(Arc<Shared>);

/// A lane's place in the schedule. Dropping it, also in a panic, frees its core.
struct Turn {
    schedule: Schedule,
    seat: usize,
    since: Cell<Instant>,
}

impl Schedule {
    pub(super) fn new(cores: usize, limits: &Limits) -> Schedule {
        Schedule(Arc::new(Shared {
            table: Mutex::new(Table {
                seats: Vec::new(),
                answer: None,
                stop: Stop::Spent("lanes"),
            }),
            changed: Condvar::new(),
            is_over: AtomicBool::new(false),
            cores,
            limits: limits.clone(),
        }))
    }

    fn table(&self) -> MutexGuard<'_, Table> {
        self.0.table.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts a lane that gets time in proportion to `share`.
    pub(super) fn spawn(
        &self,
        share: f64,
        lane: impl FnOnce(&Budget) -> Result<Decided, Stop> + Send + 'static,
    ) {
        let mut table = self.table();
        table.seats.push(Seat {
            state: State::Waiting,
            share,
            served: 0.0,
            bytes: 0,
            is_dropped: false,
        });
        let turn = Turn {
            schedule: self.clone(),
            seat: table.seats.len() - 1,
            since: Instant::now().into(),
        };
        drop(table);
        // A thread that the system refuses drops its turn, and the other lanes go on.
        let _detached = std::thread::Builder::new().spawn(move || {
            let schedule = turn.schedule.clone();
            if turn.wait(schedule.table()).is_ok() {
                let budget = Budget::scheduled(schedule.0.limits.clone(), Some(Box::new(turn)));
                let result = lane(&budget);
                schedule.report(result);
            }
        });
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
    /// their own threads, so that freeing their memory does not delay the answer.
    pub(super) fn finish(self) -> Result<Decided, Stop> {
        let mut table = self.table();
        let result = loop {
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
        result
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
        if let Some(seat) = live.max_by_key(|seat| (seat.is_dropped, seat.bytes)) {
            seat.is_dropped = true;
        }
    }
}

impl Turn {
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
        if is_over.load(Relaxed) {
            return Err(Stop::Cancelled);
        }
        if table.seats[self.seat].is_dropped {
            return Err(Stop::Memory);
        }
        self.since.set(Instant::now());
        Ok(())
    }
}

impl Scheduler for Turn {
    fn pause(&self, now: Instant, bytes: usize) -> Result<(), Stop> {
        let Shared { is_over, limits, .. } = &*self.schedule.0;
        let ran = now.saturating_duration_since(self.since.get());
        if ran < SLICE && !is_over.load(Relaxed) {
            return Ok(());
        }
        let is_over_memory = limits.memory.is_some_and(|limit| resident_memory() > limit);
        let mut table = self.schedule.table();
        let seat = &mut table.seats[self.seat];
        seat.served += ran.as_secs_f64() / seat.share;
        seat.bytes = bytes;
        if is_over_memory {
            table.drop_hungriest();
        }
        self.wait(table)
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
