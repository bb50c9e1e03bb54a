//! The words and symbols of the notation.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::char;
use nom::combinator::{recognize, value};
use nom::multi::many0_count;
use nom::{IResult, Parser};

use super::SyntaxError;
use crate::logic::Quantifier::{self, Exists, Forall};

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(super) enum Connective {
    Iff,
    Implies,
    Or,
    And,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Token<'t> {
    Name(&'t str),
    Constant(bool),
    Not,
    Connective(Connective),
    Quantifier(Quantifier),
    /// Limboole's `#` and `?`, which take one name and need no dot.
    Limboole(Quantifier),
    Dot,
    Comma,
    Open,
    Close,
    End,
}

/// A text and its next token.
pub(super) struct Tokens<'t> {
    text: &'t str,
    pub(super) current: Token<'t>,
    /// Where `current` starts; at the end of the text, where the last token ended.
    pub(super) offset: usize,
    end: usize,
}

impl<'t> Tokens<'t> {
    pub(super) fn new(text: &'t str) -> Result<Tokens<'t>, SyntaxError> {
        let mut tokens = Tokens { text, current: Token::End, offset: 0, end: 0 };
        tokens.advance()?;
        Ok(tokens)
    }

    pub(super) fn advance(&mut self) -> Result<(), SyntaxError> {
        let rest = blanks(&self.text[self.end..]).map_or("", |(rest, _)| rest);
        let Some(first) = rest.chars().next() else {
            (self.current, self.offset) = (Token::End, self.end);
            return Ok(());
        };
        self.offset = self.text.len() - rest.len();
        let (rest, token) = alt((name.map(keyword_or_name), connective, symbol))
            .parse(rest)
            .map_err(|_| SyntaxError::new(self.offset, unknown(first)))?;
        (self.current, self.end) = (token, self.text.len() - rest.len());
        Ok(())
    }

    pub(super) fn expected(&self, what: &str) -> SyntaxError {
        let found = match self.current {
            Token::End => "the end of the input".to_owned(),
            _ => format!("`{}`", &self.text[self.offset..self.end]),
        };
        SyntaxError::new(self.offset, format!("expected {what}, found {found}"))
    }
}

fn unknown(character: char) -> String {
    let hint = match character {
        '-' | '<' | '=' | '>' => "; write `!` for not, `->` for implies and `<->` for equivalent",
        '[' | ']' => "; an index such as `[3]` follows its name directly",
        ':' => "; a quantifier's names end with a dot",
        _ => "",
    };
    format!("unexpected character `{}`{hint}", character.escape_debug())
}

fn blanks(text: &str) -> IResult<&str, usize> {
    let comment = (alt((tag("%"), tag("//"))), take_till(|c| c == '\n' || c == '\r'));
    many0_count(alt((take_while1(char::is_whitespace), recognize(comment)))).parse(text)
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '\''
}

fn name(text: &str) -> IResult<&str, &str> {
    let index = (char('['), take_while1(is_name_character), char(']'));
    recognize((take_while1(is_name_character), many0_count(index))).parse(text)
}

/// Whether `word` would be read as one name.
pub(super) fn is_name(word: &str) -> bool {
    matches!(name.map(keyword_or_name).parse(word), Ok(("", Token::Name(_))))
}

fn keyword_or_name(word: &str) -> Token<'_> {
    match word {
        "true" => Token::Constant(true),
        "false" => Token::Constant(false),
        "not" => Token::Not,
        "and" => Token::Connective(Connective::And),
        "or" => Token::Connective(Connective::Or),
        "forall" => Token::Quantifier(Forall),
        "exists" => Token::Quantifier(Exists),
        _ => Token::Name(word),
    }
}

fn connective(text: &str) -> IResult<&str, Token<'_>> {
    alt((
        value(Connective::And, alt((tag("∧"), tag("&&"), tag("&"), tag("/\\")))),
        value(Connective::Or, alt((tag("∨"), tag("||"), tag("|"), tag("\\/")))),
        value(Connective::Implies, alt((tag("→"), tag("->"), tag("=>")))),
        value(Connective::Iff, alt((tag("↔"), tag("<->"), tag("<=>")))),
    ))
    .map(Token::Connective)
    .parse(text)
}

fn symbol(text: &str) -> IResult<&str, Token<'_>> {
    alt((
        value(Token::Open, char('(')),
        value(Token::Close, char(')')),
        value(Token::Not, alt((char('¬'), char('!'), char('~')))),
        value(Token::Constant(true), char('⊤')),
        value(Token::Constant(false), char('⊥')),
        value(Token::Quantifier(Forall), char('∀')),
        value(Token::Quantifier(Exists), char('∃')),
        value(Token::Limboole(Forall), char('#')),
        value(Token::Limboole(Exists), char('?')),
        value(Token::Dot, char('.')),
        value(Token::Comma, char(',')),
    ))
    .parse(text)
}
