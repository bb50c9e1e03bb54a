//! S-expressions, one command at a time.
//!
//! Invariant: no byte is waited for that the command at hand does not need, so the other end of a pipe
//! gets each response before it has to write more.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::io::{ErrorKind, Read};
use std::ops::Range;

use nom::branch::alt;
use nom::bytes::streaming::{tag, take_till, take_till1};
use nom::character::streaming::{char, one_of};
use nom::combinator::value;
use nom::multi::many1_count;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use crate::format::{Diagnostic, ReadError, Source, quoted};
use crate::limits::{Budget, Stop};

const CHUNK: usize = 1 << 16;
const MAX_SIZE: usize = 2 << 30;
const NO_BREAK_SPACE: &str = "\u{a0}";

/// Why a command was not carried out.
#[derive(Debug)]
pub(crate) enum Failure {
    /// An offset and a cause.
    At(usize, String),
    Stopped(Stop),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stopped(stop)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Token {
    Blank,
    Open,
    Close,
    /// A numeral, a keyword or a simple symbol.
    Bare,
    Quoted,
    String,
}

fn token(input: &[u8]) -> IResult<&[u8], Token> {
    let until = |end: u8| take_till(move |byte| byte == end);
    let is_delimiter = |byte: u8| byte.is_ascii_whitespace() || b"()|\";".contains(&byte);
    alt((
        value(Token::Open, char('(')),
        value(Token::Close, char(')')),
        value(Token::Blank, one_of(" \t\n\r\x0c")),
        value(Token::Blank, preceded(char(';'), until(b'\n'))),
        value(Token::Quoted, delimited(char('|'), until(b'|'), char('|'))),
        // Two quotes in a string stand for one, which reads the same as two strings that touch.
        value(Token::String, many1_count(delimited(char('"'), until(b'"'), char('"')))),
        value(Token::Blank, tag(NO_BREAK_SPACE)),
        value(Token::Blank, tag("\u{feff}")),
        value(Token::Bare, take_till1(is_delimiter)),
    ))
    .parse(input)
}

#[derive(Clone, Debug)]
struct Node {
    token: Token,
    text: Range<usize>,
    /// For a list, a range of the members.
    members: Range<usize>,
}

/// A script, of which more may be on its way.
pub(crate) struct Commands {
    name: String,
    /// With `\n` for every line end.
    text: Vec<u8>,
    position: usize,
    stream: Option<Box<dyn Read + Send>>,
    is_after_return: bool,
    /// Those of the last command. The members of a list are next to each other.
    nodes: Vec<Node>,
}

impl fmt::Debug for Commands {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Commands").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Commands {
    pub(crate) fn of(source: &Source) -> Commands {
        let text = [source.bytes(), b"\n"].concat();
        Commands { text, stream: None, ..Commands::from_stream(source.name(), std::io::empty()) }
    }

    pub(crate) fn from_stream(name: &str, stream: impl Read + Send + 'static) -> Commands {
        let (text, position, is_after_return, nodes) = Default::default();
        Commands {
            name: name.into(),
            text,
            position,
            stream: Some(Box::new(stream)),
            is_after_return,
            nodes,
        }
    }

    pub(crate) fn diagnostic(&self, offset: usize, cause: impl Display) -> Diagnostic {
        Diagnostic::at(&self.name, &self.text, offset, cause)
    }

    pub(crate) fn error(&self, failure: Failure) -> ReadError {
        match failure {
            Failure::At(offset, cause) => self.diagnostic(offset, cause).into(),
            Failure::Stopped(stop) => stop.into(),
        }
    }

    /// The next expression at the top, or `None` at the end. After an error there is no more.
    pub(crate) fn next(&mut self, budget: &Budget) -> Result<Option<Sexp<'_>>, ReadError> {
        self.nodes.clear();
        // The members so far of all open lists, and where each list starts, in those and in the text.
        let (mut members, mut open) = (Vec::new(), Vec::<(usize, usize)>::new());
        while !open.is_empty() || members.is_empty() {
            budget.spend(4)?;
            let start = self.position;
            let Some(token) = self.token()? else {
                let (start, cause) = match (self.text.get(start), open.first()) {
                    (Some(b'"'), _) => (start, "this string has no end"),
                    (Some(b'|'), _) => (start, "this symbol has no closing `|`"),
                    (_, Some(&(_, start))) => (start, "this `(` is never closed"),
                    (_, None) => return Ok(None),
                };
                self.position = self.text.len();
                return Err(self.diagnostic(start, cause).into());
            };
            match (token, open.last()) {
                (Token::Blank, _) => {}
                (Token::Open, _) => open.push((members.len(), start)),
                (Token::Close, Some(&(first, start))) => {
                    let before = self.nodes.len();
                    self.nodes.extend(members.drain(first..));
                    let text = start..self.position;
                    members.push(Node {
                        token: Token::Open,
                        text,
                        members: before..self.nodes.len(),
                    });
                    open.pop();
                }
                _ => members.push(Node { token, text: start..self.position, members: 0..0 }),
            }
        }
        self.nodes.extend(members);
        Ok(Some(Sexp { commands: self, index: self.nodes.len() - 1 }))
    }

