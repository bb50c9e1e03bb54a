//! Binary QRP, as DepQBF traces it, turned into the text that it stands for.
//!
//! After the header, every number has seven bits to a byte, the lowest first, and a literal has its
//! sign in the lowest bit. A zero in place of a step's id announces a block or the result line.

use std::io::Write;

use super::{ReadError, Source};
use crate::limits::Budget;

pub(super) fn as_text(source: &Source, budget: &Budget) -> Result<Source, ReadError> {
    let bytes = source.bytes();
    let cut_off = || source.error(0, "this binary QRP is cut off");
    let end = memchr::memchr(0, bytes).ok_or_else(cut_off)?;
    let (mut text, mut rest) = ([b"p ", &bytes[3..end], b"\n"].concat(), &bytes[end + 1..]);
    loop {
        let lists: &[bool] = match (number(&mut rest).ok_or_else(cut_off)?, rest.split_first()) {
            (0, Some((&letter @ (b'e' | b'a'), after))) => {
                text.extend([letter, b' ']);
                rest = after;
                &[false]
            }
            (0, _) => return Ok(Source::new(source.name(), [&text, rest].concat())),
            (id, _) => {
                write!(text, "{id} ").expect("memory can be written");
                &[true, false]
            }
        };
        for &is_signed in lists {
            while let code @ 1.. = number(&mut rest).ok_or_else(cut_off)? {
                budget.spend(8)?;
                let sign = if is_signed && code & 1 == 1 { "-" } else { "" };
                write!(text, "{sign}{} ", code >> u32::from(is_signed))
                    .expect("memory can be written");
            }
            text.extend(b"0 ");
        }
        text.push(b'\n');
    }
}

fn number(rest: &mut &[u8]) -> Option<u64> {
    let length = 1 + rest.iter().take(9).position(|&byte| byte < 0x80)?;
    Some(
        rest.split_off(..length)?
            .iter()
            .rfold(0, |number, &byte| number << 7 | u64::from(byte & 0x7f)),
    )
}
