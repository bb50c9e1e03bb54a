//! The runs of a comparison as CSV, written and read back.

use std::io::{self, Write};

use super::table::Table;
use super::{COUNTERS, Comparison, Ending, Run, printable};

/// A spreadsheet runs a cell that starts with one of these.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

pub(crate) fn write(comparison: &Comparison, out: &mut dyn Write) -> io::Result<()> {
    let Table { headings, rows, .. } = Table::of_runs(comparison);
    let mut writer = csv::Writer::from_writer(out);
    for row in std::iter::once(headings).chain(rows) {
        writer.write_record(row.iter().map(|cell| inert(cell)))?;
    }
    writer.flush()
}

/// `cell` with an apostrophe before any formula, also for spreadsheets that split at semicolons.
fn inert(cell: &str) -> String {
    let defused = |part: &str| {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        if start.starts_with(FORMULA_STARTS) { format!("'{part}") } else { part.into() }
    };
    printable(cell).split(';').map(defused).collect::<Vec<_>>().join(";")
}

/// Reads runs separated by commas, semicolons or tabs, also as a spreadsheet saves them. The columns
/// `file`, `engine` (or `solver`), `result` and `seconds` must be there.
pub(crate) fn read(text: &[u8]) -> Result<Vec<Run>, String> {
    let first_line = || text.trim_ascii_start().iter().take_while(|&&byte| byte != b'\n');
    let is_used = |delimiter: &u8| first_line().any(|byte| byte == delimiter);
    let delimiter = [b'\t', b',', b';'].into_iter().find(is_used).unwrap_or(b',');
    let mut builder = csv::ReaderBuilder::new();
    let mut reader =
        builder.delimiter(delimiter).trim(csv::Trim::All).flexible(true).from_reader(text);
    let headings = reader.headers().map_err(|error| error.to_string())?.clone();
    let find = |name: &str| headings.iter().position(|heading| heading.eq_ignore_ascii_case(name));
    let column = |name: &str| find(name).ok_or_else(|| format!("line 1: no column `{name}`"));
    let (file, result, seconds) = (column("file")?, column("result")?, column("seconds")?);
    let engine = find("solver").map_or_else(|| column("engine"), Ok)?;
    let run = |record: csv::Result<csv::StringRecord>| {
        let record = record.map_err(|error| error.to_string())?;
        let line = record.position().map_or(0, csv::Position::line);
        if record.len() != headings.len() {
            return Err(format!("line {line}: {} cells, not {}", record.len(), headings.len()));
        }
        let unexpected = |column: usize| {
            printable(&format!("line {line}: `{}` is no {}", &record[column], &headings[column]))
        };
        let note = find("note").map_or("", |column| &record[column]).to_owned();
        let ending = match record[result].to_ascii_lowercase().as_str() {
            "true" => Ending::Decided(true),
            "false" => Ending::Decided(false),
            "unknown" => Ending::Unknown(note),
            "timeout" => Ending::Unknown("timeout".into()),
            "error" => Ending::Failed(note),
            _ => return Err(unexpected(result)),
        };
        let mut counts = [0; COUNTERS.len()];
        for (count, counter) in counts.iter_mut().zip(COUNTERS) {
            if let Some(column) = find(counter.name()) {
                *count = record[column].parse().map_err(|_| unexpected(column))?;
            }
        }
        // Semicolons are what a spreadsheet writes where the comma is the decimal sign.
        let time = record[seconds].replace(',', if delimiter == b';' { "." } else { "," });
        let time = time.parse().ok().filter(|time| (0.0..1e9).contains(time));
        let seconds = time.ok_or_else(|| unexpected(seconds))?;
        Ok(Run {
            file: record[file].into(),
            engine: record[engine].into(),
            ending,
            seconds,
            counts,
        })
    };
    let is_blank = |record: &csv::StringRecord| record.iter().all(str::is_empty);
    reader.records().filter(|record| !record.as_ref().is_ok_and(is_blank)).map(run).collect()
}
