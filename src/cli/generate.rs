//! `qsplit generate`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueEnum;

use super::{Error, output};
use crate::format::qdimacs;
use crate::generate::Family;
use crate::logic::Names;

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// The family
    #[arg(ignore_case = true)]
    family: Family,
    /// The size
    #[arg(value_name = "N")]
    size: usize,
    /// The seed of the random family
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write the QDIMACS to this file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(Args { family, size, seed, output }: Args) -> Result<ExitCode, Error> {
    let spelling = family.to_possible_value();
    let name = spelling.as_ref().map_or("", |value| value.get_name());
    if !family.sizes().contains(&size) {
        let (smallest, largest) = family.sizes().into_inner();
        let cause =
            format!("the size of `{name}` must be from {smallest} to {largest}, not {size}");
        return Err(Error::Usage(cause));
    }
    let cnf = family.instance(size, seed);
    let names = Names::Numbers((1..=cnf.prefix.len() as u32).collect());
    output::write_to(output.as_deref(), |out| {
        match family.answer(size) {
            Some(value) => writeln!(out, "c qsplit generate {name} {size}: {value}")?,
            None => writeln!(out, "c qsplit generate {name} {size} --seed {seed}")?,
        }
        qdimacs::write(&cnf, &names, &[], out)
    })?;
    Ok(ExitCode::SUCCESS)
}
