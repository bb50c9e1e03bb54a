//! The words and symbols of the notation.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::char;
use nom::combinator::recognize;
use nom::multi::many0_count;
use nom::{IResult, Parser};
use unicode_normalization::char::is_combining_mark;

use super::SyntaxError;
use crate::logic::Quantifier::{self, Exists, Forall};
use Connective::{And, If, Iff, Implies, Or, Xor};

/// Limboole's names may hold dots and brackets, which the textbook needs for other things.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Dialect {
    Textbook,
    Limboole,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Connective {
    Iff,
    Implies,
    /// `←`
    If,
    Xor,
    Or,
    And,
}

impl Connective {
    pub(super) fn tightness(self) -> u8 {
        match self {
            Iff => 0,
            Implies | If => 1,
            Xor => 2,
            Or => 3,
            And => 4,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Token<'t> {
    Name(&'t str),
    Constant(bool),
    Not,
    Connective(Connective),
    /// `/`: "or" after an operand, as in Limboole, and "not" before one.
    Slash,
    Quantifier(Quantifier),
    /// Limboole's `#` and `?`, which take one name and need no dot.
    Limboole(Quantifier),
    Dot,
    Comma,
    /// With the bracket that closes it.
    Open(char),
    Close(char),
    End,
}

impl Token<'_> {
    /// What it means after an operand. `xor` is a name elsewhere.
    pub(super) fn as_connective(self) -> Option<Connective> {
        match self {
            Token::Connective(connective) => Some(connective),
            Token::Slash => Some(Or),
            Token::Name(word) if word.eq_ignore_ascii_case("xor") => Some(Xor),
            _ => None,
        }
    }
}

/// A spelling comes before those that it starts with.
#[rustfmt::skip]
const SYMBOLS: &[(&[&str], Token<'static>)] = &[
    (&["("], Token::Open(')')), (&[")"], Token::Close(')')),
    (&["∧", "&&", "&", "/\\", "⋀"], Token::Connective(And)),
    (&["∨", "||", "|", "\\/", "⋁"], Token::Connective(Or)),
    (&["↔", "<->", "<=>", "⇔", "≡", "⟷", "⟺", "<-->", "<==>"], Token::Connective(Iff)),
    (&["→", "->", "=>", "⇒", "⊃", "⟶", "⟹", "-->", "==>"], Token::Connective(Implies)),
    (&["←", "<-", "⇐", "⟵", "⟸"], Token::Connective(If)),
    (&["¬", "!", "~", "-", "∼", "−", "￢"], Token::Not),
    (&["⊕", "⊻"], Token::Connective(Xor)),
    (&["/"], Token::Slash),
    (&["⊤"], Token::Constant(true)), (&["⊥"], Token::Constant(false)),
    (&["∀"], Token::Quantifier(Forall)), (&["∃"], Token::Quantifier(Exists)),
    (&["#"], Token::Limboole(Forall)), (&["?"], Token::Limboole(Exists)),
    (&[".", ":"], Token::Dot), (&[","], Token::Comma),
    (&["["], Token::Open(']')), (&["]"], Token::Close(']')),
    (&["{"], Token::Open('}')), (&["}"], Token::Close('}')),
];

/// A text and its next token.
pub(super) struct Tokens<'t> {
    text: &'t str,
    dialect: Dialect,
    pub(super) current: Token<'t>,
    /// Where `current` starts; at the end of the text, where the last token ended.
    pub(super) offset: usize,
    end: usize,
}

impl<'t> Tokens<'t> {
    pub(super) fn new(text: &'t str, dialect: Dialect) -> Result<Tokens<'t>, SyntaxError> {
        let mut tokens = Tokens { text, dialect, current: Token::End, offset: 0, end: 0 };
        tokens.advance()?;
        Ok(tokens)
    }

    fn rest(&self) -> &'t str {
        blanks(&self.text[self.end..]).map_or("", |(rest, _)| rest)
    }

    pub(super) fn advance(&mut self) -> Result<(), SyntaxError> {
        let rest = self.rest();
        let Some(first) = rest.chars().next() else {
            (self.current, self.offset) = (Token::End, self.end);
            return Ok(());
        };
        self.offset = self.text.len() - rest.len();
        let token = match self.dialect {
            Dialect::Textbook => name(rest)
                .ok()
                .map(|(rest, word)| (rest, keyword_or_name(word)))
                .or_else(|| symbol(rest)),
            Dialect::Limboole => limboole_name(rest).or_else(|| {
                symbol(rest).filter(|(_, token)| !matches!(token, Token::Quantifier(_)))
            }),
        };
        let (rest, token) = token.ok_or_else(|| SyntaxError::new(self.offset, unknown(first)))?;
        (self.current, self.end) = (token, self.text.len() - rest.len());
        Ok(())
    }

    /// Whether the formula ends here, perhaps with the punctuation of the sentence that it was in.
    pub(super) fn is_at_end(&self) -> bool {
        matches!(self.current, Token::End | Token::Dot | Token::Comma) && self.rest().is_empty()
    }

    pub(super) fn expected(&self, what: &str) -> SyntaxError {
        let found = match self.current {
            Token::End => "the end of the input".to_owned(),
            Token::Name("v" | "V") if what.starts_with("a connective") => {
                "a letter; write `|` for or".into()
            }
            _ => format!("`{}`", &self.text[self.offset..self.end]),
        };
        SyntaxError::new(self.offset, format!("expected {what}, found {found}"))
    }
}

fn unknown(character: char) -> String {
    let hint = match character {
        '<' | '=' | '>' => "; write `->` for implies and `<->` for equivalent",
        '^' => ", which can mean and or exclusive or; write `&` or `xor`",
        '+' => ", which can mean or or exclusive or; write `|` or `xor`",
        '*' | '·' | '⋅' => "; write `&` for and",
        _ => "",
    };
    format!("unexpected character `{}`{hint}", character.escape_debug())
}

fn blanks(text: &str) -> IResult<&str, usize> {
    let comment = (alt((tag("%"), tag("//"))), take_till(|c| c == '\n' || c == '\r'));
    let is_blank = |c: char| c.is_whitespace() || c == '\u{200b}';
    many0_count(alt((take_while1(is_blank), recognize(comment)))).parse(text)
}

pub(super) fn is_name_character(character: char) -> bool {
    character.is_alphanumeric()
        || matches!(character, '_' | '\'' | '$' | '@')
        || !character.is_ascii() && (is_combining_mark(character) || "¯‾′".contains(character))
}

/// A hyphen belongs to a name only between its letters.
fn name(text: &str) -> IResult<&str, &str> {
    let letters = || take_while1(is_name_character);
    let (hyphened, index) =
        ((take_while1(|c| c == '-'), letters()), (char('['), letters(), char(']')));
    recognize((letters(), many0_count(hyphened), many0_count(index))).parse(text)
}

fn limboole_name(text: &str) -> Option<(&str, Token<'_>)> {
    let parsed: IResult<_, _> =
        take_while(|c| is_name_character(c) || "-.[]".contains(c)).parse(text);
    let word = parsed.ok()?.1.trim_end_matches('-');
    (!word.is_empty() && !word.starts_with('-')).then(|| (&text[word.len()..], Token::Name(word)))
}

/// Whether `word` is one name in every version of the notation.
pub(super) fn is_name(word: &str) -> bool {
    let is_plain = |c: char| c.is_alphanumeric() || "_'[]".contains(c);
    word.chars().all(is_plain)
        && matches!(name.map(keyword_or_name).parse(word), Ok(("", Token::Name(_))))
}

fn keyword_or_name(word: &str) -> Token<'_> {
    match word {
        "true" => Token::Constant(true),
        "false" => Token::Constant(false),
        "not" => Token::Not,
        "and" => Token::Connective(And),
        "or" => Token::Connective(Or),
        "forall" => Token::Quantifier(Forall),
        "exists" => Token::Quantifier(Exists),
        _ => Token::Name(word),
    }
}

fn symbol(text: &str) -> Option<(&str, Token<'static>)> {
    SYMBOLS.iter().find_map(|&(spellings, token)| {
        Some((spellings.iter().find_map(|spelling| text.strip_prefix(spelling))?, token))
    })
}
