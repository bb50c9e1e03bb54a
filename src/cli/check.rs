//! `qsplit check`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::Error;
use super::input::{self, InputArgs};
use super::limits::LimitArgs;
use super::output::print;
use crate::check::{Rejection, certificate, qrp, tracecheck};
use crate::format::Diagnostic;
use crate::format::evidence::{self, EvidenceFile};
use crate::instance::{Body, Instance};
use crate::limits::Budget;
use crate::transform::to_circuit::to_circuit;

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
    /// A certificate in AIGER, or a proof in QRP or TraceCheck
    #[arg(index = 2)]
    evidence: PathBuf,
    #[command(flatten)]
    limits: LimitArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    if args.input.file.is_none() && args.input.expression.is_none() {
        return Err(Error::Usage("check needs both a formula and its evidence".into()));
    }
    let budget = Budget::new(args.limits.start());
    let instance = args.input.read(&budget)?;
    let evidence = evidence::read(&input::open(&args.evidence, &budget)?, &budget)?;
    let verdict = verify(&instance, &evidence, &budget);
    let (value, grounds) = verdict.map_err(|rejection| rejected(&args.evidence, rejection))?;
    print(|out| writeln!(out, "valid: the formula is {value}, by {grounds}"))?;
    Ok(ExitCode::SUCCESS)
}

/// The value that `evidence` shows, and by what.
fn verify(
    instance: &Instance,
    evidence: &EvidenceFile,
    budget: &Budget,
) -> Result<(bool, String), Rejection> {
    let names = &instance.names;
    let proof = |kind: &str, steps: usize| {
        format!("a {kind} of {steps} step{}", if steps == 1 { "" } else { "s" })
    };
    match (evidence, &*instance.body) {
        (EvidenceFile::Aiger(aiger), _) => {
            let (qbf, names) = to_circuit(instance, budget)?;
            let value = certificate::check(&qbf, &names, aiger, budget)?;
            Ok((value, format!("{} functions", if value { "Skolem" } else { "Herbrand" })))
        }
        (EvidenceFile::Qrp(qrp), Body::Cnf(cnf)) => {
            let kind = if qrp.value { "cube proof" } else { "Q-resolution refutation" };
            Ok((qrp.value, proof(kind, qrp::check(cnf, names, qrp, budget)?)))
        }
        (EvidenceFile::TraceCheck(trace), Body::Cnf(cnf)) => {
            let steps = tracecheck::check(cnf, names, trace, budget)?;
            Ok((false, proof("resolution refutation", steps)))
        }
        _ => Err(Rejection::Invalid(
            "a proof is about clauses, but the formula is not QDIMACS".into(),
        )),
    }
}

pub(super) fn rejected(path: &Path, rejection: Rejection) -> Error {
    match rejection {
        Rejection::Invalid(reason) => {
            Diagnostic::about(&path.display().to_string(), format!("invalid: {reason}")).into()
        }
        Rejection::Stopped(stop) => stop.into(),
    }
}
