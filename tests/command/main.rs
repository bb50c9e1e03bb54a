//! The `qsplit` command as its users run it: solving, converting, and the limits.

mod convert;
#[cfg(target_os = "linux")]
mod limits;
mod pasted;
mod script;
mod solve;

use std::process::Output;

const QSPLIT: &str = env!("CARGO_BIN_EXE_qsplit");
const ENGINES: [&str; 8] =
    ["auto", "split", "dll", "bdd", "cdcl", "abstraction", "expansion", "game"];

/// The exit status and both streams of a run.
#[derive(Debug)]
struct Run {
    /// `None` if a signal ended it.
    status: Option<i32>,
    out: String,
    err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        let [out, err] = [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
        Run { status: output.status.code(), out, err }
    }
}

fn run(args: &[&str], input: impl Into<Vec<u8>>) -> Run {
    assert_cmd::Command::new(QSPLIT).args(args).write_stdin(input).output().unwrap().into()
}

/// Each command with what it printed, for a snapshot.
fn transcript(commands: &[&[&str]]) -> String {
    let show = |args: &&[&str]| {
        let Run { status, out, err } = run(args, "");
        let err: String = err.lines().map(|line| format!("(stderr) {line}\n")).collect();
        format!("$ qsplit {}\n{err}{out}(exit {})\n\n", args.join(" "), status.unwrap())
    };
    commands.iter().map(show).collect()
}

/// The files of `qdimacs/`, each with the exit status for the answer that it states.
fn examples() -> Vec<(String, Option<i32>)> {
    let example = |entry: std::io::Result<std::fs::DirEntry>| {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap();
        let is_true = text.split_once("Answer: ").unwrap().1.starts_with("true");
        (path.display().to_string(), Some(if is_true { 10 } else { 20 }))
    };
    let examples: Vec<_> = std::fs::read_dir("qdimacs").unwrap().map(example).collect();
    assert!(examples.len() >= 6);
    examples
}
