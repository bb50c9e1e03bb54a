//! The `qsplit` command: a file for each subcommand, and the pieces that they share. It does
//! arguments, files and printing; all else is the library's.

mod answer;
mod check;
mod compare;
mod compress;
mod convert;
mod cubes;
mod decide;
mod eliminate;
mod entry;
mod error;
mod explain;
mod generate;
mod input;
mod join;
mod limits;
mod logger;
mod manual;
mod memory;
mod models;
mod output;
mod picture;
mod progress;
mod script;
mod search;
mod solve;
mod standin;
mod synthesize;
mod tune;
mod watchdog;

use std::ffi::OsString;
use std::io::IsTerminal;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use error::Error;
use manual::after_help;

#[global_allocator]
static ALLOCATOR: memory::Allocator = memory::Allocator;

/// Decides quantified Boolean formulas, gives the winning move, and proves its answer.
#[derive(Parser, Debug)]
#[command(name = "qsplit", version, args_conflicts_with_subcommands = true)]
#[command(args_override_self = true, after_help = after_help())]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    solve: solve::Args,
    /// As the first argument: take this program's command line, and print what it would
    #[arg(long = "as", value_name = "NAME", value_parser = standin::names())]
    stand_in: Option<String>,
}

#[derive(Subcommand, Debug)]
enum Command {
    /// Decide a formula (the default)
    #[command(after_help = after_help())]
    Solve(solve::Args),
    /// Verify a certificate or a proof
    Check(check::Args),
    /// Make a QRP or TraceCheck proof smaller
    Compress(compress::Args),
    /// Run engines side by side on files and folders
    Compare(compare::Args),
    /// Print an equivalent formula without quantifiers
    Eliminate(eliminate::Args),
    /// List or count the winning first moves
    Models(models::Args),
    /// Find functions for the outputs of a ∀∃ specification
    Synthesize(synthesize::Args),
    /// Show a run step by step
    Explain(explain::Args),
    /// Translate to another format, keeping the truth value
    Convert(convert::Args),
    /// Print an instance of a known family
    Generate(generate::Args),
    /// Split a formula into independent jobs
    Cubes(cubes::Args),
    /// Combine the results of the jobs that `cubes` wrote
    Join(join::Args),
    /// Make links through which qsplit stands in for other solvers
    Links(standin::links::Args),
    /// Print the completion script for a shell
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
}

fn main() -> ExitCode {
    prepare_for_failure();
    logger::install();
    let mut args = std::env::args_os();
    let (name, args) = (args.next().unwrap_or_default(), args.collect::<Vec<_>>());
    let result = standin::run(&name, &args).unwrap_or_else(|| run_as_itself(name, &args));
    result.unwrap_or_else(|error| {
        output::note(format_args!("error: {error}"));
        error.exit_code()
    })
}

fn run_as_itself(name: OsString, args: &[OsString]) -> Result<ExitCode, Error> {
    if args.is_empty() && std::io::stdin().is_terminal() {
        output::print(|out| write!(out, "{}", Cli::command().render_help()))?;
        return Ok(ExitCode::SUCCESS);
    }
    let args = standin::adopt(Cli::command(), args)?;
    let Cli { command, solve, stand_in } = Cli::parse_from([name].into_iter().chain(args));
    match stand_in {
        Some(_) => Err(Error::Usage("--as must be the first argument".into())),
        None => dispatch(command.unwrap_or(Command::Solve(solve))),
    }
}

/// Turns what the system may refuse into errors that can be reported.
fn prepare_for_failure() {
    memory::catch_failures_of_new();
    let report_bug = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if panic.payload_as_str().is_some_and(memory::is_refusal) {
            memory::exhausted();
        }
        report_bug(panic);
    }));
    // With a handler, writing past the limit on file size fails instead of killing the process.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
}

fn dispatch(command: Command) -> Result<ExitCode, Error> {
    match command {
        Command::Solve(args) => solve::run(args),
        Command::Check(args) => check::run(args),
        Command::Compress(args) => compress::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Eliminate(args) => eliminate::run(args),
        Command::Models(args) => models::run(args),
        Command::Synthesize(args) => synthesize::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Convert(args) => convert::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Cubes(args) => cubes::run(args),
        Command::Join(args) => join::run(args),
        Command::Links(args) => standin::links::run(args),
        Command::Completions { shell } => manual::completions(Cli::command(), shell),
        Command::Man => manual::man(Cli::command()),
    }
}
