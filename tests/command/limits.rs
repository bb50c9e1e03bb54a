//! Extreme inputs and hostile surroundings end in an answer or a clear error, never in a crash.

use std::fmt::Write as _;
use std::fs;
use std::io::{BufRead, BufReader, Write as _};
use std::process::{Child, Command, Stdio};

use crate::{ENGINES, QSPLIT, Run, run};

const MILLION: usize = 1_000_000;
const FOUR_GIB: &str = "-v 4194304";

/// Runs under a limit of the shell's `ulimit`.
fn run_under(limit: &str, args: &[&str], input: impl Into<Vec<u8>>) -> Run {
    let script = format!("ulimit {limit} && exec \"$0\" \"$@\"");
    let mut shell = assert_cmd::Command::new("sh");
    shell.args(["-c", &script, QSPLIT]).args(args).write_stdin(input).output().unwrap().into()
}

fn spawn(args: &[&str]) -> Child {
    let mut command = Command::new(QSPLIT);
    command.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

/// Random clauses of three literals, five to a variable: far beyond every engine.
fn hard(vars: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text = format!("p cnf {vars} {}\n", 5 * vars);
    for _ in 0..5 * vars {
        for _ in 0..3 {
            write!(text, "{}{} ", if rng.bool() { "-" } else { "" }, rng.usize(1..=vars)).unwrap();
        }
        text.push_str("0\n");
    }
    text
}

/// `auto` must find `text` true; no other engine and no conversion may crash on it or disagree.
fn assert_true_without_crash(text: &str) {
    let solved = run_under(FOUR_GIB, &["--witness"], text);
    assert_eq!(solved.status, Some(10), "{}", solved.err);
    for engine in &ENGINES[1..] {
        let run = run_under(FOUR_GIB, &["--engine", engine, "--timeout", "2"], text);
        assert!(matches!(run.status, Some(10 | 0)), "{engine}: {:?} {}", run.status, run.err);
        assert!(!run.err.contains("panicked"), "{engine}: {}", run.err);
    }
    for format in ["qdimacs", "qcir", "formula"] {
        let run = run_under(FOUR_GIB, &["convert", "--to", format], text);
        assert_eq!(run.status, Some(0), "{format}: {}", run.err);
    }
}

#[test]
fn a_million_parentheses() {
    assert_true_without_crash(&format!("{}p{}", "(".repeat(MILLION), ")".repeat(MILLION)));
    let unclosed = run_under(FOUR_GIB, &[], format!("{}p", "(".repeat(MILLION)));
    assert_eq!(unclosed.status, Some(1));
    assert!(unclosed.err.starts_with("error: <stdin>:1:") && unclosed.err.len() < 1000);
}

#[test]
fn a_million_negations() {
    assert_true_without_crash(&format!("forall p. p | {}p", "!".repeat(MILLION + 1)));
}

#[test]
fn a_hundred_thousand_chained_gates() {
    let mut text = String::from("forall(u)\nexists(e, g0)\noutput(g100000)\n");
    for gate in (1..=100_000).rev() {
        let (kind, input) = if gate % 2 == 0 { ("and", "e") } else { ("or", "u") };
        writeln!(text, "g{gate} = {kind}(g{}, {input})", gate - 1).unwrap();
    }
    assert_true_without_crash(&text);
    assert_true_without_crash(&(text.replace("exists(e, g0)", "exists(e)") + "g0 = exists(x; x)"));
    let cycle = run_under(FOUR_GIB, &[], text.replace(", g0)", ")") + "g0 = and(g100000)");
    assert!(cycle.err.contains("gates form a cycle") && cycle.err.len() < 1000, "{}", cycle.err);
}

#[test]
fn ten_thousand_alternations() {
    let pairs = || (1..=10_000).step_by(2).map(|all: i32| (all, all + 1));
    let mut clauses = String::from("p cnf 10000 10000\n");
    clauses.extend(pairs().map(|(all, some)| format!("a {all} 0\ne {some} 0\n")));
    clauses.extend(pairs().map(|(all, some)| format!("{all} -{some} 0\n-{all} {some} 0\n")));
    assert_true_without_crash(&clauses);
    let nested =
        pairs().map(|(all, some)| format!("forall x{all}. exists x{some}. (x{all} | x{some}) & "));
    assert_true_without_crash(&(nested.collect::<String>() + "true"));
}

#[test]
fn a_header_claims_no_memory() {
    let text = "p cnf 2000000000 1\ne 1999999999 0\n1999999999 0\n";
    let run = run(&["--memory", "100", "--witness"], text);
    assert_eq!(run.out, "s cnf 1 2000000000 1\nV 1999999999 0\nc Satisfiable\n");
}

#[test]
fn a_stream_that_unpacks_without_end() {
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    member.write_all(&[b' '; 1 << 20]).unwrap();
    let run = run_under(FOUR_GIB, &[], member.finish().unwrap().repeat(8000));
    assert_eq!(run.status, Some(1));
    assert!(run.err.contains("unpacks to more than"), "{}", run.err);
}

#[test]
fn a_full_disk() {
    let commands: [&[&str]; 4] =
        [&["-e", "p"], &["convert", "-e", "p", "--to", "qcir"], &["completions", "bash"], &["man"]];
    for args in commands {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        let run = Run::from(Command::new(QSPLIT).args(args).stdout(full).output().unwrap());
        assert_eq!(run.status, Some(1));
        assert!(run.err.contains("cannot write to standard output: No space left"), "{}", run.err);
    }
}

#[test]
fn a_write_that_fails_halfway_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out");
    fs::write(&file, "old").unwrap();
    let args = ["convert", "--to", "qcir", "-o", file.to_str().unwrap()];
    let run = run_under("-f 1", &args, hard(1000));
    assert_eq!(run.status, Some(1));
    assert!(run.err.contains("File too large"), "{}", run.err);
    assert_eq!(fs::read_to_string(&file).unwrap(), "old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_closed_pipe() {
    // More than a pipe holds, so that the write fails even if it starts before the end is closed.
    let mut child = spawn(&["convert", "--to", "qcir"]);
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(hard(5000).as_bytes()).unwrap();
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!(run.status, Some(1));
    assert!(run.err.contains("cannot write to standard output: Broken pipe"), "{}", run.err);
}

#[test]
fn the_time_limit_holds_in_every_engine_and_writes_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("win.aag");
    for engine in ENGINES {
        let args =
            ["--engine", engine, "--timeout", "0.3", "--certificate", file.to_str().unwrap()];
        let run = run(&args, hard(2000));
        assert_eq!((run.status, run.out.as_str()), (Some(0), "s cnf -1 2000 10000\n"), "{engine}");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn the_time_limit_holds_while_reading_blocks() {
    for (start, answer) in [("p cnf 7 8\n1 ", "s cnf -1 7 8\n"), ("#QCIR-G14\n", "r UNKNOWN\n")] {
        let mut child = spawn(&["--timeout", "1"]);
        let mut never_closed = child.stdin.take().unwrap();
        never_closed.write_all(start.as_bytes()).unwrap();
        let run = Run::from(child.wait_with_output().unwrap());
        assert_eq!((run.status, run.out.as_str()), (Some(0), answer));
    }
}

#[test]
fn the_memory_limit_holds_in_every_engine() {
    let text = hard(100_000);
    for engine in ENGINES {
        let run = run(&["--engine", engine, "--memory", "32"], text.as_str());
        assert_eq!(run.out, "s cnf -1 100000 500000\n", "{engine}");
        assert!(run.err.contains("memory limit"), "{engine}: {}", run.err);
    }
}

#[test]
fn a_refused_allocation_is_an_unknown_answer() {
    let text = hard(300_000);
    for engine in ["bdd", "abstraction"] {
        let args = ["--engine", engine, "--no-preprocess", "--memory", "100000"];
        let run = run_under("-v 200000", &args, text.as_str());
        assert_eq!(run.status, Some(0), "{engine}: {}", run.err);
        assert!(run.err.contains("memory limit"), "{engine}: {}", run.err);
    }
}

#[test]
fn a_signal_gives_an_unknown_answer() {
    for signal in ["INT", "TERM"] {
        let mut child = spawn(&["-v"]);
        child.stdin.take().unwrap().write_all(hard(2000).as_bytes()).unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(log.next().unwrap().unwrap().starts_with("c read"));
        let kill = format!("kill -{signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let run = Run::from(child.wait_with_output().unwrap());
        assert_eq!((run.status, run.out.as_str()), (Some(0), "s cnf -1 2000 10000\n"));
    }
}

#[test]
fn the_environment_does_not_reach_the_oracle() {
    let args = ["--engine", "abstraction", "--no-preprocess", "--witness"];
    let plain = run(&args, hard(40));
    for variable in ["CADICAL_FACTOR", "CADICAL_VERBOSE", "CADICAL_PHASE", "CADICAL_LIDRUP_TRACE"] {
        let mut command = assert_cmd::Command::new(QSPLIT);
        let output = command.args(args).env(variable, "1").write_stdin(hard(40)).output().unwrap();
        let run = Run::from(output);
        assert_eq!((run.status, &run.out, &run.err), (plain.status, &plain.out, &plain.err));
    }
}

#[test]
fn the_log_and_the_statistics_tell_of_each_lane() {
    let run =
        run(&["-v", "--json", "--timeout", "0.5", "--tune", "auto.first_try_steps=0"], hard(2000));
    assert!(run.err.contains("c abstraction: started on "), "{}", run.err);
    assert!(run.err.contains("c lane first-try 0."), "{}", run.err);
    let answer: serde_json::Value = run.out.parse().unwrap();
    let lanes = answer["lanes"].as_array().unwrap();
    assert!(
        lanes.iter().any(|lane| lane["name"] == "cdcl" && lane["seconds"].is_f64()),
        "{answer}"
    );
}
