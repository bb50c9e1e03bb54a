//! The QDIMACS writer.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use crate::format::spelling::{as_number, in_comment};
use crate::logic::{AnyPrefix, Cnf, Declarations, Names, Var};

/// Writes `cnf`, leaving `free` out of the prefix. Variables keep their names if all of those are
/// numbers; else they count from 1, and comments give the names. `names` may stop short of
/// variables that were added.
pub(crate) fn write(
    cnf: &Cnf<impl AnyPrefix>,
    names: &Names,
    free: &[Var],
    out: &mut dyn Write,
) -> io::Result<()> {
    let named = || cnf.prefix.vars().take(names.len());
    let numbers = match own_numbers(names, cnf.prefix.len()) {
        Some(numbers) => numbers,
        None => {
            for var in named() {
                // Not only ASCII, as QDIMACS 1.1 would have it: programs look their names up here.
                let name = in_comment(&names.of(var));
                writeln!(out, "c {} {name}", var.index() + 1)?;
            }
            (1..=cnf.prefix.len() as u32).collect()
        }
    };
    writeln!(out, "p cnf {} {}", numbers.iter().max().unwrap_or(&0), cnf.clauses.len())?;
    let free: FxHashSet<Var> = free.iter().copied().collect();
    let Declarations { blocks, dependent } = cnf.prefix.declarations();
    for mut block in blocks {
        block.vars.retain(|var| !free.contains(var));
        if !block.vars.is_empty() {
            write!(out, "{} ", if block.quantifier.goal() { 'e' } else { 'a' })?;
            block.vars.iter().try_for_each(|var| write!(out, "{} ", numbers[var.index()]))?;
            writeln!(out, "0")?;
        }
    }
    for (var, set) in dependent {
        write!(out, "d {} ", numbers[var.index()])?;
        set.iter().try_for_each(|var| write!(out, "{} ", numbers[var.index()]))?;
        writeln!(out, "0")?;
    }
    for clause in cnf.clauses.iter() {
        for lit in clause {
            let sign = if lit.is_positive() { "" } else { "-" };
            write!(out, "{sign}{} ", numbers[lit.var().index()])?;
        }
        writeln!(out, "0")?;
    }
    Ok(())
}

/// A number for each of `count` variables: its name, or else one past all names. Where those run out,
/// the smallest that are left serve.
fn own_numbers(names: &Names, count: usize) -> Option<Vec<u32>> {
    let number = |index| as_number(names.of(Var::new(index)).as_bytes());
    let mut numbers = (0..names.len().min(count)).map(number).collect::<Option<Vec<u32>>>()?;
    let largest = numbers.iter().copied().max().unwrap_or(0);
    i32::try_from(largest).ok()?;
    numbers.extend((largest + 1..=i32::MAX as u32).take(count - numbers.len()));
    if numbers.len() < count {
        let taken: FxHashSet<u32> = numbers.iter().copied().collect();
        numbers.extend((1..).filter(|number| !taken.contains(number)).take(count - taken.len()));
    }
    Some(numbers)
}
