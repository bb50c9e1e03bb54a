//! Formulas in the textbook's notation, typed or pasted.

mod latex;
mod meaning;
mod parser;
mod slips;
#[cfg(test)]
mod spelling_tests;
#[cfg(test)]
mod tests;
mod token;
mod writer;

pub(crate) use writer::{Shown, write};

use meaning::Meanings;
use parser::Findings;
use token::Dialect;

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
    let (typed, Findings { words, mut warnings, .. }) = as_typed(text, budget)?;
    warnings.sort_by_key(|warning| warning.offset);
    let Rectified { formula, names, free } = rectify(typed.root(), Names::Words(words), budget)?;
    Ok(Parsed { formula, names, free, warnings })
}

/// Neither rectified nor closed.
fn as_typed(text: &str, budget: &Budget) -> Result<(OwnedFormula, Findings), Failure> {
    if latex::is_latex(text) {
        let printed = latex::print(text)?;
        let in_source = |error: SyntaxError| SyntaxError {
            offset: printed.source_offset(error.offset),
            ..error
        };
        return match in_dialect(&printed.text, Dialect::Textbook, budget) {
            Ok((formula, found)) => {
                let warnings =
                    found.warnings.into_iter().map(in_source).chain(printed.warnings.clone());
                Ok((formula, Findings { warnings: warnings.collect(), ..found }))
            }
            Err(Failure::Syntax(error)) => Err(in_source(error).into()),
            Err(stopped) => Err(stopped),
        };
    }
    // What the textbook's notation can read means what it says there.
    match in_dialect(text, Dialect::Textbook, budget) {
        Err(Failure::Syntax(error)) if text.contains(['.', '[', ']']) => {
            match in_dialect(text, Dialect::Limboole, budget) {
                Err(Failure::Syntax(other)) if other.offset <= error.offset => Err(error.into()),
                result => result,
            }
        }
        result => result,
    }
}

fn in_dialect(
    text: &str,
    dialect: Dialect,
    budget: &Budget,
) -> Result<(OwnedFormula, Findings), Failure> {
    let parse = |meanings: &Meanings| {
        let mut found = Findings::default();
        let formula = OwnedFormula::build(|formulas| {
            parser::parse(text, dialect, meanings, formulas, &mut found, budget)
        })?;
        Ok::<_, Failure>((formula, found))
    };
    let (mut formula, mut found) = parse(&Meanings::default())?;
    let names = found
        .words
        .iter()
        .zip(&found.usage)
        .map(|(name, usage)| (name.as_str(), usage.binder.is_some()));
    let is_typed = found.words.len() == 1
        && text.contains(|c: char| !"1()¬∧∨→↔⊤⊥".contains(c) && !c.is_whitespace());
    let meanings = meaning::meanings(names, is_typed);
    if !meanings.is_empty() {
        (formula, found) = parse(&meanings)?;
    }
    found.warnings.extend(slips::slips(&found));
    Ok((formula, found))
}
