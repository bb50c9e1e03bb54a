//! The arguments that say which formula to read, and how.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use qsplit::{Diagnostic, Evidence, Format, Input, Options, Qbf};

use super::Error;
use super::limits::killable;
use super::output::note;

#[derive(clap::Args, Clone, Debug)]
pub(super) struct InputArgs {
    /// The formula: QDIMACS, QCIR, QAIGER, SMT-LIB or textbook notation, plain or compressed
    /// [default: standard input]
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

    /// The same, but SMT-LIB stays a script.
    pub(super) fn read_or_start(&self, options: &Options) -> Result<Input, Error> {
        let input = self.open(options, Input::open, Input::read)?;
        if let Input::Formula(qbf) = &input {
            self.warn_of(qbf, |_| true);
        }
        Ok(input)
    }

    fn read_warning_of(
        &self,
        matters: fn(&&Diagnostic) -> bool,
        options: &Options,
    ) -> Result<Qbf, Error> {
        self.open(options, Qbf::open, Qbf::read).inspect(|qbf| self.warn_of(qbf, matters))
    }

    fn open<T>(
        &self,
        options: &Options,
        open: fn(PathBuf, &Options) -> Result<T, qsplit::Error>,
        read: fn(Box<dyn Read + Send>, &Options) -> Result<T, qsplit::Error>,
    ) -> Result<T, Error> {
        let mut options = options.clone().ignore_header(self.format.ignore_header);
        if let Some(format) = self.format.format {
            options = options.format(format);
        }
        Ok(match (&self.expression, self.file.clone().filter(|path| !is_stdin(path))) {
            (Some(text), _) => {
                read(Box::new(Cursor::new(text.clone())), &options.input_name("<expression>"))
            }
            (None, Some(path)) => open(path, &options),
            (None, None) => read(Box::new(std::io::stdin()), &options.input_name("<stdin>")),
        }?)
    }

    fn warn_of(&self, qbf: &Qbf, matters: fn(&&Diagnostic) -> bool) {
        let warnings = qbf.warnings().iter().filter(matters).filter(|_| !self.format.quiet);
        warnings.for_each(|warning| note(format_args!("warning: {warning}")));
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
