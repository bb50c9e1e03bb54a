//! An answer as each solver prints it.
//!
//! Clients search this text loosely: some take any line with a capital `V` for a literal, or any
//! `SAT` for the result. So no comment line has either.

use std::io::{self, Write};

use super::request::Request;
use super::table::Effect;
use super::trace;
use crate::answer::{Answer, pick, write_literal_lines, write_one_line};

/// The line with which most of them open. Clients count on a line break before the answer.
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

pub(super) fn caqe(
    out: &mut dyn Write,
    request: &Request,
    answer: &Answer,
    certificate: &[u8],
) -> io::Result<()> {
    // An option of the releases up to 2017 gets their output, which clients read by line number.
    let is_old = request.has(Effect::WitnessOnOneLine) && !request.has(Effect::Witness);
    if is_old || !certificate.is_empty() {
        return move_and_result(out, answer, certificate, "");
    }
    heading(out, "caqe")?;
    if request.has(Effect::Witness) {
        qdimacs(out, answer)?;
        writeln!(out)?;
    }
    writeln!(out, "c {}", answer.pick(["Satisfiable", "Unsatisfiable", "Unknown"]))
}

pub(super) fn quabs(out: &mut dyn Write, answer: &Answer, certificate: &[u8]) -> io::Result<()> {
    move_and_result(out, answer, certificate, "r ")
}

/// The result follows `start`, unless there is a certificate to hold it.
fn move_and_result(
    out: &mut dyn Write,
    answer: &Answer,
    certificate: &[u8],
    start: &str,
) -> io::Result<()> {
    answer.witness.iter().try_for_each(|witness| write_one_line(out, witness))?;
    let result = answer.capitals();
    match certificate {
        [] => writeln!(out, "{start}{result}"),
        _ => with_result_as_comment(out, certificate, result),
    }
}

/// So the output is an AIGER file. In QuAbS the result is both the first comment and the last line,
/// so here it stands on either side of any lemmas.
fn with_result_as_comment(out: &mut dyn Write, certificate: &[u8], result: &str) -> io::Result<()> {
    let comments = memchr::memmem::find(certificate, b"\nc\n").map(|line_break| line_break + 3);
    let (before, lemmas) = certificate.split_at(comments.unwrap_or(certificate.len()));
    out.write_all(before)?;
    if !lemmas.is_empty() {
        writeln!(out, "{result}")?;
        out.write_all(lemmas)?;
    }
    writeln!(out, "c\n{result}")
}

pub(super) fn qfun(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    qfun_result(out, answer.value)?;
    answer.witness.iter().try_for_each(|witness| signed_move(out, "v", witness, ""))
}

pub(super) fn qfun_result(out: &mut dyn Write, value: Option<bool>) -> io::Result<()> {
    heading(out, "qfun")?;
    short_solution_line(out, value)
}

pub(super) fn rareqs(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    heading(out, "rareqs")?;
    answer.witness.iter().try_for_each(|witness| signed_move(out, "V ", witness, ""))?;
    short_solution_line(out, answer.value)
}

pub(super) fn cqesto(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    cqesto_heading(out)?;
    answer.witness.iter().try_for_each(|witness| signed_move(out, "v", witness, " 0"))?;
    cqesto_result(out, answer.value, answer.seconds)
}

/// Three lines, as subxpat takes the fourth for the move.
pub(super) fn cqesto_heading(out: &mut dyn Write) -> io::Result<()> {
    heading(out, "cqesto")?;
    writeln!(out, "c\nc")
}

pub(super) fn cqesto_result(
    out: &mut dyn Write,
    value: Option<bool>,
    seconds: f64,
) -> io::Result<()> {
    if value.is_some() {
        writeln!(out, "c solved {seconds:.3}")?;
    }
    short_solution_line(out, value)
}

pub(super) fn qute(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    qute_result(out, answer.value)?;
    answer.witness.iter().try_for_each(|witness| qute_move(out, witness))
}

pub(super) fn qute_result(out: &mut dyn Write, value: Option<bool>) -> io::Result<()> {
    writeln!(out, "{}", pick(value, ["SAT", "UNSAT", "UNDEF"]))
}

pub(super) fn qute_move(out: &mut dyn Write, literals: &[(String, bool)]) -> io::Result<()> {
    write_move(out, ["v", "", " 0"], literals)
}

/// `refutation` is ∀'s first move. A false formula gets its line even if ∃ moves first.
pub(super) fn cadet(
    out: &mut dyn Write,
    request: &Request,
    value: Option<bool>,
    refutation: &[(String, bool)],
) -> io::Result<()> {
    let is_qdimacs = request.has(Effect::QdimacsOutput);
    let start = if is_qdimacs { "c " } else { "" };
    writeln!(out, "{start}{}", super::help::version("cadet"))?;
    match &request.input {
        Some(path) => writeln!(out, "{start}Processing file \"{}\".", path.display())?,
        None => writeln!(out, "{start}Reading from stdin")?,
    }
    writeln!(out, "{start}{}", pick(value, ["SAT", "UNSAT", "UNKNOWN"]))?;
    short_solution_line(out, value.filter(|_| is_qdimacs))?;
    match value {
        Some(false) => write_move(out, ["V", "", ""], refutation),
        _ => Ok(()),
    }
}

pub(super) fn hqspre(
    out: &mut dyn Write,
    request: &Request,
    value: Option<bool>,
) -> io::Result<()> {
    if !request.has(Effect::Terse) {
        heading(out, "hqspre")?;
        let outcomes = [
            "determined satisfiability",
            "determined unsatisfiability",
            "could not solve the formula",
        ];
        writeln!(out, "[INFO] Preprocessor {}.", pick(value, outcomes))?;
    }
    writeln!(out, "{}", pick(value, ["SAT", "UNSAT", "UNKNOWN"]))
}

/// With a sign before every variable, as in `v +1 -2`.
pub(super) fn signed_move(
    out: &mut dyn Write,
    start: &str,
    literals: &[(String, bool)],
    end: &str,
) -> io::Result<()> {
    write_move(out, [start, "+", end], literals)
}

fn write_move(
    out: &mut dyn Write,
    [start, plus, end]: [&str; 3],
    literals: &[(String, bool)],
) -> io::Result<()> {
    write!(out, "{start}")?;
    for (name, value) in literals {
        write!(out, " {}{name}", if *value { plus } else { "-" })?;
    }
    writeln!(out, "{end}")
}

/// The programs that print this have no line for an unknown result.
fn short_solution_line(out: &mut dyn Write, value: Option<bool>) -> io::Result<()> {
    value.map_or(Ok(()), |value| writeln!(out, "s cnf {}", u8::from(value)))
}

fn qdimacs(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    answer.write_solution_line(out)?;
    write_literal_lines(out, answer.witness.as_deref().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_result_is_the_first_comment_and_the_last_line() {
        let (circuit, lemmas) = ("aag 0 0 0 1 0\n1\no0 c\n", "qsplit lemmas 1\noutputs\nend\n");
        let mut out = Vec::new();
        let certificate = format!("{circuit}c\n{lemmas}");
        super::with_result_as_comment(&mut out, certificate.as_bytes(), "SAT").unwrap();
        assert_eq!(String::from_utf8(out).unwrap(), format!("{circuit}c\nSAT\n{lemmas}c\nSAT\n"));
    }
}
