//! The `qsplit` command: a file for each subcommand, and the pieces that they share.

mod answer;
mod check;
mod compare;
mod compress;
mod cubes;
mod eliminate;
mod error;
mod explain;
mod generate;
mod input;
mod join;
mod limits;
mod models;
mod output;
mod solve;

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use error::Error;

/// Decides quantified Boolean formulas, gives the winning move, and proves its answer.
#[derive(Parser, Debug)]
#[command(name = "qsplit", version, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    solve: solve::Args,
}

#[derive(Subcommand, Debug)]
enum Command {
    /// Decide a formula (the default)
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
    /// Show a run step by step
    Explain(explain::Args),
    /// Print an instance of a known family
    Generate(generate::Args),
    /// Split a formula into independent jobs
    Cubes(cubes::Args),
    /// Combine the results of the jobs that `cubes` wrote
    Join(join::Args),
}

/// Runs the command on the arguments of this process. Not part of the library's interface.
pub fn run_command() -> ExitCode {
    let result = if std::env::args_os().len() <= 1 && std::io::stdin().is_terminal() {
        output::print(|out| write!(out, "{}", Cli::command().render_help()))
            .map(|()| ExitCode::SUCCESS)
    } else {
        let Cli { command, solve } = Cli::parse();
        dispatch(command.unwrap_or(Command::Solve(solve)))
    };
    result.unwrap_or_else(|error| error.report())
}

fn dispatch(command: Command) -> Result<ExitCode, Error> {
    match command {
        Command::Solve(args) => solve::run(args),
        Command::Check(args) => check::run(args),
        Command::Compress(args) => compress::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Eliminate(args) => eliminate::run(args),
        Command::Models(args) => models::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Cubes(args) => cubes::run(args),
        Command::Join(args) => join::run(args),
    }
}
