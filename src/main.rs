//! The `qsplit` command.

fn main() -> std::process::ExitCode {
    qsplit::run_command()
}
