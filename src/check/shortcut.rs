//! Runs a check that follows lemmas or hints beside the plain one, so that bad ones cost little.
//!
//! On one core the two take turns. The plain check gets a fixed part of the time, after a head start for
//! the *shortcut* in proportion to its size. The shortcut also waits while it holds more memory than it has
//! been allowed, and that allowance grows with the time.

use std::rc::Rc;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use super::tuning;
use crate::limits::{Budget, Instant, Limits, MemoryWatch, Pacer, Stop};
use crate::stats::Counter;

const SHORTCUT: usize = 0;
const PLAIN: usize = 1;
/// How far one may get ahead of its share before the other has a turn.
const TURN_SECONDS: f64 = 0.004;
const WAKE_UP: Duration = Duration::from_millis(20);

struct State {
    /// Whose turn it is, and since when.
    running: usize,
    since: Instant,
    seconds: [f64; 2],
    has_ended: [bool; 2],
    is_decided: bool,
    /// What the shortcut holds.
    bytes: usize,
}

struct Turns {
    state: Mutex<State>,
    changed: Condvar,
    shares_core: bool,
    size: f64,
    start: Instant,
}

impl Turns {
    fn may_hold(&self, bytes: usize, now: Instant, limits: &Limits) -> bool {
        let seconds = now.saturating_duration_since(self.start).as_secs_f64();
        let megabytes =
            tuning::FIRST_MEGABYTES.of(limits) + tuning::MORE_MEGABYTES.of(limits) * seconds;
        bytes as f64 <= 1e6 * megabytes + tuning::BYTES_PER_EDGE.of(limits) * self.size
    }

    /// Who should run now, on the one core.
    fn next(&self, state: &State, now: Instant, limits: &Limits) -> usize {
        let head_start =
            tuning::HEAD_START.of(limits) + tuning::SECONDS_PER_EDGE.of(limits) * self.size;
        let share = tuning::PLAIN_SHARE.of(limits);
        let owed =
            share * (state.seconds[SHORTCUT] - head_start) - (1.0 - share) * state.seconds[PLAIN];
        match () {
            () if !self.may_hold(state.bytes, now, limits) || owed > TURN_SECONDS => PLAIN,
            () if owed < -TURN_SECONDS => SHORTCUT,
            () => state.running,
        }
    }

    fn end(&self, side: usize, is_decided: bool) {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.has_ended[side] = true;
        state.is_decided |= is_decided;
        self.changed.notify_all();
    }
}

struct Side {
    turns: Arc<Turns>,
    side: usize,
    memory: MemoryWatch,
}

impl Pacer for Side {
    fn pause(&self, mut now: Instant, bytes: usize, limits: &Limits) -> Result<(), Stop> {
        let (turns, side) = (&*self.turns, self.side);
        let mut state = turns.state.lock().unwrap_or_else(PoisonError::into_inner);
        if side == SHORTCUT {
            state.bytes = bytes;
        }
        if turns.shares_core && state.running == side {
            state.seconds[side] += now.saturating_duration_since(state.since).as_secs_f64();
            (state.running, state.since) = (turns.next(&state, now, limits), now);
            if state.running != side {
                turns.changed.notify_all();
            }
        }
        loop {
            let may_run = match turns.shares_core {
                true => state.running == side,
                false => side == PLAIN || turns.may_hold(bytes, now, limits),
            };
            if state.is_decided {
                return Err(Stop::Cancelled);
            } else if may_run || state.has_ended[1 - side] {
                return self.memory.pause(now, bytes, limits);
            }
            state = turns
                .changed
                .wait_timeout(state, WAKE_UP)
                .unwrap_or_else(PoisonError::into_inner)
                .0;
            now = Instant::now();
        }
    }
}

/// A side that ends, even by a panic, must not keep the other waiting.
impl Drop for Side {
    fn drop(&mut self) {
        self.turns.end(self.side, false);
    }
}

