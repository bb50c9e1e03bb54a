//! Names that no quantifier binds and that stand for something else: `False`, `1`, `ā`.
//!
//! That depends on the whole formula, so it is parsed once to see its names, and once more if any
//! of them has a meaning.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// How a formula uses one name. Offsets are of the first such place.
#[derive(Clone, Copy, Default, Debug)]
pub(super) struct Usage {
    pub(super) binder: Option<usize>,
    pub(super) free: Option<usize>,
    pub(super) is_used_bound: bool,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub(super) enum Meaning {
    Constant(bool),
    /// Of this name.
    Negation(String),
}

pub(super) type Meanings = FxHashMap<String, Meaning>;

/// `names` are all that a formula has, each with whether a quantifier binds it. `is_typed` says that
/// its symbols are not only those that we write.
pub(super) fn meanings<'n>(
    names: impl Iterator<Item = (&'n str, bool)> + Clone,
    is_typed: bool,
) -> Meanings {
    let unbound = || names.clone().filter(|&(_, is_bound)| !is_bound).map(|(name, _)| name);
    let mut meanings = Meanings::default();
    let mut bound = None;
    for name in unbound() {
        let meaning = match name {
            "0" | "1" if has_digit_constants(names.clone(), is_typed) => {
                Meaning::Constant(name == "1")
            }
            _ if name.eq_ignore_ascii_case("true") || name == "Top" => Meaning::Constant(true),
            _ if name.eq_ignore_ascii_case("false") || name == "Bot" => Meaning::Constant(false),
            _ => {
                let Some(bare) = without_bar(name) else { continue };
                let bound: &FxHashMap<_, _> = bound.get_or_insert_with(|| names.clone().collect());
                if bound.get(bare.as_str()) != Some(&true) {
                    continue;
                }
                Meaning::Negation(bare)
            }
        };
        meanings.insert(name.into(), meaning);
    }
    meanings
}

/// Among numbers, `0` and `1` are names. So is a lone `1` in our own symbols, since that is how the
/// clauses of a single variable are written.
fn has_digit_constants<'n>(
    names: impl Iterator<Item = (&'n str, bool)> + Clone,
    is_typed: bool,
) -> bool {
    let mut others =
        names.clone().filter(|&(name, is_bound)| is_bound || !matches!(name, "0" | "1"));
    let is_lone_one = !is_typed && names.clone().all(|(name, _)| name == "1");
    !is_lone_one && others.all(|(name, _)| !name.starts_with(|c: char| c.is_ascii_digit()))
}

/// `name` without its bars, if it has any.
pub(super) fn without_bar(name: &str) -> Option<String> {
    let is_bar = |c: &char| matches!(c, '\u{304}' | '\u{305}' | '¯' | '‾');
    let has_bar = !name.is_ascii() && name.nfd().any(|c| is_bar(&c));
    has_bar.then(|| name.nfd().filter(|c| !is_bar(c)).nfc().collect())
}

/// One spelling for a letter with a mark, which some systems save as two characters.
pub(super) fn composed(name: &str) -> Cow<'_, str> {
    let is_loose_mark = |c: char| is_combining_mark(c) && !c.is_alphanumeric();
    if name.is_ascii() || !name.chars().any(is_loose_mark) {
        name.into()
    } else {
        name.nfc().collect::<String>().into()
    }
}
