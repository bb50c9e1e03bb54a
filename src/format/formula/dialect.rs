//! Chooses the dialect in which a text is read.
//!
//! Dialects differ in what a name is: `AND` and `@x` are names in the textbook's notation, and
//! `a.1` is none. The first dialect that reads the text wins, so a formula with a variable `And`
//! keeps it. The exception is a keyword that a quantifier has swallowed: in `∀x EXISTS y (x ↔ y)`
//! the textbook binds three names, and never uses `EXISTS`.

use super::label::parse_labelled;
use super::parser::{Findings, Typed};
use super::token::{Dialect, Tokens, keyword_in_any_case};
use super::{Failure, SyntaxError, slips};
use crate::format::quoted;
use crate::limits::Budget;

pub(super) fn of_plain_text(text: &str, budget: &Budget) -> Result<Typed, Failure> {
    let limboole = Dialect { limboole_names: true, ..Dialect::default() };
    let first = match read(text, Dialect::default(), budget) {
        Err(Failure::Syntax(error)) if text.contains(['.', '[', ']']) => {
            match read(text, limboole, budget) {
                Err(Failure::Syntax(other)) if other.offset <= error.offset => Err(error.into()),
                result => result,
            }
        }
        result => result,
    };
    or_with_more_keywords(first, text, budget)
}

/// Nobody writes Limboole's names in LaTeX.
pub(super) fn of_printed_latex(text: &str, budget: &Budget) -> Result<Typed, Failure> {
    or_with_more_keywords(read(text, Dialect::default(), budget), text, budget)
}

fn read(text: &str, dialect: Dialect, budget: &Budget) -> Result<Typed, Failure> {
    let (formula, mut found) = parse_labelled(&Tokens::new(text, dialect)?, budget)?;
    found.warnings.extend(slips::slips(&found));
    Ok((formula, found))
}

/// The `first` reading, unless that is in doubt and a dialect with more keywords reads the text.
fn or_with_more_keywords(
    mut first: Result<Typed, Failure>,
    text: &str,
    budget: &Budget,
) -> Result<Typed, Failure> {
    let doubt = match &first {
        Ok((_, found)) => match swallowed_keyword(found) {
            None => return first,
            doubt => doubt,
        },
        Err(Failure::Syntax(_)) => None,
        Err(Failure::Stopped(_)) => return first,
    };
    for (any_case, at_binds) in [(true, false), (false, true), (true, true)] {
        if at_binds && !text.contains('@') {
            break;
        }
        match (
            read(text, Dialect { any_case, at_binds, limboole_names: false }, budget),
            &mut first,
        ) {
            // This dialect may have left the word a name.
            (Ok((_, found)), Ok(_)) if swallowed_keyword(&found).is_some() => {}
            (Ok((formula, mut found)), _) => {
                found.warnings.extend(doubt);
                return Ok((formula, found));
            }
            // The dialect that gets furthest is likely the one that was meant.
            (Err(Failure::Syntax(other)), Err(Failure::Syntax(error)))
                if other.offset > error.offset || any_case && is_at_keyword(text, error.offset) =>
            {
                *error = other;
            }
            (Err(Failure::Syntax(_)), _) => {}
            (stopped, _) => return stopped,
        }
    }
    first
}

/// A bound name that is never used and that another dialect takes for a keyword, with the warning
/// for reading it so.
fn swallowed_keyword(Findings { words, usage, .. }: &Findings) -> Option<SyntaxError> {
    let is_free = |name: &str| words.get_index_of(name).is_some_and(|at| usage[at].free.is_some());
    words.iter().zip(usage).find_map(|(word, usage)| {
        let offset = usage.idle_binder()?;
        let reading = match word.rsplit_once('@') {
            Some((_, name)) if is_free(name) => "Booleguru's ∀",
            None if keyword_in_any_case(word).is_some() => "a keyword",
            _ => return None,
        };
        let message = format!("{} is read as {reading}, not as one more bound name", quoted(word));
        Some(SyntaxError::new(offset, message))
    })
}

fn is_at_keyword(text: &str, offset: usize) -> bool {
    let word = text[offset..].split(|c: char| !c.is_alphanumeric()).next();
    word.and_then(keyword_in_any_case).is_some()
}
