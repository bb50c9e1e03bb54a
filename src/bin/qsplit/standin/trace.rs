//! A proof as DepQBF traces it, in QRP or in binary QRP.

use std::io::{self, Write};

/// Writes `qrp`, which is empty if there is no proof, up to the `r ` that the answer follows.
pub(super) fn write(out: &mut dyn Write, qrp: &[u8], is_binary: bool) -> io::Result<()> {
    let text = str::from_utf8(qrp).map_err(io::Error::other)?;
    let steps = &text[..text.rfind("r ").unwrap_or(0)];
    if !is_binary {
        return write!(out, "{steps}r ");
    }
    for line in steps.lines() {
        match line.split_once(' ').unwrap_or_default() {
            ("p", header) => write!(out, "p b{header}\0")?,
            (quantifier @ ("e" | "a"), vars) => {
                write!(out, "\0{quantifier}")?;
                numbers(vars).try_for_each(|var| write_number(out, var?.unsigned_abs()))?;
            }
            _ => write_step(out, line)?,
        }
    }
    write!(out, "\0r ")
}

/// An index, literals, 0, antecedents, 0. A literal has its sign in the lowest bit.
fn write_step(out: &mut dyn Write, line: &str) -> io::Result<()> {
    let mut is_literal = false;
    for (position, number) in numbers(line).enumerate() {
        let number = number?;
        let size = number.unsigned_abs();
        write_number(out, if is_literal { size << 1 | u64::from(number < 0) } else { size })?;
        is_literal = position == 0 || (is_literal && number != 0);
    }
    Ok(())
}

fn numbers(text: &str) -> impl Iterator<Item = io::Result<i64>> {
    text.split_whitespace().map(|word| word.parse().map_err(io::Error::other))
}

/// Seven bits to a byte, the lowest first; the top bit says that more follow.
pub(super) fn write_number(out: &mut dyn Write, mut number: u64) -> io::Result<()> {
    while number >= 0x80 {
        out.write_all(&[number as u8 | 0x80])?;
        number >>= 7;
    }
    out.write_all(&[number as u8])
}
