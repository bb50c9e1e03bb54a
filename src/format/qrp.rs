//! QRP: Q-resolution proofs, as DepQBF traces them.
//!
//! A header and a prefix as in QDIMACS, the steps, and `r SAT` or `r UNSAT`. That last line tells
//! whether the steps that lead to the empty one are cubes or clauses.

use std::io::{self, Write};

use nom::character::complete::one_of;

use super::scan::Scanner;
use super::trace::{StepReader, Trace};
use super::{ReadError, Source};
use crate::limits::Budget;
use crate::logic::{Level, Prefix, Quantifier};

#[derive(Clone, Debug)]
pub(crate) struct Qrp {
    /// The formula's numbers of variables and of clauses. Nothing relies on them.
    pub(crate) header: [u64; 2],
    /// Binds all variables of `trace`.
    pub(crate) prefix: Prefix,
    /// No step has more than two antecedents.
    pub(crate) trace: Trace,
    pub(crate) value: bool,
}

pub(crate) fn read(source: &Source, budget: &Budget) -> Result<Qrp, ReadError> {
    if source.bytes().starts_with(b"p bqrp ") {
        return read(&super::bqrp::as_text(source, budget)?, budget);
    }
    let mut scanner = Scanner::new(source);
    let mut steps = StepReader::default();
    let header = header(&mut scanner)?;
    let mut prefix = prefix(&mut scanner, &mut steps, budget)?;
    while !scanner.eat("r") {
        let offset = scanner.offset();
        if !scanner.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            return scanner.expected("a step or the result line");
        }
        if steps.step(&mut scanner, false, budget)? > 2 {
            return scanner.fault(offset, "unsupported: a step with more than two antecedents");
        }
        scanner.blanks();
    }
    scanner.spaces();
    let value = scanner.eat("SAT") || scanner.eat("sat") || scanner.eat("s cnf 1");
    if !value && !scanner.eat("UNSAT") && !scanner.eat("unsat") && !scanner.eat("s cnf 0") {
        return scanner.expected("`SAT` or `UNSAT`");
    }
    for _ in 0..2 {
        scanner.spaces();
        if scanner.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            scanner.number("a count", u64::MAX)?;
        }
    }
    scanner.line_end()?;
    scanner.blanks();
    // With `--qdo`, DepQBF goes on with its answer in QDIMACS.
    while matches!(scanner.peek(), Some(b's' | b'V')) {
        scanner.rest_of_line();
        scanner.blanks();
    }
    if scanner.peek().is_some() {
        return scanner.expected("nothing after the result line");
    }
    let trace = steps.finish(&scanner, budget)?;
    while prefix.len() < trace.numbers.len() {
        prefix.push(0);
    }
    Ok(Qrp { header, prefix, trace, value })
}

fn header(scanner: &mut Scanner) -> Result<[u64; 2], ReadError> {
    scanner.blanks();
    for keyword in ["p", "qrp"] {
        scanner.spaces();
        if !scanner.eat(keyword) {
            return scanner
                .fault(scanner.offset(), "unsupported: a proof with a header other than `p qrp`");
        }
    }
    let mut count = |what| {
        scanner.spaces();
        scanner.number(what, u64::MAX)
    };
    Ok([count("the number of variables")?, count("the number of clauses")?])
}

fn prefix(
    scanner: &mut Scanner,
    steps: &mut StepReader,
    budget: &Budget,
) -> Result<Prefix, ReadError> {
    let mut prefix = Prefix::default();
    let mut level: Level = 0;
    loop {
        scanner.blanks();
        let Some(letter) = scanner.take(one_of("ea")) else { return Ok(prefix) };
        let quantifier = if letter == 'e' { Quantifier::Exists } else { Quantifier::Forall };
        loop {
            budget.spend(8)?;
            scanner.blanks();
            let offset = scanner.offset();
            let Some(var) = steps.variable(scanner, "a variable or 0")? else { break };
            if var.index() < prefix.len() {
                return scanner.fault(offset, "this variable is quantified twice");
            }
            level = Prefix::level_for(quantifier, level);
            prefix.push(level);
        }
    }
}

pub(crate) fn write(out: &mut dyn Write, qrp: &Qrp) -> io::Result<()> {
    writeln!(out, "p qrp {} {}", qrp.header[0], qrp.header[1])?;
    for block in qrp.prefix.blocks() {
        write!(out, "{}", if block.quantifier == Quantifier::Exists { 'e' } else { 'a' })?;
        for var in block.vars {
            write!(out, " {}", qrp.trace.numbers[var.index()])?;
        }
        writeln!(out, " 0")?;
    }
    qrp.trace.write(out)?;
    writeln!(out, "r {}", if qrp.value { "SAT" } else { "UNSAT" })
}
