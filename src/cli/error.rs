//! Why a command failed.

use std::path::Path;
use std::process::ExitCode;

use super::output::note;
use crate::api::Reason;
use crate::format::{Diagnostic, ReadError};
use crate::limits::Stop;

#[derive(thiserror::Error, Debug)]
pub(super) enum Error {
    #[error(transparent)]
    Input(#[from] Diagnostic),
    #[error("cannot write {target}: {cause}")]
    Output { target: String, cause: std::io::Error },
    /// Arguments that do not go together.
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    Failed(String),
    #[error("{}", Reason::of(*.0))]
    Stopped(Stop),
}

impl Error {
    pub(super) fn writing(path: &Path, cause: std::io::Error) -> Error {
        Error::Output { target: path.display().to_string(), cause }
    }

    /// Tells the user, and gives the exit status.
    pub(super) fn report(&self) -> ExitCode {
        note(format_args!("error: {self}"));
        ExitCode::from(if matches!(self, Error::Usage(_)) { 2 } else { 1 })
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        Error::Stopped(stop)
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Error {
        match error {
            ReadError::Invalid(diagnostic) => Error::Input(diagnostic),
            ReadError::Stopped(stop) => Error::Stopped(stop),
        }
    }
}
