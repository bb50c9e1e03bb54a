//! A stand-in's `--version` and `--help`, which say that this is qsplit.

use std::io::{self, Write};

use super::request::COMMON;
use super::table::{Effect, Operands, Program, Row, Takes};

pub(super) fn version(name: &str) -> String {
    format!("qsplit {}, standing in for {name}", env!("CARGO_PKG_VERSION"))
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
            Takes::Nothing => "",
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

fn meaning(effect: Effect) -> Option<&'static str> {
    Some(match effect {
        Effect::Tune | Effect::StepLimit | Effect::Refuse | Effect::Help => return None,
        Effect::Version => "print the version",
        Effect::Verbose => "log the run to standard error",
        Effect::Statistics => "print counters to standard error",
        Effect::IgnoreHeader => "read a file whose `p cnf` line is wrong",
        Effect::Seconds => "give up after this many seconds",
        Effect::Megabytes => "give up at this many megabytes",
        Effect::Threads => "keep at most this many cores busy",
        Effect::Witness => "the winning first move is wanted",
        Effect::Certificate => "print the winner's strategy as AIGER",
        Effect::Proof => "print a proof in QRP",
        Effect::BinaryProof => "print a proof in binary QRP",
        Effect::Reprint => "print the formula instead of deciding it",
        Effect::Enumerate => "print every winning first move",
        Effect::Output => "whether to print the formula",
        Effect::NoOutput => "do not print the formula",
    })
}
