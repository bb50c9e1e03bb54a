//! `qsplit links`.

use std::env::{self, consts::EXE_SUFFIX};
use std::fs;
#[cfg(not(unix))]
use std::fs::hard_link as make_link;
#[cfg(unix)]
use std::os::unix::fs::symlink as make_link;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::{Error, output};

/// The links that `links` made in 0.2.0. A script of that time may run it on a folder that holds a
/// real solver of a later name, so only these are worth failing for.
const REQUIRED: [&str; 5] = ["depqbf", "caqe", "quabs", "qfun", "bloqqer"];

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The folder for the links; it is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The links to make [default: all but z3 and yices-smt2]
    #[arg(value_name = "NAME", value_parser = super::names())]
    names: Vec<String>,
}

pub(crate) fn run(Args { folder, names }: Args) -> Result<ExitCode, Error> {
    let program = env::current_exe()
        .and_then(fs::canonicalize)
        .map_err(|cause| Error::Failed(format!("cannot find this program's file: {cause}")))?;
    let is_made = |link: &PathBuf| fs::canonicalize(link).is_ok_and(|target| target == program);
    let mut links = Vec::new();
    let all = super::PROGRAMS.iter().filter(|_| names.is_empty()).map(|program| program.name);
    for name in all.chain(names.iter().map(String::as_str)) {
        let link = folder.join(format!("{name}{EXE_SUFFIX}"));
        if is_made(&link) || link.symlink_metadata().is_err() {
            links.extend((!links.contains(&link)).then_some(link));
            continue;
        }
        // What is there may be the only copy of the real solver.
        let cause = format!("{} exists and is no link to this program", link.display());
        if REQUIRED.contains(&name) || !names.is_empty() {
            return Err(Error::Failed(format!("{cause}; move it away first")));
        }
        output::note(format_args!("warning: {cause}, so it stays"));
    }
    fs::create_dir_all(&folder).map_err(|cause| Error::writing(&folder, cause))?;
    for link in links.iter().filter(|link| !is_made(link)) {
        make_link(&program, link).map_err(|cause| Error::writing(link, cause))?;
    }
    output::print(|out| links.iter().try_for_each(|link| writeln!(out, "{}", link.display())))?;
    Ok(ExitCode::SUCCESS)
}
