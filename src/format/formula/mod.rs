//! Formulas in the textbook's notation, typed or pasted.
//!
//! Text goes down these steps: `latex` prints it if it is LaTeX, `dialect` chooses what counts as a
//! name, `label` drops a leading `φ :=`, and `parser` builds the formula. Text that the plain
//! notation reads keeps that meaning: another reading is tried only after that has failed, or has
//! bound a keyword as a name.

mod dialect;
mod error;
mod label;
mod latex;
mod meaning;
mod parser;
#[cfg(test)]
mod pasted_tests;
mod slips;
#[cfg(test)]
mod spelling_tests;
#[cfg(test)]
mod tests;
mod token;
mod wikipedia;
mod writer;

pub(crate) use error::{Failure, SyntaxError};
pub(crate) use writer::{Shown, shown_dependent, write};

use parser::{Findings, Typed};

use crate::limits::Budget;
use crate::logic::{Names, OwnedFormula, Var};
use crate::transform::rectify::{Rectified, rectify};

#[derive(Debug)]
pub(crate) struct Parsed {
    /// Rectified and, if `free` is not empty, closed by one more ∃ over exactly those variables.
    pub(crate) formula: OwnedFormula,
    pub(crate) names: Names,
    pub(crate) free: Vec<Var>,
    pub(crate) warnings: Vec<SyntaxError>,
    /// Names the free variables, if there is a quantifier too.
    pub(crate) left_free: Option<SyntaxError>,
}

pub(crate) fn read(text: &str, budget: &Budget) -> Result<Parsed, Failure> {
    let (typed, found) = as_typed(text, budget)?;
    let left_free = slips::left_free(&found);
    let Findings { words, mut warnings, .. } = found;
    warnings.sort_by_key(|warning| warning.offset);
    let Rectified { formula, names, free } = rectify(typed.root(), Names::text(words), budget)?;
    Ok(Parsed { formula, names, free, warnings, left_free })
}

/// Neither rectified nor closed.
fn as_typed(text: &str, budget: &Budget) -> Result<Typed, Failure> {
    if !latex::is_latex(text) {
        return dialect::of_plain_text(text, budget);
    }
    let Some(copy) = wikipedia::copy(text) else { return from_latex(text, budget) };
    if !copy.is_certain {
        match from_latex(text, budget) {
            Err(Failure::Syntax(_)) => {}
            result => return result,
        }
    }
    let (formula, mut found) = from_latex(&copy.latex, budget)?;
    found.warnings.extend(copy.warning);
    Ok((formula, found))
}

fn from_latex(source: &str, budget: &Budget) -> Result<Typed, Failure> {
    let printed = latex::print(source)?;
    match dialect::of_printed_latex(&printed.text, budget) {
        Ok((formula, mut found)) => {
            found.offsets().for_each(|offset| *offset = printed.source_offset(*offset));
            found.warnings.extend(printed.warnings);
            Ok((formula, found))
        }
        Err(Failure::Syntax(error)) => {
            Err(SyntaxError { offset: printed.source_offset(error.offset), ..error }.into())
        }
        Err(stopped) => Err(stopped),
    }
}
