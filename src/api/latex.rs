//! Textbook notation as LaTeX. Only commands that LaTeX, MathJax and KaTeX all know are used.

use crate::logic::{Names, Var};

/// `text` is textbook notation with each variable's index for its name.
pub(super) fn translate(mut text: &str, names: &Names) -> String {
    let (mut latex, mut is_binding) = (String::new(), false);
    while let Some(symbol) = text.chars().next() {
        let digits = text.bytes().take_while(u8::is_ascii_digit).count();
        if let Ok(index) = text[..digits].parse() {
            latex += &name(Var::new(index), names);
            text = &text[digits..];
            continue;
        }
        let (piece, rest) = text.split_at(symbol.len_utf8());
        // Math mode ignores a plain space, which is all that keeps bound names apart.
        is_binding = match symbol {
            '∀' | '∃' => true,
            _ => is_binding && symbol == ' ' && !rest.starts_with(['∧', '∨', '→', '↔']),
        };
        latex += match symbol {
            '∀' => r"\forall ",
            '∃' => r"\exists ",
            '¬' => r"\lnot ",
            '∧' => r"\land",
            '∨' => r"\lor",
            '→' => r"\rightarrow",
            '↔' => r"\leftrightarrow",
            '⊤' => r"\top",
            '⊥' => r"\bot",
            ' ' if is_binding => r"\, ",
            _ => piece,
        };
        text = rest;
    }
    latex
}

fn name(var: Var, names: &Names) -> String {
    let name = names.of(var);
    if let Names::Numbers(_) = names {
        return format!("x_{{{name}}}");
    }
    let (stem, index) = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let stem = match stem.strip_suffix('_') {
        Some(stem) => stem,
        // `x1` must not look like another variable `x_1`.
        None if names.find(&format!("{stem}_{index}")).is_some() => "",
        None => stem,
    };
    if stem.is_empty() || index.is_empty() {
        word(&name)
    } else {
        format!("{}_{{{index}}}", word(stem))
    }
}

fn word(text: &str) -> String {
    if matches!(text.as_bytes(), [letter] if letter.is_ascii_alphabetic()) {
        return text.into();
    }
    let escape = |c: char| match c {
        '_' | '#' | '$' | '%' | '&' | '{' | '}' | ' ' => format!(r"\{c}"),
        '\\' => r"{\backslash}".into(),
        '^' => r"\hat{\ }".into(),
        '~' => r"{\sim}".into(),
        _ if c.is_ascii_alphanumeric() => c.into(),
        // Braces keep an operator's spacing away, and `<` from starting a tag.
        _ if c.is_ascii() => format!("{{{c}}}"),
        _ => format!(r"\text{{{c}}}"),
    };
    format!(r"\mathit{{{}}}", text.chars().map(escape).collect::<String>())
}
