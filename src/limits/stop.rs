//! The ways in which work can end without an answer.

use std::fmt;

/// Why work ended without an answer.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Stop {
    Time,
    Memory,
    Cancelled,
    /// The method used up what it was allowed of this, such as "steps" or "nodes". With more, it
    /// might answer.
    Spent(&'static str),
    /// The method does not suit the formula, and this is why.
    Unfit(&'static str),
    /// The method panicked: one of its invariants is broken.
    Fault,
}

impl Stop {
    /// Whether the method ended by its own choice, so that the run can go on with another.
    pub(crate) fn gave_up(self) -> bool {
        matches!(self, Stop::Spent(_) | Stop::Unfit(_))
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Stop::Time => write!(f, "stopped at the time limit"),
            Stop::Memory => write!(f, "stopped at the memory limit"),
            Stop::Cancelled => write!(f, "stopped"),
            Stop::Spent(what) => write!(f, "gave up: its {what} are spent"),
            Stop::Unfit(why) => write!(f, "gave up: {why}"),
            Stop::Fault => write!(f, "panicked"),
        }
    }
}
