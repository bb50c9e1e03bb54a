//! The other programs' documented options under qsplit's own name. They are put into qsplit's own
//! words before the arguments are parsed, so help and completions never show them.

use std::ffi::OsString;

use clap::Command;

use super::option::{self, Given};
use super::table::{Effect, Program};
use super::{PROGRAMS, request};
use crate::Error;
use crate::output::note;

const SIMPLIFY: &[&str] = &["convert", "--to=qdimacs", "--preprocess"];

/// `args`, which lack the program's name, in the words of `own`. An option that no program
/// documents stays, for the parser to refuse.
pub(crate) fn adopt(mut own: Command, args: &[OsString]) -> Result<Vec<OsString>, Error> {
    own.build();
    let is_subcommand = |arg: &OsString| own.find_subcommand(arg).is_some();
    let (start, rest): (&[&str], _) = match args.split_first() {
        Some((first, rest)) if first == "solve" => (&["solve"], rest),
        Some((first, _)) if is_subcommand(first) => return Ok(args.to_vec()),
        _ => (&[], args),
    };
    let mut reading = Reading::of(&own, rest, &PROGRAMS)?;
    // One file too many may be the value of an option, as after `-c`, which takes a file in CADET
    // and none in QuAbS. Then the whole line may be one program's.
    if reading.files > 1 {
        let readings = PROGRAMS.iter().filter_map(|&each| Reading::of(&own, rest, &[each]).ok());
        let mut fitting = readings.filter(|other| other.files == 1 && other.is_known);
        reading = fitting.next().unwrap_or(reading);
    }
    // `--to qcir -o OUT` is no line of HQSpre's, but one that lacks the word `convert`.
    if reading.subcommand == Some(SIMPLIFY) && !reading.is_known {
        return Ok(args.to_vec());
    }
    let Reading { subcommand, words, warnings, .. } = reading;
    if !words.iter().any(|word| word == "-q" || word == "--quiet") {
        warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
    }
    let start = match subcommand.unwrap_or(start) {
        // A file must not turn into a subcommand because the option before it went.
        [] if words.first().is_some_and(is_subcommand) => &["solve"],
        start => start,
    };
    Ok(start.iter().map(OsString::from).chain(words).collect())
}

/// A command line in qsplit's own words.
#[derive(Default)]
struct Reading {
    /// With its first options, if an option asks for another job than `solve`.
    subcommand: Option<&'static [&'static str]>,
    words: Vec<OsString>,
    warnings: Vec<String>,
    files: usize,
    /// Whether every option was found.
    is_known: bool,
}

impl Reading {
    fn of(own: &Command, args: &[OsString], programs: &[&Program]) -> Result<Reading, Error> {
        let rows = || programs.iter().flat_map(|each| each.documented.iter().chain(each.former));
        let mut reading = Reading { is_known: true, ..Reading::default() };
        let mut rest = args.iter().peekable();
        while let Some(arg) = rest.next() {
            let (word, words) = (arg.to_string_lossy(), &mut reading.words);
            if word == "--" {
                reading.files += rest.len();
                words.extend([arg].into_iter().chain(rest.by_ref()).cloned());
            } else if reading.files > 0 && rest.peek().is_none() && request::is_seconds(&word) {
                words.extend((word.parse() != Ok(0.0)).then(|| format!("--timeout={word}").into()));
            } else if !option::is_option(&word) {
                words.push(arg.clone());
                reading.files += 1;
            } else if let Some(takes_next) = own_option(own, &word) {
                words.extend([arg].into_iter().chain(rest.next_if(|_| takes_next)).cloned());
            } else if let Some(given) = option::find(rows(), &word, rest.peek().copied()) {
                let given = given.map_err(Error::Usage)?;
                rest.next_if(|_| given.took_next);
                reading.translate(given).map_err(Error::Usage)?;
            } else {
                words.push(arg.clone());
                reading.is_known = false;
            }
        }
        Ok(reading)
    }

    fn translate(&mut self, given: Given) -> Result<(), String> {
        use Effect::*;
        self.warnings.extend(given.objection()?);
        self.subcommand = match given.effect {
            Reprint => Some(&["convert", "--to=qdimacs"]),
            Enumerate if given.is_on() => Some(&["models"]),
            Pipe | OutputFile => Some(SIMPLIFY),
            SynthesisFile => Some(&["synthesize"]),
            _ => self.subcommand,
        };
        let Given { name, value, .. } = given;
        let switch = |word: &str| given.is_on().then(|| word.to_owned());
        let limit = |option: &str| (!given.is_no_limit()).then(|| format!("{option}={value}"));
        let needs = |program| format!("{name} needs `--as {program}` as the first argument");
        let word = match given.effect {
            Effect::SecondsEach | Effect::MillisecondsEach | Effect::StandardModels => {
                unreachable!("no option of an SMT solver is adopted")
            }
            Seconds => limit("--timeout"),
            Megabytes => limit("--memory"),
            Threads => limit("--threads"),
            Help => switch("--help"),
            Version => switch("--version"),
            Verbose => switch("--verbose"),
            Statistics => switch("--stats"),
            IgnoreHeader => switch("--ignore-header"),
            Witness | QdimacsOutput => switch("--witness"),
            WitnessOnOneLine => switch("--partial-assignment"),
            Certificate => switch("--certificate=-"),
            Qbfcert => switch("--certificate-style=qbfcert"),
            Proof => switch("--proof=-"),
            SkolemFile => Some(format!("--certificate={}", given.circuit_file()?)),
            SynthesisFile => Some(format!("--output={}", given.circuit_file()?)),
            OutputFile => Some(format!("--output={value}")),
            BinaryProof => return Err(needs("depqbf")),
            EliminationFile | Synthesize | WithoutResult => return Err(needs("cadet")),
            InputFile => return Err(needs("hqspre")),
            Tune | StepLimit | Log | Refuse | Verbosity | Terse | WithResult => None,
            Reprint | Enumerate | Pipe | Output | NoOutput => None,
        };
        self.words.extend(word.map(OsString::from));
        Ok(())
    }
}

/// If `word` is an option of `own`, whether its value is the next argument.
fn own_option(own: &Command, word: &str) -> Option<bool> {
    if let Some(long) = word.strip_prefix("--") {
        let name = long.split('=').next();
        let is_named = |arg: &&clap::Arg| {
            let aliases = arg.get_all_aliases().unwrap_or_default();
            aliases.into_iter().chain(arg.get_long()).any(|each| Some(each) == name)
        };
        let takes_value = own.get_arguments().find(is_named)?.get_action().takes_values();
        return Some(takes_value && !long.contains('='));
    }
    let mut letters = word.chars().skip(1).peekable();
    while let Some(letter) = letters.next() {
        let arg = own.get_arguments().find(|arg| arg.get_short() == Some(letter))?;
        if arg.get_action().takes_values() {
            return Some(letters.peek().is_none());
        }
    }
    Some(false)
}
