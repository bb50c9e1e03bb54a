//! The moves that refute a DQBF, as text.
//!
//! After the heading, a line `forall NAME` stands for each universal variable, and a line
//! `move 0110` for each move, with a digit for each of those variables.

use std::io::{self, Write};

use super::scan::Scanner;
use super::{ReadError, Source};
use crate::limits::Budget;
use crate::logic::{Names, Var, VarSet};

const HEADING: &str = "qsplit moves ";
const VERSION: u64 = 1;

#[derive(Clone, Debug)]
pub(crate) struct Moves {
    pub(crate) names: Vec<String>,
    /// The places of the names that each move makes true.
    pub(crate) moves: Vec<VarSet>,
}

impl Moves {
    /// `moves` have the variables that they make true, which are among `universals`.
    pub(crate) fn of(moves: &[VarSet], universals: &[Var], names: &Names) -> Moves {
        let place = |var: Var| universals.binary_search(&var).ok().map(Var::new);
        Moves {
            names: universals.iter().map(|&var| names.of(var).into()).collect(),
            moves: moves.iter().map(|ones| ones.iter().filter_map(place).collect()).collect(),
        }
    }

    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{HEADING}{VERSION}")?;
        self.names.iter().try_for_each(|name| writeln!(out, "forall {name}"))?;
        for ones in &self.moves {
            let mut digits = vec![b'0'; self.names.len()];
            ones.iter().for_each(|place| digits[place.index()] = b'1');
            out.write_all(&[b"move ", &digits[..], b"\n"].concat())?;
        }
        Ok(())
    }
}

pub(crate) fn read(source: &Source, budget: &Budget) -> Result<Moves, ReadError> {
    let mut scanner = Scanner::new(source);
    scanner.blanks();
    if !scanner.eat(HEADING) {
        return scanner.expected(&format!("`{HEADING}{VERSION}`"));
    }
    let at = scanner.offset();
    let version = scanner.number("a version", u64::MAX)?;
    if version != VERSION {
        let cause =
            format!("unsupported: this qsplit reads moves of version {VERSION}, not {version}");
        return scanner.fault(at, cause);
    }
    let (mut names, mut moves) = (Vec::new(), Vec::new());
    loop {
        scanner.blanks();
        let at = scanner.offset();
        if scanner.peek().is_none() {
            return Ok(Moves { names, moves });
        } else if moves.is_empty() && scanner.eat("forall ") {
            match str::from_utf8(scanner.rest_of_line().trim_ascii()) {
                Ok("") => return scanner.fault(at, "this line names no variable"),
                Ok(name) => names.push(name.to_owned()),
                Err(_) => return scanner.fault(at, "this name is not UTF-8"),
            }
        } else if scanner.eat("move") {
            let digits = scanner.rest_of_line().trim_ascii();
            if digits.len() != names.len() || !digits.iter().all(|digit| b"01".contains(digit)) {
                let cause = format!("a move has 0 or 1 for each variable, {} in all", names.len());
                return scanner.fault(at, cause);
            }
            moves.push((0..digits.len()).filter(|&at| digits[at] == b'1').map(Var::new).collect());
        } else {
            return scanner.expected(if moves.is_empty() {
                "`forall` or `move`"
            } else {
                "`move`"
            });
        }
        budget.spend(scanner.offset() - at)?;
    }
}
