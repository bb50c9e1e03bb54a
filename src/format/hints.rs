//! [`Hints`] in the comment section of an AIGER file. Comments are free text, so whatever does not
//! read as hints is no error, but just no hint. The hints run from their heading to the first line of
//! another kind, so other comments may stand on either side.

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
        let numbers: Option<Vec<usize>> = words.map(|word| word.parse().ok()).collect();
        let edges = || numbers.as_ref()?.iter().map(|&code| edge(code)).collect::<Option<Vec<_>>>();
        match kind {
            "goal" => hints.goal = *edges()?.first()?,
            "replies" => hints.replies = edges()?,
            "turn" => hints.turns.push(Turn { choices: edges()?, moves: Vec::new() }),
            "move" => {
                let Turn { choices, moves } = hints.turns.last_mut()?;
                moves.push(numbers.filter(|all| all.iter().all(|&place| place < choices.len()))?);
            }
            _ => break,
        }
    }
    Some(hints)
}

#[cfg(test)]
mod tests {
    use super::*;

    const HINTS: &str = "qsplit hints 1\ngoal 6\nreplies 4\nturn 2 5\nmove\nmove 0 1\n";

    fn rewritten(comments: &str) -> Option<String> {
        let edge = |code: usize| Some(Edge::to(code / 2).negate_if(code % 2 == 1));
        let code = |edge: Edge| 2 * edge.node() + usize::from(edge.is_negated());
        let mut text = Vec::new();
        write(&read(comments.as_bytes(), edge)?, code, &mut text).unwrap();
        String::from_utf8(text).ok()
    }

    #[test]
    fn other_comments_leave_the_hints_whole() {
        // As `quabs -c` writes them, as it did in 0.2.0, and with a person's note.
        for (before, after) in
            [("SAT\n", "c\nSAT\n"), ("", "c\nUNSAT\n"), ("", "by hand\ngoal 2\n")]
        {
            assert_eq!(
                rewritten(&format!("c\n{before}{HINTS}{after}")),
                Some(format!("c\n{HINTS}"))
            );
        }
    }

    #[test]
    fn a_damaged_hint_voids_all() {
        for line in ["move 2", "move one", "turn x", "goal"] {
            assert_eq!(rewritten(&format!("c\n{HINTS}{line}\n")), None, "{line}");
        }
    }
}
