//! An answer as each solver prints it.
//!
//! Clients search this text loosely: some take any line with a capital `V` for a literal, or any
//! `SAT` for the result. So no comment line has either.

use std::io::{self, Write};

use super::request::Request;
use super::table::Effect;
use super::trace;
use crate::answer::{Answer, write_literal_lines, write_one_line};

/// The line with which CAQE and QFUN open. Clients count on a line break before the answer.
fn heading(out: &mut dyn Write, name: &str) -> io::Result<()> {
    writeln!(out, "c {}", super::help::version(name))
}

pub(super) fn depqbf(
    out: &mut dyn Write,
    request: &Request,
    answer: &Answer,
    proof: &[u8],
) -> io::Result<()> {
    if request.has(Effect::Proof) || request.has(Effect::BinaryProof) {
        trace::write(out, proof, request.has(Effect::BinaryProof))?;
    }
    match request.has(Effect::Witness) {
        true => qdimacs(out, answer),
        false => writeln!(out, "{}", answer.capitals()),
    }
}

pub(super) fn caqe(out: &mut dyn Write, request: &Request, answer: &Answer) -> io::Result<()> {
    heading(out, "caqe")?;
    if request.has(Effect::Witness) {
        qdimacs(out, answer)?;
        writeln!(out)?;
    }
    writeln!(out, "c {}", answer.pick(["Satisfiable", "Unsatisfiable", "Unknown"]))
}

pub(super) fn quabs(out: &mut dyn Write, answer: &Answer, certificate: &[u8]) -> io::Result<()> {
    answer.witness.iter().try_for_each(|witness| write_one_line(out, witness))?;
    if certificate.is_empty() {
        return writeln!(out, "r {}", answer.capitals());
    }
    // The result is a comment, so that the output is an AIGER file.
    out.write_all(certificate)?;
    writeln!(out, "c\n{}", answer.capitals())
}

pub(super) fn qfun(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    qfun_result(out, answer.value)?;
    let literals =
        answer.witness.as_ref().map(|all| all.iter().map(|(name, value)| (name, *value)));
    literals.map_or(Ok(()), |literals| qfun_move(out, literals))
}

/// QFUN has no line for an unknown result.
pub(super) fn qfun_result(out: &mut dyn Write, value: Option<bool>) -> io::Result<()> {
    heading(out, "qfun")?;
    value.map_or(Ok(()), |value| writeln!(out, "s cnf {}", u8::from(value)))
}

pub(super) fn qfun_move<'a>(
    out: &mut dyn Write,
    literals: impl Iterator<Item = (&'a String, bool)>,
) -> io::Result<()> {
    write!(out, "v")?;
    for (name, value) in literals {
        write!(out, " {}{name}", if value { '+' } else { '-' })?;
    }
    writeln!(out)
}

fn qdimacs(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    answer.write_solution_line(out)?;
    write_literal_lines(out, answer.witness.as_deref().unwrap_or_default())
}
