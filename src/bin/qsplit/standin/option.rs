//! Finds one option in a table, with its value.

use std::ffi::OsString;

use super::table::{Effect, Row, Takes};

/// An option as it was given.
#[derive(Clone, Copy, Debug)]
pub(super) struct Given<'a> {
    pub(super) name: &'a str,
    pub(super) effect: Effect,
    /// `1` for an option that takes none.
    pub(super) value: &'a str,
    /// Whether the value is the argument after the option.
    pub(super) took_next: bool,
}

impl Given<'_> {
    pub(super) fn is_on(self) -> bool {
        self.value.parse() != Ok(0.0)
    }

    /// For an option that qsplit knows but cannot honour: a warning if the run can go on.
    pub(super) fn objection(self) -> Result<Option<String>, String> {
        let name = self.name;
        match self.effect {
            Effect::Refuse => Err(format!("{name} asks for a result that qsplit does not give")),
            Effect::StepLimit => {
                Ok(Some(format!("{name} is passed over: qsplit limits only time and memory")))
            }
            _ => Ok(None),
        }
    }
}

pub(super) fn is_option(word: &str) -> bool {
    word.starts_with('-') && word != "-"
}

/// Reads `word`, which `next` follows. It is `None` if no row has it, and an error if its value is
/// missing or bad.
pub(super) fn find<'a, 'r>(
    rows: impl IntoIterator<Item = &'r Row>,
    word: &'a str,
    next: Option<&'a OsString>,
) -> Option<Result<Given<'a>, String>> {
    rows.into_iter().find_map(|&Row(effect, takes, names)| {
        let (name, attached) = split(names, takes, word)?;
        let value = attached.or_else(|| next?.to_str());
        Some(match value {
            None => Err(format!("{name} needs a value")),
            Some(value) if takes != Takes::Word && !is_number(value) => {
                Err(format!("{name} needs a number, not `{value}`"))
            }
            Some(value) => Ok(Given { name, effect, value, took_next: attached.is_none() }),
        })
    })
}

/// The name in `word` if it is among `names`, and the value if `word` alone gives it.
fn split<'a>(names: &str, takes: Takes, word: &'a str) -> Option<(&'a str, Option<&'a str>)> {
    let has = |name: &str| names.split_whitespace().any(|each| each == name);
    if has(word) {
        return Some((word, matches!(takes, Takes::Nothing | Takes::Level).then_some("1")));
    }
    let (name, value) = match (takes, word.split_once('=')) {
        (Takes::Nothing, _) | (Takes::Word, None) => return None,
        (_, Some(parts)) => parts,
        (Takes::Number, None) => word.split_at_checked(2).filter(|(_, rest)| is_number(rest))?,
        (Takes::Level, None) => {
            let negated = format!("--{}", word.strip_prefix("--no-")?);
            return has(&negated).then_some((word, Some("0")));
        }
    };
    has(name).then_some((name, Some(value)))
}

fn is_number(text: &str) -> bool {
    text.parse().is_ok_and(f64::is_finite)
}
