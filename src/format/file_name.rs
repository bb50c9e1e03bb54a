//! The name of a file, given where its content should be: `qsplit -e game.qcir`.
//!
//! Limboole's names hold dots and its `/` is "or", so most paths are formulas, and true ones. The
//! text alone decides; whether such a file exists is not asked, so that a text means the same
//! everywhere.

use super::{Diagnostic, ReadError, Source};

const EXTENSIONS: &str = "qdimacs dimacs dqdimacs sdimacs cnf qcnf qcir dqcir qbf dqbf aag aig aiger \
    qaig qaiger boole limboole smt smt2 touist bul qrp tex txt text dat in out log gz xz bz2 zst zip";
const STARTS: [&str; 6] = ["./", "../", "~/", ".\\", "..\\", "\\\\"];
/// Longer text is no list of paths.
const LONGEST: usize = 1 << 16;

/// For text that no reader takes: an error if each of its lines is a path.
pub(super) fn refusal(source: &Source) -> Option<ReadError> {
    let text = short_text(source)?;
    let cause =
        "this is only the name of a file, not a formula; give the file itself, or its content";
    let is_paths = text.lines().all(|line| is_path(line.trim().trim_matches(['"', '\''])));
    is_paths.then(|| source.error(source.offset_of(text.as_bytes()), cause))
}

/// For text that reads as a formula: an error if it is a path, and a warning if it may be one.
pub(super) fn screen(source: &Source) -> Result<Option<Diagnostic>, ReadError> {
    let is_plain = |c: char| c.is_alphanumeric() || "/.:~-_@$'".contains(c);
    let Some(word) = short_text(source).filter(|text| text.chars().all(is_plain)) else {
        return Ok(None);
    };
    if let Some(refusal) = refusal(source) {
        return Err(refusal);
    }
    // `p/q` and `req.1` are more likely Limboole's.
    let mut parts = word.split(['/', '.']).filter(|part| part.starts_with(char::is_alphabetic));
    let may_be_path = parts.clone().count() > 1 && parts.any(|part| part.len() > 2);
    let cause = "this is read as a formula in Limboole's notation, not as the name of a file";
    Ok(may_be_path.then(|| source.diagnostic(source.offset_of(word.as_bytes()), cause)))
}

fn short_text(source: &Source) -> Option<&str> {
    let bytes = source.bytes().trim_ascii();
    str::from_utf8(Some(bytes).filter(|bytes| bytes.len() <= LONGEST)?).ok()
}

fn is_path(line: &str) -> bool {
    let has_extension = line.rsplit_once('.').is_some_and(|(_, extension)| {
        EXTENSIONS.split_whitespace().any(|known| known.eq_ignore_ascii_case(extension))
    });
    // `/tmp/game`, but not Limboole's `/p/q`.
    let root = line.strip_prefix('/').and_then(|rest| rest.split_once('/'));
    let has_start = STARTS.iter().any(|start| line.starts_with(start))
        || root.is_some_and(|(folder, _)| folder.len() > 2)
        || matches!(line.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z', b':', b'\\' | b'/', ..])
        || line
            .split_once("://")
            .is_some_and(|(scheme, _)| scheme.chars().all(char::is_alphabetic));
    (has_extension || has_start) && !line.contains(|c| "&|<>!?#%∀∃¬∧∨→↔".contains(c))
}
