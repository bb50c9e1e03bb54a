//! `qsplit cubes`.

use std::path::PathBuf;
use std::process::ExitCode;

use super::input::InputArgs;
use super::limits::LimitArgs;
use super::{Error, output};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// How many jobs to make; fewer if the formula does not go that far
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    count: u32,
    /// A new or empty folder for the jobs and their manifest
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    limits: LimitArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    let options = args.limits.start().options();
    let cubes = args.input.read(&options)?.cubes(args.count as usize, &args.output, &options)?;
    if !args.input.format.quiet {
        let (jobs, folder) = (cubes.jobs().len(), args.output.display());
        output::note(format_args!(
            "wrote {jobs} job{} to {folder}",
            if jobs == 1 { "" } else { "s" }
        ));
    }
    Ok(ExitCode::SUCCESS)
}
