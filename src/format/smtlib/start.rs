//! Telling a script from its first command.
//!
//! `(reset)` and `(push | pop)` are formulas too, so the words of a command count only where no
//! formula could go on as the text does.

/// Commands whose name would hardly be a variable's.
const DISTINCT: &[&str] = &["set-", "declare-", "define-", "check-sat", "get-", "reset-assertions"];
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Whether `text` starts like a script. `None` if only more of it could tell.
pub(crate) fn starts(text: &[u8]) -> Option<bool> {
    if BYTE_ORDER_MARK.starts_with(text) {
        return None;
    }
    let mut rest = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
    loop {
        let Some(inside) = after_blanks(rest)?.strip_prefix(b"(") else { return Some(false) };
        let (name, after) = word(after_blanks(inside)?)?;
        let after = after_blanks(after)?;
        if DISTINCT.iter().any(|start| name.starts_with(start.as_bytes())) {
            return Some(
                !b"&=<>/".contains(&after[0])
                    && !after.starts_with(b"| ")
                    && !after.starts_with(b"->"),
            );
        }
        match (name, after[0]) {
            (b"reset" | b"push" | b"pop" | b"exit", b')') => rest = &after[1..],
            (b"push" | b"pop", first) => return Some(first.is_ascii_digit()),
            (b"echo", first) => return Some(first == b'"'),
            (b"assert" | b"minimize" | b"maximize", b'(') => return Some(true),
            (b"assert", first) if first.is_ascii_alphabetic() => {
                return Some(after_blanks(word(after)?.1)?[0] == b')');
            }
            _ => return Some(false),
        }
    }
}

/// `None` if nothing but white space and comments is there.
fn after_blanks(mut text: &[u8]) -> Option<&[u8]> {
    loop {
        text = text.trim_ascii_start();
        if *text.first()? != b';' {
            return Some(text);
        }
        text = &text[memchr::memchr2(b'\n', b'\r', text)?..];
    }
}

fn word(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let is_end = |byte: &u8| !byte.is_ascii_alphanumeric() && !b"-_".contains(byte);
    Some(text.split_at(text.iter().position(is_end)?))
}
