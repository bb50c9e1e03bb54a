//! Formulas in the textbook's notation, typed or pasted.

mod parser;
#[cfg(test)]
mod tests;
mod token;
mod writer;

pub(crate) use writer::{Shown, write};

use crate::limits::{Budget, Stop};
use crate::logic::{Names, OwnedFormula, Var};
use crate::transform::rectify::{Rectified, rectify};

/// An error or a warning about the text at the byte `offset`.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct SyntaxError {
    pub(crate) offset: usize,
    pub(crate) message: String,
}

impl SyntaxError {
    fn new(offset: usize, message: impl Into<String>) -> SyntaxError {
        SyntaxError { offset, message: message.into() }
    }
}

/// Why a text gave no formula.
#[derive(Debug)]
pub(crate) enum Failure {
    Syntax(SyntaxError),
    Stopped(Stop),
}

impl From<SyntaxError> for Failure {
    fn from(error: SyntaxError) -> Failure {
        Failure::Syntax(error)
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stopped(stop)
    }
}

#[derive(Debug)]
pub(crate) struct Parsed {
    /// Rectified and, if `free` is not empty, closed by one more ∃ over exactly those variables.
    pub(crate) formula: OwnedFormula,
    pub(crate) names: Names,
    pub(crate) free: Vec<Var>,
    pub(crate) warnings: Vec<SyntaxError>,
}

pub(crate) fn read(text: &str, budget: &Budget) -> Result<Parsed, Failure> {
    let (mut words, mut warnings) = Default::default();
    let typed = OwnedFormula::build(|formulas| {
        parser::parse(text, formulas, &mut words, &mut warnings, budget)
    })?;
    let Rectified { formula, names, free } = rectify(typed.root(), Names::Words(words), budget)?;
    Ok(Parsed { formula, names, free, warnings })
}
