//! Reads and decides a formula under the watchdog, and writes its evidence.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use qsplit::{CircuitFormat, Format, Input, Options, Progress, Qbf, Reason, Word};

use super::answer::Answer;
use super::input::InputArgs;
use super::limits::{LimitArgs, Limits};
use super::output::{self, note};
use super::progress::Meter;
use super::script::{Ending, Manner, Transcript};
use super::{Error, logger, watchdog};

#[derive(Clone, Debug)]
pub(super) struct Task {
    pub(super) input: InputArgs,
    pub(super) options: Options,
    pub(super) limits: LimitArgs,
    pub(super) certificate: Option<PathBuf>,
    /// `None` goes by its name.
    pub(super) certificate_format: Option<CircuitFormat>,
    pub(super) proof: Option<PathBuf>,
    pub(super) verbosity: u8,
    /// Whether textbook notation is a format too: see [`refuse_notation`].
    pub(super) reads_notation: bool,
    /// With `None`, SMT-LIB is one formula like any other.
    pub(super) script: Option<Manner>,
}

/// What is left to do after a task.
pub(super) enum Ended {
    /// To print this.
    Formula(Answer),
    /// Nothing, as the responses are out.
    Script(Ending),
}

/// What is known so far, which the answer follows even if the run is cut short.
#[derive(Default)]
struct Seen {
    format: Option<Format>,
    header: Option<(u64, u64)>,
    is_read: bool,
    progress: Progress,
    words: Vec<Word>,
    transcript: Option<Arc<Transcript>>,
}

/// A finished run, with the content of the files to write.
struct Finished {
    answer: qsplit::Answer,
    files: Files,
}

type Files = Vec<(PathBuf, Vec<u8>)>;

impl Task {
    pub(super) fn decide(&self) -> Result<Ended, Error> {
        let (ended, files) = self.decide_without_writing()?;
        for (path, content) in files {
            output::write_to(Some(&path), |out| out.write_all(&content))?;
        }
        Ok(ended)
    }

    pub(super) fn decide_without_writing(&self) -> Result<(Ended, Files), Error> {
        let (started, quiet) = (Instant::now(), self.input.format.quiet);
        logger::choose(quiet, self.verbosity);
        let seen = Arc::new(Mutex::new(Seen::default()));
        let result = self.supervised(&seen);
        // The lanes that lost may still be logging.
        logger::choose(true, 0);
        let seen = lock(&seen);
        let is_script = self.script.is_some() && self.input.format.format == Some(Format::Smtlib);
        if let Some(transcript) = seen.transcript.clone().or_else(|| is_script.then(Arc::default)) {
            return Ok((Ended::Script(transcript.close(result.map(drop))?), Files::new()));
        }
        let mut answer = Answer {
            format: seen.format.or(self.input.format.format).unwrap_or(Format::Formula),
            header: seen.header.unwrap_or_default(),
            value: None,
            witness: None,
            words: seen.words.clone(),
            engine: None,
            seconds: 0.0,
            stats: seen.progress.stats().to_vec(),
            lanes: seen.progress.lanes().to_vec(),
        };
        let (value, files) = match result.map(|finished| finished.expect("it is no script")) {
            Ok(Finished { answer: found, files }) => {
                answer.witness = found.witness().map(<[_]>::to_vec);
                answer.engine = found.engine().map(|engine| engine.name());
                (answer.stats, answer.lanes) = (found.stats().to_vec(), found.lanes().to_vec());
                (found.value(), files)
            }
            Err(Error::Stopped(reason)) => (Err(reason), Files::new()),
            Err(error) => return Err(error),
        };
        match value {
            Err(Reason::Fault) => return Err(Reason::Fault.into()),
            Err(reason) if !quiet => note(format_args!("c unknown: {reason}")),
            _ => {}
        }
        let seconds = started.elapsed().as_secs_f64();
        Ok((Ended::Formula(Answer { value: value.ok(), seconds, ..answer }), files))
    }

