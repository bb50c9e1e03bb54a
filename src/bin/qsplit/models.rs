//! `qsplit models`.

use std::process::ExitCode;

use qsplit::{Format, Models, Quantifier};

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
        let printed = print(models, args.limit.unwrap_or(usize::MAX), qbf.format())?;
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
fn print(models: Models, most: usize, format: Format) -> Result<usize, Error> {
    let (is_formula, is_quick) = (format == Format::Formula, models.is_quick());
    let words = models.variables().iter().enumerate().map(|(index, name)| {
        let comma = if index == 0 { "" } else { ", " };
        if is_formula {
            [0, 1].map(|value| format!("{comma}{name} = {value}"))
        } else {
            [format!(" -{name}"), format!(" {name}")]
        }
    });
    let words: Vec<[String; 2]> = words.collect();
    let (start, end) = if is_formula { ("", "\n") } else { ("V", " 0\n") };
    let mut printed = 0;
    output::write_call(None, |out| {
        let mut line = String::new();
        for values in models.take(most) {
            line.replace_range(.., start);
            line.extend(words.iter().zip(values?).map(|(word, value)| &*word[usize::from(value)]));
            line.push_str(end);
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
