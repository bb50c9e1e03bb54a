//! `qsplit models`.

use std::fmt::Write as _;
use std::process::ExitCode;

use qsplit::{Format, Models, Qbf, Quantifier};

use super::entry::Entry;
use super::input::InputArgs;
use super::limits::{LimitArgs, killable};
use super::{Error, output};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// Print only how many there are
    #[arg(long)]
    count: bool,
    /// Stop after this many
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    #[command(flatten)]
    limits: LimitArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    let options = args.limits.start().options();
    let qbf = args.input.read_open(&options)?;
    if args.count {
        let count = match args.limit {
            Some(most) => qbf.count_models_up_to(most, &options)?.to_string(),
            None => qbf.count_models(&options)?.to_string(),
        };
        output::print(|out| writeln!(out, "{count}"))?;
    } else {
        let models = qbf.models(&options)?;
        let player = models.player();
        let printed = print(models, args.limit.unwrap_or(usize::MAX), &qbf)?;
        if printed == 0 && args.limit != Some(0) && !args.input.format.quiet {
            let value = player == Quantifier::Forall;
            output::note(format_args!(
                "no winning first move: the formula is {value}, so the first player, {player}, loses"
            ));
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Prints each move on a line, and does so at once if they are slow to come. Counts them.
fn print(models: Models, most: usize, qbf: &Qbf) -> Result<usize, Error> {
    let is_typed = matches!(qbf.format(), Format::Formula | Format::Smtlib);
    let (names, words, is_quick) = (models.variables().to_vec(), qbf.words(), models.is_quick());
    let entries = Entry::all(&names, &words);
    let literals =
        Vec::from_iter(names.iter().map(|name| [format!(" -{name}"), format!(" {name}")]));
    let mut printed = 0;
    output::write_call(None, |out| {
        let mut line = String::new();
        for values in models.take(most) {
            let values = values?;
            line.clear();
            if is_typed {
                for (index, entry) in entries.iter().enumerate() {
                    let comma = if index == 0 { "" } else { ", " };
                    write!(line, "{comma}{}", entry.with(&values)).expect("a string takes all");
                }
            } else {
                line.push('V');
                line.extend(
                    literals.iter().zip(values).map(|(both, value)| &*both[usize::from(value)]),
                );
                line.push_str(" 0");
            }
            line.push('\n');
            printed += 1;
            killable(|| {
                out.write_all(line.as_bytes())?;
                if is_quick { Ok(()) } else { out.flush() }
            })?;
        }
        Ok(())
    })?;
    Ok(printed)
}
