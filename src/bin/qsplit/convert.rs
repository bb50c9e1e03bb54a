//! `qsplit convert`.

use std::path::PathBuf;
use std::process::ExitCode;

use qsplit::Format;

use super::input::InputArgs;
use super::limits::LimitArgs;
use super::{Error, output};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// The format to write
    #[arg(long, value_name = "FORMAT")]
    to: Format,
    /// Simplify first; this keeps the truth value, but not the winning moves
    #[arg(long)]
    preprocess: bool,
    /// Write to this file [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    let options = args.limits.start().options();
    let mut qbf = args.input.read(&options)?;
    if args.preprocess {
        qbf = qbf.preprocess(&options)?;
    }
    output::write_call(args.output.as_deref(), |out| qbf.write_with(args.to, out, &options))?;
    Ok(ExitCode::SUCCESS)
}
