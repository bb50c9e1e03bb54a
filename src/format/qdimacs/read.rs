//! The QDIMACS reader.
//!
//! Layout is free: clauses may share and span lines, and comments may stand anywhere. Literals are
//! collected under the file's own numbers and made dense at the end, so nothing is ever allocated
//! for a count that the header merely claims.

use std::sync::Arc;

use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_till};
use nom::character::complete::{alpha1, digit1, i64, multispace1, one_of, space0, space1, u64};
use nom::combinator::{eof, opt, peek};
use nom::multi::{many0_count, many1_count};
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};

use super::layout::{self, OpenLines};
use super::numbering::Numbering;
use super::prefix::{Declared, Lines, Mention};
use crate::format::source::after_comment_lines;
use crate::format::{Diagnostic, ReadError, Source};
use crate::instance::{Body, Format, Header, Instance};
use crate::limits::Budget;
use crate::logic::{Clauses, Cnf, Lit, Names, Prefix, Quantifier, Var};
use crate::problem::Problem;

const MAX_NUMBER: u32 = i32::MAX as u32;

type Parsed<'a, T> = IResult<&'a [u8], T, ()>;

/// White space and comments.
fn blank(text: &[u8]) -> &[u8] {
    let comment = preceded(tag("c"), take_till(|byte| byte == b'\n'));
    let skipped: Parsed<_> = many0_count(alt((multispace1, comment))).parse(text);
    skipped.map_or(text, |(rest, _)| rest)
}

/// Before the header, the comments of other formats count too.
fn start(text: &[u8]) -> &[u8] {
    after_comment_lines(text, b"c#%")
}

fn end_of_word(text: &[u8]) -> Parsed<'_, &[u8]> {
    peek(alt((multispace1, eof))).parse(text)
}

fn header_line(text: &[u8]) -> Parsed<'_, Header> {
    let count = || preceded(space1, u64);
    let counts = preceded((tag_no_case("p"), space1, tag_no_case("cnf")), (count(), count()));
    terminated(counts, end_of_word).map(|(vars, clauses)| Header { vars, clauses }).parse(text)
}

/// The counts that `text` declares.
pub(crate) fn header(text: &[u8]) -> Option<Header> {
    header_line(start(text)).ok().map(|(_, header)| header)
}

/// Whether `text` starts with a problem line, a quantifier line or a clause.
pub(crate) fn starts(text: &[u8]) -> bool {
    let cnf = (tag_no_case("p"), space1, tag_no_case("cnf")).map(drop);
    let other_problem = (tag("p"), space1, alpha1, space1, digit1, space1, digit1).map(drop);
    let numbers = (opt(one_of("aed")), space0, i64, many1_count((space1, i64))).map(drop);
    let line: Parsed<()> = alt((cnf, other_problem, numbers)).parse(text);
    line.is_ok()
}

pub(crate) fn read(
    source: &Source,
    ignore_header: bool,
    warnings: &mut Vec<Diagnostic>,
    budget: &Budget,
) -> Result<Problem, ReadError> {
    let mut reader = Reader {
        source,
        budget,
        ignore_header,
        warnings,
        lines: Lines::default(),
        lits: Vec::new(),
        ends: Vec::new(),
        largest: 0,
        wrapped_block: None,
    };
    let start = start(source.bytes());
    let (rest, declared) = reader.header(start)?;
    let matrix = reader.prefix(rest)?;
    let end = reader.clauses(matrix)?;
    let matrix = &matrix[..matrix.len() - end.len()];
    reader.check_line_ends(matrix, declared)?;
    reader.close_last_clause(end, declared)?;
    let found = Header { vars: reader.largest.into(), clauses: reader.ends.len() as u64 };
    reader.check_last_block(declared, found)?;
    if let Some(declared) = declared.filter(|_| !ignore_header) {
        reader.compare(declared, found, source.offset_of(start))?;
    }
    if let Some(declared) = declared.filter(|declared| declared.clauses < found.clauses) {
        reader.warn_of_empty_clause(matrix, declared);
    }
    reader.finish(declared.unwrap_or(found))
}

struct Reader<'a> {
    source: &'a Source,
    budget: &'a Budget,
    ignore_header: bool,
    warnings: &'a mut Vec<Diagnostic>,
    lines: Lines,
    /// Over the file's numbers, until [`Reader::finish`].
    lits: Vec<Lit>,
    ends: Vec<u32>,
    largest: u32,
    /// The offset of the last quantifier line, if its block goes on in a later line.
    wrapped_block: Option<usize>,
}

