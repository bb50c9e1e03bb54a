//! `qsplit explain`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use super::input::InputArgs;
use super::limits::{LimitArgs, available_threads};
use super::{Error, output};
use crate::api::Reason;
use crate::engine::selection::Selection;
use crate::format::quoted;
use crate::instance::Instance;
use crate::limits::{Budget, Stop};
use crate::logic::{Lit, Names};
use crate::portfolio::{self, Settings};
use crate::report::explain::{self, Explanation, Procedure, Rules, Size};
use crate::report::picture::Kind;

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

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Select {
    /// The first variable of the outermost block, 0 first
    Plain,
    /// The one that occurs most, as when solving
    Occurrences,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    args.check_options()?;
    let kind = args.picture.as_deref().map(Kind::of).transpose().map_err(Error::Usage)?;
    args.picture.as_deref().map(output::check_writable).transpose()?;
    let budget = Budget::new(args.limits.start());
    let instance = args.input.read(&budget)?;
    let size = Size { lines: args.limit.get(), width: args.width.get() };
    let explanation = match args.polarity {
        true => explain::polarity(&instance, size, &budget)?,
        false => args.trace(&instance, size, &budget)?,
    };
    if let Some((path, kind)) = args.picture.as_deref().zip(kind) {
        output::write_to(Some(path), |out| explanation.picture.write(kind, out))?;
    }
    output::print(|out| explanation.write(out))?;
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

    fn trace(
        &self,
        instance: &Instance,
        size: Size,
        budget: &Budget,
    ) -> Result<Explanation, Error> {
        let order = self.order.iter().map(|entry| first_value(entry, &instance.names));
        let order: Vec<Lit> = order.collect::<Result<_, _>>()?;
        let selection = match self.select {
            None => Selection::Given(&order),
            Some(Select::Plain) => Selection::Plain,
            Some(Select::Occurrences) => Selection::Occurrences,
        };
        let rules =
            Rules { selection, pure_literals: !self.no_pure_literals, shortcuts: self.shortcuts };
        let (mut explanation, mut outcome) =
            explain::run(self.engine, instance, rules, size, budget);
        // A run that is too long to show may be far too long to wait for.
        if outcome.as_ref().is_err_and(|stop| stop.gave_up()) {
            let settings = Settings::for_move(available_threads());
            outcome =
                portfolio::solve(&instance.body, settings, budget.limits()).map(|solved| solved.1);
        }
        explanation.conclude(outcome.map_err(Reason::of), instance, size);
        Ok(explanation)
    }
}

/// Reads `p=1`, `p=0` or `p`, which is `p=0`.
fn first_value(entry: &str, names: &Names) -> Result<Lit, Error> {
    let refused = |cause: String| Error::Usage(format!("--order: {cause}"));
    let (name, value) = entry.split_once('=').unwrap_or((entry, "0"));
    let var = names.find(name.trim());
    let var =
        var.ok_or_else(|| refused(format!("the formula has no variable {}", quoted(name))))?;
    match value.trim() {
        "0" => Ok(var.lit(false)),
        "1" => Ok(var.lit(true)),
        _ => Err(refused(format!("the value in {} is neither 0 nor 1", quoted(entry)))),
    }
}
