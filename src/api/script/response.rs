//! What a script's commands are answered with, and how that is spelled.

use std::fmt;

use num_bigint::BigUint;

use crate::api::Answer;
use crate::format::Diagnostic;
use crate::format::smtlib::{Typed, symbol};

/// The response to one command. It displays as SMT-LIB has it, without a last line end.
#[derive(Debug)]
#[non_exhaustive]
pub enum Response {
    /// To `check-sat`: `sat`, `unsat` or `unknown`.
    Checked(Box<Answer>),
    /// The command has failed, and changed nothing.
    Error(Diagnostic),
    /// Any other.
    Text(String),
}

impl fmt::Display for Response {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Response::Checked(answer) => f.write_str(match answer.value() {
                Ok(true) => "sat",
                Ok(false) => "unsat",
                Err(_) => "unknown",
            }),
            Response::Error(fault) => {
                let text = fault.to_string();
                let first_line = text.lines().next().unwrap_or_default();
                write!(f, "(error \"{}\")", first_line.replace('"', "\"\""))
            }
            Response::Text(text) => f.write_str(text),
        }
    }
}

/// Whose spelling the responses have.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Dialect {
    /// That of SMT-LIB 2.6, with hexadecimal values where the width allows.
    Standard,
    /// The same, but `echo` prints no quotes.
    Z3,
    /// No quotes either, binary values, and models as equations.
    Yices,
}

impl Dialect {
    pub(super) fn value(self, value: &BigUint, of: Typed) -> String {
        match of.sort.width() {
            _ if of.is_bool() => value.bit(0).to_string(),
            width if width % 4 == 0 && self != Dialect::Yices => padded("#x", value, 16, width / 4),
            width => padded("#b", value, 2, width),
        }
    }

    pub(super) fn model<'a>(
        self,
        entries: impl Iterator<Item = (&'a [u8], Typed, BigUint)>,
    ) -> String {
        let lines = entries.map(|(name, typed, value)| {
            let (name, value) = (symbol(&String::from_utf8_lossy(name)), self.value(&value, typed));
            match self {
                Dialect::Yices => format!("(= {name} {value})\n"),
                _ => format!("  (define-fun {name} () {}\n    {value})\n", typed.sort),
            }
        });
        let lines = String::from_iter(lines);
        if self == Dialect::Yices { lines.trim_end().into() } else { format!("(\n{lines})") }
    }

    /// `string` has its quotes.
    pub(super) fn echo(self, string: String) -> String {
        match self {
            Dialect::Standard => string,
            _ => string[1..string.len() - 1].replace("\"\"", "\""),
        }
    }
}

/// A formatter pads to no more than 65,535 characters.
fn padded(mark: &str, value: &BigUint, radix: u32, digits: usize) -> String {
    let text = value.to_str_radix(radix);
    format!("{mark}{}{text}", "0".repeat(digits - text.len()))
}
