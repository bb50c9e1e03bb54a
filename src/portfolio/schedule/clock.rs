//! Keeps a lane's record: its time and its news.

use std::cell::Cell;
use std::time::Duration;

use super::race::Schedule;
use crate::limits::{Instant, Limits, thread_time};

pub(super) struct Clock {
    pub(super) schedule: Schedule,
    pub(super) name: &'static str,
    pub(super) since: Cell<Instant>,
    /// The time of its thread by then. Other processes may have had the core meanwhile.
    used: Cell<Option<Duration>>,
}

impl Clock {
    pub(super) fn new(schedule: &Schedule, name: &'static str) -> Clock {
        Clock {
            schedule: schedule.clone(),
            name,
            since: Instant::now().into(),
            used: Cell::default(),
        }
    }

    pub(super) fn start(&self) {
        self.since.set(Instant::now());
        self.used.set(thread_time());
    }

    /// Books the time since the last lap, and returns it.
    pub(super) fn lap(&self, now: Instant) -> Duration {
        let (passed, used) =
            (now.saturating_duration_since(self.since.replace(now)), thread_time());
        let ran = used.zip(self.used.replace(used)).map_or(passed, |(now, then)| now - then);
        self.schedule.shared().limits.stats.update_lane(self.name, |lane| lane.time += ran);
        self.schedule.standing().ran += ran;
        ran
    }

    pub(super) fn tell(&self, news: &dyn Fn() -> String) {
        let Limits { observer, stats, .. } = &self.schedule.shared().limits;
        if observer.is_some() {
            stats.update_lane(self.name, |lane| lane.news = Some(news()));
        }
    }
}
