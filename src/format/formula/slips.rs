//! Warnings about free variables: those that look like slips, and all of them beside a quantifier.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::SyntaxError;
use super::meaning::without_bar;
use super::parser::Findings;
use crate::format::quoted;

/// Longer names are not tried as several that ran together.
const LONGEST_RUN: usize = 64;
/// How many free variables a warning names.
const MOST_NAMED: usize = 50;

/// Whoever writes a quantifier mostly means to bind every variable, and may not know that the others
/// count as existential.
pub(super) fn left_free(found: &Findings) -> Option<SyntaxError> {
    let free = found.words.iter().zip(&found.usage);
    let mut free = free.filter_map(|(name, usage)| Some((name, usage.free?)));
    let offset = free.clone().map(|(_, offset)| offset).min().filter(|_| found.has_quantifier())?;
    let mut names: Vec<String> =
        free.by_ref().take(MOST_NAMED).map(|(name, _)| quoted(name)).collect();
    names.extend(Some(free.count()).filter(|&more| more > 0).map(|more| format!("{more} more")));
    let mut message = match names.split_last()? {
        (only, []) => format!("{only} is free, so the answer is whether some value of it makes"),
        (last, others) => format!(
            "{} and {last} are free, so the answer is whether some values of them make",
            others.join(", ")
        ),
    } + " the formula true";
    if found.would_be_label == Some(offset) {
        message += &format!("; if {} is a label, write `:=` after it", names[0]);
    }
    Some(SyntaxError::new(offset, message))
}

pub(super) fn slips(Findings { words, usage, would_be_label, .. }: &Findings) -> Vec<SyntaxError> {
    let names = || words.iter().map(String::as_str).zip(usage);
    // A name that is also bound is the matter of a quantifier's scope, and no slip of the pen.
    let free = names().filter(|(_, usage)| usage.binder.is_none());
    let free: Vec<(&str, usize)> =
        free.filter_map(|(name, usage)| Some((name, usage.free?))).collect();
    let Some(&(first_free, _)) = free.iter().find(|(name, _)| !is_number(name)).or(free.first())
    else {
        return Vec::new();
    };
    let bound =
        || names().filter_map(|(name, usage)| Some((name, usage.binder?, usage.is_used_bound)));
    let mut by_skeleton: FxHashMap<String, &str> =
        bound().map(|(name, ..)| (skeleton(name), name)).collect();
    by_skeleton.remove("");

    let (mut warnings, mut explained) = (Vec::new(), rustc_hash::FxHashSet::default());
    for &(name, offset) in &free {
        let message = if let Some(&like) = by_skeleton.get(&skeleton(name)) {
            explained.insert(like);
            format!("`{name}` is free, and so not the same as the bound `{like}`")
        } else if let Some(bare) =
            without_bar(name).filter(|bare| words.contains(bare) || !is_letters(name))
        {
            format!(
                "`{name}` is a variable of its own, since `{bare}` is not bound; write `¬{bare}` to negate"
            )
        } else if matches!(name, "T" | "F") || name == "1" && words.len() == 1 {
            let constant = if name == "F" { "false" } else { "true" };
            let label =
                if *would_be_label == Some(offset) { "`:=` after a label, or " } else { "" };
            format!("`{name}` is read as a variable; write {label}`{constant}` for the constant")
        } else {
            continue;
        };
        warnings.push(SyntaxError::new(offset, message));
    }
    let is_free =
        |name: &str| words.get_index_of(name).is_some_and(|index| usage[index].free.is_some());
    let is_unused =
        |&(name, _, is_used): &(&str, usize, bool)| !is_used && !explained.contains(name);
    // Encoders leave numbered variables unused all the time.
    for (name, offset, _) in bound().filter(is_unused).filter(|(name, ..)| !is_number(name)) {
        let message = match pieces(name, is_free) {
            Some(pieces) => format!(
                "`{name}` is one name, which is never used, and `{}` are free; write `{}` to bind each",
                pieces.join("`, `"),
                pieces.join(" ")
            ),
            None => format!("`{name}` is bound but never used, while `{first_free}` is free"),
        };
        warnings.push(SyntaxError::new(offset, message));
    }
    warnings
}

fn is_number(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_digit())
}

/// A word of some language may have a macron; a loose bar is nobody's spelling.
fn is_letters(name: &str) -> bool {
    name.chars().all(|c| c.is_alphanumeric() || c.is_ascii())
}

/// What is left of a name without case, accents, primes and the like.
fn skeleton(name: &str) -> String {
    name.nfkd().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// `name` as two or more names that pass `is_name`, end to end.
fn pieces(name: &str, is_name: impl Fn(&str) -> bool) -> Option<Vec<&str>> {
    if name.len() > LONGEST_RUN {
        return None;
    }
    // For each start, where a piece ends after which the rest can be cut up too.
    let mut ends: Vec<Option<usize>> = vec![None; name.len()];
    for (start, _) in name.char_indices().rev() {
        let goes_on = |end: usize| if end == name.len() { start > 0 } else { ends[end].is_some() };
        ends[start] =
            (start + 1..=name.len()).rev().find(|&end| goes_on(end) && is_name(&name[start..end]));
    }
    let (mut pieces, mut start) = (Vec::new(), 0);
    while start < name.len() {
        let end = ends[start]?;
        pieces.push(&name[start..end]);
        start = end;
    }
    Some(pieces)
}
