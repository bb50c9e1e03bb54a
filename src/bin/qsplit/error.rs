//! Why a command failed.

use std::path::Path;
use std::process::ExitCode;

use qsplit::{Diagnostic, Reason};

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
    #[error(transparent)]
    Stopped(#[from] Reason),
}

impl Error {
    pub(super) fn writing(path: &Path, cause: std::io::Error) -> Error {
        Error::Output { target: path.display().to_string(), cause }
    }

    /// `error` with the file that it is about, unless it names that itself.
    pub(super) fn about(path: &Path, error: qsplit::Error) -> Error {
        match error {
            qsplit::Error::Input(_) | qsplit::Error::Stopped(_) => error.into(),
            _ => Error::Failed(format!("{}: {error}", path.display())),
        }
    }

    pub(super) fn exit_code(&self) -> ExitCode {
        ExitCode::from(if matches!(self, Error::Usage(_)) { 2 } else { 1 })
    }
}

impl From<qsplit::Error> for Error {
    fn from(error: qsplit::Error) -> Error {
        match error {
            qsplit::Error::Input(diagnostic) => Error::Input(diagnostic),
            qsplit::Error::Stopped(reason) => Error::Stopped(reason),
            other => Error::Failed(other.to_string()),
        }
    }
}
