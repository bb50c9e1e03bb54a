//! `qsplit generate`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use qsplit::{Family, Format};

use super::{Error, output};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// The family
    #[arg(ignore_case = true, value_parser = family())]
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

fn family() -> impl TypedValueParser<Value = Family> {
    let value = |family: &Family| {
        let names = family.names();
        PossibleValue::new(names[0]).aliases(&names[1..]).help(family.description())
    };
    PossibleValuesParser::new(Family::ALL.iter().map(value)).map(move |name| {
        *Family::ALL
            .iter()
            .find(|family| value(family).matches(&name, true))
            .expect("a listed name")
    })
}

pub(super) fn run(Args { family, size, seed, output }: Args) -> Result<ExitCode, Error> {
    let qbf = family.generate(size, seed).map_err(|error| Error::Usage(error.to_string()))?;
    let name = family.names()[0];
    output::write_call(output.as_deref(), |out| {
        match family.answer(size) {
            Some(value) => writeln!(out, "c qsplit generate {name} {size}: {value}")?,
            None => writeln!(out, "c qsplit generate {name} {size} --seed {seed}")?,
        }
        qbf.write(Format::Qdimacs, out)
    })?;
    Ok(ExitCode::SUCCESS)
}