impl<'a> Reader<'a> {
    fn error(&self, at: &[u8], cause: &str) -> ReadError {
        self.source.error(self.source.offset_of(at), cause)
    }

    fn header(&self, text: &'a [u8]) -> Result<(&'a [u8], Option<Header>), ReadError> {
        match header_line(text) {
            Ok((rest, header)) => Ok((rest, Some(header))),
            Err(_) if self.ignore_header && text.starts_with(b"p cnf") => {
                Ok((&text[memchr::memchr(b'\n', text).unwrap_or(text.len())..], None))
            }
            Err(_) if matches!(text, [b'p' | b'P', ..]) => {
                Err(self.error(text, "the header must be `p cnf <variables> <clauses>`"))
            }
            Err(_) if self.ignore_header => Ok((text, None)),
            Err(_) => Err(self.missing_header(text)),
        }
    }

    /// Without a header nothing shows that a 0 is missing, so `--ignore-header` is the advice only if
    /// the rest is in order.
    fn missing_header(&self, at: &[u8]) -> ReadError {
        let mut warnings = Vec::new();
        let fault = match read(self.source, true, &mut warnings, self.budget) {
            Ok(_) => warnings.into_iter().next(),
            Err(ReadError::Invalid(fault)) => Some(fault),
            Err(stopped) => return stopped,
        };
        let more = match fault.as_ref().and_then(|fault| Some((fault.line()?, fault.cause()))) {
            Some((line, cause)) => format!(", and on line {line}: {cause}"),
            None => "; --ignore-header reads the file without it".into(),
        };
        self.error(at, &format!("the header `p cnf <variables> <clauses>` is missing{more}"))
    }

