//! Z3, by Microsoft Research, and Yices 2, by SRI International, for SMT-LIB over bit-vectors.

use std::ffi::OsString;
use std::process::ExitCode;

use qsplit::{Dialect, Format};

use super::call;
use super::request::Request;
use super::table::{Effect, Effect::*, Program, Row, Style, Takes::*};
use crate::Error;
use crate::decide::{Ended, Task};
use crate::script::Manner;

pub(super) const Z3: Program = Program {
    respells: Some(respell),
    documented: &[
        Row(Tune, Nothing, "-smt2 -in -nw"),
        Row(Help, Nothing, "-?"),
        Row(Version, Nothing, "-version"),
        Row(Witness, Nothing, "-model"),
        Row(Statistics, Nothing, "-st"),
        Row(Verbosity, Number, "-v"),
        Row(Seconds, Number, "-T"),
        Row(MillisecondsEach, Number, "-t"),
        Row(Megabytes, Number, "-memory"),
        Row(
            Refuse,
            Nothing,
            "-dl -dimacs -wcnf -opb -lp -log -tptp -p -pd -tactics -simplifiers -probes",
        ),
    ],
    undocumented: &[Row(InputFile, Word, "-file"), Row(Tune, Word, "-parameter -rs")],
    ..Program::plain("z3", Style::Z3)
};

pub(super) const YICES: Program = Program {
    documented: &[
        Row(Version, Nothing, "-V"),
        Row(Verbosity, Number, "-v --verbosity"),
        Row(SecondsEach, Number, "-t --timeout"),
        Row(Statistics, Nothing, "-s --stats"),
        Row(Threads, Number, "-n --nthreads"),
        Row(StandardModels, Nothing, "--smt2-model-format"),
        Row(Tune, Nothing, "--incremental --interactive --bvconst-in-decimal --mcsat"),
        Row(Tune, Word, "--delegate"),
        Row(Refuse, Word, "--dimacs"),
    ],
    ..Program::plain("yices-smt2", Style::Yices)
};

/// Z3 writes `-T:10`, and has parameters such as `smt.random_seed=1` with no dash.
fn respell(arg: &OsString) -> OsString {
    let Some(word) = arg.to_str() else { return arg.clone() };
    let is_name = |name: &str| name.chars().all(|c| c.is_ascii_alphanumeric() || "._".contains(c));
    match word.split_once('=') {
        _ if word.starts_with('-') => word.replacen(':', "=", 1).into(),
        Some(("timeout", time)) => format!("-t={time}").into(),
        Some(("dump_models", "true")) => "-model".into(),
        Some((name, _)) if is_name(name) => format!("-parameter={word}").into(),
        _ => arg.clone(),
    }
}

/// Like the originals it exits with 0 whatever the answers are, and with 1 after an error.
pub(super) fn run(style: Style, request: &Request) -> Result<ExitCode, Error> {
    let is_plain_yices = style == Style::Yices && !request.has(Effect::StandardModels);
    let dialect = if is_plain_yices { Dialect::Yices } else { Dialect::Z3 };
    let manner = Manner { dialect, notes_stats: request.has(Effect::Statistics) };
    let mut task = Task { script: Some(manner), ..call::task(request) };
    task.input.format.format = Some(Format::Smtlib);
    task.input.format.quiet = !request.has(Effect::Verbose);
    task.options = request.time_for_each.into_iter().fold(task.options, qsplit::Options::timeout);
    match task.decide()? {
        Ended::Script(ending) => Ok(ExitCode::from(u8::from(ending.has_error))),
        Ended::Formula(_) => unreachable!("the format is SMT-LIB"),
    }
}
