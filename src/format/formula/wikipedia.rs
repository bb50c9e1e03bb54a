//! A formula copied from Wikipedia comes twice: as it is rendered, and then as LaTeX.
//!
//! ```text
//! ∀ x 1 x 1 ¯ {\displaystyle \forall x_{1}\ {\overline {x_{1}}}}
//! ```
//!
//! The rendering has lost its indices and bars, so the LaTeX is what is read.

use unicode_normalization::UnicodeNormalization;

use super::token::{after_blanks, is_name_character};
use super::{SyntaxError, latex};

const STYLES: [&str; 2] = [r"{\displaystyle", r"{\textstyle"];

pub(super) struct Copied {
    /// The text with spaces for the rendering, so that offsets hold.
    pub(super) latex: String,
    /// Given if the rendering has other letters than the LaTeX, and so may be more than that.
    pub(super) warning: Option<SyntaxError>,
    /// Whether it is a copy even if the whole text is a formula. `∀ x x ¯ {…}` is one by accident,
    /// and `p → {\displaystyle p}` on purpose.
    pub(super) is_certain: bool,
}

/// `text` as such a copy, if it is one.
pub(super) fn copy(text: &str) -> Option<Copied> {
    let start = STYLES.iter().filter_map(|style| text.find(style)).min()?;
    let (rendered, source) = (after_blanks(&text[..start]), &text[start..]);
    let is_single = STYLES.iter().all(|style| !source[1..].contains(style));
    let is_last = source.trim_end().trim_end_matches(['.', ',', ' ']).ends_with('}');
    if rendered.is_empty() || rendered.contains('\\') || !is_single || !is_last {
        return None;
    }
    let agree =
        latex::print(source).is_ok_and(|printed| letters(&printed.text) == letters(rendered));
    let message = "only the LaTeX is read, and this text before it is not just its rendering";
    let warning = (!agree).then(|| SyntaxError::new(start - rendered.len(), message));
    let is_certain = agree && rendered.trim_end().ends_with(is_name_character);
    Some(Copied { latex: " ".repeat(start) + source, warning, is_certain })
}

/// The letters, digits and quantifiers of `text`. They are sorted, since an upper and a lower index
/// may be rendered in either order.
fn letters(text: &str) -> Vec<char> {
    let is_letter =
        |c: &char| c.is_lowercase() || c.is_uppercase() || matches!(c, '0'..='9' | '∀' | '∃');
    let mut letters: Vec<char> = text.nfkd().filter(is_letter).collect();
    letters.sort_unstable();
    letters
}
