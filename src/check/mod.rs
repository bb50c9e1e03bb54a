//! The checkers of certificates and proofs.
//!
//! They are the part of qsplit that has to be trusted, so they are plain, and share no reasoning
//! with the engines or with `proof`. They take from the evidence nothing that the formula can tell.

pub(crate) mod certificate;
mod game;
mod long_distance;
mod oracle;
pub(crate) mod qrp;
mod satisfy;
mod sweep;
#[cfg(test)]
mod tests;
mod threads;
pub(crate) mod tracecheck;
pub(crate) mod tuning;

use rustc_hash::FxHashSet;

use crate::format::evidence::EvidenceFile;
use crate::format::trace::Trace;
use crate::instance::{Body, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{Cnf, Lit, Names, Var};
use crate::transform::to_circuit::to_circuit;

/// Why evidence was not accepted.
#[derive(PartialEq, Eq, Debug)]
pub(crate) enum Rejection {
    Invalid(String),
    /// It may well be right.
    Unsupported(String),
    Stopped(Stop),
}

impl From<Stop> for Rejection {
    fn from(stop: Stop) -> Rejection {
        Rejection::Stopped(stop)
    }
}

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
        (Names::Words(_), Body::Cnf(cnf)) => {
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

fn invalid<T>(reason: impl Into<String>) -> Result<T, Rejection> {
    Err(Rejection::Invalid(reason.into()))
}

fn invalid_step<T>(trace: &Trace, step: usize, reason: &str) -> Result<T, Rejection> {
    invalid(format!("step {} {reason}", trace.id(step)))
}

/// The steps that have to be valid: the last empty one, and all that it rests on.
fn steps_to_check(trace: &Trace) -> Result<Vec<usize>, Rejection> {
    match trace.used_steps() {
        steps if steps.is_empty() => invalid("no step is empty, so the proof has no conclusion"),
        steps => Ok(steps),
    }
}

fn as_set(lits: impl IntoIterator<Item = Lit>) -> Vec<Lit> {
    let mut set: Vec<Lit> = lits.into_iter().collect();
    set.sort_unstable();
    set.dedup();
    set
}

/// A literal of `set` whose negation is in it too.
fn clash(set: &[Lit]) -> Option<Lit> {
    set.windows(2).find(|pair| pair[0] == !pair[1]).map(|pair| pair[0])
}

/// The formula's variable for each variable of a proof, if it has one of that number.
struct Translation<'a> {
    trace: &'a Trace,
    vars: Vec<Option<Var>>,
}

impl<'a> Translation<'a> {
    fn new(trace: &'a Trace, names: &Names) -> Translation<'a> {
        let vars = trace.numbers.iter().map(|number| names.find(&number.to_string())).collect();
        Translation { trace, vars }
    }

    /// The literals of `step` as a set over the formula's variables.
    fn lits(&self, step: usize) -> Result<Vec<Lit>, Rejection> {
        let translate = |&lit: &Lit| match self.vars[lit.var().index()] {
            Some(var) => Ok(var.lit(lit.is_positive())),
            None => {
                let reason = format!("has {}, which the formula lacks", self.trace.spell(lit));
                invalid_step(self.trace, step, &reason)
            }
        };
        self.trace.lits(step).iter().map(translate).collect::<Result<Vec<_>, _>>().map(as_set)
    }

    /// Checks that the leaves among `steps` are clauses of `cnf`, once both are in their `normal` form.
    fn check_clauses(
        &self,
        steps: &[usize],
        cnf: &Cnf,
        normal: impl Fn(Vec<Lit>) -> Vec<Lit>,
        budget: &Budget,
    ) -> Result<(), Rejection> {
        let mut clauses = FxHashSet::default();
        for clause in cnf.clauses.iter() {
            budget.spend(8 + clause.len())?;
            clauses.insert(normal(as_set(clause.iter().copied())));
        }
        for &step in steps.iter().filter(|&&step| self.trace.antecedents(step).is_empty()) {
            budget.spend(8 + self.trace.lits(step).len())?;
            if !clauses.contains(&normal(self.lits(step)?)) {
                return invalid_step(self.trace, step, "is a leaf, but no clause of the formula");
            }
        }
        Ok(())
    }
}
