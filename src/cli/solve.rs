//! `qsplit solve`.

use std::process::ExitCode;
use std::time::Instant;

use super::Error;
use super::answer::{Answer, AnswerArgs};
use super::input::InputArgs;
use super::limits::{LimitArgs, available_threads};
use super::output::note;
use crate::engine::Request;
use crate::limits::Budget;
use crate::logic::Evidence;
use crate::portfolio::{self, Engine, Settings};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// The decision procedure
    #[arg(long, value_name = "NAME", default_value = "auto")]
    engine: Engine,
    /// Simplify first [default, except for split, dll and bdd]
    #[arg(long, overrides_with = "no_preprocess")]
    preprocess: bool,
    /// Do not simplify first
    #[arg(long)]
    no_preprocess: bool,
    /// Keep at most N cores busy [default: those available]
    #[arg(long, value_name = "N")]
    threads: Option<std::num::NonZeroUsize>,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    answer: AnswerArgs,
    /// Print counters to standard error
    #[arg(long)]
    stats: bool,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    let started = Instant::now();
    let limits = args.limits.start();
    let instance = args.input.read(&Budget::new(limits.clone()))?;
    let evidence = if args.answer.wants_witness() { Evidence::Move } else { Evidence::Value };
    let settings = Settings {
        engine: args.engine,
        preprocess: (args.preprocess || args.no_preprocess).then_some(args.preprocess),
        threads: args.threads.map_or_else(available_threads, usize::from),
        pure_literals: true,
        request: Request { evidence, seed: args.seed },
    };
    let solved = portfolio::solve(&instance.body, settings, &limits).ok();
    let witness = solved.as_ref().and_then(|(_, outcome)| {
        let block = instance.body.outermost_block().filter(|b| b.quantifier == outcome.winner())?;
        let lits = outcome.strategy.first_move(&block.vars).into_iter();
        Some(lits.map(|lit| (instance.names.of(lit.var()).into(), lit.is_positive())).collect())
    });
    if args.stats {
        limits.stats.nonzero().for_each(|(name, count)| note(format_args!("c {name} {count}")));
    }
    args.answer.print(&Answer {
        format: instance.format,
        header: instance.header,
        value: solved.as_ref().map(|(_, outcome)| outcome.value),
        witness,
        engine: solved.map(|(engine, _)| engine.to_string()),
        seconds: started.elapsed().as_secs_f64(),
        stats: limits.stats.nonzero().collect(),
    })
}
