//! [`Lemmas`] in the comment section of an AIGER file.
//!
//! ```text
//! qsplit lemmas 1
//! input 0          each of these lines makes the next node: 2, 4, 6 and so on
//! name 3           a literal is written as in AIGER
//! and 2 5
//! mux 2 4 6        short for `and 2 4`, `and 3 6` and the and-gate of their negations
//! outputs 4
//! matrix
//! twin 12 9        a gate of these outputs, if they were written as AIGER, equals that literal of the file
//! near 14 / 6      a rule, and its parts
//! entry 5 a0 3 2   an entry of a table: two sets of gates, and sets of moves with the entries they lead to
//! end
//! ```
//!
//! Comments are free text, so whatever does not read as lemmas is no error, but just no lemma.

use std::io::{self, Write};

use crate::limits::{Budget, Stop};
use crate::logic::lemmas::Node;
use crate::logic::table::{Entry, Table};
use crate::logic::{Edge, Lemmas, Rule};

const HEADING: &str = "qsplit lemmas 1";

const RULES: [(Rule, &str); 13] = [
    (Rule::Near, "near"),
    (Rule::Same, "same"),
    (Rule::Hard, "hard"),
    (Rule::Assume, "assume"),
    (Rule::Conclude, "conclude"),
    (Rule::Open, "open"),
    (Rule::Copy, "copy"),
    (Rule::Let, "let"),
    (Rule::Order, "order"),
    (Rule::Diagram, "diagram"),
    (Rule::Turn, "turn"),
    (Rule::Game, "game"),
    (Rule::Table, "table"),
];

/// AIGER has false where a circuit has true, and else the same numbers.
fn swap_constants(number: usize) -> usize {
    number ^ usize::from(number < 2)
}

pub(crate) fn write(lemmas: &Lemmas, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{HEADING}")?;
    let (mut line, mut index) = (Vec::new(), 1);
    let mut write = |word: &str, parts: &mut dyn Iterator<Item = &[Edge]>| {
        line.clear();
        line.extend(word.bytes());
        for (place, part) in parts.enumerate() {
            line.extend(if place > 0 { &b" /"[..] } else { b"" });
            part.iter().for_each(|edge| push_number(&mut line, swap_constants(edge.index())));
        }
        line.push(b'\n');
        out.write_all(&line)
    };
    let mut outputs = Some(&lemmas.outputs[..]).into_iter();
    while index < lemmas.len() {
        match (lemmas.node(index), as_mux(lemmas, index)) {
            (_, Some(operands)) => {
                write("mux", &mut [&operands[..]].into_iter())?;
                index += 2;
            }
            ((Node::Input(position), _), _) => {
                write(&format!("input {position}"), &mut [].into_iter())?
            }
            ((Node::Matrix, _), _) => {
                write("outputs", &mut outputs)?;
                write("matrix", &mut [].into_iter())?;
            }
            ((Node::Name, operands), _) => write("name", &mut [operands].into_iter())?,
            ((Node::And, operands), _) => write("and", &mut [operands].into_iter())?,
        }
        index += 1;
    }
    if outputs.len() > 0 {
        write("outputs", &mut outputs)?;
    }
    for twins in &lemmas.twins {
        write("twin", &mut [&twins[..]].into_iter())?;
    }
    for lemma in lemmas.claims.iter() {
        let (_, word) = RULES.iter().find(|it| it.0 == lemma.rule).expect("each rule has a word");
        write(word, &mut lemma.parts())?;
    }
    for Entry { reason, lines } in lemmas.claims.table.iter() {
        line.clear();
        line.extend(b"entry");
        reason.iter().for_each(|set| push_set(&mut line, set));
        for &(moves, next) in lines {
            push_set(&mut line, &[moves]);
            push_number(&mut line, next as usize);
        }
        line.push(b'\n');
        out.write_all(&line)?;
    }
    writeln!(out, "end")
}

/// One hexadecimal number, whose lowest bit is the first place.
fn push_set(line: &mut Vec<u8>, words: &[u64]) {
    line.push(b' ');
    let digits =
        words.iter().rev().flat_map(|word| (0..16).rev().map(move |at| word >> (4 * at) & 15));
    let start = line.len();
    line.extend(
        digits.skip_while(|&digit| digit == 0).map(|digit| b"0123456789abcdef"[digit as usize]),
    );
    line.extend((line.len() == start).then_some(b'0'));
}

/// Formatting by hand halves the time of writing a large certificate.
fn push_number(line: &mut Vec<u8>, mut number: usize) {
    line.push(b' ');
    let start = line.len();
    while line.len() == start || number > 0 {
        line.push(b'0' + (number % 10) as u8);
        number /= 10;
    }
    line[start..].reverse();
}

