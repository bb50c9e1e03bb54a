//! What a checker says of evidence that it does not accept.

use crate::limits::Stop;

/// Why evidence was not accepted.
#[derive(PartialEq, Eq, Debug)]
pub(crate) enum Rejection {
    Invalid(String),
    /// It may well be right.
    Unsupported(String),
    Stopped(Stop),
}

impl From<Stop> for Rejection {
    fn from(stop: Stop) -> Rejection {
        Rejection::Stopped(stop)
    }
}

pub(super) fn invalid<T>(cause: impl Into<String>) -> Result<T, Rejection> {
    Err(Rejection::Invalid(cause.into()))
}
