//! Loads the text of a formula, and tells an observer early what it looks like.

use std::io::Read;
use std::path::Path;

use super::{Error, Options};
use crate::format::{Source, detect, qdimacs};
use crate::limits::Budget;

/// How much of an input is looked at to find its format while it is still being read.
const START: usize = 1 << 18;

pub(super) fn open(path: &Path, options: &Options, budget: &Budget) -> Result<Source, Error> {
    Source::open_watched(path, watcher(options, budget), budget).map_err(Error::of)
}

pub(super) fn read(stream: impl Read, options: &Options, budget: &Budget) -> Result<Source, Error> {
    let name = options.input_name.as_deref().unwrap_or("<input>");
    Source::read(name, stream, watcher(options, budget), budget).map_err(Error::of)
}

fn watcher(options: &Options, budget: &Budget) -> impl FnMut(&[u8]) {
    let mut seen = 0;
    move |content| {
        if let Some(observer) = budget.limits().observer.as_ref().filter(|_| seen < START) {
            seen = content.len().min(START);
            let start = Source::new("", &content[..seen]);
            let format = options.reading.format.unwrap_or_else(|| detect(start.bytes()));
            let header = qdimacs::header(start.bytes()).unwrap_or_default();
            observer.see_heading((format, header), &budget.limits().stats);
        }
    }
}
