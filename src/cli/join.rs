//! `qsplit join`.

mod result;
mod witness;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::answer::{Answer, AnswerArgs};
use super::cubes::manifest::{self, Manifest};
use super::limits::LimitArgs;
use super::{Error, input, output};
use crate::api::Reason;
use crate::format::Diagnostic;
use crate::limits::Budget;
use crate::logic::Quantifier;
use result::{JobResult, Refusal};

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
    let budget = Budget::new(args.limits.start());
    let source = input::open(&args.folder.join(manifest::FILE), &budget)?;
    let mut manifest =
        Manifest::read(source.bytes()).map_err(|cause| Diagnostic::about(source.name(), cause))?;

    let mut results: FxHashMap<usize, JobResult> = FxHashMap::default();
    let mut open: Vec<(usize, PathBuf, Refusal)> = Vec::new();
    for node in manifest.tree.jobs() {
        if !manifest.tree.matters(node) {
            continue;
        }
        let job = &manifest.jobs[&node];
        match JobResult::read(&args.folder, job, args.strict) {
            Ok(result) => {
                manifest.tree.record(node, result.value);
                results.insert(node, result);
            }
            Err(refusal) => open.push((node, args.folder.join(&job.file), refusal)),
        }
    }
    open.retain(|&(node, ..)| manifest.tree.matters(node));
    if args.pending {
        output::print(|out| {
            let line = |path: &Path| [path.as_os_str().as_encoded_bytes(), b"\n"].concat();
            open.iter().try_for_each(|(_, path, _)| out.write_all(&line(path)))
        })?;
        return Ok(ExitCode::SUCCESS);
    }
    if !args.quiet {
        list(&open, manifest.jobs.len());
    }

    let (mut value, mut witness) = (manifest.tree.value(), None);
    let has_witness = value.map(Quantifier::winner_of) == Some(manifest.player)
        && !manifest.first_block.is_empty();
    if has_witness && args.answer.wants_witness() {
        match witness::first_move(&manifest, &results, &args, &budget) {
            Err(Error::Stopped(stop)) => {
                output::note(format_args!("found no first move: {}", Reason::of(stop)));
                value = None;
            }
            found => witness = Some(found?),
        }
    }
    args.answer.print(&Answer {
        format: manifest.format,
        header: manifest.header,
        value,
        witness,
        engine: value.map(|_| "cubes".into()),
        seconds: started.elapsed().as_secs_f64(),
        stats: [("jobs", manifest.jobs.len()), ("results", results.len()), ("pending", open.len())]
            .map(|(name, count)| (name, count as u64))
            .into(),
    })
}

fn list(open: &[(usize, PathBuf, Refusal)], jobs: usize) {
    if open.is_empty() {
        return;
    }
    output::note(format_args!("jobs that still matter: {} of {jobs}", open.len()));
    // A job that went wrong is more news than one that has not run.
    let (missing, refused): (Vec<_>, Vec<_>) =
        open.iter().partition(|(_, _, refusal)| *refusal == Refusal::Missing);
    for (_, path, refusal) in refused.iter().chain(&missing).take(MOST_LISTED) {
        output::note(format_args!("  {}: {refusal}", path.display()));
    }
    if open.len() > MOST_LISTED {
        output::note(format_args!("  and {} more; --pending lists all", open.len() - MOST_LISTED));
    }
}
