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

impl Usage {
    /// Where the name is bound, if it occurs nowhere but in binders.
    pub(super) fn idle_binder(self) -> Option<usize> {
        self.binder.filter(|_| !self.is_used_bound && self.free.is_none())
    }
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
        let meaning = match constant(name) {
            Some(_)
                if matches!(name, "0" | "1") && !has_digit_constants(names.clone(), is_typed) =>
            {
                continue;
            }
            Some(value) => Meaning::Constant(value),
            None => {
                let Some(bare) = without_bar(name) else { continue };
                let bound: &FxHashMap<_, _> = bound.get_or_insert_with(|| names.clone().collect());
                // `ā` is a letter of some languages, but no word starts with a bar.
                let is_loose = name.starts_with(is_bar) && constant(&bare).is_none();
                if !is_loose && bound.get(bare.as_str()) != Some(&true) {
                    continue;
                }
                Meaning::Negation(bare)
            }
        };
        meanings.insert(name.into(), meaning);
    }
    meanings
}

/// The constant that `name` can stand for.
pub(super) fn constant(name: &str) -> Option<bool> {
    match name {
        "1" | "Top" => Some(true),
        "0" | "Bot" => Some(false),
        _ if name.eq_ignore_ascii_case("true") => Some(true),
        _ => name.eq_ignore_ascii_case("false").then_some(false),
    }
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

pub(super) fn is_bar(character: char) -> bool {
    matches!(character, '\u{304}' | '\u{305}' | '¯' | '‾' | 'ˉ')
}

/// `name` without its bars, if it has any and something else.
pub(super) fn without_bar(name: &str) -> Option<String> {
    let has_bar = !name.is_ascii() && name.nfd().any(is_bar) && !name.chars().all(is_bar);
    has_bar.then(|| name.nfd().filter(|&c| !is_bar(c)).nfc().collect())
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
