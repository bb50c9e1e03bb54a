//! The folders of work for many machines. One kind has independent jobs, and the results that solvers
//! leave beside them. The other is the [`journal`] of a plan.

mod file;
mod folder;
mod job;
pub(crate) mod journal;
mod listing;
pub(crate) mod manifest;
pub(crate) mod result;
#[cfg(test)]
mod tests;
pub(crate) mod witness;

use std::io;

pub(crate) use folder::write_folder;

use crate::format::{Diagnostic, ReadError};
use crate::limits::Stop;

#[derive(Debug)]
pub(crate) enum Failure {
    Input(Diagnostic),
    /// Its text names the file.
    Output(io::Error),
    Stopped(Stop),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stopped(stop)
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Failure {
        match error {
            ReadError::Invalid(diagnostic) => Failure::Input(diagnostic),
            ReadError::Stopped(stop) => Failure::Stopped(stop),
        }
    }
}

impl Failure {
    fn about(path: &std::path::Path, cause: &str) -> Failure {
        Failure::Input(Diagnostic::about(&path.display().to_string(), cause))
    }

    fn writing(path: &std::path::Path, cause: &io::Error) -> Failure {
        let text = format!("cannot write {}: {cause}", path.display());
        Failure::Output(io::Error::new(cause.kind(), text))
    }
}
