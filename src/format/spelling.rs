//! How names are spelt: as numbers, or anew for a format that cannot spell them all.

use indexmap::IndexSet;

use crate::logic::{Names, Var};

/// The positive number that `name` spells. None with a sign or a leading zero, since `07` and `7`
/// are different names.
pub(super) fn as_number(name: &[u8]) -> Option<u32> {
    if !matches!(name, [b'1'..=b'9', ..]) {
        return None;
    }
    name.iter().try_fold(0u32, |number, &byte| {
        number.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?)
    })
}

/// Distinct names for `count` variables that all pass `is_name`. A name that passes is kept; another
/// is cut down to ASCII letters, digits and `_`; a variable past the end of `names` gets a new one.
pub(crate) fn spellable(names: &Names, count: usize, is_name: impl Fn(&str) -> bool) -> Names {
    let mut last_number = match names {
        Names::Numbers(numbers) => numbers.last().map_or(0, |&last| u64::from(last)),
        Names::Text(..) => 0,
    };
    let mut spelled = IndexSet::default();
    for index in 0..count {
        let own = (index < names.len()).then(|| names.of(Var::new(index)));
        let stem = match (own, names) {
            (Some(own), _) if is_name(&own) => {
                spelled.insert(own.into_owned());
                continue;
            }
            (Some(own), _) => own.replace(|c: char| !c.is_ascii_alphanumeric(), "_"),
            (None, Names::Numbers(_)) => {
                last_number += 1;
                last_number.to_string()
            }
            (None, Names::Text(..)) => format!("t{}", index - names.len() + 1),
        };
        let mut name = if is_name(&stem) { stem } else { format!("x{stem}") };
        while names.find(&name).is_some() || spelled.contains(&name) {
            name = format!("{name}_{index}");
        }
        spelled.insert(name);
    }
    Names::text(spelled)
}

/// `start` and as many `_` as it takes so that no name begins with it. Gates are numbered behind it.
pub(super) fn unused_stem(start: &str, names: &Names) -> String {
    let mut stem = String::from(start);
    while (0..names.len()).any(|index| names.of(Var::new(index)).starts_with(&stem)) {
        stem.push('_');
    }
    stem
}

/// `name` for a comment line, with `\u{a}` and the like for control characters.
pub(super) fn in_comment(name: &str) -> String {
    let mut text = String::with_capacity(name.len());
    for character in name.chars() {
        match character.is_control() {
            true => text.extend(character.escape_unicode()),
            false => text.push(character),
        }
    }
    text
}

/// A number for each variable: its name if all names are numbers, and else its place from 1.
pub(crate) fn numbers(names: &Names) -> Vec<u32> {
    let own = (0..names.len()).map(|index| as_number(names.of(Var::new(index)).as_bytes()));
    own.collect::<Option<_>>().unwrap_or_else(|| (1..=names.len() as u32).collect())
}
