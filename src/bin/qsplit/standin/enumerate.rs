//! Every winning first move, as each solver lists them. The first player wins exactly if there is a
//! move to list. A list that a limit cut short lacks the line that closes it.

use std::collections::HashSet;
use std::io::{self, Write};
use std::iter::Peekable;
use std::process::ExitCode;

use qsplit::{Format, Models, Quantifier};

use super::request::Request;
use super::{call, print};
use crate::answer::exit_status;
use crate::limits::killable;
use crate::{Error, output};

pub(super) fn qfun(request: &Request) -> Result<ExitCode, Error> {
    let moves = Moves { telling: None, ..Moves::of(request)? };
    let value = Some(moves.value);
    output::print(|out| print::qfun_result(out, value))?;
    moves.print(|out, _, literals| print::signed_move(out, "v", literals, ""))?;
    output::print(|out| writeln!(out, "c enumeration completed"))?;
    Ok(exit_status(value))
}

pub(super) fn qute(request: &Request) -> Result<ExitCode, Error> {
    let value = call::unless_stopped(Moves::of(request).and_then(|moves| {
        let value = moves.value;
        let count = moves.print(|out, number, literals| {
            write!(out, "sol {number} ")?;
            print::qute_move(out, literals)
        })?;
        let ending = if count == 1 { "" } else { "s" };
        output::print(|out| writeln!(out, "Found {count} solution{ending}"))?;
        Ok(value)
    }))?;
    output::print(|out| print::qute_result(out, value))?;
    Ok(exit_status(value))
}

pub(super) fn cqesto(request: &Request) -> Result<ExitCode, Error> {
    let started = std::time::Instant::now();
    let value = call::unless_stopped(Moves::of(request).and_then(|moves| {
        let value = moves.value;
        output::print(print::cqesto_heading)?;
        let count = moves.print(|out, _, literals| print::signed_move(out, "v", literals, " 0"))?;
        output::print(|out| {
            writeln!(out, "c found {count} models")?;
            print::cqesto_result(out, Some(value), started.elapsed().as_secs_f64())
        })?;
        Ok(value)
    }))?;
    Ok(exit_status(value))
}

struct Moves {
    /// The formula's truth value.
    value: bool,
    names: Vec<String>,
    /// If only some variables tell moves apart, their places in `names`. Qute and CQESTO list one
    /// move for each assignment to the `free` variables of QCIR.
    telling: Option<Vec<usize>>,
    models: Peekable<Models>,
}

impl Moves {
    /// Searches as far as the first move.
    fn of(request: &Request) -> Result<Moves, Error> {
        let qbf = call::read(request)?;
        let models = qbf.models(&call::limited_options(request))?;
        let (names, goal) = (models.variables().to_vec(), models.player() == Quantifier::Exists);
        let mut models = models.peekable();
        if let Some(Err(error)) = models.next_if(Result::is_err) {
            return Err(error.into());
        }
        let free: HashSet<String> = qbf.free_variables().into_iter().collect();
        let telling = (qbf.format() == Format::Qcir && (1..names.len()).contains(&free.len()))
            .then(|| (0..names.len()).filter(|&place| free.contains(&names[place])).collect());
        Ok(Moves { value: models.peek().is_some() == goal, names, telling, models })
    }

    /// Counts them. `write` gets each with its number, from 1.
    fn print(
        self,
        write: impl Fn(&mut dyn Write, usize, &[(String, bool)]) -> io::Result<()>,
    ) -> Result<usize, Error> {
        let mut literals: Vec<_> = self.names.into_iter().map(|name| (name, false)).collect();
        let (mut seen, mut count) = (HashSet::<Vec<bool>>::new(), 0);
        output::write_call(None, |out| {
            for values in self.models {
                let values = values?;
                if let Some(places) = &self.telling
                    && !seen.insert(places.iter().map(|&place| values[place]).collect())
                {
                    continue;
                }
                literals.iter_mut().zip(values).for_each(|(literal, value)| literal.1 = value);
                count += 1;
                killable(|| write(out, count, &literals).and_then(|()| out.flush()))?;
            }
            Ok(())
        })?;
        Ok(count)
    }
}
