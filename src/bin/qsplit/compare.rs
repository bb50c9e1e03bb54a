//! `qsplit compare`.

mod child;
mod files;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use indexmap::IndexSet;
use indicatif::{ProgressBar, ProgressStyle};
use qsplit::{Comparison, Engine};
use rayon::prelude::*;

use super::input::FormatArgs;
use super::limits::{LimitArgs, Limits, seconds};
use super::{Error, output};
use child::{Run, Runner};
use files::Subject;

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// Formulas, and folders that are searched for them
    #[arg(value_name = "PATH", required_unless_present_any = ["expression", "load"])]
    paths: Vec<PathBuf>,
    /// Also compare on the formula in this text
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    expression: Option<String>,
    /// The engines, separated by commas
    #[arg(long, value_name = "NAMES", value_delimiter = ',', default_value = "split,dll,bdd")]
    engines: Vec<Engine>,
    /// The time that each run gets
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    timeout: Duration,
    /// The megabytes of memory that each run gets [default: its share of what the system allows]
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u32).range(1..))]
    memory: Option<u32>,
    /// Make N runs at a time, each on one core [default: the cores available]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Switch off the pure-literal rule of split and dll
    #[arg(long)]
    no_pure_literals: bool,
    /// Simplify first, for every engine
    #[arg(long, overrides_with = "no_preprocess")]
    preprocess: bool,
    /// Do not simplify first, for any engine
    #[arg(long)]
    no_preprocess: bool,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    format: FormatArgs,
    /// Add earlier runs, of any solver, from CSV or TSV with the columns file, engine, result
    /// and seconds
    #[arg(long, value_name = "FILE")]
    load: Vec<PathBuf>,
    /// Write every run as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write one self-contained page, with cactus and scatter plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the cactus plot alone, as SVG
    #[arg(long, value_name = "FILE")]
    cactus: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    for target in [&args.csv, &args.html, &args.cactus].into_iter().flatten() {
        output::check_writable(target)?;
    }
    let limits = LimitArgs::default().start();
    let mut comparison = Comparison::with_limit(args.timeout);
    for path in &args.load {
        let (name, content) = files::content(path)?;
        comparison.load(content.as_slice(), &limits.options().input_name(name))?;
    }
    let subjects = files::collect(&args.paths, args.expression.as_deref(), &limits)?;
    run_all(&args, &subjects, &limits)?.into_iter().for_each(|run| run.record_in(&mut comparison));
    if comparison.is_empty() {
        return Err(Error::Failed("found no formula to compare on".into()));
    }

    // The files are written even if the table's reader has gone, since they took long to make.
    let printed = output::print(|out| write!(out, "{comparison}"));
    let disagreements = comparison.disagreements();
    disagreements.iter().for_each(output::note);
    if let Some(path) = &args.csv {
        output::write_text(path, &comparison.csv())?;
    }
    if let Some(path) = &args.html {
        output::write_text(path, &comparison.html())?;
    }
    if let Some(path) = &args.cactus {
        output::write_text(path, &comparison.cactus())?;
    }
    printed?;
    if !disagreements.is_empty() {
        return Err(Error::Failed("the engines disagree, so one of them is wrong".into()));
    }
    Ok(ExitCode::SUCCESS)
}

/// The command line of each run, of which `threads` share the memory.
fn options_of_runs(args: &Args, threads: usize, limits: &Limits) -> Vec<String> {
    let mut options =
        vec![format!("--timeout={}", args.timeout.as_secs_f64()), format!("--seed={}", args.seed)];
    let share = limits.memory.map(|bytes| ((bytes / threads) >> 20).max(1) as u32);
    options.extend(args.memory.or(share).map(|megabytes| format!("--memory={megabytes}")));
    options.extend(args.format.format.map(|format| format!("--format={format}")));
    let switches = [
        (args.format.ignore_header, "--ignore-header"),
        (args.no_pure_literals, "--no-pure-literals"),
        (args.preprocess, "--preprocess"),
        (args.no_preprocess, "--no-preprocess"),
    ];
    options.extend(switches.iter().filter(|(on, _)| *on).map(|&(_, name)| name.into()));
    options
}

fn run_all(args: &Args, subjects: &[Subject], limits: &Limits) -> Result<Vec<Run>, Error> {
    let engines: IndexSet<Engine> = args.engines.iter().copied().collect();
    let pairs: Vec<(&Subject, Engine)> = subjects
        .iter()
        .flat_map(|file| engines.iter().map(move |&engine| (file, engine)))
        .collect();
    let progress =
        if args.format.quiet { ProgressBar::hidden() } else { progress_bar(pairs.len()) };
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = args.threads.map_or_else(cores, usize::from).min(pairs.len().max(1));
    let runner = Runner::new(options_of_runs(args, threads, limits), args.timeout, limits)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|cause| Error::Failed(format!("cannot start threads: {cause}")))?;
    let runs: Result<Vec<Run>, _> = pool.install(|| {
        let run = |&(subject, engine): &_| runner.run(subject, engine).inspect(|_| progress.inc(1));
        pairs.par_iter().with_max_len(1).map(run).collect()
    });
    progress.finish_and_clear();
    Ok(runs?)
}

/// Drawn on standard error, and only if that is a terminal.
fn progress_bar(runs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {elapsed}");
    let bar = ProgressBar::new(runs as u64).with_style(style.expect("the template is valid"));
    bar.tick();
    bar
}
