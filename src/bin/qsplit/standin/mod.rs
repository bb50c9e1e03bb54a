//! Stands in for other solvers: takes their command lines, and prints what they would.
//!
//! Each program is a table in a file of its name. Standard output stays empty until there is a
//! result, and every failure exits with 1, because some clients take other statuses for answers.

mod adopt;
mod bloqqer;
mod caqe;
mod depqbf;
mod help;
mod job;
pub(super) mod links;
mod option;
mod print;
mod qfun;
mod quabs;
mod request;
mod table;
mod trace;

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::ExitCode;

use super::{Error, output};
pub(super) use adopt::adopt;
use request::Request;
use table::{Effect, Program};

/// Under qsplit's own name, an option that two of them have is the earlier one's.
const PROGRAMS: [&Program; 5] =
    [&depqbf::DEPQBF, &caqe::CAQE, &quabs::QUABS, &qfun::QFUN, &bloqqer::BLOQQER];

pub(super) fn names() -> [&'static str; 5] {
    PROGRAMS.map(|program| program.name)
}

/// Runs as the program that `--as` or the name `started_as` asks for, if any.
pub(super) fn run(started_as: &OsStr, args: &[OsString]) -> Option<Result<ExitCode, Error>> {
    let (program, args) = named_by_option(args).or_else(|| Some((linked(started_as)?, args)))?;
    Some(stand_in(program, args).map_err(|error| match error {
        Error::Usage(cause) => Error::Failed(cause),
        other => other,
    }))
}

fn stand_in(program: &Program, args: &[OsString]) -> Result<ExitCode, Error> {
    let request = Request::parse(program, args).map_err(Error::Usage)?;
    if request.has(Effect::Help) {
        output::print(|out| help::write(out, program))?;
    } else if request.has(Effect::Version) {
        output::print(|out| writeln!(out, "{}", help::version(program.name)))?;
    } else {
        return job::run(program.style, &request);
    }
    Ok(ExitCode::SUCCESS)
}

fn named_by_option(args: &[OsString]) -> Option<(&'static Program, &[OsString])> {
    match args {
        [option, name, rest @ ..] if option == "--as" => Some((named(name.to_str()?)?, rest)),
        [option, rest @ ..] => Some((named(option.to_str()?.strip_prefix("--as=")?)?, rest)),
        [] => None,
    }
}

/// Clients add versions to the name, as in `bloqqer37` or `depqbf-6.03`.
fn linked(path: &OsStr) -> Option<&'static Program> {
    let name = Path::new(path).file_name()?.to_str()?;
    let name = name.strip_suffix(std::env::consts::EXE_SUFFIX).unwrap_or(name);
    named(name.trim_end_matches(|c: char| c.is_ascii_digit() || ".-_".contains(c)))
}

fn named(name: &str) -> Option<&'static Program> {
    PROGRAMS.into_iter().find(|program| program.name == name)
}
