//! One search on several cores.

use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use crate::limits::{Budget, Instant, Limits, MemoryWatch, Pacer, Stop};

/// Stops a thread when another has ended the search.
struct Until {
    is_over: Arc<AtomicBool>,
    memory: MemoryWatch,
}

impl Pacer for Until {
    fn pause(&self, now: Instant, bytes: usize, limits: &Limits) -> Result<(), Stop> {
        if self.is_over.load(Relaxed) {
            return Err(Stop::Cancelled);
        }
        self.memory.pause(now, bytes, limits)
    }
}

/// Runs `search` on so many threads, until one finds something or all have found nothing.
pub(super) fn on_threads<T: Send>(
    threads: usize,
    budget: &Budget,
    search: impl Fn(&Budget) -> Result<Option<T>, Stop> + Sync,
) -> Result<Option<T>, Stop> {
    if threads <= 1 {
        return search(budget);
    }
    let (limits, is_over, first) =
        (budget.limits(), Arc::<AtomicBool>::default(), Mutex::new(None));
    let work = || {
        let until = Rc::new(Until { is_over: is_over.clone(), memory: MemoryWatch::default() });
        if let Some(ending) = search(&Budget::paced(limits.clone(), until)).transpose() {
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
