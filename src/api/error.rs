//! What can go wrong, and why a run can end without an answer.

use crate::format::{Diagnostic, ReadError};
use crate::limits::Stop;

/// Why a formula could not be read, built or written.
#[derive(thiserror::Error, Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input is malformed or cannot be read.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    /// The arguments of a call do not make sense; the text says why.
    #[error("{0}")]
    Argument(String),
    /// The output cannot be written.
    #[error(transparent)]
    Output(#[from] std::io::Error),
    /// The work was stopped before its end.
    #[error(transparent)]
    Stopped(#[from] Reason),
}

/// Why work ended early.
#[derive(thiserror::Error, Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Reason {
    /// The time was up.
    #[error("the time limit was reached")]
    Time,
    /// The memory was used up.
    #[error("the memory limit was reached")]
    Memory,
    /// A [`Canceller`](crate::Canceller) asked for it.
    #[error("the run was cancelled")]
    Cancelled,
    /// The formula is beyond the chosen method.
    #[error("the formula is too large for this method")]
    TooLarge,
}

impl Reason {
    pub(crate) fn of(stop: Stop) -> Reason {
        match stop {
            Stop::Time => Reason::Time,
            Stop::Memory => Reason::Memory,
            Stop::Cancelled => Reason::Cancelled,
            Stop::Spent(_) | Stop::Unfit(_) | Stop::Fault => Reason::TooLarge,
        }
    }
}

impl Error {
    pub(super) fn of(error: impl Into<ReadError>) -> Error {
        match error.into() {
            ReadError::Invalid(diagnostic) => Error::Input(diagnostic),
            ReadError::Stopped(stop) => Error::Stopped(Reason::of(stop)),
        }
    }
}
