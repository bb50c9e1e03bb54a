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
    /// With --to qcir: numbers for names, as most circuit solvers need, and the names in comments
    #[arg(long)]
    cleansed: bool,
    /// Write to this file [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    if args.cleansed && args.to != Format::Qcir {
        return Err(Error::Usage("--cleansed is for --to qcir".into()));
    }
    let options = args.limits.start().options();
    let keeps_free = !(args.preprocess || args.cleansed || args.to == Format::Qaiger);
    let read = if keeps_free { InputArgs::read_open } else { InputArgs::read };
    let mut qbf = read(&args.input, &options)?;
    if args.preprocess {
        qbf = qbf.preprocess(&options)?;
    }
    output::write_call(args.output.as_deref(), |out| match args.cleansed {
        true => qbf.write_cleansed(out, &options),
        false => qbf.write_with(args.to, out, &options),
    })?;
    Ok(ExitCode::SUCCESS)
}
