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

impl<'a> Given<'a> {
    pub(super) fn is_on(self) -> bool {
        self.value.parse() != Ok(0.0)
    }

    /// Whether the value of a limit sets none: zero does not, nor does Qute's default of 1e52.
    pub(super) fn is_no_limit(self) -> bool {
        !self.is_on() || self.value.parse().is_ok_and(|limit: f64| limit > 1e18)
    }

    /// The file for a circuit, where `stdout` is standard output. Any other name must end as AIGER
    /// files do, so that a forgotten value does not cost the formula that follows.
    pub(super) fn circuit_file(self) -> Result<&'a str, String> {
        let Given { name, value, .. } = self;
        match value {
            "stdout" => Ok("-"),
            _ if value.ends_with(".aag") || value.ends_with(".aig") => Ok(value),
            _ => Err(format!("{name} needs `stdout` or a name in .aag or .aig, not `{value}`")),
        }
    }

    /// For an option that qsplit knows but cannot honour: a warning if the run can go on.
    pub(super) fn objection(self) -> Result<Option<String>, String> {
        let name = self.name;
        match self.effect {
            Effect::Refuse => Err(format!("{name} asks for a result that qsplit does not give")),
            Effect::StepLimit => {
                Ok(Some(format!("{name} is passed over: qsplit limits only time and memory")))
            }
            Effect::Log => Ok(Some(format!("{name} is passed over: qsplit keeps no such log"))),
            _ => Ok(None),
        }
    }
}

pub(super) fn is_option(word: &str) -> bool {
    word.starts_with('-') && word != "-"
}

/// Reads `word`, which `next` follows. It is `None` if no row has it, and an error if its value is
/// missing or bad. Of several rows that have it, the first that fits counts.
pub(super) fn find<'a, 'r>(
    rows: impl IntoIterator<Item = &'r Row>,
    word: &'a str,
    next: Option<&'a OsString>,
) -> Option<Result<Given<'a>, String>> {
    let readings = rows.into_iter().filter_map(|&Row(effect, takes, names)| {
        let (takes, names) = match takes {
            Takes::AsSpelled => spelled(names, word)?,
            _ => (takes, names),
        };
        let (name, attached) = split(names, takes, word)?;
        let value = attached.or_else(|| next?.to_str());
        Some(match value {
            None => Err(format!("{name} needs a value")),
            Some(value) if takes != Takes::Word && !is_number(value) => {
                Err(format!("{name} needs a number, not `{value}`"))
            }
            Some(value) => Ok(Given { name, effect, value, took_next: attached.is_none() }),
        })
    });
    readings.min_by_key(Result::is_err)
}

/// `-ab3` as the words `-a` and `-b=3`, if `rows` have each letter and the value fits.
pub(super) fn unbundle(rows: &[&Row], word: &str) -> Option<Vec<OsString>> {
    let (mut letters, mut words) = (word.strip_prefix('-')?.chars(), Vec::new());
    while let Some(letter) = letters.next() {
        let name = format!("-{letter}");
        let &&Row(_, takes, _) =
            rows.iter().find(|Row(_, _, names)| names.split_whitespace().any(|n| n == name))?;
        let value = letters.as_str();
        if takes != Takes::Nothing && !value.is_empty() {
            words.push(format!("{name}={value}").into());
            return (takes == Takes::Word || is_number(value)).then_some(words);
        }
        words.push(name.into());
    }
    Some(words)
}

/// What the option in `word` takes, and its bare name, if `usages` have it.
fn spelled<'r>(usages: &'r str, word: &str) -> Option<(Takes, &'r str)> {
    let mut all = usages.split_whitespace().map(|usage| match usage.split_once('=') {
        None => (Takes::Nothing, usage),
        Some((name, "N")) => (Takes::Number, name),
        Some((name, _)) => (Takes::Word, name),
    });
    all.find(|&(_, name)| word.split('=').next() == Some(name))
}

/// The name in `word` if it is among `names`, and the value if `word` alone gives it.
fn split<'a>(names: &str, takes: Takes, word: &'a str) -> Option<(&'a str, Option<&'a str>)> {
    let has = |name: &str| names.split_whitespace().any(|each| each == name);
    if has(word) {
        return Some((word, matches!(takes, Takes::Nothing | Takes::Level).then_some("1")));
    }
    let (name, value) = match (takes, word.split_once('=')) {
        (Takes::Nothing | Takes::AsSpelled, _) | (Takes::Word, None) => return None,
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
