//! The words and symbols of the notation.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::char;
use nom::combinator::recognize;
use nom::multi::many0_count;
use nom::{IResult, Parser};
use unicode_normalization::char::is_combining_mark;

use super::SyntaxError;
use super::meaning::is_bar;
use crate::logic::Quantifier::{self, Exists, Forall};
use Connective::{And, Equal, If, Iff, Implies, Or, Unequal, Xor};

/// What counts as a name. The default is the textbook's notation.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub(super) struct Dialect {
    /// Limboole's names may hold dots and brackets, which the textbook needs for other things.
    pub(super) limboole_names: bool,
    /// `FORALL` and `And` are keywords, and so no names.
    pub(super) any_case: bool,
    /// `@` is Booleguru's "for all", and so no part of a name.
    pub(super) at_binds: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Connective {
    Iff,
    /// `=`, which means `↔` but is grouped in other ways.
    Equal,
    Unequal,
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
            Iff | Equal | Unequal => 0,
            Implies | If => 1,
            Xor => 2,
            Or => 3,
            And => 4,
        }
    }

    pub(super) fn is_comparison(self) -> bool {
        matches!(self, Equal | Unequal)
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
    /// Limboole's `#` and `?` and Booleguru's `@`, which take one name and need no dot.
    Limboole(Quantifier),
    /// `:=`, after a label.
    Define,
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

    /// Whether a formula can start with it, unless it is `xor`.
    pub(super) fn starts_operand(self) -> bool {
        match self {
            Token::Name(_) => self.as_connective().is_none(),
            Token::Constant(_) | Token::Not | Token::Slash | Token::Open(_) => true,
            Token::Quantifier(_) | Token::Limboole(_) => true,
            _ => false,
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
    (&["!="], Token::Connective(Unequal)),
    (&["¬", "!", "~", "-", "∼", "−", "￢"], Token::Not),
    (&["⊕", "⊻"], Token::Connective(Xor)),
    (&["/"], Token::Slash),
    (&["⊤"], Token::Constant(true)), (&["⊥"], Token::Constant(false)),
    (&["∀"], Token::Quantifier(Forall)), (&["∃"], Token::Quantifier(Exists)),
    (&["#", "@"], Token::Limboole(Forall)), (&["?"], Token::Limboole(Exists)),
    (&["≠", "=\u{338}"], Token::Connective(Unequal)), (&["==", "="], Token::Connective(Equal)),
    (&[":=", "::=", "≔", "≝", "≜"], Token::Define),
    (&[".", ":"], Token::Dot), (&[","], Token::Comma),
    (&["["], Token::Open(']')), (&["]"], Token::Close(']')),
    (&["{"], Token::Open('}')), (&["}"], Token::Close('}')),
];

/// A text and its next token.
#[derive(Clone)]
pub(super) struct Tokens<'t> {
    pub(super) text: &'t str,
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
        after_blanks(&self.text[self.end..])
    }

    pub(super) fn advance(&mut self) -> Result<(), SyntaxError> {
        let rest = self.rest();
        let Some(first) = rest.chars().next() else {
            (self.current, self.offset) = (Token::End, self.end);
            return Ok(());
        };
        self.offset = self.text.len() - rest.len();
        let token = if self.dialect.limboole_names {
            limboole_name(rest).or_else(|| {
                symbol(rest).filter(|(_, token)| !matches!(token, Token::Quantifier(_)))
            })
        } else {
            textbook_word(rest, self.dialect).or_else(|| symbol(rest))
        };
        let (rest, token) = token.ok_or_else(|| SyntaxError::new(self.offset, unknown(first)))?;
        (self.current, self.end) = (token, self.text.len() - rest.len());
        Ok(())
    }

    /// The token after the current one, unless that is an error.
    pub(super) fn peek(&self) -> Option<Token<'t>> {
        let mut ahead = self.clone();
        ahead.advance().ok().map(|()| ahead.current)
    }

    /// How the current token is written.
    pub(super) fn spelling(&self) -> &'t str {
        &self.text[self.offset..self.end]
    }

    /// Whether the formula ends here, perhaps with the punctuation of the sentence that it was in.
    pub(super) fn is_at_end(&self) -> bool {
        matches!(self.current, Token::End | Token::Dot | Token::Comma) && self.rest().is_empty()
    }

    pub(super) fn expected(&self, what: &str) -> SyntaxError {
        let (before, is_after_operand) = (&self.text[..self.offset], what.starts_with("a conn"));
        let found = match self.current {
            Token::End => "the end of the input".to_owned(),
            _ if before.lines().any(|line| line.trim_start().starts_with("# ")) => {
                format!("`{}`; `#` is Limboole's ∀, and a comment starts with `%`", self.spelling())
            }
            Token::Name("v" | "V") if is_after_operand => "a letter; write `|` for or".into(),
            Token::Open(')') if is_after_operand && before.ends_with(is_name_character) => {
                "`(`; names have arguments in TouIST and Bule source, but not here".into()
            }
            _ => format!("`{}`", self.spelling()),
        };
        SyntaxError::new(self.offset, format!("expected {what}, found {found}"))
    }
}

fn unknown(character: char) -> String {
    let hint = match character {
        '<' | '>' => "; write `->` for implies and `<->` for equivalent",
        '^' => ", which can mean and or exclusive or; write `&` or `xor`",
        '+' => ", which can mean or or exclusive or; write `|` or `xor`",
        '*' | '·' | '⋅' => "; write `&` for and",
        _ => "",
    };
    format!("unexpected character `{}`{hint}", character.escape_debug())
}

/// `text` without the white space and comments at its start.
pub(super) fn after_blanks(text: &str) -> &str {
    blanks(text).map_or("", |(rest, _)| rest)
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

fn textbook_word(text: &str, dialect: Dialect) -> Option<(&str, Token<'_>)> {
    let (rest, word) = name(text, dialect.at_binds).ok()?;
    let capitalised = dialect.any_case.then(|| keyword_in_any_case(word)).flatten();
    Some((rest, capitalised.unwrap_or_else(|| keyword_or_name(word))))
}

/// A hyphen belongs to a name only between its letters.
fn name(text: &str, at_binds: bool) -> IResult<&str, &str> {
    let letters = || take_while1(move |c| is_name_character(c) && !(at_binds && c == '@'));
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
        && matches!(textbook_word(word, Dialect::default()), Some(("", Token::Name(_))))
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
        // A PDF gives the bar of `q̄` as a word before the letter.
        _ if word.strip_prefix(is_bar) == Some("") => Token::Not,
        _ => Token::Name(word),
    }
}

/// `True` and `False` are left to the rule for constants, which lets a quantifier bind them.
pub(super) fn keyword_in_any_case(word: &str) -> Option<Token<'static>> {
    let keywords = ["not", "and", "or", "forall", "exists"];
    keywords.into_iter().find(|keyword| word.eq_ignore_ascii_case(keyword)).map(keyword_or_name)
}

fn symbol(text: &str) -> Option<(&str, Token<'static>)> {
    SYMBOLS.iter().find_map(|&(spellings, token)| {
        Some((spellings.iter().find_map(|spelling| text.strip_prefix(spelling))?, token))
    })
}