    /// `None` if it has run a script.
    fn supervised(&self, seen: &Arc<Mutex<Seen>>) -> Result<Option<Finished>, Error> {
        let mut meter = Meter::new(self.input.format.quiet, self.verbosity > 0);
        let (task, shared) = (self.clone(), Arc::clone(seen));
        let work = move |limits: &Limits, send: &dyn Fn(_)| task.work(limits, &shared, send);
        watchdog::watch(&self.limits.start(), work, || {
            let seen = lock(seen);
            // Someone may still be typing the formula.
            if seen.is_read {
                meter.show(&seen.progress);
            }
        })?
    }

    fn work(
        &self,
        limits: &Limits,
        seen: &Arc<Mutex<Seen>>,
        send: &dyn Fn(Result<Option<Finished>, Error>),
    ) {
        let shared = Arc::clone(seen);
        let options =
            limits.applied_to(self.options.clone()).certificate(self.certificate.is_some());
        let options = options.on_progress(move |progress| {
            let mut seen = lock(&shared);
            if !seen.is_read {
                (seen.format, seen.header) = (progress.format(), progress.header());
            }
            seen.progress.clone_from(progress);
        });
        let read = match self.script.map(|manner| (manner, self.input.read_or_start(&options))) {
            None => self.input.read_supervised(&options),
            Some((_, Err(error))) => Err(error),
            Some((_, Ok(Input::Formula(qbf)))) => Ok(*qbf),
            Some((manner, Ok(Input::Script(script)))) => {
                let transcript = Arc::clone(lock(seen).transcript.insert(Arc::default()));
                return send(
                    transcript
                        .run(script, manner, self.input.format.quiet, &options)
                        .map(|()| None),
                );
            }
            Some((_, Ok(other))) => {
                unreachable!("the command knows every input, and not {other:?}")
            }
        };
        let send = |finished: Result<Finished, Error>| send(finished.map(Some));
        // The process ends sooner than the formula is freed.
        let qbf = match if self.reads_notation { read } else { read.and_then(refuse_notation) } {
            Ok(qbf) => ManuallyDrop::new(qbf),
            Err(error) => return send(Err(error)),
        };
        let (format, header) = (Some(qbf.format()), qbf.header());
        *lock(seen) = Seen { format, header, is_read: true, words: qbf.words(), ..Seen::default() };
        if self.proof.is_some() {
            let proved = qbf.prove(&options).map_err(|e| Error::Usage(format!("--proof: {e}")));
            send(proved.and_then(|answer| self.with_files(answer)));
        } else {
            qbf.solve_then(&options, |answer| send(self.with_files(answer)));
        }
    }

    /// Files are put together here, where a limit can still end the run with nothing written.
    fn with_files(&self, answer: qsplit::Answer) -> Result<Finished, Error> {
        let mut files = Vec::new();
        let mut add = |path: &Path, write: &dyn Fn(&mut Vec<u8>) -> std::io::Result<()>| {
            let mut content = Vec::new();
            write(&mut content).map_err(|cause| Error::writing(path, cause))?;
            files.push((path.to_owned(), content));
            Ok::<(), Error>(())
        };
        if let Some((path, certificate)) = self.certificate.as_ref().zip(answer.certificate()) {
            let format = self.certificate_format.unwrap_or_else(|| CircuitFormat::of_path(path));
            add(path, &|out| certificate.write(format, out))?;
        }
        if let Some((path, proof)) = self.proof.as_ref().zip(answer.proof()) {
            add(path, &|out| proof.write(out))?;
        }
        Ok(Finished { answer, files })
    }
}

/// Nearly any word is a formula in textbook notation. When a client pipes in an error message
/// instead of its encoding, it must not get an answer.
pub(super) fn refuse_notation(qbf: Qbf) -> Result<Qbf, Error> {
    match qbf.format() {
        Format::Formula | Format::Smtlib => {
            Err(Error::Failed("the input is neither QDIMACS nor QCIR".into()))
        }
        _ => Ok(qbf),
    }
}

fn lock(seen: &Mutex<Seen>) -> MutexGuard<'_, Seen> {
    seen.lock().unwrap_or_else(PoisonError::into_inner)
}
