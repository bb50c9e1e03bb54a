//! Solves the jobs of a tree on a pool of threads.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::{Tree, divide, restrict};
use crate::engine::Request;
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{Outcome, PrenexCircuit};

/// Jobs differ widely in their times, so each worker needs several for all to end together.
const JOBS_PER_WORKER: usize = 8;
const TIME_BETWEEN_POLLS: Duration = Duration::from_millis(2);
/// Enough to make the budget look at its limits.
const STEPS_PER_POLL: usize = 1 << 13;
/// What the main thread of a process usually has.
const STACK_BYTES: usize = 8 << 20;

struct Progress {
    tree: Tree,
    /// By node.
    outcomes: Vec<Option<Outcome>>,
    /// Why the last job that mattered ended without an answer.
    stop: Stop,
}

/// Splits `qbf` and runs `solve` on the jobs, `workers` at a time.
///
/// `solve` must give the evidence that `request` asks for. The limits that it gets are cancelled
/// as soon as its job no longer matters, or `budget` stops. The calling thread only waits.
pub(crate) fn conquer(
    qbf: &PrenexCircuit,
    workers: usize,
    request: Request,
    budget: &Budget,
    solve: impl Fn(&PrenexCircuit, &Limits) -> Result<Outcome, Stop> + Sync,
) -> Result<Outcome, Stop> {
    let workers = workers.max(1);
    let tree = divide(qbf, workers.saturating_mul(JOBS_PER_WORKER), budget)?;
    let Progress { tree, outcomes, stop } = run_jobs(qbf, tree, workers, budget, solve)?;
    tree.outcome(tree.value().ok_or(stop)?, &outcomes, &qbf.prefix, request.evidence, budget)
}

fn run_jobs(
    qbf: &PrenexCircuit,
    tree: Tree,
    workers: usize,
    budget: &Budget,
    solve: impl Fn(&PrenexCircuit, &Limits) -> Result<Outcome, Stop> + Sync,
) -> Result<Progress, Stop> {
    let own_limits = || Limits { cancelled: Arc::default(), ..budget.limits().clone() };
    let jobs: Vec<_> = tree.jobs().into_iter().map(|n| (n, tree.cube(n), own_limits())).collect();
    let progress =
        Progress { outcomes: vec![None; tree.nodes().len()], tree, stop: Stop::Spent("lanes") };
    if jobs.is_empty() {
        return Ok(progress);
    }
    let progress = Mutex::new(progress);
    let lock = || progress.lock().unwrap_or_else(PoisonError::into_inner);
    let report = |node: usize, result: Result<Outcome, Stop>| {
        let Progress { tree, outcomes, stop } = &mut *lock();
        match result {
            _ if !tree.matters(node) => {}
            Err(cause) => *stop = cause,
            Ok(outcome) => {
                tree.record(node, outcome.value);
                outcomes[node] = Some(outcome);
                for (_, _, limits) in jobs.iter().filter(|(node, ..)| !tree.matters(*node)) {
                    limits.cancelled.store(true, Relaxed);
                }
            }
        }
    };
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(workers.min(jobs.len()))
        .stack_size(STACK_BYTES);
    let run = |pool: &rayon::ThreadPool| {
        pool.in_place_scope_fifo(|scope| {
            // Nothing is sent: the channel closes when the last job has ended, even by a panic.
            let (running, all_ended) = mpsc::channel::<()>();
            for (node, cube, limits) in &jobs {
                let (running, report, solve) = (running.clone(), &report, &solve);
                scope.spawn_fifo(move |_| {
                    if lock().tree.matters(*node) && !limits.cancelled.load(Relaxed) {
                        report(*node, solve(&restrict(qbf, cube), limits));
                    }
                    drop(running);
                });
            }
            drop(running);
            while all_ended.recv_timeout(TIME_BETWEEN_POLLS) == Err(RecvTimeoutError::Timeout) {
                budget.spend(STEPS_PER_POLL).inspect_err(|_| {
                    jobs.iter().for_each(|(_, _, limits)| limits.cancelled.store(true, Relaxed));
                })?;
            }
            Ok(())
        })
    };
    // Scoped, so that its threads have ended when this returns.
    pool.build_scoped(rayon::ThreadBuilder::run, run).map_err(|_| Stop::Memory)??;
    Ok(progress.into_inner().unwrap_or_else(PoisonError::into_inner))
}
