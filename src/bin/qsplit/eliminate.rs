//! `qsplit eliminate`.

use std::path::PathBuf;
use std::process::ExitCode;

use qsplit::{Format, Reason};

use super::input::InputArgs;
use super::limits::LimitArgs;
use super::picture::PictureFile;
use super::{Error, output};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// The format to write
    #[arg(long, value_name = "FORMAT", default_value_t = Format::Formula)]
    to: Format,
    /// Also draw its decision diagram, as .svg, .dot or .html
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,
    /// Write to this file [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    let picture = args.picture.as_deref().map(PictureFile::at).transpose()?;
    let options = args.limits.start().options();
    let diagram = args.input.read_open(&options)?.eliminate(&options)?;
    match output::write_call(args.output.as_deref(), |out| diagram.write(args.to, out, &options)) {
        Err(Error::Stopped(Reason::TooLarge)) if args.to == Format::Formula => {
            return Err(Error::Failed(format!(
                "the result is too long for a formula; `--to qcir` writes its {} nodes as gates",
                diagram.nodes()
            )));
        }
        written => written?,
    }
    if let Some(file) = picture {
        file.write(&diagram.picture()?)?;
    }
    Ok(ExitCode::SUCCESS)
}
