//! One run of a comparison, in a process of its own, so that whatever happens to it costs one row.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use qsplit::{Comparison, Ending, Engine, Reason};
use serde_json::Value;

use super::files::Subject;
use crate::Error;
use crate::limits::Limits;

/// How long after its own timeout a run is killed.
const GRACE: Duration = Duration::from_secs(2);
const LONGEST_NAP: Duration = Duration::from_millis(20);

pub(super) struct Run {
    name: String,
    engine: Engine,
    ending: Ending,
    time: Duration,
    stats: Value,
}

impl Run {
    pub(super) fn record_in(self, comparison: &mut Comparison) {
        let stats = self.stats.as_object().into_iter().flatten();
        let stats: Vec<_> =
            stats.filter_map(|(name, n)| Some((name.as_str(), n.as_u64()?))).collect();
        comparison.record(&self.name, self.engine.name(), self.ending, self.time, &stats);
    }
}

pub(super) struct Runner<'a> {
    program: PathBuf,
    options: Vec<String>,
    timeout: Duration,
    limits: &'a Limits,
}

impl<'a> Runner<'a> {
    /// Each run gets `options`, and is killed soon after `timeout`.
    pub(super) fn new(
        options: Vec<String>,
        timeout: Duration,
        limits: &'a Limits,
    ) -> Result<Runner<'a>, Error> {
        let program = std::env::current_exe()
            .map_err(|cause| Error::Failed(format!("cannot find this program: {cause}")))?;
        Ok(Runner { program, options, timeout, limits })
    }

    /// Fails only if the whole comparison is interrupted.
    pub(super) fn run(&self, subject: &Subject, engine: Engine) -> Result<Run, Reason> {
        let started = Instant::now();
        let go_on = || if self.is_cancelled() { Err(Reason::Cancelled) } else { Ok(()) };
        go_on()?;
        let failed = |cause: io::Error| (Ending::Failed(cause.to_string()), Value::Null);
        let (ending, answer) = self.solve(subject, engine).unwrap_or_else(failed);
        go_on()?;
        let time =
            answer["seconds"].as_f64().and_then(|time| Duration::try_from_secs_f64(time).ok());
        let (time, stats) = (time.unwrap_or_else(|| started.elapsed()), answer["stats"].clone());
        Ok(Run { name: subject.name(), engine, ending, time, stats })
    }

    fn is_cancelled(&self) -> bool {
        self.limits.canceller.is_cancelled()
    }

    /// How `solve --json` ends, and what it prints.
    fn solve(&self, subject: &Subject, engine: Engine) -> io::Result<(Ending, Value)> {
        // Unlike a pipe, a file never makes the child wait for us.
        let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
        let child = Command::new(&self.program)
            .args(["solve", "--json", "--threads=1", &format!("--engine={engine}")])
            .args(&self.options)
            .arg("--")
            .arg(subject.path())
            .stdin(Stdio::null())
            .stdout(stdout.try_clone()?)
            .stderr(stderr.try_clone()?)
            .spawn()?;
        let Some(status) = self.wait(child)? else {
            return Ok((Ending::Unknown("killed after its time limit".into()), Value::Null));
        };
        let answer: Value = content(stdout)?.parse().unwrap_or_default();
        let notes = content(stderr)?;
        let note = |start: &str| notes.lines().find_map(|line| line.strip_prefix(start));
        let ending = match (status.code(), answer["result"].as_str()) {
            (Some(10), Some("true")) => Ending::Decided(true),
            (Some(20), Some("false")) => Ending::Decided(false),
            (Some(0), Some("unknown")) => Ending::Unknown(note("c unknown: ").unwrap_or("").into()),
            _ => Ending::Failed(match note("error: ") {
                // The row has the file's name already.
                Some(cause) => {
                    let path = format!("{}:", subject.path().display());
                    cause.strip_prefix(&path).unwrap_or(cause).trim().into()
                }
                None => format!("ended with {status}"),
            }),
        };
        Ok((ending, answer))
    }

    fn wait(&self, mut child: Child) -> io::Result<Option<ExitStatus>> {
        let started = Instant::now();
        while !self.is_cancelled() && started.elapsed() < self.timeout.saturating_add(GRACE) {
            if let Some(status) = child.try_wait()? {
                return Ok(Some(status));
            }
            std::thread::sleep((started.elapsed() / 8).clamp(LONGEST_NAP / 20, LONGEST_NAP));
        }
        child.kill()?;
        child.wait()?;
        Ok(None)
    }
}

fn content(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
