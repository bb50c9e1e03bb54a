//! A comparison as one HTML page, which loads nothing and runs no script.

use std::io::{self, Write};

use super::table::{Table, caption};
use super::{Comparison, markup, plots};

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>qsplit compare</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 72em; margin: 2em auto; padding: 0 1em }
svg { max-width: 100%; height: auto }
table { border-collapse: collapse }
th, td { padding: .2em .7em; text-align: left; vertical-align: top; border-bottom: 1px solid #e2e2e2 }
th { position: sticky; top: 0; background: #f3f3f3 }
td:first-child { overflow-wrap: anywhere }
td:nth-child(2) { white-space: nowrap }
td:nth-child(8) { min-width: 12em; overflow-wrap: anywhere }
tbody tr:hover { background: #f7f7f7 }
.number { text-align: right; font-variant-numeric: tabular-nums }
.alarm { padding: .6em 1em; color: #fff; background: #b00020; font-weight: bold }
</style>
</head>
<body>
<h1>qsplit compare</h1>"#;

pub(crate) fn write(comparison: &Comparison, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{HEAD}")?;
    for disagreement in comparison.disagreements() {
        writeln!(out, r#"<p class="alarm" role="alert">{}</p>"#, markup(&disagreement))?;
    }
    writeln!(out, "<p>{}</p>", caption(comparison))?;
    write_table(&Table::of_scores(comparison), out)?;
    writeln!(out, "<h2>Files solved in time</h2>\n<p>Further right is better.</p>")?;
    write!(out, "{}", plots::cactus(comparison))?;
    let engines = &comparison.engines;
    if engines.len() > 1 {
        writeln!(out, "<h2>File by file</h2>")?;
        writeln!(out, "<p>Above the diagonal, the engine along the bottom is faster.")?;
        writeln!(out, "“None” means no answer. Point at a marker to see its file.</p>")?;
    }
    for (index, first) in engines.iter().enumerate() {
        for second in engines.iter().skip(index + 1) {
            write!(out, "{}", plots::scatter(comparison, [first, second]))?;
        }
    }
    writeln!(out, "<h2>All runs</h2>")?;
    write_table(&Table::of_runs(comparison), out)?;
    writeln!(out, "</body>\n</html>")
}

fn write_table(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let row = |tag: &str, cells: &[String]| {
        let cells = cells.iter().enumerate().map(|(column, cell)| {
            let class = if table.numbers.contains(&column) { r#" class="number""# } else { "" };
            format!("<{tag}{class}>{}</{tag}>", markup(cell))
        });
        format!("<tr>{}</tr>", cells.collect::<String>())
    };
    writeln!(out, "<table>\n<thead>{}</thead>\n<tbody>", row("th", &table.headings))?;
    table.rows.iter().try_for_each(|cells| writeln!(out, "{}", row("td", cells)))?;
    writeln!(out, "</tbody>\n</table>")
}
