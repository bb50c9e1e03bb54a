//! Finding the format from the first line that is not a comment.
//!
//! A comment of one format can be the start of a formula (`c | d`, `#p ?q p = q`), so a format is
//! chosen only on a line that no formula has.

use super::{qcir, qdimacs};
use crate::instance::Format;

pub(crate) fn detect(text: &[u8]) -> Format {
    let mut rest = text.trim_ascii_start();
    while let Some(&first) = rest.first() {
        if qcir::starts(rest) {
            return Format::Qcir;
        }
        if !matches!(first, b'c' | b'#') {
            break;
        }
        rest = rest[memchr::memchr(b'\n', rest).unwrap_or(rest.len())..].trim_ascii_start();
    }
    if qdimacs::starts(rest) { Format::Qdimacs } else { Format::Formula }
}
