//! Shares cores and memory among lanes, each a thread that tries one way to an answer.
//!
//! A lane pauses inside its budget when its slice of time is over, and the `queue` says which
//! goes next. Where there are no threads, the lanes take turns on the caller's. The first answer ends all lanes.

mod clock;
mod queue;
mod race;
mod seat;
mod sole;
#[cfg(test)]
mod tests;

pub(super) use queue::Claim;
pub(crate) use race::Decided;
pub(super) use race::Schedule;
pub(super) use seat::{Seat, Weight};
