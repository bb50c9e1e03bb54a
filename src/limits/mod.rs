//! Deadlines, memory limits and cancellation: what makes every loop stoppable.
//!
//! Work reports its steps to a [`Budget`]. Every few thousand steps the budget looks at the clock,
//! the memory in use and the stop flag, and its [`Pacer`] may pause the thread. An engine is thus
//! plain straight code that passes a [`Stop`] upwards with `?`, and what it computes depends on
//! step counts alone, never on time.

mod budget;
mod machine;
mod pacer;
mod run;
mod stop;

pub(crate) use budget::Budget;
pub(crate) use machine::{
    HAS_THREADS, Instant, available_threads, deeper, release_freed_memory, thread_time,
};
pub(crate) use pacer::{MemoryWatch, Pacer};
pub(crate) use run::Limits;
pub(crate) use stop::Stop;
