//! `qsplit solve`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::answer::{Answer, AnswerArgs};
use super::input::InputArgs;
use super::limits::LimitArgs;
use super::output::{self, note};
use super::progress::Progress;
use super::{Error, watchdog};
use crate::api::{self, Options, Qbf, Reason};
use crate::format::{Source, detect, qdimacs};
use crate::instance::{Body, Format, Header, Instance};
use crate::limits::{Budget, Limits, resident_memory};
use crate::portfolio::Engine;

/// How much of an input is kept to find its format by, should reading be cut short.
const START_KEPT: usize = 1 << 18;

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
    /// Keep at most N cores busy [default: those available]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    answer: AnswerArgs,
    /// Write the winner's whole strategy as AIGER: binary for .aig, else ASCII
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write a Q-resolution proof in QRP (QDIMACS input; auto, cdcl or dll)
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// Print counters to standard error at the end
    #[arg(long)]
    stats: bool,
    /// Log the run to standard error
    #[arg(short, long, action = clap::ArgAction::Count)]
    verbose: u8,
}

/// What is known of the input, which the result line follows even if reading is cut short.
enum Seen {
    Start(Vec<u8>),
    Whole(Format, Header),
}

/// A finished run, with the content of the files to write.
struct Finished {
    answer: api::Answer,
    files: Vec<(PathBuf, Vec<u8>)>,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    let started = Instant::now();
    args.check_targets()?;
    let limits = args.limits.start();
    let seen = Arc::new(Mutex::new(Seen::Start(Vec::new())));
    let result = supervised(&args, &seen, &limits);
    let (format, header) = lock(&seen).heading(args.input.format.format);

    let (value, engine, witness) = match result {
        Ok(Finished { answer, files }) => {
            for (path, content) in files {
                output::write_to(Some(&path), |out| out.write_all(&content))?;
            }
            (answer.value(), answer.engine(), answer.witness().map(<[_]>::to_vec))
        }
        Err(Error::Stopped(stop)) => (Err(Reason::of(stop)), None, None),
        Err(error) => return Err(error),
    };
    let answer = Answer {
        format,
        header,
        value: value.ok(),
        witness,
        engine: engine.map(|engine| engine.to_string()),
        seconds: started.elapsed().as_secs_f64(),
        stats: limits.stats.nonzero().collect(),
    };
    if let Err(reason) = value
        && !args.input.format.quiet
    {
        note(format_args!("c unknown: {reason}"));
    }
    if args.stats || args.is_verbose() {
        note_stats(&answer);
    }
    args.answer.print(&answer)
}

fn supervised(args: &Args, seen: &Arc<Mutex<Seen>>, limits: &Limits) -> Result<Finished, Error> {
    let mut progress = Progress::new(limits, args.input.format.quiet, args.is_verbose());
    let (shared_args, shared_seen) = (args.clone(), Arc::clone(seen));
    watchdog::watch(
        limits,
        move |limits| decide(&shared_args, &shared_seen, limits),
        // Someone may still be typing the formula.
        || {
            if matches!(*lock(seen), Seen::Whole(..)) {
                progress.tick();
            }
        },
    )?
}

fn decide(args: &Args, seen: &Mutex<Seen>, limits: &Limits) -> Result<Finished, Error> {
    let budget = Budget::new(limits.clone());
    let source = args.input.source_watched(|content| lock(seen).see(content), &budget)?;
    let instance = args.input.format.read(&source, &budget)?;
    drop(source);
    *lock(seen) = Seen::Whole(instance.format, instance.header);
    if args.is_verbose() {
        note(format_args!("c read {}", describe(&instance)));
    }

    // The process ends sooner than the formula is freed.
    let qbf = std::mem::ManuallyDrop::new(Qbf::new(instance));
    let answer = match args.proof {
        Some(_) => qbf.prove_within(&args.options(), limits),
        None => Ok(qbf.solve_within(&args.options(), limits)),
    };
    let answer = answer.map_err(|error| Error::Usage(format!("--proof: {error}")))?;

    // Files are put together here, where a limit can still end the run with nothing written.
    let mut files = Vec::new();
    let mut add = |path: &Path, write: &dyn Fn(&mut Vec<u8>) -> std::io::Result<()>| {
        let mut content = Vec::new();
        write(&mut content).map_err(|cause| Error::writing(path, cause))?;
        files.push((path.to_owned(), content));
        Ok::<(), Error>(())
    };
    if let Some((path, certificate)) = args.certificate.as_ref().zip(answer.certificate()) {
        match path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("aig")) {
            true => add(path, &|out| certificate.write_binary(out))?,
            false => add(path, &|out| certificate.write_ascii(out))?,
        }
    }
    if let Some((path, proof)) = args.proof.as_ref().zip(answer.proof()) {
        add(path, &|out| proof.write(out))?;
    }
    Ok(Finished { answer, files })
}

impl Args {
    fn is_verbose(&self) -> bool {
        self.verbose > 0 && !self.input.format.quiet
    }

    fn options(&self) -> Options {
        let options = Options::new()
            .engine(self.engine)
            .threads(self.threads.map_or(0, usize::from))
            .pure_literals(!self.no_pure_literals)
            .seed(self.seed)
            .witness(self.answer.wants_witness())
            .certificate(self.certificate.is_some());
        match self.preprocess || self.no_preprocess {
            true => options.preprocess(self.preprocess),
            false => options,
        }
    }

    /// A mistyped path should not come to light after hours of solving.
    fn check_targets(&self) -> Result<(), Error> {
        let real = |path: &PathBuf| path.canonicalize().ok().filter(|path| path.is_file());
        if self.certificate.is_some() && self.certificate == self.proof {
            return Err(Error::Usage("--certificate and --proof name the same file".into()));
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

impl Seen {
    fn see(&mut self, content: &[u8]) {
        if let Seen::Start(start) = self {
            start.extend_from_slice(&content[start.len()..content.len().min(START_KEPT)]);
        }
    }

    fn heading(&self, given: Option<Format>) -> (Format, Header) {
        match self {
            Seen::Whole(format, header) => (*format, *header),
            Seen::Start(start) => {
                let start = Source::new("", start.as_slice());
                let header = qdimacs::header(start.bytes()).unwrap_or_default();
                (given.unwrap_or_else(|| detect(start.bytes())), header)
            }
        }
    }
}

fn lock(seen: &Mutex<Seen>) -> MutexGuard<'_, Seen> {
    seen.lock().unwrap_or_else(PoisonError::into_inner)
}

fn describe(Instance { body, names, format, .. }: &Instance) -> String {
    let size = match &**body {
        Body::Cnf(cnf) => {
            format!("{} blocks, {} clauses", cnf.prefix.blocks().len(), cnf.clauses.len())
        }
        Body::Circuit(qbf) => {
            let gates = qbf.circuit.len() - 1 - qbf.prefix.len();
            format!("{} blocks, {gates} gates", qbf.prefix.blocks().len())
        }
        Body::Formula(formula) => format!("{} subformulas", formula.root().subformulas().len()),
    };
    format!("{format}: {} variables, {size}", names.len())
}

fn note_stats(answer: &Answer) {
    answer.engine.iter().for_each(|engine| note(format_args!("c engine {engine}")));
    note(format_args!("c seconds {:.3}", answer.seconds));
    note(format_args!("c megabytes {}", resident_memory() >> 20));
    answer.stats.iter().for_each(|(name, count)| note(format_args!("c {name} {count}")));
}
