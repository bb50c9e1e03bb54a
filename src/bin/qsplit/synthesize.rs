//! `qsplit synthesize`.

use std::path::PathBuf;
use std::process::ExitCode;

use qsplit::CircuitFormat;

use super::input::{InputArgs, is_stdin};
use super::limits::LimitArgs;
use super::progress::Meter;
use super::search::SearchArgs;
use super::tune::TuneArgs;
use super::{Error, logger, output};

const EXAMPLES: &str = "\
Examples:
  qsplit synthesize adder.qcir -o adder.v
  qsplit synthesize adder.qcir -o adder.aig; qsplit check adder.qcir adder.aig --synthesis";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// Where to write the functions: .aig, .v, .blif, or else ASCII AIGER
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    limits: LimitArgs,
    /// Log the run to standard error
    #[arg(short, long, action = clap::ArgAction::Count)]
    verbose: u8,
    #[command(flatten)]
    tune: TuneArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    output::check_writable(&args.output)?;
    logger::choose(args.input.format.quiet, args.verbose);
    let options = args.tune.applied_to(args.search.applied_to(args.limits.start().options()))?;
    let (qbf, meter) =
        (args.input.read_open(&options)?, Meter::new(args.input.format.quiet, args.verbose > 0));
    let synthesis = qbf.synthesize(&meter.watching(options))?;
    output::write_to(Some(&args.output), |out| {
        synthesis.write(CircuitFormat::of_path(&args.output), out)
    })?;
    let verdict = match synthesis.is_total() {
        true => "all inputs are served",
        false => "not all inputs are served: for some, no outputs satisfy the specification",
    };
    match is_stdin(&args.output) {
        true => output::note(verdict),
        false => output::print(|out| writeln!(out, "{verdict}"))?,
    }
    Ok(ExitCode::SUCCESS)
}
