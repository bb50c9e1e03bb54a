//! Stands in for other solvers: takes their command lines, and prints what they would.
//!
//! Each program is a table in a file of its name. Standard output stays empty until there is a
//! result, and every failure exits with 1, because some clients take other statuses for answers.

mod adopt;
mod aig;
mod bloqqer;
mod cadet;
mod call;
mod caqe;
mod cqesto;
mod depqbf;
mod enumerate;
mod functions;
mod help;
mod hqspre;
mod job;
pub(super) mod links;
mod option;
mod print;
mod qfun;
mod quabs;
mod qute;
mod rareqs;
mod request;
mod simplify;
mod smt;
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
const PROGRAMS: [&Program; 10] = [
    &depqbf::DEPQBF,
    &caqe::CAQE,
    &quabs::QUABS,
    &qfun::QFUN,
    &bloqqer::BLOQQER,
    &rareqs::RAREQS,
    &qute::QUTE,
    &cadet::CADET,
    &hqspre::HQSPRE,
    &cqesto::CQESTO,
];

/// These would hide a general solver, so `links` makes them only on request, and qsplit does not take
/// their options under its own name.
const GENERAL: [&Program; 2] = [&smt::Z3, &smt::YICES];

pub(super) fn names() -> Vec<&'static str> {
    PROGRAMS.iter().chain(&GENERAL).map(|program| program.name).collect()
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
        help::print_version(program)?;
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

/// Clients add a version or a system to the name, as in `bloqqer37`, `depqbf-6.03` or `caqe-linux`.
fn linked(path: &OsStr) -> Option<&'static Program> {
    let name = Path::new(path).file_name()?.to_str()?;
    let name = name.strip_suffix(std::env::consts::EXE_SUFFIX).unwrap_or(name);
    let name = ["-linux", "-mac"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(name);
    match name.trim_end_matches(|c: char| c.is_ascii_digit() || ".-_".contains(c)) {
        // CAQE's build on MiniSat, which BoSy used to call.
        "caqem" => Some(&caqe::CAQE),
        "z" | "yices-smt" => GENERAL.into_iter().find(|program| name.starts_with(program.name)),
        name => named(name),
    }
}

fn named(name: &str) -> Option<&'static Program> {
    PROGRAMS.into_iter().chain(GENERAL).find(|program| program.name == name)
}
