//! The arguments that say which formula to read, and how.

use std::path::{Path, PathBuf};

use qsplit::{Diagnostic, Evidence, Format, Options, Qbf};

use super::Error;
use super::limits::killable;
use super::output::note;

#[derive(clap::Args, Clone, Debug)]
pub(super) struct InputArgs {
    /// The formula: QDIMACS, QCIR, QAIGER or textbook notation, plain or compressed [default:
    /// standard input]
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
    /// Reads a formula that is to be decided, and prints its warnings.
    pub(super) fn read(&self, options: &Options) -> Result<Qbf, Error> {
        killable(|| self.read_supervised(options))
    }

    /// The same for a caller that deals with a blocked read itself.
    pub(super) fn read_supervised(&self, options: &Options) -> Result<Qbf, Error> {
        self.read_warning_of(|_| true, options)
    }

    /// Reads a formula for a job that keeps or shows its free variables, so that they are no surprise.
    pub(super) fn read_open(&self, options: &Options) -> Result<Qbf, Error> {
        killable(|| self.read_warning_of(|warning| !warning.is_about_free_variables(), options))
    }

    fn read_warning_of(
        &self,
        matters: fn(&&Diagnostic) -> bool,
        options: &Options,
    ) -> Result<Qbf, Error> {
        let mut options = options.clone().ignore_header(self.format.ignore_header);
        if let Some(format) = self.format.format {
            options = options.format(format);
        }
        let qbf = match (&self.expression, self.file.as_deref().filter(|path| !is_stdin(path))) {
            (Some(text), _) => Qbf::read(text.as_bytes(), &options.input_name("<expression>")),
            (None, Some(path)) => Qbf::open(path, &options),
            (None, None) => Qbf::read(std::io::stdin().lock(), &options.input_name("<stdin>")),
        }?;
        if !self.format.quiet {
            qbf.warnings()
                .iter()
                .filter(matters)
                .for_each(|warning| note(format_args!("warning: {warning}")));
        }
        Ok(qbf)
    }
}

pub(super) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn evidence(path: &Path, options: &Options) -> Result<Evidence, Error> {
    Ok(killable(|| match is_stdin(path) {
        true => Evidence::read(std::io::stdin().lock(), &options.clone().input_name("<stdin>")),
        false => Evidence::open(path, options),
    })?)
}
