//! `qsplit check`.

use std::path::PathBuf;
use std::process::ExitCode;

use super::input::{self, InputArgs};
use super::limits::LimitArgs;
use super::output::print;
use super::progress::Meter;
use super::search::ThreadArgs;
use super::tune::TuneArgs;
use super::{Error, logger};

const EXAMPLES: &str = "\
Examples:
  qsplit game.qcir --certificate game.aig
  qsplit check game.qcir game.aig
  qsplit check formula.qdimacs proof.qrp

Exit status: 0 if the evidence is valid, else 1.";

#[derive(clap::Args, Debug)]
#[command(allow_missing_positional = true, after_help = EXAMPLES)]
#[command(mut_arg("file", |file| file.value_name("FORMULA").index(1)))]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// A certificate in AIGER, a list of moves, or a proof in QRP or TraceCheck
    #[arg(index = 2)]
    evidence: PathBuf,
    /// Verify functions that `synthesize` wrote as AIGER
    #[arg(long)]
    synthesis: bool,
    #[command(flatten)]
    threads: ThreadArgs,
    #[command(flatten)]
    limits: LimitArgs,
    /// Log the check to standard error, such as a lemma that does not follow
    #[arg(short, long, action = clap::ArgAction::Count)]
    verbose: u8,
    #[command(flatten)]
    tune: TuneArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    if args.input.file.is_none() && args.input.expression.is_none() {
        return Err(Error::Usage("check needs both a formula and its evidence".into()));
    }
    logger::choose(args.input.format.quiet, args.verbose);
    let options = args.tune.applied_to(args.limits.start().options())?;
    let read = if args.synthesis { InputArgs::read_open } else { InputArgs::read };
    let qbf = read(&args.input, &options)?;
    let evidence = input::evidence(&args.evidence, &options)?;
    let meter = Meter::new(args.input.format.quiet, args.verbose > 0);
    let options = meter.watching(args.threads.applied_to(options));
    if args.synthesis {
        let checked = qbf.check_synthesis(evidence, &options);
        drop(options);
        checked.map_err(|error| match error {
            qsplit::Error::Argument(_) => error.into(),
            _ => Error::about(&args.evidence, error),
        })?;
        print(|out| writeln!(out, "valid: the functions serve every input that can be served"))?;
        return Ok(ExitCode::SUCCESS);
    }
    let checked = qbf.check(evidence, &options);
    drop(options);
    let verified = checked.map_err(|error| Error::about(&args.evidence, error))?;
    print(|out| writeln!(out, "valid: {verified}"))?;
    Ok(ExitCode::SUCCESS)
}
