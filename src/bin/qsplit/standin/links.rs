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

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The folder for the links depqbf, caqe, quabs, qfun and bloqqer; it is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(crate) fn run(Args { folder }: Args) -> Result<ExitCode, Error> {
    let program = env::current_exe()
        .and_then(fs::canonicalize)
        .map_err(|cause| Error::Failed(format!("cannot find this program's file: {cause}")))?;
    let links = super::names().map(|name| folder.join(format!("{name}{EXE_SUFFIX}")));
    let is_made = |link: &PathBuf| fs::canonicalize(link).is_ok_and(|target| target == program);
    let missing: Vec<&PathBuf> = links.iter().filter(|link| !is_made(link)).collect();
    // What is there may be the only copy of the real solver.
    if let Some(taken) = missing.iter().find(|link| link.symlink_metadata().is_ok()) {
        let taken = taken.display();
        let cause = format!("{taken} exists and is no link to this program; move it away first");
        return Err(Error::Failed(cause));
    }
    fs::create_dir_all(&folder).map_err(|cause| Error::writing(&folder, cause))?;
    for link in missing {
        make_link(&program, link).map_err(|cause| Error::writing(link, cause))?;
    }
    output::print(|out| links.iter().try_for_each(|link| writeln!(out, "{}", link.display())))?;
    Ok(ExitCode::SUCCESS)
}
