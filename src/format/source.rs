//! An input in memory, as every reader wants it.
//!
//! Invariant: it is unpacked, has no byte-order mark, is not UTF-16, has no no-break spaces, and its
//! lines end in `\n`. Comments may still hold any bytes. Binary AIGER and QRP are only unpacked.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::diagnostic::line_after;
use super::unpack::unpack;
use super::{Diagnostic, ReadError};
use crate::limits::Budget;

const NO_BREAK_SPACE: &str = "\u{a0}";
/// What typesetting and word processors make of `-`: the minus sign, hyphens and dashes.
const MINUSES: [char; 8] = ['−', '‐', '‑', '‒', '–', '—', '﹣', '－'];

#[derive(Debug)]
pub(crate) struct Source {
    name: String,
    bytes: Vec<u8>,
}

impl Source {
    /// Content that is not compressed. Diagnostics call it `name`.
    pub(crate) fn new(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Source {
        let bytes = match content.into() {
            bytes if matches!(bytes[..], [b'a', b'i', b'g', b' ', b'0'..=b'9', ..]) => bytes,
            bytes if bytes.starts_with(b"p bqrp ") => bytes,
            bytes => {
                without_blank_end(with_plain_spaces(with_unix_line_ends(without_utf16(bytes))))
            }
        };
        Source { name: name.into(), bytes }
    }

    pub(crate) fn open(path: &Path, budget: &Budget) -> Result<Source, ReadError> {
        Source::open_watched(path, |_| {}, budget)
    }

    /// `watch` sees the unpacked but undecoded content as it grows.
    pub(crate) fn open_watched(
        path: &Path,
        watch: impl FnMut(&[u8]),
        budget: &Budget,
    ) -> Result<Source, ReadError> {
        let name = path.display().to_string();
        let file = File::open(path)
            .map_err(|error| Diagnostic::about(&name, format!("cannot open: {error}")))?;
        Source::read(&name, file, watch, budget)
    }

    pub(crate) fn read(
        name: &str,
        stream: impl Read,
        watch: impl FnMut(&[u8]),
        budget: &Budget,
    ) -> Result<Source, ReadError> {
        Ok(Source::new(name, unpack(name, stream, watch, budget)?))
    }

    /// The same text with `-` for each typographic minus, if it has any. Lines and columns hold.
    pub(super) fn with_plain_minuses(&self) -> Option<Source> {
        let mut bytes = Vec::with_capacity(self.bytes.len());
        for chunk in self.bytes.utf8_chunks() {
            bytes.extend(chunk.valid().replace(MINUSES, "-").bytes());
            bytes.extend(chunk.invalid());
        }
        (bytes.len() < self.bytes.len()).then(|| Source { name: self.name.clone(), bytes })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The offset of `part`, which is a slice of [`Source::bytes`], such as a parser's rest.
    pub(crate) fn offset_of(&self, part: &[u8]) -> usize {
        part.as_ptr().addr() - self.bytes.as_ptr().addr()
    }

    /// The line of `offset`, counted from 1. Takes a pass over the text before it.
    pub(crate) fn line_of(&self, offset: usize) -> usize {
        line_after(&self.bytes[..offset])
    }

    /// Takes a pass over the text before `offset`, so make few.
    pub(crate) fn diagnostic(&self, offset: usize, cause: impl Display) -> Diagnostic {
        Diagnostic::at(&self.name, &self.bytes, offset, cause)
    }

    #[cold]
    pub(crate) fn error(&self, offset: usize, cause: impl Display) -> ReadError {
        self.diagnostic(offset, cause).into()
    }

    /// The error of finding the start of `rest` where `wanted` should be.
    #[cold]
    pub(crate) fn expected(&self, rest: &[u8], wanted: &str) -> ReadError {
        let found = match rest.split(u8::is_ascii_whitespace).next() {
            _ if rest.trim_ascii_start().is_empty() => "the end of the input".into(),
            None | Some([]) => "the end of the line".into(),
            Some(word) => super::quoted(word),
        };
        self.error(self.offset_of(rest), format!("expected {wanted}, found {found}"))
    }
}

/// `text` after the blank lines and comment lines at its start, which begin with a `mark`.
pub(super) fn after_comment_lines<'t>(text: &'t [u8], marks: &[u8]) -> &'t [u8] {
    let mut rest = text.trim_ascii_start();
    while rest.first().is_some_and(|first| marks.contains(first)) {
        rest = rest[memchr::memchr(b'\n', rest).unwrap_or(rest.len())..].trim_ascii_start();
    }
    rest
}

/// The two bytes of a unit of UTF-16, in one order or the other.
type Unit = fn([u8; 2]) -> u16;

/// Decodes with the standard library: a crate's tables of other encodings would go into the web page.
fn without_utf16(mut bytes: Vec<u8>) -> Vec<u8> {
    let (unit, mark): (Option<Unit>, _) = match bytes[..] {
        [0xef, 0xbb, 0xbf, ..] => (None, 3),
        [0xfe, 0xff, ..] => (Some(u16::from_be_bytes), 2),
        [0xff, 0xfe, ..] => (Some(u16::from_le_bytes), 2),
        _ => (unmarked(&bytes), 0),
    };
    bytes.drain(..mark);
    let Some(unit) = unit else { return bytes };
    let (pairs, half) = bytes.as_chunks();
    let units = pairs
        .iter()
        .copied()
        .map(unit)
        .chain(half.iter().map(|_| char::REPLACEMENT_CHARACTER as u16));
    String::from_utf16_lossy(&Vec::from_iter(units)).into_bytes()
}

/// Every format is mostly ASCII, which in UTF-16 has a zero for every other byte.
fn unmarked(bytes: &[u8]) -> Option<Unit> {
    let pairs = bytes[..bytes.len().min(256)].as_chunks::<2>().0;
    let mostly_zero = |side: usize| {
        let ascii = pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0);
        3 * ascii.count() > pairs.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(u16::from_be_bytes),
        (false, true) => Some(u16::from_le_bytes),
        _ => None,
    }
}

fn with_unix_line_ends(mut bytes: Vec<u8>) -> Vec<u8> {
    if memchr::memchr(b'\r', &bytes).is_some() {
        let mut after_return = false;
        bytes.retain_mut(|byte| {
            let repeated = after_return && *byte == b'\n';
            after_return = *byte == b'\r';
            if after_return {
                *byte = b'\n';
            }
            !repeated
        });
    }
    bytes
}

/// Text copied from a web page or a PDF has no-break spaces, which no error message could show.
fn with_plain_spaces(bytes: Vec<u8>) -> Vec<u8> {
    let (mut plain, mut copied) = (Vec::new(), 0);
    for start in memchr::memmem::find_iter(&bytes, NO_BREAK_SPACE) {
        plain.extend_from_slice(&bytes[copied..start]);
        plain.push(b' ');
        copied = start + NO_BREAK_SPACE.len();
    }
    if copied == 0 {
        return bytes;
    }
    plain.extend_from_slice(&bytes[copied..]);
    plain
}

/// Keeps the end of the last line that has something on it.
fn without_blank_end(mut bytes: Vec<u8>) -> Vec<u8> {
    let content = bytes.trim_ascii_end().len();
    if let Some(line_end) = memchr::memchr(b'\n', &bytes[content..]) {
        bytes.truncate(content + line_end + 1);
    }
    bytes
}
