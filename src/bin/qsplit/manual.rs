//! `qsplit completions` and `qsplit man`: both are made from the definition of the arguments.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Command;
use clap_mangen::Man;

use super::{Error, output};

const EXAMPLES: &str = "  qsplit game.qdimacs.gz
  qsplit -e 'forall p. exists q. p <-> q'
  qsplit --witness --timeout 60 plan.qcir
  qsplit --certificate win.aag plan.qcir; qsplit check plan.qcir win.aag
  qsplit convert plan.qcir --to qdimacs --preprocess -o plan.qdimacs
  qsplit explain -e 'exists p. forall q. p | q'";

const EXIT_STATUS: &str = "10 true, 20 false, 0 unknown, 1 bad input or failed output, 2 bad usage.
Subcommands that decide nothing exit with 0 on success.";

pub(super) fn after_help() -> String {
    format!("Examples:\n{EXAMPLES}\n\nExit status: {EXIT_STATUS}")
}

pub(super) fn completions(
    mut command: Command,
    shell: clap_complete::Shell,
) -> Result<ExitCode, Error> {
    // The generator panics if it cannot write, so it gets memory to write to.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "qsplit", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn man(command: Command) -> Result<ExitCode, Error> {
    output::print(|out| write_page(command, out))?;
    Ok(ExitCode::SUCCESS)
}

/// One page for the command and all its subcommands.
fn write_page(command: Command, out: &mut dyn Write) -> io::Result<()> {
    let mut command = command.disable_help_subcommand(true);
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
    let examples = EXAMPLES.replace('-', "\\-").replace('\'', "\\(aq");
    writeln!(out, ".SH EXAMPLES\n.nf\n{examples}\n.fi")?;
    writeln!(out, ".SH \"EXIT STATUS\"\n{EXIT_STATUS}")
}
