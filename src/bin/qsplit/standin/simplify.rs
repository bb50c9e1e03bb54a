//! The preprocessors, which write a formula with the same truth value.

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use flate2::write::GzEncoder;
use qsplit::{Format, Qbf, Reason};

use super::request::Request;
use super::table::Effect;
use super::{call, print};
use crate::Error;
use crate::answer::exit_status;
use crate::limits::killable;
use crate::output::{self, note};

pub(super) fn bloqqer(request: &Request) -> Result<ExitCode, Error> {
    let (target, is_silent) = (request.output.as_deref(), request.has(Effect::NoOutput));
    if is_silent && target.is_some() {
        return Err(Error::Usage("there is an output file, but output is switched off".into()));
    }
    target.map_or(Ok(()), output::check_writable)?;
    // Preprocessing does not keep the winning moves, so a client that wants them gets none of it.
    let (qbf, value) = match request.has(Effect::Witness) {
        true => (call::read(request)?, None),
        false => simplified(request)?,
    };
    if !is_silent {
        killable(|| output::write_call(target, |out| qbf.write(Format::Qdimacs, out)))?;
    }
    Ok(exit_status(value))
}

pub(super) fn hqspre(request: &Request) -> Result<ExitCode, Error> {
    let target = request.output.as_deref();
    target.map_or(Ok(()), output::check_writable)?;
    let (qbf, value) = simplified(request)?;
    // With `--pipe` these two texts are the only sign that the formula is decided.
    let write = |out: &mut dyn Write| match value {
        Some(true) => Ok(out.write_all(b"p cnf 0 0\n")?),
        Some(false) => Ok(out.write_all(b"p cnf 0 1\n0\n")?),
        None => qbf.write(Format::Qdimacs, out),
    };
    if let Some(path) = target {
        killable(|| write_packed_by_name(path, write))?;
    }
    if request.has(Effect::Pipe) {
        killable(|| output::write_call(None, write))?;
        return Ok(ExitCode::SUCCESS);
    }
    output::print(|out| print::hqspre(out, request, value))?;
    Ok(exit_status(value))
}

/// The simpler formula, and its value if preprocessing decides it.
fn simplified(request: &Request) -> Result<(Qbf, Option<bool>), Error> {
    let qbf = call::read(request)?;
    match qbf.preprocess(&call::limited_options(request)) {
        Ok(simpler) => {
            let value = simpler.constant();
            Ok((simpler, value))
        }
        // The next program in the pipe still needs a formula.
        Err(qsplit::Error::Stopped(reason @ (Reason::Time | Reason::Memory))) => {
            note(format_args!("warning: the formula is not simplified: {reason}"));
            Ok((qbf, None))
        }
        Err(error) => Err(error.into()),
    }
}

/// With gzip, if the name ends in `.gz`.
fn write_packed_by_name(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), qsplit::Error>,
) -> Result<(), Error> {
    output::write_call(Some(path), |out| {
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
            return write(out);
        }
        let mut packed = GzEncoder::new(out, flate2::Compression::default());
        write(&mut packed)?;
        Ok(packed.try_finish()?)
    })
}
