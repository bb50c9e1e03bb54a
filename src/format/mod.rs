//! Readers and writers, one format a file.
//!
//! A reader takes a [`Source`], which is already unpacked and decoded, and reports a fault with
//! [`Source::error`] at a byte offset.

pub(crate) mod aiger;
mod bqrp;
mod detect;
mod diagnostic;
pub(crate) mod evidence;
mod file_name;
mod foreign;
pub(crate) mod formula;
pub(crate) mod functions;
mod hints;
pub(crate) mod lemmas;
pub(crate) mod moves;
mod netlist;
pub(crate) mod qaiger;
pub(crate) mod qcir;
pub(crate) mod qdimacs;
pub(crate) mod qrp;
mod scan;
pub(crate) mod smtlib;
mod source;
pub(crate) mod spelling;
#[cfg(test)]
mod tests;
pub(crate) mod trace;
pub(crate) mod tracecheck;
mod unpack;

pub(crate) use detect::detect;
pub use diagnostic::Diagnostic;
pub(crate) use diagnostic::{ReadError, quoted};
pub(crate) use source::Source;

use crate::instance::{Body, Format, Instance};
use crate::limits::Budget;
use crate::problem::Problem;
use formula::Failure;

const MAX_WARNINGS: usize = 10;

/// How to read a formula.
#[derive(Clone, Copy, Default, Debug)]
pub(crate) struct Reading {
    /// `None` finds it from the content.
    pub(crate) format: Option<Format>,
    /// Whether the `p cnf` line of QDIMACS may be wrong or missing.
    pub(crate) ignore_header: bool,
}

/// Reads a formula of any format, and adds what is odd but harmless to `warnings`.
pub(crate) fn read(
    source: &Source,
    reading: Reading,
    warnings: &mut Vec<Diagnostic>,
    budget: &Budget,
) -> Result<Problem, ReadError> {
    if source.bytes().trim_ascii().is_empty() {
        return Err(source.error(0, "the input is empty"));
    }
    let format = reading.format.unwrap_or_else(|| detect(source.bytes()));
    let mut found = Vec::new();
    match read_as(format, source, reading, &mut found, budget) {
        Ok(problem) => {
            warnings.append(&mut found);
            Ok(problem)
        }
        Err(fault) if format == Format::Smtlib => Err(fault),
        // Only text that is refused is looked at again, so that all other text keeps its meaning
        // and its speed. A name of QCIR may hold a dash.
        Err(ReadError::Invalid(fault)) => {
            let named = file_name::refusal(source).or_else(|| foreign::refusal(source, format));
            match (named, format) {
                (Some(refusal), _) => Err(refusal),
                (None, Format::Qaiger) => Err(fault.into()),
                (None, _) => {
                    read(&source.with_plain_minuses().ok_or(fault)?, reading, warnings, budget)
                }
            }
        }
        Err(stopped) => Err(stopped),
    }
}

fn read_as(
    format: Format,
    source: &Source,
    reading: Reading,
    warnings: &mut Vec<Diagnostic>,
    budget: &Budget,
) -> Result<Problem, ReadError> {
    match format {
        Format::Qdimacs => qdimacs::read(source, reading.ignore_header, warnings, budget),
        Format::Qcir => qcir::read(source, budget),
        Format::Formula => read_formula(source, warnings, budget).map(Problem::Linear),
        Format::Qaiger => qaiger::read(source, budget).map(Problem::Linear),
        Format::Smtlib => Ok(Problem::Linear(smtlib::read(source, warnings, budget)?.0)),
    }
}

fn read_formula(
    source: &Source,
    warnings: &mut Vec<Diagnostic>,
    budget: &Budget,
) -> Result<Instance, ReadError> {
    // Comments may hold any bytes. One stand-in for each keeps the offsets as they are.
    let mut text = String::with_capacity(source.bytes().len());
    for chunk in source.bytes().utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| '\0'));
    }
    let is_intact = |offset: usize| text.as_bytes().get(offset) == source.bytes().get(offset);
    let parsed = formula::read(&text, budget).map_err(|failure| match failure {
        Failure::Stopped(stop) => stop.into(),
        Failure::Syntax(error) if is_intact(error.offset) => {
            source.error(error.offset, error.message)
        }
        Failure::Syntax(error) => {
            source.error(error.offset, "this text is not UTF-8 or UTF-16; save it as one of them")
        }
    })?;
    warnings.extend(file_name::screen(source)?);
    let shown = parsed.warnings.iter().take(MAX_WARNINGS);
    warnings.extend(shown.map(|warning| source.diagnostic(warning.offset, &warning.message)));
    let left_free =
        parsed.left_free.map(|warning| source.diagnostic(warning.offset, warning.message));
    warnings.extend(left_free.map(Diagnostic::about_free_variables));
    Ok(Instance::new(Body::Formula(parsed.formula), parsed.names, parsed.free, Format::Formula))
}
