//! What is wrong with an input, and where.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::limits::Stop;

/// How many characters of a long line are shown on each side of the place.
const CONTEXT: usize = 60;

/// A fault or an oddity in an input.
///
/// It displays as `file:line:column: cause`, followed by the line with the place marked.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Diagnostic(Box<Report>);

#[derive(Clone, PartialEq, Eq, Debug)]
struct Report {
    file: String,
    cause: String,
    place: Option<Place>,
    is_about_free_variables: bool,
}

#[derive(Clone, PartialEq, Eq, Debug)]
struct Place {
    line: usize,
    column: usize,
    before: String,
    after: String,
}

impl Diagnostic {
    /// About the file as a whole.
    pub(crate) fn about(file: &str, cause: impl fmt::Display) -> Diagnostic {
        let (file, cause) = (file.into(), cause.to_string());
        Diagnostic(Box::new(Report { file, cause, place: None, is_about_free_variables: false }))
    }

    pub(super) fn about_free_variables(mut self) -> Diagnostic {
        self.0.is_about_free_variables = true;
        self
    }

    /// About the byte of `text` at `offset`. Takes a pass over the text before it.
    pub(super) fn at(
        file: &str,
        text: &[u8],
        offset: usize,
        cause: impl fmt::Display,
    ) -> Diagnostic {
        // The end of the input is shown on the last line that has something on it.
        let (before, after) = text.split_at(offset.min(text.trim_ascii_end().len()));
        let line = line_after(before);
        let before = &before[memchr::memrchr(b'\n', before).map_or(0, |end| end + 1)..];
        let after = &after[..memchr::memchr(b'\n', after).unwrap_or(after.len())];
        let characters =
            |chunk: std::str::Utf8Chunk| chunk.valid().chars().count() + chunk.invalid().len();
        let column = 1 + before.utf8_chunks().map(characters).sum::<usize>();
        let mut diagnostic = Diagnostic::about(file, cause);
        if after.starts_with(b"\x1b[") {
            diagnostic.0.cause.push_str("; a terminal's colour code was saved with the text");
        }
        diagnostic.0.place = Some(Place { line, column, before: tail(before), after: head(after) });
        diagnostic
    }

    /// The name of the input.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line, counted from 1; `None` if the cause concerns the input as a whole.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.line)
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.column)
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// Whether this is the warning that a typed formula has both quantifiers and free variables.
    /// That matters if the formula is decided, and not if its free variables are the point, as in
    /// [`Qbf::eliminate`](crate::Qbf::eliminate).
    ///
    /// ```
    /// let qbf: qsplit::Qbf = "forall p. p | q".parse()?;
    /// let [warning] = qbf.warnings() else { panic!() };
    /// assert!(warning.is_about_free_variables() && warning.cause().starts_with("`q` is free"));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn is_about_free_variables(&self) -> bool {
        self.0.is_about_free_variables
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Report { file, cause, place, .. } = &*self.0;
        let cause: String = cause.chars().map(printable).collect();
        let Some(Place { line, column, before, after }) = place else {
            return write!(f, "{file}: {cause}");
        };
        let (margin, indent) = (line.to_string().len(), before.width());
        writeln!(f, "{file}:{line}:{column}: {cause}")?;
        writeln!(f, " {line} | {before}{after}")?;
        write!(f, " {:margin$} | {:indent$}^", "", "")
    }
}

impl std::error::Error for Diagnostic {}

/// Why reading gave no result.
#[derive(Debug)]
pub(crate) enum ReadError {
    Invalid(Diagnostic),
    Stopped(Stop),
}

impl From<Stop> for ReadError {
    fn from(stop: Stop) -> ReadError {
        ReadError::Stopped(stop)
    }
}

impl From<Diagnostic> for ReadError {
    fn from(diagnostic: Diagnostic) -> ReadError {
        ReadError::Invalid(diagnostic)
    }
}

/// A piece of the input in backquotes for a message, cut short if it is long.
pub(crate) fn quoted(text: impl AsRef<[u8]>) -> String {
    format!("`{}`", head(text.as_ref()))
}

/// The number of the line on which `text` ends.
pub(super) fn line_after(text: &[u8]) -> usize {
    1 + memchr::memchr_iter(b'\n', text).count()
}

fn head(text: &[u8]) -> String {
    let near = String::from_utf8_lossy(&text[..text.len().min(4 * CONTEXT + 4)]);
    let mut characters = near.chars().map(printable);
    let mut shown: String = characters.by_ref().take(CONTEXT).collect();
    shown.extend(characters.next().map(|_| '…'));
    shown
}

fn tail(text: &[u8]) -> String {
    let near = String::from_utf8_lossy(&text[text.len().saturating_sub(4 * CONTEXT + 4)..]);
    let hidden = near.chars().count().saturating_sub(CONTEXT);
    let shown = near.chars().skip(hidden).map(printable);
    (hidden > 0).then_some('…').into_iter().chain(shown).collect()
}

/// Keeps the input from sending control codes to a terminal.
fn printable(character: char) -> char {
    match character {
        '\t' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}
