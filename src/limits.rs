//! Deadlines, memory limits and cancellation: what makes every loop stoppable.
//!
//! Work reports its steps to a [`Budget`]. Every few thousand steps the budget looks at the clock,
//! the memory in use and the stop flag, and lets a scheduler pause the thread. An engine is thus
//! plain straight code that passes a [`Stop`] upwards with `?`, and what it computes depends on
//! step counts alone, never on time.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::progress::Observer;
use crate::stats::{Counter, Stats};
use crate::tuning::Tuning;

/// A step is about one memory access, so this is well under a millisecond.
const STEPS_BETWEEN_POLLS: u64 = 1 << 13;
const TIME_BETWEEN_MEMORY_CHECKS: Duration = Duration::from_millis(10);

/// Why work ended without an answer.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Stop {
    Time,
    Memory,
    Cancelled,
    /// The method used up what it was allowed of this, such as "steps" or "nodes". With more, it
    /// might answer.
    Spent(&'static str),
    /// The method does not suit the formula, for this reason.
    Unfit(&'static str),
    /// The method panicked: one of its invariants is broken.
    Fault,
}

impl Stop {
    /// Whether the method ended by its own choice, so that the run can go on with another.
    pub(crate) fn gave_up(self) -> bool {
        matches!(self, Stop::Spent(_) | Stop::Unfit(_))
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Stop::Time => write!(f, "stopped at the time limit"),
            Stop::Memory => write!(f, "stopped at the memory limit"),
            Stop::Cancelled => write!(f, "stopped"),
            Stop::Spent(what) => write!(f, "gave up: its {what} are spent"),
            Stop::Unfit(why) => write!(f, "gave up: {why}"),
            Stop::Fault => write!(f, "panicked"),
        }
    }
}

/// What all threads of one run share.
#[derive(Clone, Default, Debug)]
pub(crate) struct Limits {
    pub(crate) deadline: Option<Instant>,
    /// The most resident memory of the whole process, in bytes.
    pub(crate) memory: Option<usize>,
    pub(crate) cancelled: Arc<AtomicBool>,
    pub(crate) stats: Arc<Stats>,
    pub(crate) tuning: Tuning,
    pub(crate) observer: Option<Arc<Observer>>,
}

impl Limits {
    /// Stops if the run was cancelled or its deadline has passed.
    pub(crate) fn check(&self, now: Instant) -> Result<(), Stop> {
        if self.cancelled.load(Relaxed) {
            return Err(Stop::Cancelled);
        }
        if self.deadline.is_some_and(|deadline| now >= deadline) { Err(Stop::Time) } else { Ok(()) }
    }

    pub(crate) fn is_over_memory(&self) -> bool {
        self.memory.is_some_and(|limit| resident_memory() > limit)
    }
}

/// The cores that this process may use.
pub(crate) fn available_threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The resident memory of this process in bytes, or 0 where the system does not tell.
pub(crate) fn resident_memory() -> usize {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem)
}

/// Hands freed memory back to the system, so that it no longer counts as resident.
pub(crate) fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // glibc keeps what a thread has freed for that thread alone. Without this call, dropping
        // the hungriest engine leaves the process over its limit, and all others follow.
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

/// What a thread's work has told of itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Standing {
    /// About how much it holds.
    pub(crate) bytes: usize,
    /// How well it is doing, as a factor for its share of the time.
    pub(crate) promise: f64,
}

/// Work that an engine can do without. It has to end soon after the engine does.
pub(crate) type Helper = Box<dyn FnOnce(&Budget) -> Result<(), Stop> + Send>;

/// Shares cores and memory among threads.
pub(crate) trait Scheduler {
    /// Returns when this thread may go on.
    fn pause(&self, now: Instant, standing: Standing) -> Result<(), Stop>;

    /// Whether it sees to the memory limit.
    fn watches_memory(&self) -> bool {
        true
    }

    /// Lets this thread go on, though it was told [`Stop::Memory`].
    fn readmit(&self) {}

    /// Takes word of how far the work has got.
    fn tell(&self, _news: String) {}

    /// The cores that this thread and its helpers may keep busy, and whether no rival wants them.
    fn cores(&self) -> (usize, bool) {
        (1, true)
    }

    /// Starts `helper` on a thread with this one's claim on the time, or never.
    fn hire(&self, _helper: Helper) {}
}

/// One thread's view of the [`Limits`]. Clones share their step count.
#[derive(Clone)]
pub(crate) struct Budget(Rc<Account>);

struct Account {
    limits: Limits,
    scheduler: Option<Rc<dyn Scheduler>>,
    steps: Cell<u64>,
    next_poll: Cell<u64>,
    last_step: Cell<u64>,
    standing: Cell<Standing>,
    allowance: Cell<u64>,
    litter: RefCell<Vec<Box<dyn Any>>>,
    memory_checked: Cell<Instant>,
}

impl Budget {
    pub(crate) fn new(limits: Limits) -> Budget {
        Budget::scheduled(limits, None)
    }

    pub(crate) fn unlimited() -> Budget {
        Budget::new(Limits::default())
    }

