//! The other programs' documented options under qsplit's own name. They are put into qsplit's own
//! words before the arguments are parsed, so help and completions never show them.

use std::ffi::OsString;

use clap::Command;

use super::option::{self, Given};
use super::table::Effect;
use super::{PROGRAMS, request};
use crate::Error;
use crate::output::note;

/// `args`, which lack the program's name, in the words of `own`. An option that no program
/// documents stays, for the parser to refuse.
pub(crate) fn adopt(mut own: Command, args: &[OsString]) -> Result<Vec<OsString>, Error> {
    own.build();
    let is_subcommand = |arg: &OsString| own.find_subcommand(arg).is_some();
    let (mut start, rest): (&[&str], _) = match args.split_first() {
        Some((first, rest)) if first == "solve" => (&["solve"], rest),
        Some((first, _)) if is_subcommand(first) => return Ok(args.to_vec()),
        _ => (&[], args),
    };
    let (mut words, mut warnings, mut has_file) = (Vec::new(), Vec::new(), false);
    let mut rest = rest.iter().peekable();
    while let Some(arg) = rest.next() {
        let word = arg.to_string_lossy();
        if word == "--" {
            words.extend([arg].into_iter().chain(rest.by_ref()).cloned());
        } else if has_file && rest.peek().is_none() && request::is_seconds(&word) {
            words.extend(limit("--timeout", &word));
        } else if !option::is_option(&word) {
            words.push(arg.clone());
            has_file = true;
        } else if let Some(takes_next) = own_option(&own, &word) {
            words.extend([arg].into_iter().chain(rest.next_if(|_| takes_next)).cloned());
        } else if let Some(given) = foreign_option(&word, rest.peek().copied()) {
            let given = given.map_err(Error::Usage)?;
            rest.next_if(|_| given.took_next);
            warnings.extend(given.objection().map_err(Error::Usage)?);
            match given.effect {
                Effect::Reprint => start = &["convert", "--to=qdimacs"],
                Effect::Enumerate => start = &["models"],
                _ => words.extend(translated(given)?),
            }
        } else {
            words.push(arg.clone());
        }
    }
    if !words.iter().any(|word| word == "-q" || word == "--quiet") {
        warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
    }
    // A file must not turn into a subcommand because the option before it went.
    if start.is_empty() && words.first().is_some_and(is_subcommand) {
        start = &["solve"];
    }
    Ok(start.iter().map(OsString::from).chain(words).collect())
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

/// Where programs differ, as on whether `-n` takes a number, the first reading that fits counts.
fn foreign_option<'a>(
    word: &'a str,
    next: Option<&'a OsString>,
) -> Option<Result<Given<'a>, String>> {
    let readings = PROGRAMS.iter().filter_map(|each| option::find(each.documented, word, next));
    readings.min_by_key(Result::is_err)
}

fn translated(given: Given) -> Result<Option<OsString>, Error> {
    let word = match given.effect {
        Effect::Seconds => return Ok(limit("--timeout", given.value)),
        Effect::Megabytes => return Ok(limit("--memory", given.value)),
        Effect::Threads => return Ok(limit("--threads", given.value)),
        Effect::BinaryProof => {
            let name = given.name;
            return Err(Error::Usage(format!("{name} needs `--as depqbf` as the first argument")));
        }
        Effect::Help => "--help",
        Effect::Version => "--version",
        Effect::Verbose => "--verbose",
        Effect::Statistics => "--stats",
        Effect::IgnoreHeader => "--ignore-header",
        Effect::Witness => "--witness",
        Effect::Certificate => "--certificate=-",
        Effect::Proof => "--proof=-",
        Effect::Tune | Effect::StepLimit | Effect::Refuse => return Ok(None),
        Effect::Reprint | Effect::Enumerate | Effect::Output | Effect::NoOutput => return Ok(None),
    };
    Ok(given.is_on().then(|| word.into()))
}

/// Zero is no limit, as it is for a stand-in.
fn limit(option: &str, value: &str) -> Option<OsString> {
    (value.parse() != Ok(0.0)).then(|| format!("{option}={value}").into())
}
