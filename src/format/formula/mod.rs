//! Formulas in the textbook's notation, typed or pasted.

mod parser;
#[cfg(test)]
mod tests;
mod token;
mod writer;

pub(crate) use writer::{Shown, write};

use crate::limits::Budget;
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

#[derive(Debug)]
pub(crate) struct Parsed {
    /// Rectified and, if `free` is not empty, closed by one more ∃ over exactly those variables.
    pub(crate) formula: OwnedFormula,
    pub(crate) names: Names,
    pub(crate) free: Vec<Var>,

    pub(crate) warnings: Vec<SyntaxError>,
}

pub(crate) fn read(text: &str) -> Result<Parsed, SyntaxError> {
    let (mut words, mut warnings) = Default::default();
    let typed =
        OwnedFormula::build(|formulas| parser::parse(text, formulas, &mut words, &mut warnings))?;
    // A text spells out every occurrence, so rectifying it cannot make it larger.
    let Rectified { formula, names, free } =
        rectify(typed.root(), Names::Words(words), &Budget::unlimited())
            .expect("an unlimited budget never stops");
    Ok(Parsed { formula, names, free, warnings })
}
