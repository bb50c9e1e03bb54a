//! What can go wrong, and why a run can end without an answer.

use crate::check::Rejection;
use crate::cluster::Failure;
use crate::format::{Diagnostic, ReadError};
use crate::limits::Stop;

/// Why a call failed.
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
    /// A certificate or a proof does not show what it claims; the text says where it fails.
    #[error("invalid: {0}")]
    Invalid(String),
    /// A certificate or a proof uses what this call does not know, and may well be right. Or the call
    /// takes no dependency quantifiers.
    #[error("unsupported: {0}")]
    Unsupported(String),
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
    /// Every method that could still have answered ended in a panic. That is a bug in qsplit.
    #[error("an internal error ended the run")]
    Fault,
}

impl Reason {
    pub(crate) fn of(stop: Stop) -> Reason {
        match stop {
            Stop::Time => Reason::Time,
            Stop::Memory => Reason::Memory,
            Stop::Cancelled => Reason::Cancelled,
            Stop::Spent(_) | Stop::Unfit(_) => Reason::TooLarge,
            Stop::Fault => Reason::Fault,
        }
    }
}

impl Error {
    pub(super) fn of_rejection(rejection: Rejection) -> Error {
        match rejection {
            Rejection::Invalid(reason) => Error::Invalid(reason),
            Rejection::Unsupported(reason) => Error::Unsupported(reason),
            Rejection::Stopped(stop) => Error::of(stop),
        }
    }

    pub(super) fn of_failure(failure: Failure) -> Error {
        match failure {
            Failure::Input(diagnostic) => Error::Input(diagnostic),
            Failure::Output(cause) => Error::Output(cause),
            Failure::Stopped(stop) => Error::of(stop),
        }
    }

    pub(super) fn of(error: impl Into<ReadError>) -> Error {
        match error.into() {
            ReadError::Invalid(diagnostic) => Error::Input(diagnostic),
            ReadError::Stopped(stop) => Error::Stopped(Reason::of(stop)),
        }
    }
}
