//! `qsplit solve`.

use std::path::PathBuf;
use std::process::ExitCode;

use qsplit::{CircuitFormat, Dialect, Engine, Options};

use super::answer::{AnswerArgs, note_stats};
use super::decide::{Ended, Task};
use super::input::InputArgs;
use super::limits::LimitArgs;
use super::script::Manner;
use super::search::SearchArgs;
use super::tune::TuneArgs;
use super::{Error, output};

#[derive(clap::Args, Clone, Debug)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// The decision procedure; all but auto run alone
    #[arg(long, value_name = "NAME", default_value = "auto")]
    engine: Engine,
    /// Simplify first [default, except for split, dll and bdd]
    #[arg(long, overrides_with = "no_preprocess")]
    preprocess: bool,
    /// Do not simplify first
    #[arg(long)]
    no_preprocess: bool,
    /// Switch off the pure-literal rule of split and dll
    #[arg(long)]
    no_pure_literals: bool,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    answer: AnswerArgs,
    /// Write the winner's whole strategy as AIGER: binary for .aig, else ASCII
    ///
    /// A name that ends in .v or .blif gets Verilog or BLIF. A false DQBF gets a list of moves
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write the certificate in another tool's style
    #[arg(long, value_name = "STYLE", requires = "certificate")]
    certificate_style: Option<Style>,
    /// Write a Q-resolution proof in QRP (QDIMACS input; auto, cdcl or dll)
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// Print counters to standard error at the end
    #[arg(long)]
    stats: bool,
    /// Log the run to standard error
    #[arg(short, long, action = clap::ArgAction::Count)]
    verbose: u8,
    #[command(flatten)]
    tune: TuneArgs,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Style {
    /// ASCII AIGER without symbols, whose variable n is the formula's variable n
    Qbfcert,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    args.check_targets()?;
    let notes_stats = args.stats || (args.verbose > 0 && !args.input.format.quiet);
    // These speak of one formula, so a script counts as the conjunction of its assertions.
    let wants_formula = args.answer.json
        || args.answer.wants_witness()
        || args.certificate.is_some()
        || args.proof.is_some();
    let task = Task {
        script: (!wants_formula).then_some(Manner { dialect: Dialect::Standard, notes_stats }),
        options: args.options()?,
        input: args.input.clone(),
        limits: args.limits,
        certificate: args.certificate,
        certificate_format: args.certificate_style.map(|Style::Qbfcert| CircuitFormat::Qbfcert),
        proof: args.proof,
        verbosity: args.verbose,
        reads_notation: true,
    };
    let answer = match task.decide()? {
        Ended::Formula(answer) => answer,
        Ended::Script(ending) => return Ok(ending.exit_status()),
    };
    if notes_stats {
        note_stats(&answer);
    }
    args.answer.print(&answer)
}

impl Args {
    fn options(&self) -> Result<Options, Error> {
        let mut options = self
            .search
            .applied_to(Options::new())
            .engine(self.engine)
            .pure_literals(!self.no_pure_literals)
            .witness(self.answer.wants_witness());
        if self.preprocess || self.no_preprocess {
            options = options.preprocess(self.preprocess);
        }
        self.tune.applied_to(options)
    }

    /// A mistyped path should not come to light after hours of solving.
    fn check_targets(&self) -> Result<(), Error> {
        let real = |path: &PathBuf| path.canonicalize().ok().filter(|path| path.is_file());
        if self.certificate.is_some() && self.certificate == self.proof {
            return Err(Error::Usage("--certificate and --proof name the same file".into()));
        }
        let is_ascii = |path| CircuitFormat::of_path(path) == CircuitFormat::AsciiAiger;
        if self.certificate_style.is_some() && !self.certificate.iter().all(is_ascii) {
            return Err(Error::Usage(
                "--certificate-style qbfcert is ASCII AIGER: name the file .aag".into(),
            ));
        }
        for target in self.certificate.iter().chain(&self.proof) {
            if real(target).is_some() && real(target) == self.input.file.as_ref().and_then(real) {
                return Err(Error::Usage(format!("{} is the input itself", target.display())));
            }
            output::check_writable(target)?;
        }
        Ok(())
    }
}
