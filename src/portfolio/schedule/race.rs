//! How a race stands: its answer, its lanes' endings and their panics.
//!
//! A lane's panic is a bug. With debug assertions it fails the run; without, the other lanes go on,
//! and a warning and the lane's record tell of it.
//!
//! In a *survey* no answer ends the race, so that each lane shows what it needs.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use super::queue::{Claim, Queue};
use crate::engine::Engine;
use crate::limits::{HAS_THREADS, Instant, Limits, Stop};
use crate::logic::Outcome;
use crate::portfolio::tuning;

/// Long enough that refilling the caches after a switch costs little.
pub(super) const SLICE: Duration = Duration::from_millis(15);
/// Once a lane of a survey has answered, the others get so many times its time, but at least this.
const SURVEY_FACTOR: u32 = 5;
const SURVEY_LEAST: Duration = Duration::from_millis(200);

/// An outcome, and the engine that found it.
pub(crate) type Decided = (Engine, Outcome);

/// A lane without a thread, between its turns.
pub(super) struct Idle {
    pub(super) race: usize,
    pub(super) account: usize,
    pub(super) take_turn: Box<dyn FnOnce() + Send>,
}

pub(super) struct Table {
    pub(super) queue: Queue,
    pub(super) idle: Vec<Idle>,
    /// The first panic, if that is to fail the run.
    panic: Option<Box<dyn Any + Send>>,
    pub(super) threads: Vec<JoinHandle<()>>,
    /// How many races there have been.
    races: usize,
    /// In a survey no answer ends the race, and each lane runs for so long.
    pub(super) survey: Option<Duration>,
}

/// What a race has in common with its inner ones.
pub(super) struct Shared {
    table: Mutex<Table>,
    pub(super) changed: Condvar,
    pub(super) cores: usize,
    pub(super) takes_turns: bool,
    pub(super) limits: Limits,
    survives_panics: bool,
}

/// How one race stands. It is locked after the table, if both are.
pub(super) struct Standing {
    answer: Option<Decided>,
    /// Why the last lane without an answer ended.
    stop: Stop,
    /// The lanes that have not ended.
    pub(super) lanes: usize,
    pub(super) ran: Duration,
}

/// The lane that holds an inner race.
pub(super) struct Parent {
    schedule: Schedule,
    pub(super) name: &'static str,
    unit: Claim,
}

struct RaceState {
    shared: Arc<Shared>,
    standing: Mutex<Standing>,
    number: usize,
    is_over: AtomicBool,
    parent: Option<Parent>,
}

#[derive(Clone)]
pub(crate) struct Schedule(Arc<RaceState>);

impl Schedule {
    pub(crate) fn new(cores: usize, limits: &Limits) -> Schedule {
        Schedule::surviving_panics(!cfg!(any(test, debug_assertions)), cores, limits)
    }

    pub(crate) fn surviving_panics(survives: bool, cores: usize, limits: &Limits) -> Schedule {
        let survey =
            Some(Duration::from_secs_f64(tuning::SURVEY.of(limits))).filter(|it| !it.is_zero());
        let takes_turns = !HAS_THREADS || tuning::TURNS.of(limits) == 1;
        let cores = if takes_turns { 1 } else { cores };
        let (queue, idle, threads) = Default::default();
        let table = Mutex::new(Table { queue, idle, panic: None, threads, races: 0, survey });
        let (changed, limits) = (Condvar::new(), limits.clone());
        let shared =
            Shared { table, changed, cores, takes_turns, limits, survives_panics: survives };
        Schedule::on(Arc::new(shared), None)
    }

    fn on(shared: Arc<Shared>, parent: Option<Parent>) -> Schedule {
        let (stop, ran) = (Stop::Spent("lanes"), Duration::ZERO);
        let standing = Mutex::new(Standing { answer: None, stop, lanes: 0, ran });
        let mut table = shared.table.lock().unwrap_or_else(PoisonError::into_inner);
        table.races += 1;
        let number = table.races;
        drop(table);
        Schedule(Arc::new(RaceState {
            shared,
            standing,
            number,
            is_over: AtomicBool::new(false),
            parent,
        }))
    }

    /// A race within this one.
    pub(super) fn inner(&self, name: &'static str, unit: Claim) -> Schedule {
        Schedule::on(
            Arc::clone(&self.0.shared),
            Some(Parent { schedule: self.clone(), name, unit }),
        )
    }

    pub(super) fn shared(&self) -> &Shared {
        &self.0.shared
    }

    pub(super) fn parent(&self) -> Option<&Parent> {
        self.0.parent.as_ref()
    }

