//! Does what another program's command line asks for.

use std::io::{self, Write};
use std::process::ExitCode;

use qsplit::Format;

use super::request::Request;
use super::table::{Effect, Style};
use super::{call, enumerate, functions, print, simplify, smt};
use crate::answer::{Answer, exit_status};
use crate::{Error, logger, output};

pub(super) fn run(style: Style, request: &Request) -> Result<ExitCode, Error> {
    logger::choose(false, request.has(Effect::Verbose).into());
    // Some programs print the winning move unasked.
    let with_move = &request.with(Effect::Witness);
    match style {
        _ if request.has(Effect::Reprint) => reprint(request),
        Style::Depqbf => {
            decide(request, |out, answer, proof| print::depqbf(out, request, answer, proof))
        }
        Style::Caqe => decide(request, |out, answer, text| print::caqe(out, request, answer, text)),
        Style::Quabs => decide(request, print::quabs),
        Style::Qfun if request.has(Effect::Enumerate) => enumerate::qfun(request),
        Style::Qfun => decide(with_move, |out, answer, _| print::qfun(out, answer)),
        Style::Bloqqer => simplify::bloqqer(request),
        Style::Rareqs => decide(with_move, |out, answer, _| print::rareqs(out, answer)),
        Style::Qute if request.has(Effect::Enumerate) => enumerate::qute(request),
        Style::Qute => decide(request, |out, answer, _| print::qute(out, answer)),
        Style::Cadet => functions::cadet(with_move),
        Style::Hqspre => simplify::hqspre(request),
        Style::Cqesto if request.has(Effect::Enumerate) => enumerate::cqesto(request),
        Style::Z3 | Style::Yices => smt::run(style, request),
        Style::Cqesto => decide(with_move, |out, answer, _| print::cqesto(out, answer)),
    }
}

/// `write` also gets the text of the certificate or the proof, which is empty if there is none.
fn decide(
    request: &Request,
    write: impl FnOnce(&mut dyn Write, &Answer, &[u8]) -> io::Result<()>,
) -> Result<ExitCode, Error> {
    let (answer, evidence) = call::decide(request)?;
    output::print(|out| write(out, &answer, &evidence))?;
    Ok(exit_status(answer.value))
}

fn reprint(request: &Request) -> Result<ExitCode, Error> {
    let qbf = call::read(request)?;
    output::write_call(None, |out| qbf.write(Format::Qdimacs, out))?;
    Ok(ExitCode::SUCCESS)
}
