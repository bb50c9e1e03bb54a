//! Filling a comparison, and writing it out.

use std::fmt;
use std::io::Read;
use std::time::Duration;

use super::picture::text_of;
use super::{Error, Options, Qbf, input};
use crate::engine::Engine;
use crate::format::Diagnostic;
use crate::limits::Instant;
use crate::report::compare::{COUNTERS, Comparison, Ending, Run, csv, page, plots, table};

impl Comparison {
    /// An empty comparison in which each run has this much time.
    pub fn with_limit(limit: Duration) -> Comparison {
        Comparison::new([], limit.as_secs_f64())
    }

    /// Runs `engine` on one core of this process, and records that under the formula's `name`.
    pub fn run(&mut self, name: &str, qbf: &Qbf, engine: Engine, options: &Options) {
        let limit = Duration::try_from_secs_f64(self.limit).unwrap_or(Duration::MAX);
        let (options, started) =
            (options.clone().engine(engine).threads(1).timeout(limit), Instant::now());
        qbf.solve_then(&options, |answer| {
            let ending =
                answer.value().map_or_else(|why| Ending::Unknown(why.to_string()), Ending::Decided);
            self.record(name, engine.name(), ending, started.elapsed(), answer.stats());
        });
    }

    /// Records a run that was made elsewhere, with its counters by name. It replaces an earlier one
    /// of that engine on that formula.
    pub fn record(
        &mut self,
        name: &str,
        engine: &str,
        ending: Ending,
        time: Duration,
        stats: &[(&str, u64)],
    ) {
        let count =
            |wanted| stats.iter().find(|&&(name, _)| name == wanted).map_or(0, |stat| stat.1);
        let (seconds, counts) = (time.as_secs_f64(), COUNTERS.map(|counter| count(counter.name())));
        self.insert(Run { file: name.into(), engine: engine.into(), ending, seconds, counts });
    }

    /// Adds the runs of a CSV or TSV with the columns `file`, `engine`, `result` and `seconds`.
    pub fn load(&mut self, stream: impl Read, options: &Options) -> Result<(), Error> {
        let source = input::read(stream, options, &options.budget())?;
        let runs =
            csv::read(source.bytes()).map_err(|cause| Diagnostic::about(source.name(), cause))?;
        runs.into_iter().for_each(|run| self.insert(run));
        Ok(())
    }

    /// Every run, as CSV.
    pub fn csv(&self) -> String {
        text_of(|out| csv::write(self, out))
    }

    /// One self-contained page, with cactus and scatter plots.
    pub fn html(&self) -> String {
        text_of(|out| page::write(self, out))
    }

    /// The cactus plot alone, as SVG.
    pub fn cactus(&self) -> String {
        plots::cactus(self)
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text_of(|out| table::write(self, out)))
    }
}
