//! The statements of QCIR. Line ends count as any other white space.

use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_till, take_while, take_while1};
use nom::character::complete::{alpha1, char, multispace1};
use nom::combinator::{opt, recognize, verify};
use nom::multi::{many0_count, many1_count};
use nom::sequence::preceded;
use nom::{IResult, Parser};

use crate::format::{ReadError, Source, quoted};
use crate::logic::Quantifier;

type Parsed<'a, T> = IResult<&'a [u8], T, ()>;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Connective {
    And,
    Or,
    Xor,
    Ite,
    /// Its operands are the variables that it binds, and last its body.
    Quantified(Quantifier),
}

/// A statement up to its opening parenthesis.
#[derive(Clone, Copy, Debug)]
pub(super) enum Statement<'a> {
    Free,
    Block(Quantifier),
    /// Its operands are an existential variable, and then its dependencies.
    Depend,
    Output,
    Gate(&'a [u8], Connective),
}

/// A name, as a slice of the source, with its sign.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mention<'a> {
    pub(super) name: &'a [u8],
    pub(super) negated: bool,
}

/// White space and comments.
fn blank(text: &[u8]) -> &[u8] {
    match text.trim_ascii_start() {
        rest @ [b'#', ..] => {
            let comment = preceded(char('#'), take_till(|byte| byte == b'\n'));
            let skipped: Parsed<_> = many0_count(alt((multispace1, comment))).parse(rest);
            skipped.map_or(rest, |(rest, _)| rest)
        }
        rest => rest,
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte > b' ' && !matches!(byte, b'(' | b')' | b',' | b';' | b'=' | b'#' | b'[' | 0x7f)
}

/// Anything but punctuation and a leading minus. An index may hold commas, as in `at[1,2]`.
fn name(text: &[u8]) -> Parsed<'_, &[u8]> {
    if text.starts_with(b"-") {
        return Err(nom::Err::Error(()));
    }
    let inside = take_while(|byte| byte != b']' && (is_name_byte(byte) || b",[".contains(&byte)));
    let index = recognize((char('['), inside, char(']')));
    recognize(many1_count(alt((take_while1(is_name_byte), index)))).parse(text)
}

pub(crate) fn is_name(text: &str) -> bool {
    matches!(name(text.as_bytes()), Ok(([], _)))
}

/// Whether `text` starts with the header or a statement.
pub(crate) fn starts(text: &[u8]) -> bool {
    let space = || take_while(|byte: u8| byte.is_ascii_whitespace());
    let header = (tag("#"), space(), tag_no_case("QCIR-"));
    let keyword = alt(["free", "exists", "forall", "depend", "output"].map(tag_no_case));
    // `G = not (…)` is a formula with a label.
    let kind = verify(alpha1, |kind: &[u8]| !kind.eq_ignore_ascii_case(b"not"));
    let gate = recognize((name, space(), char('='), space(), kind));
    let statement = (alt((keyword, gate)), space(), char('('));
    let start: Parsed<()> = alt((header.map(drop), statement.map(drop))).parse(text);
    start.is_ok()
}

pub(super) struct Statements<'a> {
    source: &'a Source,
    rest: &'a [u8],
}

impl<'a> Statements<'a> {
    pub(super) fn of(source: &'a Source) -> Statements<'a> {
        // Where `%` starts a statement, it is part of a gate's name.
        let mut rest = blank(source.bytes());
        while rest.starts_with(b"%") && !starts(rest) {
            rest = blank(&rest[memchr::memchr(b'\n', rest).unwrap_or(rest.len())..]);
        }
        Statements { source, rest }
    }

    pub(super) fn offset(&self) -> usize {
        self.source.offset_of(self.rest)
    }

    /// The next statement, whose operands replace those in `operands`.
    pub(super) fn next(
        &mut self,
        operands: &mut Vec<Mention<'a>>,
    ) -> Result<Option<Statement<'a>>, ReadError> {
        if matches!(self.rest, [] | [0x1a]) {
            return Ok(None);
        }
        let first = self.name("a statement")?;
        let statement = if self.take(b'=') {
            Statement::Gate(first, self.connective()?)
        } else {
            self.keyword(first)?
        };
        self.expect(b'(', "`(`")?;
        operands.clear();
        self.list(operands)?;
        match statement {
            Statement::Free | Statement::Block(_) | Statement::Depend => self.unsigned(operands)?,
            Statement::Gate(_, Connective::Quantified(_)) => {
                self.unsigned(operands)?;
                self.expect(b';', "`,`, or `;` and the body of the quantifier")?;
                operands.push(self.mention()?);
            }
            Statement::Output | Statement::Gate(..) => {}
        }
        self.expect(b')', "`,` or `)`")?;
        Ok(Some(statement))
    }

