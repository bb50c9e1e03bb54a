//! `qsplit convert`.

use std::path::PathBuf;
use std::process::ExitCode;

use indexmap::IndexSet;

use super::input::InputArgs;
use super::limits::LimitArgs;
use super::{Error, output};
use crate::api::convert::Converted;
use crate::format::spelling::spellable;
use crate::instance::{Body, Format, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{Cnf, Evidence, Names, Var};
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
    let (cnf, names) = without_unused(&cnf, &spellable(&names, cnf.prefix.len(), |_| true));
    Ok(Instance::new(Body::Cnf(cnf), names, Vec::new(), Format::Qdimacs))
}

/// Preprocessing keeps the variables that it removed in the prefix.
fn without_unused(cnf: &Cnf, names: &Names) -> (Cnf, Names) {
    let mut used = vec![false; cnf.prefix.len()];
    cnf.clauses.lits().iter().for_each(|lit| used[lit.var().index()] = true);
    let levels = cnf.prefix.compacted(|var| used[var.index()]);
    let (mut dense, mut words) = (Cnf::default(), IndexSet::default());
    let mut renamed = vec![Var::new(0); used.len()];
    for var in cnf.prefix.vars().filter(|var| used[var.index()]) {
        renamed[var.index()] = dense.prefix.push(levels.level(var));
        words.insert(names.of(var).into_owned());
    }
    for clause in cnf.clauses.iter() {
        dense.clauses.push(clause.iter().map(|l| renamed[l.var().index()].lit(l.is_positive())));
    }
    (dense, Names::Words(words))
}
