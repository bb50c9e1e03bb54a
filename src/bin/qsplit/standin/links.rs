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
    /// The folder for the links, one for each name that --as takes; it is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(crate) fn run(Args { folder }: Args) -> Result<ExitCode, Error> {
    let program = env::current_exe()
        .and_then(fs::canonicalize)
        .map_err(|cause| Error::Failed(format!("cannot find this program's file: {cause}")))?;
    let is_made = |link: &PathBuf| fs::canonicalize(link).is_ok_and(|target| target == program);
    let mut links = Vec::new();
    for name in super::names() {
        let link = folder.join(format!("{name}{EXE_SUFFIX}"));
        if is_made(&link) || link.symlink_metadata().is_err() {
            links.push(link);
            continue;
        }
        // What is there may be the only copy of the real solver.
        let cause = format!("{} exists and is no link to this program", link.display());
        if REQUIRED.contains(&name) {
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