    fn token(&mut self) -> Result<Option<Token>, ReadError> {
        loop {
            match token(&self.text[self.position..]) {
                Ok((rest, token)) => {
                    self.position = self.text.len() - rest.len();
                    return Ok(Some(token));
                }
                Err(_) if self.stream.is_some() => self.read_more()?,
                Err(_) => return Ok(None),
            }
        }
    }

    fn read_more(&mut self) -> Result<(), Diagnostic> {
        let mut stream = self.stream.take().expect("there is more");
        // A long token is scanned anew after each read, so the reads grow with it.
        let mut chunk = vec![0; CHUNK.max(self.text.len() - self.position)];
        let length = loop {
            match stream.read(&mut chunk) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                read => {
                    break read
                        .map_err(|e| Diagnostic::about(&self.name, format!("cannot read: {e}")))?;
                }
            }
        };
        if self.text.len() + length > MAX_SIZE {
            let cause = format!("larger than the limit of {} GiB", MAX_SIZE >> 30);
            return Err(Diagnostic::about(&self.name, cause));
        }
        for &byte in &chunk[..length] {
            let is_repeated =
                std::mem::replace(&mut self.is_after_return, byte == b'\r') && byte == b'\n';
            self.text.extend((!is_repeated).then_some(if byte == b'\r' { b'\n' } else { byte }));
        }
        // At the end, that finishes the last token.
        if length == 0 {
            self.text.push(b'\n')
        } else {
            self.stream = Some(stream)
        }
        Ok(())
    }
}

/// A part of a command. It displays as it was written, on one line and with no comments.
#[derive(Clone, Copy)]
pub(crate) struct Sexp<'a> {
    commands: &'a Commands,
    index: usize,
}

impl<'a> Sexp<'a> {
    fn node(self) -> &'a Node {
        &self.commands.nodes[self.index]
    }

    fn bytes(self) -> &'a [u8] {
        &self.commands.text[self.node().text.clone()]
    }

    pub(crate) fn offset(self) -> usize {
        self.node().text.start
    }

    pub(crate) fn list(self) -> Option<Vec<Sexp<'a>>> {
        let members = self.node().members.clone().map(|index| Sexp { index, ..self });
        (self.node().token == Token::Open).then(|| members.collect())
    }

    /// A numeral, a keyword, a reserved word or a simple symbol.
    pub(crate) fn bare(self) -> Option<&'a str> {
        (self.node().token == Token::Bare).then(|| str::from_utf8(self.bytes()).ok())?
    }

    /// The name, without bars.
    pub(super) fn symbol(self) -> Option<&'a [u8]> {
        match (self.node().token, self.bytes()) {
            (Token::Quoted, [_, name @ .., _]) => Some(name),
            (Token::Bare, name) if !matches!(name[0], b'0'..=b'9' | b'#' | b':') => Some(name),
            _ => None,
        }
    }

    /// A string as it was written, with its quotes.
    pub(crate) fn string(self) -> Option<Cow<'a, str>> {
        (self.node().token == Token::String).then(|| String::from_utf8_lossy(self.bytes()))
    }

    /// A numeral that is too large is `usize::MAX`.
    pub(crate) fn numeral(self) -> Result<usize, Failure> {
        let digits = self.bare().filter(|text| text.bytes().all(|byte| byte.is_ascii_digit()));
        Ok(digits.ok_or_else(|| self.expected("a numeral"))?.parse().unwrap_or(usize::MAX))
    }

    pub(crate) fn fault(self, cause: impl Display) -> Failure {
        Failure::At(self.offset(), cause.to_string())
    }

    pub(crate) fn expected(self, wanted: &str) -> Failure {
        self.fault(format_args!("expected {wanted}, found {}", self.quoted()))
    }

    /// For a message.
    pub(super) fn quoted(self) -> String {
        let start = &self.bytes()[..self.bytes().len().min(400)];
        quoted(Vec::from_iter(String::from_utf8_lossy(start).split_whitespace()).join(" "))
    }
}

impl Display for Sexp<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // `None` closes a list.
        let (mut open, mut is_first) = (vec![Some(*self)], true);
        while let Some(next) = open.pop() {
            let space = if is_first { "" } else { " " };
            is_first = false;
            match next.map(|sexp| (sexp, sexp.list())) {
                None => f.write_str(")")?,
                Some((atom, None)) => {
                    write!(f, "{space}{}", String::from_utf8_lossy(atom.bytes()))?
                }
                Some((_, Some(members))) => {
                    write!(f, "{space}(")?;
                    open.push(None);
                    open.extend(members.into_iter().rev().map(Some));
                    is_first = true;
                }
            }
        }
        Ok(())
    }
}
