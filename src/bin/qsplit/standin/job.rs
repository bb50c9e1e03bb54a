//! Does what another program's command line asks for.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use qsplit::{Format, Options, Qbf, Quantifier, Reason};

use super::print;
use super::request::Request;
use super::table::{Effect, Style};
use crate::answer::{Answer, exit_status, note_stats};
use crate::decide::{Task, refuse_notation};
use crate::input::{FormatArgs, InputArgs};
use crate::limits::killable;
use crate::output::{self, note};
use crate::{Error, logger};

pub(super) fn run(style: Style, request: &Request) -> Result<ExitCode, Error> {
    logger::choose(false, request.has(Effect::Verbose).into());
    match style {
        Style::Depqbf if request.has(Effect::Reprint) => {
            let qbf = read(request)?;
            output::write_call(None, |out| qbf.write(Format::Qdimacs, out))?;
            Ok(ExitCode::SUCCESS)
        }
        Style::Depqbf => {
            decide(request, |out, answer, proof| print::depqbf(out, request, answer, proof))
        }
        Style::Caqe => decide(request, |out, answer, _| print::caqe(out, request, answer)),
        Style::Quabs => decide(request, print::quabs),
        Style::Qfun if request.has(Effect::Enumerate) => enumerate(request),
        Style::Qfun => {
            decide(&request.with(Effect::Witness), |out, answer, _| print::qfun(out, answer))
        }
        Style::Bloqqer => preprocess(request),
    }
}

/// `write` also gets the text of the certificate or the proof, which is empty if there is none.
fn decide(
    request: &Request,
    write: impl FnOnce(&mut dyn Write, &Answer, &[u8]) -> io::Result<()>,
) -> Result<ExitCode, Error> {
    let wanted = |is_wanted: bool| is_wanted.then(|| PathBuf::from("-"));
    let task = Task {
        input: input(request),
        options: options(request).witness(request.has(Effect::Witness)),
        limits: request.limits,
        certificate: wanted(request.has(Effect::Certificate)),
        certificate_format: None,
        proof: wanted(request.has(Effect::Proof) || request.has(Effect::BinaryProof)),
        verbosity: request.has(Effect::Verbose).into(),
        reads_notation: false,
    };
    let (answer, files) = task.decide_without_writing()?;
    if request.has(Effect::Statistics) {
        note_stats(&answer);
    }
    let evidence = files.first().map_or(&[][..], |(_, content)| content);
    output::print(|out| write(out, &answer, evidence))?;
    Ok(exit_status(answer.value))
}

/// The first player wins exactly if there is a move to list.
fn enumerate(request: &Request) -> Result<ExitCode, Error> {
    let qbf = read(request)?;
    let models = qbf.models(&request.limits.start().applied_to(options(request)))?;
    let (names, goal) = (models.variables().to_vec(), models.player() == Quantifier::Exists);
    let mut moves = models.peekable();
    if let Some(Err(error)) = moves.next_if(Result::is_err) {
        return Err(error.into());
    }
    let value = Some(moves.peek().is_some() == goal);
    output::write_call(None, |out| {
        print::qfun_result(out, value)?;
        for values in moves {
            let literals = names.iter().zip(values?);
            killable(|| print::qfun_move(out, literals).and_then(|()| out.flush()))?;
        }
        Ok(writeln!(out, "c enumeration completed")?)
    })?;
    Ok(exit_status(value))
}

fn preprocess(request: &Request) -> Result<ExitCode, Error> {
    let (target, is_silent) = (request.output.as_deref(), request.has(Effect::NoOutput));
    if is_silent && target.is_some() {
        return Err(Error::Usage("there is an output file, but output is switched off".into()));
    }
    target.map_or(Ok(()), output::check_writable)?;
    let mut qbf = read(request)?;
    let mut value = None;
    // Preprocessing does not keep the winning moves, so a client that wants them gets none of it.
    if !request.has(Effect::Witness) {
        match qbf.preprocess(&request.limits.start().applied_to(options(request))) {
            Ok(simpler) => (value, qbf) = (simpler.constant(), simpler),
            // The next program in the pipe still needs a formula.
            Err(qsplit::Error::Stopped(reason @ (Reason::Time | Reason::Memory))) => {
                note(format_args!("warning: the formula is not simplified: {reason}"));
            }
            Err(error) => return Err(error.into()),
        }
    }
    if !is_silent {
        killable(|| output::write_call(target, |out| qbf.write(Format::Qdimacs, out)))?;
    }
    Ok(exit_status(value))
}

fn read(request: &Request) -> Result<Qbf, Error> {
    input(request).read(&Options::new()).and_then(refuse_notation)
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