    fn keyword(&self, word: &[u8]) -> Result<Statement<'a>, ReadError> {
        let known = [
            ("free", Statement::Free),
            ("exists", Statement::Block(Quantifier::Exists)),
            ("forall", Statement::Block(Quantifier::Forall)),
            ("depend", Statement::Depend),
            ("output", Statement::Output),
        ];
        match look_up(word, known) {
            Some(statement) => Ok(statement),
            None if self.rest.starts_with(b"(") => {
                Err(self.unknown(word, "statement", "free, exists, forall, depend or output"))
            }
            None => Err(self.source.expected(self.rest, &format!("`=` after {}", quoted(word)))),
        }
    }

    fn connective(&mut self) -> Result<Connective, ReadError> {
        const KINDS: &str = "and, or, xor, ite, exists or forall";
        let known = [
            ("and", Connective::And),
            ("or", Connective::Or),
            ("xor", Connective::Xor),
            ("ite", Connective::Ite),
            ("exists", Connective::Quantified(Quantifier::Exists)),
            ("forall", Connective::Quantified(Quantifier::Forall)),
        ];
        let word = self.name(KINDS)?;
        look_up(word, known).ok_or_else(|| self.unknown(word, "kind of gate", KINDS))
    }

    fn unknown(&self, word: &[u8], what: &str, known: &str) -> ReadError {
        let cause = format!("{} is no {what}: expected {known}", quoted(word));
        self.source.error(self.source.offset_of(word), cause)
    }

    fn list(&mut self, operands: &mut Vec<Mention<'a>>) -> Result<(), ReadError> {
        while !matches!(self.rest, [b')' | b';', ..]) {
            operands.push(self.mention()?);
            if !self.take(b',') {
                break;
            }
        }
        Ok(())
    }

    fn unsigned(&self, variables: &[Mention]) -> Result<(), ReadError> {
        variables.iter().find(|variable| variable.negated).map_or(Ok(()), |variable| {
            let offset = self.source.offset_of(variable.name);
            Err(self.source.error(offset, "a quantified variable has no sign"))
        })
    }

    fn mention(&mut self) -> Result<Mention<'a>, ReadError> {
        let negated = self.take(b'-');
        Ok(Mention { name: self.name("a name")?, negated })
    }

    fn name(&mut self, wanted: &str) -> Result<&'a [u8], ReadError> {
        let (rest, name) = name(self.rest).map_err(|_| self.source.expected(self.rest, wanted))?;
        self.rest = blank(rest);
        Ok(name)
    }

    fn take(&mut self, sign: u8) -> bool {
        let taken: Parsed<_> = opt(char(sign.into())).parse(self.rest);
        let Ok((rest, Some(_))) = taken else { return false };
        self.rest = blank(rest);
        true
    }

    fn expect(&mut self, sign: u8, wanted: &str) -> Result<(), ReadError> {
        if self.take(sign) { Ok(()) } else { Err(self.source.expected(self.rest, wanted)) }
    }
}

fn look_up<T>(word: &[u8], known: impl IntoIterator<Item = (&'static str, T)>) -> Option<T> {
    let mut known = known.into_iter();
    known.find(|(key, _)| word.eq_ignore_ascii_case(key.as_bytes())).map(|(_, meaning)| meaning)
}
