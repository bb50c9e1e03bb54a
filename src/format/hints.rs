//! [`Hints`] in the comment section of an AIGER file. Comments are free text, so whatever does not
//! read as hints is no error, but just no hint.

use std::io::{self, Write};

use crate::logic::{Edge, Hints, Turn};

const HEADING: &str = "qsplit hints 1";

/// `code` gives the literal of a gate in the file.
pub(super) fn write(
    hints: &Hints,
    code: impl Fn(Edge) -> usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "c\n{HEADING}")?;
    let codes = |edges: &[Edge]| Vec::from_iter(edges.iter().map(|&edge| code(edge)));
    let mut line = |word: &str, numbers: &[usize]| {
        write!(out, "{word}")?;
        numbers.iter().try_for_each(|number| write!(out, " {number}"))?;
        writeln!(out)
    };
    line("goal", &[code(hints.goal)])?;
    line("replies", &codes(&hints.replies))?;
    for turn in &hints.turns {
        line("turn", &codes(&turn.choices))?;
        turn.moves.iter().try_for_each(|places| line("move", places))?;
    }
    Ok(())
}

/// `comments` begin with the line `c`, and `edge` gives the gate of a literal.
pub(super) fn read(comments: &[u8], edge: impl Fn(usize) -> Option<Edge>) -> Option<Hints> {
    let mut lines = str::from_utf8(comments).ok()?.lines().skip_while(|&line| line != HEADING);
    lines.next()?;
    let mut hints = Hints { turns: Vec::new(), replies: Vec::new(), goal: Edge::FALSE };
    for line in lines {
        let mut words = line.split(' ');
        let kind = words.next()?;
        let numbers: Vec<usize> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let edges = || numbers.iter().map(|&code| edge(code)).collect::<Option<Vec<Edge>>>();
        match kind {
            "goal" => hints.goal = *edges()?.first()?,
            "replies" => hints.replies = edges()?,
            "turn" => hints.turns.push(Turn { choices: edges()?, moves: Vec::new() }),
            "move" => {
                let Turn { choices, moves } = hints.turns.last_mut()?;
                moves.push(numbers.iter().all(|&place| place < choices.len()).then_some(numbers)?);
            }
            _ => return None,
        }
    }
    Some(hints)
}
