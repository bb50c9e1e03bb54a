//! Reads another program's whole command line.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use super::option::{self, Given};
use super::table::{Effect, Operands, Program, Row, Takes};
use crate::limits::{self, LimitArgs};
use crate::output::note;

/// What every stand-in takes. A message about a wrong header advises the last.
pub(super) const COMMON: &[Row] = &[
    Row(Effect::Help, Takes::Nothing, "-h --help"),
    Row(Effect::Version, Takes::Nothing, "--version"),
    Row(Effect::IgnoreHeader, Takes::Nothing, "--ignore-header"),
];

/// What a command line asks for.
#[derive(Clone, Default, Debug)]
pub(super) struct Request {
    pub(super) input: Option<PathBuf>,
    pub(super) output: Option<PathBuf>,
    pub(super) limits: LimitArgs,
    pub(super) time_for_each: Option<Duration>,
    pub(super) most_threads: Option<usize>,
    /// The effects that are switched on.
    switches: Vec<Effect>,
}

impl Request {
    pub(super) fn parse(program: &Program, args: &[OsString]) -> Result<Request, String> {
        let tables = [program.documented, program.undocumented, program.former, COMMON];
        let rows: Vec<&Row> = tables.into_iter().flatten().collect();
        let mut request = Request::default();
        // Each with whether it may be the value of an unknown option.
        let mut files: Vec<(OsString, bool)> = Vec::new();
        let (options, operands) = args.split_at(args.iter().take_while(|&arg| arg != "--").count());
        let options = options.iter().map(program.respells.unwrap_or(OsString::clone));
        let (mut args, mut after_unknown) =
            (VecDeque::from_iter(options.chain(operands.to_vec())), false);
        while let Some(arg) = args.pop_front() {
            let (word, is_doubtful) = (arg.to_string_lossy(), std::mem::take(&mut after_unknown));
            if word == "--" {
                files.extend(args.drain(..).map(|file| (file, false)));
            } else if program.operands == Operands::FileAndSeconds && is_seconds(&word) {
                request.set_seconds(&word)?;
            } else if !option::is_option(&word) {
                files.push((arg, is_doubtful));
            } else if let Some(given) = option::find(rows.iter().copied(), &word, args.front()) {
                let given = given?;
                match given.effect {
                    Effect::InputFile => files.push((given.value.into(), false)),
                    _ => request.apply(given)?,
                }
                if given.took_next {
                    args.pop_front();
                }
            } else if let Some(words) = option::unbundle(&rows, &word).filter(|_| program.bundles) {
                words.into_iter().rev().for_each(|word| args.push_front(word));
            } else {
                note(format_args!("warning: the unknown option {word} is passed over"));
                after_unknown = !word.contains('=');
            }
        }
        let most = if program.operands == Operands::InputAndOutput { 2 } else { 1 };
        while files.len() > most {
            // Of two that may be values, the one that names no file is the likelier.
            let doubtful = (0..files.len()).filter(|&index| files[index].1);
            let value = doubtful.min_by_key(|&index| std::fs::metadata(&files[index].0).is_ok());
            files.remove(value.ok_or(format!("one file too many: {}", files[most].0.display()))?);
        }
        let mut files = files.into_iter().map(|(file, _)| PathBuf::from(file));
        Ok(Request { input: files.next(), output: files.next().or(request.output), ..request })
    }

    pub(super) fn has(&self, effect: Effect) -> bool {
        self.switches.contains(&effect)
    }

    pub(super) fn with(&self, effect: Effect) -> Request {
        let mut request = self.clone();
        request.switch(effect, true);
        request
    }

    fn apply(&mut self, given: Given) -> Result<(), String> {
        given.objection()?.inspect(|warning| note(format_args!("warning: {warning}")));
        let Given { name, effect, value, .. } = given;
        let count = || value.parse::<u32>().map_err(|_| format!("{name} needs a whole number"));
        match effect {
            Effect::Seconds if given.is_no_limit() => self.limits.timeout = None,
            Effect::Seconds => self.set_seconds(value).map_err(|why| format!("{name}: {why}"))?,
            Effect::SecondsEach | Effect::MillisecondsEach => {
                let time = limits::seconds(value).map_err(|why| format!("{name}: {why}"))?;
                let time = if effect == Effect::SecondsEach { time } else { time / 1000 };
                self.time_for_each = Some(time).filter(|_| !given.is_no_limit());
            }
            Effect::Megabytes => self.limits.memory = Some(count()?).filter(|_| given.is_on()),
            Effect::Threads => self.most_threads = Some(count()?.max(1) as usize),
            Effect::Output => self.switch(Effect::NoOutput, !given.is_on()),
            Effect::Verbosity => {
                self.switch(Effect::Terse, count()? == 0);
                self.switch(Effect::Verbose, count()? > 1);
            }
            Effect::OutputFile => self.output = Some(value.into()),
            Effect::SkolemFile | Effect::SynthesisFile | Effect::EliminationFile => {
                if self.output.replace(given.circuit_file()?.into()).is_some() {
                    return Err(format!("{name} asks for a second circuit, but a run writes one"));
                }
                self.switch(effect, true);
            }
            Effect::WithResult | Effect::WithoutResult | Effect::Qbfcert => {
                for layout in [Effect::WithResult, Effect::WithoutResult, Effect::Qbfcert] {
                    self.switch(layout, layout == effect);
                }
            }
            _ => self.switch(effect, given.is_on()),
        }
        Ok(())
    }

    fn switch(&mut self, effect: Effect, is_on: bool) {
        self.switches.retain(|&other| other != effect);
        self.switches.extend(is_on.then_some(effect));
    }

    /// Zero is no limit, as in Bloqqer.
    fn set_seconds(&mut self, text: &str) -> Result<(), String> {
        self.limits.timeout = Some(limits::seconds(text)?).filter(|time| !time.is_zero());
        Ok(())
    }
}

pub(super) fn is_seconds(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}
