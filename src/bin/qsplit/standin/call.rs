//! A request as calls of the library.

use std::path::PathBuf;

use qsplit::{CircuitFormat, Options, Qbf, Reason};

use super::request::Request;
use super::table::Effect;
use crate::Error;
use crate::answer::{Answer, note_stats};
use crate::decide::{Ended, Task, refuse_notation};
use crate::input::{FormatArgs, InputArgs};
use crate::output::note;

pub(super) fn task(request: &Request) -> Task {
    let has_either = |effects: [Effect; 2]| effects.into_iter().any(|effect| request.has(effect));
    let wanted = |effects| has_either(effects).then(|| PathBuf::from("-"));
    Task {
        input: input(request),
        options: options(request).witness(has_either([Effect::Witness, Effect::WitnessOnOneLine])),
        limits: request.limits,
        certificate: wanted([Effect::Certificate, Effect::SkolemFile]),
        certificate_format: request.has(Effect::Qbfcert).then_some(CircuitFormat::Qbfcert),
        proof: wanted([Effect::Proof, Effect::BinaryProof]),
        verbosity: request.has(Effect::Verbose).into(),
        reads_notation: false,
        script: None,
    }
}

/// The answer, and the text of the certificate or the proof, which is empty if there is none.
pub(super) fn decide(request: &Request) -> Result<(Answer, Vec<u8>), Error> {
    let (Ended::Formula(answer), mut files) = task(request).decide_without_writing()? else {
        unreachable!("the task runs no script")
    };
    if request.has(Effect::Statistics) {
        note_stats(&answer);
    }
    Ok((answer, files.pop().map(|(_, content)| content).unwrap_or_default()))
}

pub(super) fn read(request: &Request) -> Result<Qbf, Error> {
    input(request).read(&Options::new()).and_then(refuse_notation)
}

/// Starts the clock.
pub(super) fn limited_options(request: &Request) -> Options {
    request.limits.start().applied_to(options(request))
}

/// `None` if a limit or a signal ended the work, which leaves the result unknown and is no error.
pub(super) fn unless_stopped<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(Error::Stopped(reason)) if reason != Reason::Fault => {
            note(format_args!("c unknown: {reason}"));
            Ok(None)
        }
        _ => result.map(Some),
    }
}

fn input(request: &Request) -> InputArgs {
    let ignore_header = request.has(Effect::IgnoreHeader);
    let format = FormatArgs { format: None, ignore_header, quiet: false };
    InputArgs { file: request.input.clone(), expression: None, format }
}

/// A client may start a solver for each core, so a stand-in keeps to one, as the original does.
fn options(request: &Request) -> Options {
    let setting = std::env::var_os("QSPLIT_THREADS").filter(|text| !text.is_empty());
    let threads = setting.map_or(1, |text| {
        let count = text.to_str().and_then(|text| text.parse().ok()).filter(|&count| count > 0);
        count.unwrap_or_else(|| {
            // Some clients take a run that fails for an answer, so this is no error.
            note("warning: QSPLIT_THREADS is not a positive number, so one core is used");
            1
        })
    });
    let threads = threads.min(request.most_threads.unwrap_or(usize::MAX));
    log::debug!("threads {threads}");
    Options::new().threads(threads)
}
