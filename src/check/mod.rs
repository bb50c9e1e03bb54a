//! The checkers of certificates and proofs.
//!
//! They are the part of qsplit that has to be trusted, so they are plain, and use no code of the
//! engines, of preprocessing or of `proof`. With the solver they share only the readers, prenexing, the
//! circuit type and CaDiCaL. They take from the evidence nothing that the formula can tell.

pub(crate) mod certificate;
mod game;
mod lemmas;
mod long_distance;
mod moves;
mod oracle;
pub(crate) mod qrp;
mod rejection;
mod satisfy;
mod shortcut;
mod steps;
mod sweep;
#[cfg(test)]
mod tests;
mod threads;
pub(crate) mod tracecheck;
pub(crate) mod tuning;

pub(crate) use rejection::Rejection;

use crate::format::evidence::EvidenceFile;
use crate::format::moves::Moves;
use crate::instance::{Body, Instance};
use crate::limits::Budget;
use crate::logic::{Dependencies, Dqbf, Names};
use crate::problem::DependentBody;
use crate::transform::to_circuit::to_circuit;

/// The value that `evidence` shows, and by what.
pub(crate) fn verify(
    instance: &Instance,
    evidence: &EvidenceFile,
    threads: usize,
    budget: &Budget,
) -> Result<(bool, String), Rejection> {
    // A proof counts variables from 1 where the formula has words for them.
    let numbered;
    let names = match (&instance.names, &*instance.body) {
        (Names::Text(..), Body::Cnf(cnf)) => {
            numbered = Names::Numbers((1..=cnf.prefix.len() as u32).collect());
            &numbered
        }
        (names, _) => names,
    };
    let proof = |kind: &str, steps: usize| {
        format!("a {kind} of {steps} step{}", if steps == 1 { "" } else { "s" })
    };
    match (evidence, &*instance.body) {
        (EvidenceFile::Aiger(aiger), _) => {
            let (qbf, names) = to_circuit(instance, budget)?;
            let value = certificate::check(&qbf, &names, aiger, threads, budget)?;
            Ok((value, format!("{} functions", if value { "Skolem" } else { "Herbrand" })))
        }
        (EvidenceFile::Moves(moves), _) => {
            let (qbf, names) = to_circuit(instance, budget)?;
            by_moves(&qbf.under(Dependencies::of(&qbf.prefix, &[])), &names, moves, budget)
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

/// The same for a DQBF.
pub(crate) fn verify_dependent(
    instance: &Instance<DependentBody>,
    evidence: &EvidenceFile,
    threads: usize,
    budget: &Budget,
) -> Result<(bool, String), Rejection> {
    let (dqbf, names) = (instance.body.to_circuit(), &instance.names);
    match evidence {
        EvidenceFile::Aiger(aiger) => Ok((
            certificate::check(&dqbf, names, aiger, threads, budget)?,
            "Skolem functions".into(),
        )),
        EvidenceFile::Moves(moves) => by_moves(&dqbf, names, moves, budget),
        EvidenceFile::Qrp(_) | EvidenceFile::TraceCheck(_) => {
            Err(Rejection::Unsupported("a resolution proof takes no dependency quantifiers".into()))
        }
    }
}

fn by_moves(
    dqbf: &Dqbf,
    names: &Names,
    file: &Moves,
    budget: &Budget,
) -> Result<(bool, String), Rejection> {
    moves::check(dqbf, names, file, budget)?;
    let count = file.moves.len();
    Ok((false, format!("{count} move{} of ∀", if count == 1 { "" } else { "s" })))
}