    fn prefix(&mut self, mut rest: &'a [u8]) -> Result<&'a [u8], ReadError> {
        let mut level = 0;
        loop {
            rest = blank(rest);
            let quantifier = match rest.first() {
                Some(b'e') => Some(Quantifier::Exists),
                Some(b'a') => Some(Quantifier::Forall),
                Some(b'd') => None,
                _ => return Ok(rest),
            };
            let (line, mut mentions) = (rest, Vec::new());
            rest = &rest[1..];
            loop {
                self.budget.spend(1)?;
                let word = blank(rest);
                let number;
                (rest, number) = match self.number(word, "a variable, or 0 to end the block") {
                    Ok((rest, number)) if number >= 0 => (rest, number as u32),
                    _ if line[..line.len() - word.len()].contains(&b'\n') => {
                        return Err(self.error(line, "this quantifier line does not end with 0"));
                    }
                    Ok(_) => return Err(self.error(word, "a quantified variable has no sign")),
                    Err(error) => return Err(error),
                };
                if number == 0 {
                    let is_wrapped =
                        memchr::memchr(b'\n', &line[..line.len() - word.len()]).is_some();
                    self.wrapped_block = is_wrapped.then(|| self.source.offset_of(line));
                    break;
                }
                self.largest = self.largest.max(number);
                mentions.push(Mention { number, offset: self.source.offset_of(word) as u32 });
            }
            match (quantifier, mentions.is_empty()) {
                (Some(_), true) => {}
                (Some(quantifier), false) => {
                    level = Prefix::level_for(quantifier, level);
                    self.lines.bindings.extend(mentions.into_iter().map(|it| (it, level)));
                }
                (None, true) => return Err(self.error(line, "this `d` line has no variable")),
                (None, false) => self.lines.dependent.push(mentions),
            }
        }
    }

    /// Reads to the end of the matrix, and returns what follows it.
    fn clauses(&mut self, mut rest: &'a [u8]) -> Result<&'a [u8], ReadError> {
        loop {
            self.budget.spend(1 << 12)?;
            let run = self.plain_literals(&rest[..rest.len().min(1 << 16)]);
            rest = blank(&rest[run..]);
            let cause = match rest {
                // SATLIB files end in `%` and `0`, and DOS files in Ctrl-Z.
                [] | [0x1a] => return Ok(rest),
                [b'%', after @ ..] if matches!(blank(after).trim_ascii(), b"" | b"0") => {
                    return Ok(rest);
                }
                [b'a' | b'e' | b'd', b' ' | b'\t', ..] => {
                    "a quantifier line after the first clause"
                }
                [b'r', b' ' | b'\t', ..] => {
                    "`r` lines give probabilities: this is stochastic SAT, \
                     which qsplit does not decide"
                }
                [b'p', b' ' | b'\t', ..] => "the header must come first, and only once",
                _ => {
                    let number;
                    (rest, number) = self.number(rest, "a literal, or 0 to end the clause")?;
                    self.push(number.unsigned_abs(), number > 0);
                    continue;
                }
            };
            return Err(self.error(rest, cause));
        }
    }

    /// The fast path: takes short numbers that end in a space or a line end, and stops before
    /// anything else. Returns the bytes taken.
    fn plain_literals(&mut self, text: &[u8]) -> usize {
        let mut taken = 0;
        while let Some(window) = text[taken..].first_chunk::<10>() {
            let negative = window[0] == b'-';
            let digits = &window[usize::from(negative)..];
            let (number, length) = leading_number(*digits.first_chunk().expect("nine are left"));
            if !matches!(digits[length], b' ' | b'\n' | b'\t') || negative && number == 0 {
                break;
            }
            if length > 0 {
                self.push(number, !negative);
            }
            taken += usize::from(negative) + length + 1;
        }
        taken
    }

    #[inline]
    fn push(&mut self, number: u32, positive: bool) {
        if number == 0 {
            self.ends.push(self.lits.len() as u32);
        } else {
            self.largest = self.largest.max(number);
            self.lits.push(Var::new(number as usize).lit(positive));
        }
    }

    fn number(&self, text: &'a [u8], wanted: &str) -> Result<(&'a [u8], i32), ReadError> {
        let shape: Parsed<_> = (opt(one_of("+-")), digit1, end_of_word).parse(text);
        match (shape, i64::<_, ()>(text)) {
            (Err(_), _) => Err(self.source.expected(text, wanted)),
            (_, Ok((_, 0))) if text[0] == b'-' => Err(self.source.expected(text, wanted)),
            (_, Ok((rest, number))) if number.unsigned_abs() <= MAX_NUMBER.into() => {
                Ok((rest, number as i32))
            }
            _ => Err(self.error(text, &format!("variables go up to {MAX_NUMBER}, the limit"))),
        }
    }

    fn is_last_clause_open(&self) -> bool {
        self.ends.last().map_or(0, |&end| end as usize) < self.lits.len()
    }

    /// A clause may go on in the next line, but so does one that lacks its 0: it then swallows the
    /// next clause. Only a header whose count is met rules that out.
    fn check_line_ends(
        &mut self,
        matrix: &[u8],
        declared: Option<Header>,
    ) -> Result<(), ReadError> {
        let found = self.ends.len() as u64 + u64::from(self.is_last_clause_open());
        let declared = declared.map(|header| header.clauses);
        if declared.is_some_and(|declared| declared <= found) {
            return Ok(());
        }
        let Some(OpenLines { first, count }) = layout::open_lines(matrix) else { return Ok(()) };
        let (offset, cause) = (self.source.offset_of(first), "this line does not end with 0");
        let lacks_zeros = self.ends.is_empty() || declared == Some(found + count);
        match declared {
            _ if lacks_zeros => Err(self.error(first, &format!("{cause}, as every clause must"))),
            Some(declared) if !self.ignore_header => Err(self.error(
                first,
                &format!(
                    "{cause}, and the header declares {declared} clauses, but the file has {found}"
                ),
            )),
            _ => {
                let cause = format!("{cause}, so the next is read as more of its clause");
                self.warnings.push(self.source.diagnostic(offset, cause));
                Ok(())
            }
        }
    }

    /// A 0 too many is an empty clause, and decides the formula.
    fn warn_of_empty_clause(&mut self, matrix: &[u8], declared: Header) {
        let starts = [0].iter().chain(&self.ends);
        let Some(index) = starts.zip(&self.ends).position(|(start, end)| start == end) else {
            return;
        };
        let cause = format!(
            "this 0 is an empty clause, which makes the formula false; \
             the header declares only {} clauses",
            declared.clauses
        );
        let zero = layout::zeros(matrix).nth(index).unwrap_or(matrix);
        self.warnings.push(self.source.diagnostic(self.source.offset_of(zero), cause));
    }

    /// A last clause without its 0 counts if its line is whole; a cut rarely falls there.
    fn close_last_clause(&mut self, end: &[u8], declared: Option<Header>) -> Result<(), ReadError> {
        if !self.is_last_clause_open() {
            return Ok(());
        }
        let offset = self.source.offset_of(end);
        let cause = "the last clause does not end with 0";
        let declared = declared.map_or(0, |header| header.clauses);
        // All clauses may stand on one line, and `--ignore-header` would join them.
        if !self.ignore_header && self.ends.is_empty() && declared > 1 {
            let counts = format!("it is the only one, where the header declares {declared}");
            return Err(self.source.error(offset, format!("{cause}, and {counts}")));
        }
        if !self.ignore_header && !self.source.bytes()[..offset].ends_with(b"\n") {
            let advice = "the file may be cut off; --ignore-header reads it as it is";
            return Err(self.source.error(offset, format!("{cause}: {advice}")));
        }
        self.warnings.push(self.source.diagnostic(offset, cause));
        self.push(0, true);
        Ok(())
    }

    /// A block may go on in the next line, but so does one that lacks its 0: it then takes the first
    /// clause for variables. Only the header can tell which it is.
    fn check_last_block(
        &mut self,
        declared: Option<Header>,
        found: Header,
    ) -> Result<(), ReadError> {
        let Some(offset) = self.wrapped_block else { return Ok(()) };
        let missing =
            declared.map(|declared| i128::from(declared.clauses) - i128::from(found.clauses));
        let mut seen = rustc_hash::FxHashSet::default();
        let repeats = !self.lines.bindings.iter().all(|(bound, _)| seen.insert(bound.number));
        let cause = "this quantifier line does not end with 0";
        match missing {
            Some(0) => {}
            Some(2..) if !self.ignore_header => {
                return Err(self.source.error(offset, format!("{cause}, and clauses are missing")));
            }
            _ if missing == Some(1) || repeats => return Err(self.source.error(offset, cause)),
            _ => self.warnings.push(self.source.diagnostic(
                offset,
                format!("{cause}, so the next is read as more of its variables"),
            )),
        }
        Ok(())
    }

    fn compare(&mut self, declared: Header, found: Header, at: usize) -> Result<(), ReadError> {
        let clauses = format!(
            "the header declares {} clauses, but the file has {}",
            declared.clauses, found.clauses
        );
        if found.clauses < declared.clauses {
            let advice = "it may be cut off; --ignore-header reads it as it is";
            return Err(self.source.error(at, format!("{clauses}: {advice}")));
        }
        if found.clauses > declared.clauses {
            self.warnings.push(self.source.diagnostic(at, format!("{clauses}; all are read")));
        }
        if found.vars > declared.vars {
            let cause = format!(
                "the header declares {} variables, but the file uses variable {}",
                declared.vars, found.vars
            );
            self.warnings.push(self.source.diagnostic(at, cause));
        }
        Ok(())
    }

    fn finish(self, header: Header) -> Result<Problem, ReadError> {
        let Reader { source, budget, lines, mut lits, ends, largest, .. } = self;
        let occurrences = lines.numbers().chain(lits.iter().map(|lit| lit.var().index() as u32));
        let (numbering, numbers) = Numbering::of(occurrences, largest, budget)?;
        for chunk in lits.chunks_mut(1 << 12) {
            budget.spend(chunk.len())?;
            for lit in chunk {
                *lit = numbering.var(lit.var().index() as u32).lit(lit.is_positive());
            }
        }

        let Declared { prefix, stated, free } =
            lines.declared(&numbering, numbers.len(), source)?;
        let body = Arc::new(Body::Cnf(Cnf { prefix, clauses: Clauses::from_parts(lits, ends) }));
        let (names, format) = (Names::Numbers(numbers), Format::Qdimacs);
        Ok(Problem::new(Instance { body, names, free, format, header }, &stated))
    }
}

/// The value and the number of the digits that `bytes` start with, found without a branch on each:
/// all eight are tested and combined in one machine word.
#[inline]
fn leading_number(bytes: [u8; 8]) -> (u32, usize) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let values = u64::from_le_bytes(bytes) ^ (EACH * b'0' as u64);
    let above_nine = (values.wrapping_add(EACH * 0x76) | values) & (EACH * 0x80);
    let length = above_nine.trailing_zeros() / 8;
    let digits = values.unbounded_shl(64 - 8 * length);
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let quads = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    ((quads.wrapping_mul(10_000 << 32 | 1) >> 32) as u32, length as usize)
}
