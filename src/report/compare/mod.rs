//! Engines side by side: the runs of a comparison, as a text table, CSV, plots and a web page.

pub(crate) mod csv;
pub(crate) mod page;
pub(crate) mod plots;
mod svg;
pub(crate) mod table;
#[cfg(test)]
mod tests;

use indexmap::{IndexMap, IndexSet};

use crate::stats::Counter;

/// The counters that a comparison shows.
pub(crate) const COUNTERS: [Counter; 3] =
    [Counter::Splits, Counter::Propagations, Counter::PeakNodes];

/// How one run of a [`Comparison`](crate::Comparison) ended.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Ending {
    /// With the truth value.
    Decided(bool),
    /// With the limit that was reached.
    Unknown(String),
    /// With what went wrong.
    Failed(String),
}

impl Ending {
    pub(crate) fn word(&self) -> &'static str {
        match self {
            Ending::Decided(true) => "true",
            Ending::Decided(false) => "false",
            Ending::Unknown(_) => "unknown",
            Ending::Failed(_) => "error",
        }
    }

    pub(crate) fn note(&self) -> &str {
        match self {
            Ending::Decided(_) => "",
            Ending::Unknown(note) | Ending::Failed(note) => note,
        }
    }
}

/// One engine on one file.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Run {
    pub(crate) file: String,
    pub(crate) engine: String,
    pub(crate) ending: Ending,
    pub(crate) seconds: f64,
    /// In the order of [`COUNTERS`].
    pub(crate) counts: [u64; COUNTERS.len()],
}

impl Run {
    fn solved_in(&self) -> Option<f64> {
        matches!(self.ending, Ending::Decided(_)).then_some(self.seconds)
    }
}

/// Engines, or any solvers, side by side on the same formulas. It displays as a table.
///
/// ```
/// use std::time::Duration;
/// use qsplit::{Comparison, Engine, Family, Options};
///
/// let mut comparison = Comparison::with_limit(Duration::from_secs(10));
/// for engine in [Engine::Split, Engine::Bdd] {
///     comparison.run("parity 4", &Family::Parity.generate(4, 0)?, engine, &Options::new());
/// }
/// assert!(comparison.disagreements().is_empty());
/// assert_eq!(comparison.csv().lines().count(), 3);
/// # Ok::<(), qsplit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Comparison {
    /// The runs of each file, by its name.
    files: IndexMap<String, Vec<Run>>,
    engines: IndexSet<String>,
    /// The seconds that a run was allowed.
    pub(crate) limit: f64,
}

/// How one engine did on all files.
struct Score<'a> {
    engine: &'a str,
    /// The times of the files that it solved, in increasing order.
    times: Vec<f64>,
    /// The files that no other engine solved.
    alone: usize,
    errors: usize,
    /// The mean time, where an unsolved file counts as twice the limit.
    par2: f64,
}

impl Comparison {
    pub(crate) fn new(runs: impl IntoIterator<Item = Run>, limit: f64) -> Comparison {
        let mut comparison = Comparison { files: IndexMap::new(), engines: IndexSet::new(), limit };
        runs.into_iter().for_each(|run| comparison.insert(run));
        comparison
    }

    pub(crate) fn insert(&mut self, run: Run) {
        self.engines.insert(run.engine.clone());
        let runs = self.files.entry(run.file.clone()).or_default();
        runs.retain(|earlier| earlier.engine != run.engine);
        runs.push(run);
    }

    /// Whether it has no run yet.
    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    fn runs(&self) -> impl Iterator<Item = &Run> {
        self.files.values().flatten()
    }

    fn scores(&self) -> impl Iterator<Item = Score<'_>> {
        self.engines.iter().map(|engine| {
            let own = || self.runs().filter(|run| run.engine == *engine);
            let mut times: Vec<f64> = own().filter_map(Run::solved_in).collect();
            times.sort_by(f64::total_cmp);
            let solvers =
                |run: &Run| self.files[&run.file].iter().filter_map(Run::solved_in).count();
            let alone = own().filter(|run| run.solved_in().is_some() && solvers(run) == 1).count();
            let errors = own().filter(|run| matches!(run.ending, Ending::Failed(_))).count();
            let penalty = 2.0 * self.limit * (self.files.len() - times.len()) as f64;
            let par2 = (times.iter().sum::<f64>() + penalty) / self.files.len() as f64;
            Score { engine, times, alone, errors, par2 }
        })
    }

    /// A sentence for each file that one engine calls true and another false.
    pub fn disagreements(&self) -> Vec<String> {
        let disagreement = |(file, runs): (&String, &Vec<Run>)| {
            let [yes, no] = [true, false].map(|value| {
                let agreeing = runs.iter().filter(|run| run.ending == Ending::Decided(value));
                agreeing.map(|run| run.engine.as_str()).collect::<Vec<_>>().join(", ")
            });
            let sentence = format!("DISAGREEMENT on {file}: true by {yes}, but false by {no}");
            (!yes.is_empty() && !no.is_empty()).then(|| printable(&sentence))
        };
        self.files.iter().filter_map(disagreement).collect()
    }
}

/// `text` on one line, and without the characters that a terminal obeys or XML forbids.
fn printable(text: &str) -> String {
    let mut printable = String::new();
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') {
            printable.extend(c.escape_default());
        } else {
            printable.push(c);
        }
    }
    printable
}

/// `text` as the content of an HTML or SVG element.
fn markup(text: &str) -> String {
    html_escape::encode_text(&printable(text)).into_owned()
}
