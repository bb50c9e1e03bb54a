//! A label before the formula, as in `φ := ∀p ∃q (p ↔ q)`.
//!
//! A name is a label if it comes first, `=` or `:=` follows, and it is used nowhere else. Read as a
//! variable it would make every such formula true: it is free, and can take the value of the rest.

use super::meaning::{composed, constant, without_bar};
use super::parser::{Findings, Typed, parse};
use super::token::{Connective, Token, Tokens};
use super::{Failure, SyntaxError};
use crate::format::quoted;
use crate::limits::Budget;

/// Parses the formula at `start`, without its label if it has one.
pub(super) fn parse_labelled(start: &Tokens<'_>, budget: &Budget) -> Result<Typed, Failure> {
    let mut tokens = start.clone();
    let name = match start.current {
        Token::Name(name) if constant(name).is_none() && tokens.advance().is_ok() => name,
        _ => return parse(start, budget),
    };
    let is_definition = tokens.current == Token::Define;
    if !is_definition && tokens.spelling() != "=" {
        let (formula, mut found) = parse(start, budget)?;
        let is_equivalence =
            matches!(tokens.current, Token::Connective(Connective::Iff | Connective::Equal));
        found.would_be_label = is_equivalence.then_some(start.offset);
        return Ok((formula, found));
    }
    tokens.advance()?;
    let (formula, mut found) = parse(&tokens, budget)?;
    let about = |what: &str| SyntaxError::new(start.offset, format!("{} {what}", quoted(name)));
    match (is_definition, is_used(name, &found)) {
        (true, true) => return Err(about("is the label, and is also used in the formula").into()),
        (false, true) => return parse(start, budget),
        // Formulas are mostly called `F` or `φ`, and variables `x`.
        (false, false)
            if name.starts_with(|c: char| c.is_ascii_lowercase()) && !found.has_quantifier() =>
        {
            // As in `a = b ∧ c = d`.
            if found.comparisons.contains_key(&None) {
                return parse(start, budget);
            }
            found
                .warnings
                .push(about("is read as a label; if it is a variable, write `<->` for `=`"));
        }
        (_, false) => {}
    }
    Ok((formula, found))
}

fn is_used(name: &str, found: &Findings) -> bool {
    let name = composed(name);
    let bare = without_bar(&name);
    found.words.iter().any(|word| {
        *word == name || Some(word) == bare.as_ref() || without_bar(word).is_some_and(|w| w == name)
    })
}
