//! One search on several cores.

use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use crate::limits::{Budget, Scheduler, Standing, Stop};

/// Runs `search` on so many threads, until one finds something or all have found nothing.
pub(super) fn on_threads<T: Send>(
    threads: usize,
    budget: &Budget,
    search: impl Fn(&Budget) -> Result<Option<T>, Stop> + Sync,
) -> Result<Option<T>, Stop> {
    struct Until(Arc<AtomicBool>);

    impl Scheduler for Until {
        fn pause(&self, _: Instant, _: Standing) -> Result<(), Stop> {
            if self.0.load(Relaxed) { Err(Stop::Cancelled) } else { Ok(()) }
        }

        fn watches_memory(&self) -> bool {
            false
        }
    }

    if threads <= 1 {
        return search(budget);
    }
    let (limits, is_over, first) =
        (budget.limits(), Arc::<AtomicBool>::default(), Mutex::new(None));
    let work = || {
        let until = Rc::new(Until(is_over.clone()));
        if let Some(ending) = search(&Budget::scheduled(limits.clone(), Some(until))).transpose() {
            first.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(ending);
            is_over.store(true, Relaxed);
        }
    };
    std::thread::scope(|scope| {
        // A thread that is refused leaves its work to the others.
        (1..threads).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
        work();
    });
    first.into_inner().unwrap_or_else(PoisonError::into_inner).transpose()
}
