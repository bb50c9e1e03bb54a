//! `qsplit join`.

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use qsplit::Cubes;

use super::answer::{Answer, AnswerArgs};
use super::limits::LimitArgs;
use super::{Error, logger, output};

/// How many jobs without a result are named, unless `--pending` asks for all.
const MOST_LISTED: usize = 20;

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// The folder that `cubes` wrote, with the solver's output for each job FILE in FILE.out
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Instead of answering, print the jobs that still matter, one a line
    #[arg(long, conflicts_with_all = ["witness", "partial_assignment", "json"])]
    pending: bool,
    /// With --pending, follow each job by a tab and the engine to run it with
    #[arg(long, requires = "pending")]
    engines: bool,
    /// Take only results that repeat their job's header, as `s cnf R V C` does
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    answer: AnswerArgs,
    #[command(flatten)]
    limits: LimitArgs,
    /// Print no notes on the jobs
    #[arg(short, long)]
    quiet: bool,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    let started = Instant::now();
    logger::choose(args.quiet, 0);
    let options = args.limits.start().options();
    let cubes = Cubes::open(&args.folder, &options)?.strict(args.strict);
    let (joined, jobs) = (cubes.join(), cubes.jobs().len());
    let pending = joined.pending();
    if args.pending {
        let engines: Option<HashMap<_, _>> =
            args.engines.then(|| cubes.jobs().into_iter().zip(cubes.engines()).collect());
        output::print(|out| {
            pending.iter().try_for_each(|(path, _)| {
                out.write_all(path.as_os_str().as_encoded_bytes())?;
                match &engines {
                    Some(engines) => writeln!(out, "\t{}", engines[path]),
                    None => writeln!(out),
                }
            })
        })?;
        return Ok(ExitCode::SUCCESS);
    }
    if !args.quiet {
        list(pending, jobs);
    }

    let (mut value, mut witness) = (joined.value(), None);
    if args.answer.wants_witness() {
        match joined.witness(&options) {
            Err(qsplit::Error::Stopped(reason)) => {
                output::note(format_args!("found no first move: {reason}"));
                value = None;
            }
            found => witness = found?,
        }
    }
    args.answer.print(&Answer {
        words: Vec::new(),
        format: cubes.format(),
        header: cubes.header().unwrap_or_default(),
        value,
        witness,
        engine: value.map(|_| "cubes"),
        seconds: started.elapsed().as_secs_f64(),
        stats: [("jobs", jobs), ("results", joined.results()), ("pending", pending.len())]
            .map(|(name, count)| (name, count as u64))
            .into(),
        lanes: Vec::new(),
    })
}

fn list(pending: &[(PathBuf, Option<String>)], jobs: usize) {
    if pending.is_empty() {
        return;
    }
    output::note(format_args!("jobs that still matter: {} of {jobs}", pending.len()));
    // A job that went wrong is more news than one that has not run.
    let (missing, refused): (Vec<_>, Vec<_>) = pending.iter().partition(|(_, why)| why.is_none());
    for (path, why) in refused.iter().chain(&missing).take(MOST_LISTED) {
        output::note(format_args!(
            "  {}: {}",
            path.display(),
            why.as_deref().unwrap_or("no result yet")
        ));
    }
    if pending.len() > MOST_LISTED {
        output::note(format_args!(
            "  and {} more; --pending lists all",
            pending.len() - MOST_LISTED
        ));
    }
}
