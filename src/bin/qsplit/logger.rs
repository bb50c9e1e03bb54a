//! Prints what the library logs: warnings and notes, and with `-v` what each lane does.

use log::{Level, LevelFilter, Log, Metadata, Record};

use super::output::note;

struct Logger;

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.target().starts_with("qsplit")
    }

    fn log(&self, record: &Record<'_>) {
        let start = match record.level() {
            Level::Error | Level::Warn => "warning: ",
            Level::Info => "",
            Level::Debug | Level::Trace => "c ",
        };
        if self.enabled(record.metadata()) {
            note(format_args!("{start}{}", record.args()));
        }
    }

    fn flush(&self) {}
}

pub(super) fn install() {
    log::set_logger(&Logger).expect("there is no other logger");
    choose(false, 0);
}

pub(super) fn choose(quiet: bool, verbosity: u8) {
    log::set_max_level(match verbosity {
        _ if quiet => LevelFilter::Off,
        0 => LevelFilter::Info,
        1 => LevelFilter::Debug,
        _ => LevelFilter::Trace,
    });
}