    /// What a claim of the share 1 comes to in this race.
    pub(super) fn unit(&self) -> Claim {
        self.parent().map_or(1.0.into(), |parent| parent.unit)
    }

    pub(super) fn number(&self) -> usize {
        self.0.number
    }

    pub(super) fn table(&self) -> MutexGuard<'_, Table> {
        self.0.shared.table.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn standing(&self) -> MutexGuard<'_, Standing> {
        self.0.standing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn is_over(&self) -> bool {
        self.0.is_over.load(Relaxed)
            || self.0.parent.as_ref().is_some_and(|it| it.schedule.is_over())
    }

    /// Turns a panic of `lane` into [`Stop::Fault`], and keeps it or tells of it.
    pub(super) fn catching_panics<T>(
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

    /// How long the lane `name` has run, with its inner races.
    pub(super) fn time_of(&self, name: &'static str) -> Duration {
        let mut time = Duration::ZERO;
        self.0.shared.limits.stats.update_lane(name, |lane| time = lane.time);
        time
    }

    pub(super) fn record(&self, name: &'static str, ending: Result<&str, &Stop>) {
        if self.0.parent.is_some() {
            return;
        }
        let status = ending.map_or_else(Stop::to_string, str::to_owned);
        let mut seconds = 0.0;
        self.0.shared.limits.stats.update_lane(name, |lane| {
            lane.status.clone_from(&status);
            lane.has_given_up = ending.is_err_and(|stop| stop.gave_up());
            seconds = lane.time.as_secs_f64();
        });
        // That the losers stop is no news.
        if !self.is_over() {
            log::debug!("{name}, after {seconds:.3} s: {status}");
        }
    }

    pub(super) fn report(&self, name: &'static str, result: Result<Option<Decided>, Stop>) {
        let (mut table, mut standing) = (self.table(), self.standing());
        match result {
            Ok(None) => {}
            Ok(Some(answer)) if self.0.parent.is_none() && table.survey.is_some() => {
                let enough = SURVEY_LEAST.max(SURVEY_FACTOR * self.time_of(name));
                table.survey = table.survey.min(Some(enough));
                let value = answer.1.value;
                assert_eq!(standing.answer.get_or_insert(answer).1.value, value, "all lanes agree");
            }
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
    pub(crate) fn finish(&self) -> Result<Decided, Stop> {
        let result = self.finish_unless(&|_| false);
        self.fail_on_panic();
        result
    }

    /// The same, but it gives up soon after the answer `is_moot`.
    pub(super) fn finish_unless(
        &self,
        is_moot: &dyn Fn(&mut Queue) -> bool,
    ) -> Result<Decided, Stop> {
        let mut table = self.table();
        let result = loop {
            let mut standing = self.standing();
            if table.panic.is_some() {
                break Err(Stop::Fault);
            }
            let is_due = self.is_over() || standing.lanes == 0;
            if let Some(answer) = standing.answer.take_if(|_| is_due) {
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
            if is_moot(&mut table.queue) {
                break Err(Stop::Unfit("its answer no longer matters"));
            }
            if self.0.shared.takes_turns {
                drop(table);
                assert!(self.give_turn(None), "a lane that has not ended is idle");
                table = self.table();
            } else {
                let woken = self.0.shared.changed.wait_timeout(table, 4 * SLICE);
                table = woken.unwrap_or_else(PoisonError::into_inner).0;
            }
        };
        self.0.is_over.store(true, Relaxed);
        self.0.shared.changed.notify_all();
        drop(table);
        // Each idle lane sees that the race is over, and ends.
        while self.give_turn(None) {}
        result
    }

    /// Runs the idle lane of this race that is next. False if there is none, or `own` comes before.
    pub(super) fn give_turn(&self, own: Option<usize>) -> bool {
        let mut table = self.table();
        let idle = table.idle.iter().filter(|it| it.race == self.number()).map(|it| it.account);
        let next = table.queue.next_turn(idle.chain(own));
        let Some(place) = table.idle.iter().position(|it| Some(it.account) == next) else {
            return false;
        };
        let lane = table.idle.remove(place);
        drop(table);
        (lane.take_turn)();
        true
    }

    /// Returns when every lane has ended and freed its memory. Comes after [`Schedule::finish`].
    pub(crate) fn join(&self) {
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

    pub(super) fn fail_on_panic(&self) {
        let panic = self.table().panic.take();
        if let Some(panic) = panic {
            self.join_threads();
            resume_unwind(panic);
        }
    }
}
