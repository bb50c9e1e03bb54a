//! `qsplit explain`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use qsplit::{Engine, Explain};

use super::input::InputArgs;
use super::limits::LimitArgs;
use super::picture::PictureFile;
use super::{Error, output};

const EXAMPLES: &str = "\
Examples:
  qsplit explain -e 'forall p. exists q. p <-> q'
  qsplit explain --engine dll --order p=1,q --no-pure-literals exercise.qbf
  qsplit explain --polarity --picture tree.svg -e 'p & r -> (!q -> r & !p)'";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// The procedure to show
    #[arg(long, value_name = "NAME", default_value = "split")]
    engine: Procedure,
    /// Show every position with its subformula and polarity, instead of a run
    #[arg(long, conflicts_with_all = ["order", "select", "no_pure_literals", "shortcuts"])]
    polarity: bool,
    /// Also draw it, as .svg, .dot or .html
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,
    /// Split on these variables first, each with the value to try first: p=1,q=0
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    order: Vec<String>,
    /// How to choose the literal to split on [default: plain]
    #[arg(long, value_name = "RULE", conflicts_with = "order")]
    select: Option<Select>,
    /// Switch off the pure-literal rule
    #[arg(long)]
    no_pure_literals: bool,
    /// Let split use its cache, units and independent parts, as it does when solving
    #[arg(long)]
    shortcuts: bool,
    /// Cut the explanation after N lines
    #[arg(long, value_name = "N", default_value = "1000")]
    limit: NonZeroUsize,
    /// Cut each formula after N characters
    #[arg(long, value_name = "N", default_value = "400")]
    width: NonZeroUsize,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, clap::ValueEnum)]
enum Procedure {
    /// The splitting tree
    Split,
    /// The clause set, step by step
    Dll,
    /// The diagram before and after each block is eliminated
    Bdd,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, clap::ValueEnum)]
enum Select {
    /// The first variable of the outermost block, 0 first
    Plain,
    /// The one that occurs most, as when solving
    Occurrences,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    args.check_options()?;
    let picture = args.picture.as_deref().map(PictureFile::at).transpose()?;
    let options = args.limits.start().options().pure_literals(!args.no_pure_literals);
    let read = if args.polarity { InputArgs::read_open } else { InputArgs::read };
    let (qbf, how) = (read(&args.input, &options)?, args.how()?);
    let explanation = match args.polarity {
        true => qbf.polarities(&how, &options)?,
        false => qbf.explain(&how, &options).map_err(|error| match error {
            qsplit::Error::Argument(_) => Error::Usage(format!("--order: {error}")),
            _ => error.into(),
        })?,
    };
    if let Some(file) = picture {
        file.write(&explanation.picture())?;
    }
    output::print(|out| write!(out, "{explanation}"))?;
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn check_options(&self) -> Result<(), Error> {
        let steers_search =
            !self.order.is_empty() || self.select.is_some() || self.no_pure_literals;
        if self.shortcuts && self.engine != Procedure::Split {
            Err(Error::Usage("--shortcuts is for --engine split".into()))
        } else if steers_search && self.engine == Procedure::Bdd {
            Err(Error::Usage(
                "--order, --select and --no-pure-literals are for split and dll".into(),
            ))
        } else {
            Ok(())
        }
    }

    fn how(&self) -> Result<Explain, Error> {
        let engine = match self.engine {
            Procedure::Split => Engine::Split,
            Procedure::Dll => Engine::Dll,
            Procedure::Bdd => Engine::Bdd,
        };
        let order = self.order.iter().map(|entry| first_value(entry));
        Ok(Explain::new(engine)
            .order(order.collect::<Result<Vec<_>, _>>()?)
            .by_occurrences(self.select == Some(Select::Occurrences))
            .shortcuts(self.shortcuts)
            .lines(self.limit.get())
            .width(self.width.get()))
    }
}

/// Reads `p=1`, `p=0` or `p`, which is `p=0`.
fn first_value(entry: &str) -> Result<(&str, bool), Error> {
    let (name, value) = entry.split_once('=').unwrap_or((entry, "0"));
    match value.trim() {
        value @ ("0" | "1") => Ok((name.trim(), value == "1")),
        _ => Err(Error::Usage(format!(
            "--order: the value in `{}` is neither 0 nor 1",
            entry.escape_debug()
        ))),
    }
}
