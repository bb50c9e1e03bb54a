//! The arguments that say which formula to read, and how.

use std::path::{Path, PathBuf};

use super::Error;
use super::limits::killable;
use super::output::note;
use crate::format::{self, Reading, Source};
use crate::instance::{Format, Instance};
use crate::limits::Budget;

#[derive(clap::Args, Clone, Debug)]
pub(super) struct InputArgs {
    /// The formula: QDIMACS, QCIR or textbook notation, plain or compressed [default: standard input]
    #[arg(value_name = "FILE")]
    pub(super) file: Option<PathBuf>,
    /// Read the formula from this text instead of a file
    #[arg(short, long, value_name = "TEXT", conflicts_with = "file", allow_hyphen_values = true)]
    pub(super) expression: Option<String>,
    #[command(flatten)]
    pub(super) format: FormatArgs,
}

/// For a subcommand that names its files in a way of its own.
#[derive(clap::Args, Clone, Copy, Debug)]
pub(super) struct FormatArgs {
    /// The format of the formula [default: found from the content]
    #[arg(long)]
    pub(super) format: Option<Format>,
    /// Read QDIMACS whose `p cnf` line is wrong or missing
    #[arg(long)]
    pub(super) ignore_header: bool,
    /// Print no warnings and no progress
    #[arg(short, long)]
    pub(super) quiet: bool,
}

impl InputArgs {
    /// Reads the formula, and prints its warnings.
    pub(super) fn read(&self, budget: &Budget) -> Result<Instance, Error> {
        self.format.read(&self.source(budget)?, budget)
    }

    pub(super) fn source(&self, budget: &Budget) -> Result<Source, Error> {
        killable(|| self.source_watched(|_| {}, budget))
    }

    /// `watch` sees the content as it arrives.
    pub(super) fn source_watched(
        &self,
        watch: impl FnMut(&[u8]),
        budget: &Budget,
    ) -> Result<Source, Error> {
        match &self.expression {
            Some(text) => Ok(Source::new("<expression>", text.as_str())),
            None => open_watched(self.file.as_deref().unwrap_or(Path::new("-")), watch, budget),
        }
    }
}

impl FormatArgs {
    pub(super) fn reading(self) -> Reading {
        Reading { format: self.format, ignore_header: self.ignore_header }
    }

    /// Reads a formula from `source`, and prints its warnings.
    pub(super) fn read(self, source: &Source, budget: &Budget) -> Result<Instance, Error> {
        let mut warnings = Vec::new();
        let instance = format::read(source, self.reading(), &mut warnings, budget)?;
        if !self.quiet {
            warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
        }
        Ok(instance)
    }
}

/// The content of a file or, for `-`, of standard input.
pub(super) fn open(path: &Path, budget: &Budget) -> Result<Source, Error> {
    killable(|| open_watched(path, |_| {}, budget))
}

fn open_watched(path: &Path, watch: impl FnMut(&[u8]), budget: &Budget) -> Result<Source, Error> {
    Ok(if path == Path::new("-") {
        Source::read("<stdin>", std::io::stdin().lock(), watch, budget)?
    } else {
        Source::open_watched(path, watch, budget)?
    })
}
