//! What a long run shows on standard error: one changing line on a terminal, or with `-v` a log.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::output::note;
use crate::limits::{Limits, resident_memory};

const SILENT_START: Duration = Duration::from_secs(1);
const TIME_BETWEEN_FRAMES: Duration = Duration::from_millis(100);
const TIME_BETWEEN_LINES: Duration = Duration::from_secs(2);

enum Display {
    Nothing,
    Log,
    Line(Option<ProgressBar>),
}

pub(super) struct Progress<'a> {
    limits: &'a Limits,
    started: Instant,
    due: Duration,
    display: Display,
}

impl Progress<'_> {
    pub(super) fn new(limits: &Limits, quiet: bool, verbose: bool) -> Progress<'_> {
        let display = match (quiet, verbose) {
            (false, true) => Display::Log,
            (false, false) if std::io::stderr().is_terminal() => Display::Line(None),
            _ => Display::Nothing,
        };
        Progress { limits, started: Instant::now(), due: SILENT_START, display }
    }

    pub(super) fn tick(&mut self) {
        let elapsed = self.started.elapsed();
        if elapsed < self.due {
            return;
        }
        let status = || {
            let megabytes = resident_memory() >> 20;
            let counters = self.limits.stats.nonzero().map(|(name, n)| format!(", {name} {n}"));
            format!("{:.1} s, {megabytes} MB{}", elapsed.as_secs_f64(), String::from_iter(counters))
        };
        match &mut self.display {
            Display::Nothing => {}
            Display::Log => {
                note(format_args!("c {}", status()));
                self.due = elapsed + TIME_BETWEEN_LINES;
            }
            Display::Line(line) => {
                let line = line.get_or_insert_with(spinner);
                line.set_message(status());
                line.tick();
                self.due = elapsed + TIME_BETWEEN_FRAMES;
            }
        }
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        if let Display::Line(Some(line)) = &self.display {
            line.finish_and_clear();
        }
    }
}

fn spinner() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {wide_msg}").expect("a valid template");
    ProgressBar::new_spinner().with_style(style)
}
