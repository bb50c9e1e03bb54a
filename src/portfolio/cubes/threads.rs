//! Runs the jobs of a plan on threads.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::thread::Builder;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::job::{Finding, Job};
use super::plan::Plan;
use crate::limits::{Budget, Instant, Limits, Stop};

const TIME_BETWEEN_POLLS: Duration = Duration::from_millis(2);
/// Enough to make the budget look at its limits.
const STEPS_PER_POLL: usize = 1 << 13;
/// What the main thread of a process usually has.
const STACK_BYTES: usize = 8 << 20;

/// The stop flags of the jobs that have a thread, by number. None outlives this.
#[derive(Default)]
struct Flags(FxHashMap<usize, Arc<AtomicBool>>);

impl Drop for Flags {
    fn drop(&mut self) {
        self.0.values().for_each(|flag| flag.store(true, Relaxed));
    }
}

/// Has `work` do the jobs, `workers` at a time, until the plan is over.
///
/// The limits that it gets are cancelled as soon as its job no longer matters, or `budget` stops. The
/// calling thread only plans.
pub(crate) fn conquer(
    plan: &mut Plan,
    workers: usize,
    budget: &Budget,
    work: impl Fn(&Job, &Limits) -> Finding + Sync,
) -> Result<(), Stop> {
    let (start, (sender, findings), work) = (Instant::now(), mpsc::channel(), &work);
    plan.set_workers(workers);
    std::thread::scope(|scope| {
        let mut flags = Flags::default();
        loop {
            for number in plan.needless(start.elapsed()) {
                flags.0[&number].store(true, Relaxed);
            }
            while flags.0.len() < workers
                && let Some(job) = plan.next_job(start.elapsed())
            {
                let limits = Limits { cancelled: Arc::default(), ..budget.limits().clone() };
                flags.0.insert(job.number, limits.cancelled.clone());
                let sender = sender.clone();
                let run = move || {
                    let found = catch_unwind(AssertUnwindSafe(|| work(&job, &limits)));
                    sender.send((job.number, found)).expect("the receiver outlives the scope");
                };
                let thread = Builder::new().name("cubes".into()).stack_size(STACK_BYTES);
                thread.spawn_scoped(scope, run).map_err(|_| Stop::Memory)?;
            }
            if plan.is_over() {
                return Ok(());
            }
            if let Ok((number, found)) = findings.recv_timeout(TIME_BETWEEN_POLLS) {
                flags.0.remove(&number);
                plan.report(number, found.unwrap_or_else(|panic| resume_unwind(panic)));
            }
            budget.spend(STEPS_PER_POLL)?;
        }
    })
}
