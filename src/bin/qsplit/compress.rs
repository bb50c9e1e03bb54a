//! `qsplit compress`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::limits::{LimitArgs, Limits};
use super::output::{note, print, write_to};
use super::{Error, input};

const EXAMPLES: &str = "\
Example:
  qsplit compress proof.qrp -o smaller.qrp --timeout 2";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("timeout", |timeout| {
    timeout.help("Write the smallest proof found after this many seconds [default: when progress ends]")
}))]
pub(super) struct Args {
    /// A proof in QRP or TraceCheck
    proof: PathBuf,
    /// Where to write the smaller proof, in the same format
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    limits: LimitArgs,
    /// Do not print the sizes
    #[arg(short, long)]
    quiet: bool,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    // The deadline ends the search only, so that there is always a proof to write.
    let limits = args.limits.start();
    let proof =
        input::evidence(&args.proof, &Limits { deadline: None, ..limits.clone() }.options())?;
    let compressed = proof.compress(&limits.options().seed(args.seed));
    let compressed = compressed.map_err(|error| Error::about(&args.proof, error))?;
    write_to(Some(&args.output), |out| compressed.write(out))?;
    match args.quiet {
        true => {}
        false if args.output == Path::new("-") => note(compressed),
        false => print(|out| writeln!(out, "{compressed}"))?,
    }
    Ok(ExitCode::SUCCESS)
}