/// What `plain` finds, which is nothing if the `shortcut` says so. Both are given their threads, and `size`
/// counts the edges that the shortcut has to read.
pub(super) fn race<T>(
    size: usize,
    threads: usize,
    budget: &Budget,
    shortcut: impl FnOnce(usize, &Budget) -> Result<bool, Stop> + Send,
    plain: impl Fn(usize, &Budget) -> Result<Option<T>, Stop>,
) -> Result<Option<T>, Stop> {
    let (limits, start) = (budget.limits(), Instant::now());
    let (seconds, has_ended, is_decided, bytes) = Default::default();
    let state = State { running: SHORTCUT, since: start, seconds, has_ended, is_decided, bytes };
    let (state, changed) = (Mutex::new(state), Condvar::new());
    let turns =
        Arc::new(Turns { state, changed, shares_core: threads <= 1, size: size as f64, start });
    let side = |side| Side { turns: turns.clone(), side, memory: MemoryWatch::default() };
    let (found, is_shown) = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().spawn_scoped(scope, || {
            let budget = Budget::paced(limits.clone(), Rc::new(side(SHORTCUT)));
            let is_shown = shortcut(threads.saturating_sub(1).max(1), &budget) == Ok(true);
            turns.end(SHORTCUT, is_shown);
            is_shown
        });
        let Ok(thread) = thread else { return (plain(threads, budget), false) };
        let pacer = Rc::new(side(PLAIN));
        let found = pacer.pause(start, 0, limits).and_then(|()| {
            plain((threads / 2).max(1), &Budget::paced(limits.clone(), pacer.clone()))
        });
        turns.end(PLAIN, !matches!(found, Err(Stop::Memory)));
        (found, thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    match found {
        // The plain check has the last word: it is the simpler one.
        Ok(Some(_)) => found,
        _ if is_shown => {
            budget.count(Counter::HintedChecks, 1);
            Ok(None)
        }
        // The memory may have been the shortcut's.
        Err(Stop::Memory) => {
            budget.have_shed(0);
            plain(threads, budget)
        }
        _ => found,
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use super::*;
    use crate::testing::tuned;

    fn work(polls: usize, budget: &Budget) -> Result<(), Stop> {
        (0..polls).try_for_each(|_| budget.spend(1 << 14))
    }

    #[test]
    fn either_side_ends_the_other() {
        for threads in [1, 2] {
            let budget = Budget::unlimited();
            let endless = |_, budget: &Budget| work(usize::MAX, budget).map(|()| true);
            let plain = |_, budget: &Budget| work(1000, budget).map(|()| Some("a loss"));
            assert_eq!(race(0, threads, &budget, endless, plain), Ok(Some("a loss")));
            let short = |_, budget: &Budget| work(1000, budget).map(|()| true);
            let endless = |_, budget: &Budget| work(usize::MAX, budget).map(Some);
            assert_eq!(race(0, threads, &budget, short, endless), Ok(None));
        }
    }

    #[test]
    fn a_shortcut_that_fails_leaves_the_verdict_to_the_plain_check() {
        for ending in [Ok(false), Err(Stop::Memory)] {
            let plain = |_, budget: &Budget| work(1000, budget).map(Some);
            assert_eq!(race(0, 1, &Budget::unlimited(), move |_, _| ending, plain), Ok(Some(())));
        }
    }

    #[test]
    fn a_shortcut_waits_while_it_holds_too_much() {
        for threads in [1, 2] {
            let (budget, gigabytes) =
                (Budget::new(tuned(&[("check.head_start", 1e6)])), AtomicUsize::new(0));
            let hungry = |_, budget: &Budget| loop {
                budget.hold((1 + gigabytes.fetch_add(1, Relaxed)) << 30);
                work(1, budget)?;
            };
            let plain = |_, budget: &Budget| work(1000, budget).map(Some);
            assert_eq!(race(0, threads, &budget, hungry, plain), Ok(Some(())));
            assert_eq!(gigabytes.into_inner(), 1);
        }
    }
}
