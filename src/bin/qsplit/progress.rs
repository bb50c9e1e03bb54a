//! What a long run shows on standard error: one changing line on a terminal, or with `-v` a log.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use qsplit::{Options, Progress};

use super::output::note;

const SILENT_START: Duration = Duration::from_secs(1);
const TIME_BETWEEN_FRAMES: Duration = Duration::from_millis(100);
const TIME_BETWEEN_LINES: Duration = Duration::from_secs(2);

enum Display {
    Nothing,
    Log,
    Line(Option<ProgressBar>),
}

pub(super) struct Meter {
    started: Instant,
    due: Duration,
    display: Display,
}

impl Meter {
    pub(super) fn new(quiet: bool, verbose: bool) -> Meter {
        let display = match (quiet, verbose) {
            (false, true) => Display::Log,
            (false, false) if std::io::stderr().is_terminal() => Display::Line(None),
            _ => Display::Nothing,
        };
        Meter { started: Instant::now(), due: SILENT_START, display }
    }

    /// Options that report to it. The line is cleared when they are dropped.
    pub(super) fn watching(mut self, options: Options) -> Options {
        options.on_progress(move |progress| self.show(progress))
    }

    pub(super) fn show(&mut self, progress: &Progress) {
        let elapsed = self.started.elapsed();
        if elapsed < self.due {
            return;
        }
        match &mut self.display {
            Display::Nothing => {}
            Display::Log => {
                note(format_args!("c {progress}"));
                self.due = elapsed + TIME_BETWEEN_LINES;
            }
            Display::Line(line) => {
                let line = line.get_or_insert_with(spinner);
                line.set_message(progress.to_string());
                line.tick();
                self.due = elapsed + TIME_BETWEEN_FRAMES;
            }
        }
    }
}

impl Drop for Meter {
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
