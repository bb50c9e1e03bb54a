//! A stand-in's `--version` and `--help`, which say that this is qsplit.

use std::io::{self, Write};

use super::request::COMMON;
use super::table::{Effect, Operands, Program, Row, Takes};
use crate::{Error, output};

pub(super) fn version(name: &str) -> String {
    format!("qsplit {}, standing in for {name}", env!("CARGO_PKG_VERSION"))
}

/// Where the original prints its version to standard error, a client reads it there, and expects the
/// original's number. Standard output always gets a line too.
pub(super) fn print_version(program: &Program) -> Result<(), Error> {
    let version = version(program.name);
    if let Some(release) = program.release_on_stderr {
        output::note(format_args!("{release} ({version})"));
    }
    output::print(|out| writeln!(out, "{version}"))
}

pub(super) fn write(out: &mut dyn Write, program: &Program) -> io::Result<()> {
    let Program { name, operands, documented, undocumented, .. } = program;
    let operands = match operands {
        Operands::File => "[FILE]",
        Operands::FileAndSeconds => "[FILE] [SECONDS]",
        Operands::InputAndOutput => "[IN [OUT]]",
    };
    writeln!(out, "{}\n\nUsage: {name} [OPTIONS] {operands}\n", version(name))?;
    for Row(effect, takes, names) in documented.iter().chain(*undocumented).chain(COMMON) {
        let value = match takes {
            Takes::Nothing | Takes::AsSpelled => "",
            Takes::Word if names_a_file(*effect) => " FILE",
            Takes::Word => " WORD",
            Takes::Number => " N",
            Takes::Level => "[=N]",
        };
        if let Some(meaning) = meaning(*effect) {
            writeln!(out, "  {:<30} {meaning}", names.replace(' ', ", ") + value)?;
        }
    }
    writeln!(
        out,
        "\nOptions that tune a method are passed over, and unknown ones with a warning."
    )?;
    writeln!(out, "It uses one core, or as many as QSPLIT_THREADS says.")
}

fn names_a_file(effect: Effect) -> bool {
    use Effect::{EliminationFile, InputFile, OutputFile, SkolemFile, SynthesisFile};
    matches!(effect, InputFile | OutputFile | SkolemFile | SynthesisFile | EliminationFile)
}

fn meaning(effect: Effect) -> Option<&'static str> {
    Some(match effect {
        Effect::Tune | Effect::StepLimit | Effect::Log | Effect::Refuse => return None,
        Effect::Help | Effect::Terse | Effect::Synthesize => return None,
        Effect::Version => "print the version",
        Effect::Verbose => "log the run to standard error",
        Effect::Statistics => "print counters to standard error",
        Effect::IgnoreHeader => "read a file whose `p cnf` line is wrong",
        Effect::Seconds => "give up after this many seconds",
        Effect::SecondsEach => "give up on a check-sat after this many seconds",
        Effect::MillisecondsEach => "give up on a check-sat after this many milliseconds",
        Effect::StandardModels => "print models as SMT-LIB does",
        Effect::Megabytes => "give up at this many megabytes",
        Effect::Threads => "keep at most this many cores busy",
        Effect::Witness | Effect::WitnessOnOneLine => "the winning first move is wanted",
        Effect::Certificate => "print the winner's strategy as AIGER",
        Effect::Proof => "print a proof in QRP",
        Effect::BinaryProof => "print a proof in binary QRP",
        Effect::Reprint => "print the formula instead of deciding it",
        Effect::Enumerate => "print every winning first move",
        Effect::Output => "whether to print the formula",
        Effect::NoOutput => "do not print the formula",
        Effect::Verbosity => "0 prints only the result; 2 logs the run to standard error",
        Effect::QdimacsOutput => "print `s cnf 1` or `s cnf 0`, and the rest as comments",
        Effect::Pipe => "print the simpler formula and nothing else, and exit with 0",
        Effect::InputFile => "read the formula from this file",
        Effect::OutputFile => "write the simpler formula, with gzip for .gz",
        Effect::SkolemFile => "write Skolem functions to a .aag or .aig file, or to `stdout`",
        Effect::SynthesisFile => "write functions that serve every input that can be served",
        Effect::EliminationFile => "write a circuit that says which inputs can be served",
        Effect::WithResult => "end the functions with an output `result` (the default)",
        Effect::WithoutResult => "leave out the output `result`",
        Effect::Qbfcert => "write the functions as QBFcert does",
    })
}
