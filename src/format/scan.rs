//! The tokens that certificates and proofs are made of: numbers, keywords and line ends.

use std::fmt::Display;

use nom::Parser;
use nom::bytes::complete::{tag, take_till, take_while};
use nom::character::complete::u64 as digits;

use super::{ReadError, Source};

pub(super) struct Scanner<'a> {
    pub(super) source: &'a Source,
    rest: &'a [u8],
}

impl<'a> Scanner<'a> {
    pub(super) fn new(source: &'a Source) -> Scanner<'a> {
        Scanner { source, rest: source.bytes() }
    }

    pub(super) fn offset(&self) -> usize {
        self.source.offset_of(self.rest)
    }

    pub(super) fn peek(&self) -> Option<u8> {
        self.rest.first().copied()
    }

    #[inline]
    pub(super) fn take<T>(
        &mut self,
        mut parser: impl Parser<&'a [u8], Output = T, Error = ()>,
    ) -> Option<T> {
        let (rest, output) = parser.parse(self.rest).ok()?;
        self.rest = rest;
        Some(output)
    }

    pub(super) fn eat(&mut self, keyword: &str) -> bool {
        self.take(tag(keyword)).is_some()
    }

    /// Skips spaces and tabs.
    pub(super) fn spaces(&mut self) {
        self.take(take_while(|byte| matches!(byte, b' ' | b'\t')));
    }

    /// Skips white space, line ends and comment lines.
    #[inline]
    pub(super) fn blanks(&mut self) {
        loop {
            self.take(take_while(|byte: u8| byte.is_ascii_whitespace()));
            if !matches!(self.peek(), Some(b'c' | b'#' | b'%')) {
                return;
            }
            self.rest_of_line();
        }
    }

    pub(super) fn rest_of_line(&mut self) -> &'a [u8] {
        self.take(take_till(|byte| byte == b'\n')).unwrap_or_default()
    }

    pub(super) fn line_end(&mut self) -> Result<(), ReadError> {
        self.spaces();
        let ends = self.eat("\n") || self.rest.is_empty();
        if ends { Ok(()) } else { self.expected("the end of the line") }
    }

    /// A number of at most `max`, which white space or the end of the file follows.
    #[inline]
    pub(super) fn number(&mut self, what: &str, max: u64) -> Result<u64, ReadError> {
        let start = self.rest;
        let number = self.take(digits);
        match number.filter(|_| self.peek().is_none_or(|byte| byte.is_ascii_whitespace())) {
            Some(number) if number <= max => Ok(number),
            _ => {
                self.rest = start;
                match number {
                    Some(number) if number > max => self.fault(
                        self.offset(),
                        format!("{number} is too large for {what}: the largest allowed is {max}"),
                    ),
                    _ => self.expected(what),
                }
            }
        }
    }

    #[cold]
    pub(super) fn expected<T>(&self, what: &str) -> Result<T, ReadError> {
        Err(self.source.expected(self.rest, what))
    }

    #[cold]
    pub(super) fn fault<T>(&self, offset: usize, cause: impl Display) -> Result<T, ReadError> {
        Err(self.source.error(offset, cause))
    }
}
