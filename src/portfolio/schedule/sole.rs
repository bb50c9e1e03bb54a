//! A lane that has no rival, and so never pauses.

use std::rc::Rc;

use super::clock::Clock;
use super::race::{SLICE, Schedule};
use crate::engine::{Helper, Host};
use crate::limits::{Budget, Instant, Limits, MemoryWatch, Pacer, Stop};

impl Schedule {
    /// Runs a lane on this thread, before any other has started.
    pub(crate) fn run_alone<T>(
        &self,
        name: &'static str,
        status: &str,
        lane: impl FnOnce(&Budget, &dyn Host) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let sole = Rc::new(Sole { clock: Clock::new(self, name), memory: MemoryWatch::default() });
        sole.clock.start();
        let budget = Budget::paced(self.shared().limits.clone(), sole.clone());
        let result = self.catching_panics(name, || lane(&budget, &*sole));
        sole.clock.lap(Instant::now());
        self.record(name, result.as_ref().map(|_| status));
        self.fail_on_panic();
        result
    }
}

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
        self.clock.schedule.shared().cores
    }

    fn hire(&self, helper: Helper) {
        self.clock.schedule.spawn_helper(1.0.into(), helper);
    }
}
