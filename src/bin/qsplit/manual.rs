//! `qsplit completions` and `qsplit man`: both are made from the definition of the arguments.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::CommandFactory;
use clap_mangen::Man;

use super::{Cli, Error, output};

pub(super) fn completions(shell: clap_complete::Shell) -> Result<ExitCode, Error> {
    // The generator panics if it cannot write, so it gets memory to write to.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "qsplit", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn man() -> Result<ExitCode, Error> {
    output::print(write_page)?;
    Ok(ExitCode::SUCCESS)
}

/// One page for the command and all its subcommands.
fn write_page(out: &mut dyn Write) -> io::Result<()> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let page = Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    page.render_options_section(out)?;
    for subcommand in command.get_subcommands().filter(|each| each.get_name() != "solve") {
        let about = subcommand.get_about().map(ToString::to_string).unwrap_or_default();
        writeln!(out, ".SH \"QSPLIT {}\"\n{about}.", subcommand.get_name().to_uppercase())?;
        let (page, mut sections) = (Man::new(subcommand.clone()), Vec::new());
        page.render_synopsis_section(&mut sections)?;
        page.render_options_section(&mut sections)?;
        out.write_all(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").as_bytes())?;
    }
    let examples = super::EXAMPLES.replace('-', "\\-").replace('\'', "\\(aq");
    writeln!(out, ".SH EXAMPLES\n.nf\n{examples}\n.fi")?;
    writeln!(out, ".SH \"EXIT STATUS\"\n{}", super::EXIT_STATUS)
}
