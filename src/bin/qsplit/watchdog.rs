//! Keeps the promises of `--timeout`, `--memory` and Ctrl-C whatever the work is doing.
//!
//! The work runs on a thread of its own. The main thread waits for its result and gives up the
//! moment that a limit is passed, so neither a blocked read nor the freeing of memory delays it.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use qsplit::Reason;

use super::limits::Limits;
use super::{Error, memory};

const TIME_BETWEEN_LOOKS: Duration = Duration::from_millis(10);
/// The work meets the same limits, and its own last word says more than ours.
const GRACE: Duration = Duration::from_millis(30);
const STACK_SIZE: usize = 8 << 20;
/// Addresses set aside, so that the answer can be printed after the work has taken all others.
const RESERVE: usize = 4 << 20;

/// What `work` sends, or the limit that came first. `tick` is called now and then.
///
/// The work may still be running afterwards, so the process should end soon.
pub(super) fn watch<T: Send + 'static>(
    limits: &Limits,
    work: impl FnOnce(&Limits, &dyn Fn(T)) + Send + 'static,
    mut tick: impl FnMut(),
) -> Result<T, Error> {
    memory::supervise();
    let _reserve = std::hint::black_box(Vec::<u8>::with_capacity(RESERVE));
    // The work meets its limit first, so that it can drop one engine and go on with the others.
    let inner = Limits { memory: limits.memory.map(|bytes| bytes - bytes / 12), ..limits.clone() };
    let (sender, result) = mpsc::sync_channel(1);
    let worker = std::thread::Builder::new().stack_size(STACK_SIZE);
    let work = move || work(&inner, &|result| drop(sender.send(result)));
    worker.spawn(work).map_err(|_| Reason::Memory)?;
    loop {
        match result.recv_timeout(TIME_BETWEEN_LOOKS) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => match within(limits) {
                Ok(()) => {}
                Err(Reason::Memory) => return Err(Reason::Memory.into()),
                Err(reason) => return result.recv_timeout(GRACE).map_err(|_| reason.into()),
            },
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::Failed("internal error: the run ended with no result".into()));
            }
        }
        tick();
    }
}

fn within(limits: &Limits) -> Result<(), Reason> {
    limits.check()?;
    if memory::is_exhausted() || limits.memory.is_some_and(|most| memory::resident() > most) {
        Err(Reason::Memory)
    } else {
        Ok(())
    }
}