    pub(crate) fn scheduled(limits: Limits, scheduler: Option<Rc<dyn Scheduler>>) -> Budget {
        Budget(Rc::new(Account {
            limits,
            scheduler,
            steps: Cell::new(0),
            next_poll: Cell::new(STEPS_BETWEEN_POLLS),
            last_step: Cell::new(u64::MAX),
            standing: Cell::new(Standing { bytes: 0, promise: 1.0 }),
            allowance: Cell::new(1),
            litter: RefCell::default(),
            memory_checked: Cell::new(Instant::now()),
        }))
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.0.limits
    }

    /// The steps spent so far.
    pub(crate) fn steps(&self) -> u64 {
        self.0.steps.get()
    }

    /// Accounts for `steps` of work. After a [`Stop`], every further call stops too, up to
    /// [`Budget::have_shed`].
    #[inline]
    pub(crate) fn spend(&self, steps: usize) -> Result<(), Stop> {
        self.0.steps.set(self.steps() + steps as u64);
        if self.steps() < self.0.next_poll.get() { Ok(()) } else { self.poll() }
    }

    /// Runs `work` for at most `steps`; `None` if it gave up.
    pub(crate) fn within<T>(
        &self,
        steps: u64,
        work: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let outer = self.0.last_step.get();
        let last_step = outer.min(self.steps().saturating_add(steps));
        self.0.last_step.set(last_step);
        self.0.next_poll.set(self.0.next_poll.get().min(last_step));
        let result = work();
        self.0.last_step.set(outer);
        match result {
            Err(stop) if stop.gave_up() && self.steps() < outer => Ok(None),
            other => other.map(Some),
        }
    }

    /// Tells how much this thread's engine holds, so that the hungriest can be found.
    pub(crate) fn hold(&self, bytes: usize) {
        self.0.standing.set(Standing { bytes, ..self.0.standing.get() });
    }

    /// Takes back a [`Stop::Memory`], since the engine has freed all but `bytes`.
    pub(crate) fn have_shed(&self, bytes: usize) {
        release_freed_memory();
        self.hold(bytes);
        self.0.scheduler.iter().for_each(|scheduler| scheduler.readmit());
    }

    /// Says in words how far this thread's engine has got, if anybody listens.
    pub(crate) fn tell(&self, news: impl FnOnce() -> String) {
        if let Some(scheduler) =
            self.0.scheduler.as_ref().filter(|_| self.limits().observer.is_some())
        {
            scheduler.tell(news());
        }
    }

    /// Tells how well this thread's engine is doing: 1 as usual, and more for more time.
    pub(crate) fn promise(&self, promise: f64) {
        self.0.standing.set(Standing { promise, ..self.0.standing.get() });
    }

    /// How many cores this thread and its helpers can get.
    pub(crate) fn cores(&self) -> usize {
        self.0.scheduler.as_ref().map_or(1, |scheduler| scheduler.cores().0)
    }

    /// Whether no other method wants those cores.
    pub(crate) fn is_alone(&self) -> bool {
        self.0.scheduler.as_ref().is_none_or(|scheduler| scheduler.cores().1)
    }

    pub(crate) fn hire(&self, helper: Helper) {
        if let Some(scheduler) = &self.0.scheduler {
            scheduler.hire(helper);
        }
    }

    /// A factor for the budgets after which a method gives up. It grows each time it is tried again.
    pub(crate) fn allowance(&self) -> u64 {
        self.0.allowance.get()
    }

    pub(crate) fn raise_allowance(&self, factor: u64) {
        self.0.allowance.set(self.allowance().saturating_mul(factor));
    }

    /// Frees `litter` only with this budget, so that an answer need not wait for that.
    pub(crate) fn free_later(&self, litter: impl Any) {
        self.0.litter.borrow_mut().push(Box::new(litter));
    }

    /// Asks before a large allocation whether `bytes` more would pass the memory limit.
    pub(crate) fn reserve(&self, bytes: usize) -> Result<(), Stop> {
        match self.limits().memory {
            Some(limit) if resident_memory().saturating_add(bytes) > limit => Err(Stop::Memory),
            _ => Ok(()),
        }
    }

    /// An atomic addition: in a hot loop, count in batches.
    pub(crate) fn count(&self, counter: Counter, amount: usize) {
        self.limits().stats.add(counter, amount as u64);
    }

    pub(crate) fn peak(&self, counter: Counter, value: usize) {
        self.limits().stats.raise(counter, value as u64);
    }

    #[cold]
    fn poll(&self) -> Result<(), Stop> {
        let Account { limits, scheduler, last_step, memory_checked, .. } = &*self.0;
        let now = Instant::now();
        limits.check(now)?;
        if let Some(observer) = &limits.observer {
            observer.tick(now, &limits.stats, resident_memory);
        }
        if let Some(scheduler) = scheduler {
            scheduler.pause(now, self.0.standing.get())?;
        }
        if now >= memory_checked.get() + TIME_BETWEEN_MEMORY_CHECKS
            && !scheduler.as_ref().is_some_and(|scheduler| scheduler.watches_memory())
        {
            self.reserve(0)?;
            memory_checked.set(now);
        }
        if self.steps() >= last_step.get() {
            return Err(Stop::Spent("steps"));
        }
        self.0.next_poll.set(last_step.get().min(self.steps() + STEPS_BETWEEN_POLLS));
        Ok(())
    }
}

/// Runs one level of a recursion that can get as deep as the input, growing the stack on the heap
/// when it runs low.
#[inline]
pub(crate) fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}
