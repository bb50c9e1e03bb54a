//! The `qsplit` command.

#[global_allocator]
static ALLOCATOR: qsplit::CommandAllocator = qsplit::CommandAllocator;

fn main() -> std::process::ExitCode {
    qsplit::run_command()
}
