//! The two tables of a comparison, and their form on a terminal.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{COUNTERS, Comparison, Run, printable};

pub(super) struct Table {
    pub(super) headings: Vec<String>,
    pub(super) rows: Vec<Vec<String>>,
    /// The columns that hold numbers.
    pub(super) numbers: std::ops::Range<usize>,
}

impl Table {
    /// A row for each run.
    pub(super) fn of_runs(comparison: &Comparison) -> Table {
        let counters = COUNTERS.map(|counter| counter.name());
        let headings =
            [&["file", "engine", "result", "seconds"][..], &counters, &["note"]].concat();
        let row = |run: &Run| {
            let mut row = vec![run.file.clone(), run.engine.clone(), run.ending.word().into()];
            row.push(format!("{:.4}", run.seconds));
            row.extend(run.counts.map(|count| count.to_string()));
            row.push(run.ending.note().into());
            row
        };
        Table {
            numbers: 3..headings.len() - 1,
            headings: headings.into_iter().map(String::from).collect(),
            rows: comparison.runs().map(row).collect(),
        }
    }

    /// A row for each engine.
    pub(super) fn of_scores(comparison: &Comparison) -> Table {
        let rows = comparison.scores().map(|score| {
            let counts = [score.times.len(), score.alone, score.errors].map(|n| n.to_string());
            [&[score.engine.to_owned()][..], &counts, &[format!("{:.3}", score.par2)]].concat()
        });
        let headings = ["engine", "solved", "alone", "errors", "PAR-2"].map(String::from).into();
        Table { headings, rows: rows.collect(), numbers: 1..5 }
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let lines = std::iter::once(&self.headings).chain(&self.rows);
        let lines: Vec<Vec<String>> =
            lines.map(|line| line.iter().map(|cell| printable(cell)).collect()).collect();
        let widths: Vec<usize> = (0..self.headings.len())
            .map(|column| lines.iter().map(|line| line[column].width()).max().unwrap_or(0))
            .collect();
        for line in &lines {
            let cells = line.iter().enumerate().map(|(column, cell)| {
                let padding = " ".repeat(widths[column] - cell.width());
                if self.numbers.contains(&column) {
                    padding + cell
                } else {
                    cell.clone() + &padding
                }
            });
            writeln!(out, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }
}

/// What the table of scores counts.
pub(super) fn caption(comparison: &Comparison) -> String {
    let files = comparison.files.len();
    let plural = if files == 1 { "" } else { "s" };
    format!(
        "{files} file{plural}, {} s a run. Alone: solved by no other engine. \
         PAR-2: mean seconds, unsolved as twice the limit.",
        comparison.limit
    )
}

pub(crate) fn write(comparison: &Comparison, out: &mut dyn Write) -> io::Result<()> {
    Table::of_runs(comparison).write(out)?;
    writeln!(out)?;
    Table::of_scores(comparison).write(out)?;
    writeln!(out, "\n{}", caption(comparison))
}
