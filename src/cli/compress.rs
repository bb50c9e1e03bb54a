//! `qsplit compress`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::check::rejected;
use super::limits::LimitArgs;
use super::output::{note, print, write_to};
use super::{Error, input};
use crate::format::evidence::{self, EvidenceFile};
use crate::format::{Diagnostic, qrp, tracecheck};
use crate::limits::{Budget, Limits};
use crate::proof::compress::{Compressed, Method, compress_qrp, compress_tracecheck};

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
    let search = Budget::new(args.limits.start());
    let budget = Budget::new(Limits { deadline: None, ..search.limits().clone() });
    let mut proof = evidence::read(&input::open(&args.proof, &budget)?, &budget)?;
    let compressed = match &proof {
        EvidenceFile::Qrp(qrp) => compress_qrp(qrp, args.seed, &search, &budget),
        EvidenceFile::TraceCheck(trace) => compress_tracecheck(trace, args.seed, &search, &budget),
        EvidenceFile::Aiger(_) => {
            let cause = "this is a certificate, and only proofs can be compressed";
            return Err(Diagnostic::about(&args.proof.display().to_string(), cause).into());
        }
    };
    let compressed = compressed.map_err(|rejection| rejected(&args.proof, rejection))?;
    let report = report(&compressed);
    write_to(Some(&args.output), |out| match &mut proof {
        EvidenceFile::Qrp(qrp) => {
            qrp.trace = compressed.trace;
            qrp::write(out, qrp)
        }
        _ => tracecheck::write(out, &compressed.trace),
    })?;
    match args.quiet {
        true => {}
        false if args.output == Path::new("-") => note(report),
        false => print(|out| writeln!(out, "{report}"))?,
    }
    Ok(ExitCode::SUCCESS)
}

fn report(compressed: &Compressed) -> String {
    let Compressed { read, trimmed, written, saved, .. } = compressed;
    let mut lines = vec![format!("{:<8}{:>12}{:>13}", "", "steps", "resolutions")];
    for (name, size) in [("before", read), ("trimmed", trimmed), ("after", written)] {
        lines.push(format!("{name:<8}{:>12}{:>13}", size.steps, size.resolutions));
    }
    let row = |name: &str, saved: usize| {
        let percent = 100.0 * saved as f64 / trimmed.resolutions.max(1) as f64;
        format!("{name:<22}{saved:>11}{percent:>7.1}%")
    };
    lines.push(row("saved after trimming", trimmed.resolutions - written.resolutions));
    let by_method = Method::ALL.iter().zip(saved);
    lines.extend(by_method.map(|(method, &saved)| row(&format!("  {}", method.name()), saved)));
    lines.join("\n")
}