/// The operands of the line `mux` that makes three nodes from `first` on.
fn as_mux(lemmas: &Lemmas, first: usize) -> Option<[Edge; 3]> {
    let pair = |index: usize| match (index < lemmas.len()).then(|| lemmas.node(index))? {
        (Node::And, &[a, b])
            if a.node().max(b.node()) < first + 2 * usize::from(index == first + 2) =>
        {
            Some([a, b])
        }
        _ => None,
    };
    let ([a, b], [c, d]) = (pair(first)?, pair(first + 1)?);
    let pairings = [[a, b, c, d], [a, b, d, c], [b, a, c, d], [b, a, d, c]];
    let [condition, then, _, otherwise] = pairings.into_iter().find(|it| it[0] == !it[2])?;
    (pair(first + 2)? == [!Edge::to(first), !Edge::to(first + 1)])
        .then_some([condition, then, otherwise])
}

/// The first lemmas among `comments`, if they are whole.
pub(crate) fn read(comments: &[u8], budget: &Budget) -> Result<Option<Lemmas>, Stop> {
    let lines = comments.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end);
    let mut reader = Reader::default();
    for line in lines.skip_while(|&line| line != HEADING.as_bytes()).skip(1) {
        budget.spend(4 + line.len() / 2)?;
        if line == b"end" {
            return Ok(reader.has_outputs.then_some(reader.lemmas));
        } else if reader.line(line).is_none() {
            break;
        }
    }
    Ok(None)
}

#[derive(Default)]
struct Reader {
    lemmas: Lemmas,
    has_outputs: bool,
    has_matrix: bool,
    /// Scratch space for the parts of a line.
    parts: Vec<Vec<Edge>>,
}

impl Reader {
    fn line(&mut self, line: &[u8]) -> Option<()> {
        let Reader { lemmas, has_outputs, has_matrix, parts } = self;
        let (word, rest) =
            line.split_at(line.iter().position(|&it| it == b' ').unwrap_or(line.len()));
        if word == b"input" {
            lemmas.push(Node::Input(number(rest.get(1..)?)?), []);
            return Some(());
        }
        if word == b"entry" {
            return entry(rest.get(1..)?, &mut lemmas.claims.table);
        }
        if word == b"twin" {
            let literals = rest.get(1..)?.split(|&byte| byte == b' ').map(edge);
            lemmas.twins.push(literals.collect::<Option<Vec<_>>>()?.try_into().ok()?);
            return Some(());
        }
        let mut count = 0;
        for text in rest.split(|&byte| byte == b'/') {
            parts.resize_with(parts.len().max(count + 1), Vec::new);
            parts[count].clear();
            for digits in text.split(|&byte| byte == b' ').filter(|digits| !digits.is_empty()) {
                let edge = edge(digits)?;
                (edge.node() < lemmas.len()).then(|| parts[count].push(edge))?;
            }
            count += 1;
        }
        match (word, &parts[0][..], count) {
            (b"and", operands, 1) => _ = lemmas.push(Node::And, operands.iter().copied()),
            (b"name", &[definition], 1) => _ = lemmas.push(Node::Name, [definition]),
            (b"mux", &[condition, then, otherwise], 1) => {
                let cases = [[condition, then], [!condition, otherwise]];
                let cases = cases.map(|case| !lemmas.push(Node::And, case));
                lemmas.push(Node::And, cases);
            }
            (b"outputs", outputs, 1) if !*has_outputs => {
                (lemmas.outputs, *has_outputs) = (outputs.to_vec(), true);
            }
            (b"matrix", [], 1) if *has_outputs && !*has_matrix => {
                *has_matrix = true;
                lemmas.push(Node::Matrix, []);
            }
            _ => lemmas
                .claims
                .push(RULES.iter().find(|it| it.1.as_bytes() == word)?.0, &parts[..count]),
        }
        Some(())
    }
}

fn entry(text: &[u8], table: &mut Table) -> Option<()> {
    let word = |digits: &[u8]| {
        let step =
            |word: u64, &byte: &u8| Some(word << 4 | u64::from(char::from(byte).to_digit(16)?));
        digits.iter().try_fold(0, step).filter(|_| (1..=16).contains(&digits.len()))
    };
    let (mut fields, mut lines) = (text.split(|&byte| byte == b' '), Vec::new());
    let mut set = || fields.next()?.rchunks(16).map(word).collect::<Option<Vec<u64>>>();
    let (trues, falses) = (set()?, set()?);
    while let Some(moves) = fields.next() {
        lines.push((word(moves)?, number(fields.next()?)?));
    }
    table.push(Entry { reason: [&trues, &falses], lines: &lines });
    Some(())
}

fn edge(digits: &[u8]) -> Option<Edge> {
    Some(Edge::from_index(swap_constants(number(digits)? as usize)))
}

fn number(digits: &[u8]) -> Option<u32> {
    let step = |number: u32, &byte: &u8| {
        number.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?)
    };
    digits.iter().try_fold(0, step).filter(|_| !digits.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_outputs_come_once_and_then_the_matrix_once() {
        let reads = |lines: &str| {
            let text = format!("{HEADING}\n{lines}end\n");
            read(text.as_bytes(), &Budget::unlimited()).unwrap().is_some()
        };
        assert!(reads("outputs 1\n") && reads("outputs 1\nmatrix\n"));
        for lines in ["", "matrix\noutputs\n", "outputs\noutputs\n", "outputs\nmatrix\nmatrix\n"] {
            assert!(!reads(lines), "{lines}");
        }
    }
}
