//! What the printing calls write.

use std::fmt::{self, Display, Formatter, from_fn};

use qsplit::Quantifier::Exists;

use crate::answer::Answer;
use crate::formula::{Formula, Level};

pub(crate) fn formula(formula: &Formula) -> impl Display {
    from_fn(move |f| {
        writeln!(f, "p cnf {} {}", formula.max_variable(), formula.clauses().count())?;
        for (quantifier, ids) in formula.levels(|_| true) {
            write!(f, "{} {}", if quantifier == Exists { 'e' } else { 'a' }, line(&ids))?;
        }
        formula.clauses().try_for_each(|clause| write_line(f, clause))
    })
}

pub(crate) fn result(formula: &Formula, answer: Option<&Answer>) -> impl Display {
    from_fn(move |f| {
        let value = answer.map_or(-1, |answer| answer.is_true.into());
        writeln!(f, "s cnf {value} {} {}", formula.max_variable(), formula.clauses().count())?;
        if let (Some(answer), Some((player, ids))) = (answer, formula.levels(|_| true).first())
            && answer.is_true == (*player == Exists)
        {
            for (id, value) in ids.iter().filter_map(|&id| Some((id, answer.value_of(id)?))) {
                writeln!(f, "V {}{id} 0", if value { "" } else { "-" })?;
            }
        }
        Ok(())
    })
}

/// In DOT, an edge between two sets stands for all edges between their members.
pub(crate) fn graph(levels: &[Level]) -> impl Display {
    from_fn(move |f| {
        writeln!(f, "digraph dependencies {{")?;
        for (index, (quantifier, ids)) in levels.iter().enumerate() {
            let shape = if *quantifier == Exists { "box" } else { "circle" };
            write!(f, "  {}{{ node [shape={shape}]; ", if index > 0 { "-> " } else { "" })?;
            ids.iter().try_for_each(|id| write!(f, "{id} "))?;
            writeln!(f, "}}")?;
        }
        writeln!(f, "}}")
    })
}

pub(crate) fn counters(counters: &[(&str, u64)]) -> impl Display {
    from_fn(move |f| {
        write!(f, "statistics")?;
        counters.iter().try_for_each(|(name, count)| write!(f, "\n  {name} {count}"))
    })
}

pub(crate) fn line(ids: &[u32]) -> impl Display {
    from_fn(move |f| write_line(f, ids.iter()))
}

fn write_line(f: &mut Formatter, mut numbers: impl Iterator<Item = impl Display>) -> fmt::Result {
    numbers.try_for_each(|number| write!(f, "{number} "))?;
    writeln!(f, "0")
}
