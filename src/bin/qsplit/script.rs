//! Prints the responses of an SMT-LIB script as they come, and keeps its exit status.

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::{Mutex, MutexGuard, PoisonError};

use qsplit::{Dialect, Options, Reason, Response, Script};

use super::Error;
use super::answer::{Answer, exit_status, note_stats};
use super::output::{self, note};

/// How a script is to be run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Manner {
    pub(super) dialect: Dialect,
    pub(super) notes_stats: bool,
}

/// What has been said. The work may go on after a limit, so the lock decides who has the last word.
#[derive(Default)]
pub(super) struct Transcript(Mutex<Said>);

#[derive(Default)]
struct Said {
    /// By the last `check-sat`.
    value: Option<Result<bool, Reason>>,
    has_error: bool,
    is_closed: bool,
}

/// How a script has ended.
pub(super) struct Ending {
    value: Option<Option<bool>>,
    pub(super) has_error: bool,
}

impl Transcript {
    fn said(&self) -> MutexGuard<'_, Said> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn run(
        &self,
        script: Script,
        manner: Manner,
        quiet: bool,
        options: &Options,
    ) -> Result<(), Error> {
        let started = std::time::Instant::now();
        let ran = script.dialect(manner.dialect).run(options, |response| {
            let mut said = self.said();
            if said.is_closed {
                return Ok(());
            }
            match &response {
                Response::Checked(answer) => {
                    said.value = Some(answer.value());
                    if manner.notes_stats {
                        note_stats(&Answer::of_script(answer, started.elapsed().as_secs_f64()));
                    }
                    if let Err(reason @ (Reason::Time | Reason::Memory)) = answer.value()
                        && !quiet
                    {
                        note(format_args!("c unknown: {reason}"));
                    }
                }
                Response::Error(_) => said.has_error = true,
                _ => {}
            }
            let mut out = io::stdout().lock();
            writeln!(out, "{response}").and_then(|()| out.flush())
        });
        ran.map_err(|error| match error {
            qsplit::Error::Output(cause) => {
                Error::Output { target: "to standard output".into(), cause }
            }
            other => other.into(),
        })
    }

    /// If a limit has cut the script short, its last word is `unknown`.
    pub(super) fn close(&self, result: Result<(), Error>) -> Result<Ending, Error> {
        let mut said = self.said();
        said.is_closed = true;
        match result {
            Err(Error::Stopped(reason)) if said.value != Some(Err(reason)) => {
                said.value = Some(Err(reason));
                output::print(|out| writeln!(out, "unknown"))?;
            }
            Err(Error::Stopped(_)) => {}
            other => other?,
        }
        match said.value {
            Some(Err(Reason::Fault)) => Err(Reason::Fault.into()),
            value => Ok(Ending { value: value.map(Result::ok), has_error: said.has_error }),
        }
    }
}

impl Ending {
    /// By the last `check-sat`. With none, an error counts as bad input.
    pub(super) fn exit_status(&self) -> ExitCode {
        self.value.map_or(ExitCode::from(u8::from(self.has_error)), exit_status)
    }
}
