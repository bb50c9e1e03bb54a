//! One thread's steps and memory, counted against the limits of its run.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;

use super::machine::{release_freed_memory, resident_memory};
use super::{Instant, Limits, MemoryWatch, Pacer, Stop};
use crate::stats::Counter;
use crate::tuning::Tuning;

/// A step is about one memory access, so this is well under a millisecond.
const STEPS_BETWEEN_POLLS: u64 = 1 << 13;

/// One thread's view of the [`Limits`]. Clones share their step count.
#[derive(Clone)]
pub(crate) struct Budget(Rc<Account>);

struct Account {
    limits: Limits,
    pacer: Rc<dyn Pacer>,
    steps: Cell<u64>,
    /// Those that the run has been told of.
    told_steps: Cell<u64>,
    next_poll: Cell<u64>,
    last_step: Cell<u64>,
    held_bytes: Cell<usize>,
    litter: RefCell<Vec<Box<dyn Any>>>,
}

impl AsRef<Tuning> for Budget {
    fn as_ref(&self) -> &Tuning {
        &self.limits().tuning
    }
}

impl Budget {
    pub(crate) fn new(limits: Limits) -> Budget {
        Budget::paced(limits, Rc::new(MemoryWatch::default()))
    }

    pub(crate) fn unlimited() -> Budget {
        Budget::new(Limits::default())
    }

    pub(crate) fn paced(limits: Limits, pacer: Rc<dyn Pacer>) -> Budget {
        Budget(Rc::new(Account {
            limits,
            pacer,
            steps: Cell::new(0),
            told_steps: Cell::new(0),
            next_poll: Cell::new(STEPS_BETWEEN_POLLS),
            last_step: Cell::new(u64::MAX),
            held_bytes: Cell::new(0),
            litter: RefCell::default(),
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
        self.0.held_bytes.set(bytes);
    }

    /// Takes back a [`Stop::Memory`], since the engine has freed all but `bytes`.
    pub(crate) fn have_shed(&self, bytes: usize) {
        release_freed_memory();
        self.hold(bytes);
        self.0.pacer.readmit();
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
        self.0.pacer.count(counter, amount as u64);
    }

    pub(crate) fn peak(&self, counter: Counter, value: usize) {
        self.limits().stats.raise(counter, value as u64);
    }

    #[cold]
    fn poll(&self) -> Result<(), Stop> {
        let Account { limits, pacer, last_step, held_bytes, .. } = &*self.0;
        let now = Instant::now();
        limits
            .stats
            .steps
            .fetch_add(self.steps() - self.0.told_steps.replace(self.steps()), Relaxed);
        limits.check(now)?;
        if let Some(observer) = &limits.observer {
            observer.tick(now, &limits.stats, resident_memory);
        }
        pacer.pause(now, held_bytes.get(), limits)?;
        if self.steps() >= last_step.get() {
            return Err(Stop::Spent("steps"));
        }
        self.0.next_poll.set(last_step.get().min(self.steps() + STEPS_BETWEEN_POLLS));
        Ok(())
    }
}
