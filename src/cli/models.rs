//! `qsplit models`.

use std::process::ExitCode;

use super::Error;

#[derive(clap::Args, Debug)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> Result<ExitCode, Error> {
    Err(Error::Failed("models is not implemented".into()))
}
