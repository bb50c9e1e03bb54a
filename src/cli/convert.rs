//! `qsplit convert`.

use std::path::PathBuf;
use std::process::ExitCode;

use super::input::InputArgs;
use super::limits::LimitArgs;
use super::{Error, output};
use crate::api::convert::Converted;
use crate::format::spelling::spellable;
use crate::instance::{Body, Format, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::Evidence;
use crate::preprocess::preprocess;

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// The format to write
    #[arg(long, value_name = "FORMAT")]
    to: Format,
    /// Simplify first; this keeps the truth value, but not the winning moves
    #[arg(long)]
    preprocess: bool,
    /// Write to this file [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    let budget = Budget::new(args.limits.start());
    let mut instance = args.input.read(&budget)?;
    if args.preprocess {
        instance = preprocessed(&instance, &budget)?;
    }
    let converted = Converted::of(&instance, args.to, &budget)?;
    output::write_to(args.output.as_deref(), |out| converted.write(out))?;
    Ok(ExitCode::SUCCESS)
}

fn preprocessed(instance: &Instance, budget: &Budget) -> Result<Instance, Stop> {
    let Converted(Instance { body, names, .. }) = Converted::of(instance, Format::Qdimacs, budget)?;
    let Body::Cnf(cnf) = &*body else { unreachable!("QDIMACS has clauses") };
    let cnf = preprocess(cnf, Evidence::Value, budget)?.cnf;
    // Preprocessing keeps the variables that it removed in the prefix.
    let names = spellable(&names, cnf.prefix.len(), |_| true);
    let (cnf, kept) = cnf.trimmed();
    let names = names.selected(&kept);
    Ok(Instance::new(Body::Cnf(cnf), names, Vec::new(), Format::Qdimacs))
}
