//! Finding the format from the first line that is not a comment.
//!
//! A comment of one format can be the start of a formula (`c | d`, `#p ?q p = q`), so a format is
//! chosen only on a line that no formula has.

use super::{qcir, qdimacs, smtlib};
use crate::instance::Format;

pub(crate) fn detect(text: &[u8]) -> Format {
    let (mut rest, mut may_be_qcir) = (text.trim_ascii_start(), false);
    // A gate of QCIR may be called `c`, so such a line counts only if no QDIMACS follows.
    while let [b'c' | b'#' | b'%', ..] = rest {
        may_be_qcir = may_be_qcir || rest[0] != b'%' && qcir::starts(rest);
        rest = rest[memchr::memchr(b'\n', rest).unwrap_or(rest.len())..].trim_ascii_start();
    }
    match rest {
        _ if qdimacs::starts(rest) => Format::Qdimacs,
        _ if may_be_qcir || qcir::starts(rest) => Format::Qcir,
        [b'a', b'a' | b'i', b'g', b' ', b'0'..=b'9', ..] => Format::Qaiger,
        _ if smtlib::starts(text) == Some(true) => Format::Smtlib,
        _ => Format::Formula,
    }
}
