//! SMT-LIB through the command, and through the stand-ins for Z3 and Yices.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::{QSPLIT, run, transcript};

const NINE: &str = "(declare-const c (_ BitVec 8)) (declare-const p Bool) \
    (assert (and p (forall ((x (_ BitVec 8))) (= (bvmul x c) (bvadd (bvshl x #x03) x))))) (check-sat)";

#[test]
fn what_is_printed() {
    let (values, refused) =
        (format!("{NINE} (get-value (c))"), "(declare-const n Int) (assert (> n 0))");
    insta::assert_snapshot!(transcript(&[
        &["-e", &values],
        &["-e", &format!("{NINE} (assert (not p)) (check-sat) (get-model)")],
        &["-e", NINE, "--witness"],
        &["-e", &format!("{refused} (check-sat)")],
        &["-e", refused],
        &["-e", "(echo \"hello\")"],
        &["-e", "(exit)", "--format", "smtlib"],
        &["-e", NINE, "--timeout", "0"],
        &["models", "-e", NINE],
        &["models", "-e", refused],
        &["convert", "--to", "smtlib", "-e", "forall p. exists q. (p <-> q) | r", "-q"],
        &[
            "eliminate",
            "-e",
            "(declare-const x (_ BitVec 2)) (assert (exists ((y (_ BitVec 2))) (bvult x y)))"
        ],
    ]));
}

#[test]
fn a_compressed_or_wide_text_is_a_script_too() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(NINE.as_bytes()).unwrap();
    let wide = Vec::from_iter(format!("\u{feff}{NINE}").encode_utf16().flat_map(u16::to_le_bytes));
    for input in [packed.finish().unwrap(), wide, format!("; note\r{NINE}").into_bytes()] {
        for args in [&[][..], &["--format", "smtlib"]] {
            let run = run(args, input.clone());
            assert_eq!((run.status, &*run.out), (Some(10), "sat\n"), "{run:?}");
        }
    }
}

#[test]
fn each_command_is_answered_before_the_next_is_written() {
    for (args, status) in [
        (&[][..], 20),
        (&["--as", "z3", "-smt2", "-in"], 0),
        (&["--as", "yices-smt2", "--incremental"], 0),
    ] {
        let mut child = Command::new(QSPLIT)
            .args(args)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut input, mut output) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
        let dialogue = [
            ("(set-option :print-success true)", "success"),
            ("(declare-const p Bool)", "success"),
            ("(check-sat-assuming (p))", "sat"),
            ("(get-value (p))", "((p true))"),
            ("(assert (distinct p p))", "success"),
            ("(check-sat)", "unsat"),
            ("(exit)", "success"),
        ];
        for (command, response) in dialogue {
            // With no line end, and the pipe left open.
            input.write_all(command.as_bytes()).unwrap();
            assert_eq!(output.next().unwrap().unwrap(), response);
        }
        assert_eq!(child.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn the_stand_ins_print_as_the_originals_do() {
    let script = format!("{NINE} (get-model) (echo \"done\")");
    let lines: [&[&str]; 7] = [
        &["z3", "-smt2", "-in", "-T:60", "-t:60000", "-memory:2000", "smt.random_seed=1"],
        &["z3", "-in", "-model"],
        &["z3", "-version"],
        &["z3", "-dimacs"],
        &["yices-smt2", "--incremental", "-t", "60"],
        &["yices-smt2", "--smt2-model-format", "--timeout=60"],
        &["yices-smt2", "--help"],
    ];
    let show = |args: &[&str]| {
        let run = run(&[&["--as"], args].concat(), script.clone());
        format!("$ {}\n{}{}(exit {})\n\n", args.join(" "), run.err, run.out, run.status.unwrap())
    };
    insta::assert_snapshot!(lines.map(show).concat().replace(env!("CARGO_PKG_VERSION"), "VERSION"));
    assert_eq!(run(&["--as", "z3", "-in"], "(assert 1) (check-sat)").status, Some(1));
}

#[cfg(unix)]
#[test]
fn links_for_general_solvers_are_made_only_when_named() {
    let folder = tempfile::tempdir().unwrap();
    let (path, has) =
        (folder.path().to_str().unwrap(), |name: &str| folder.path().join(name).exists());
    assert_eq!(run(&["links", path, "z3"], "").status, Some(0));
    assert!(has("z3") && !has("yices-smt2") && !has("depqbf"));
    assert_eq!(run(&["links", path], "").status, Some(0));
    assert!(has("depqbf") && !has("yices-smt2"));
    assert_eq!(run(&["links", path, "yices-smt2"], "").status, Some(0));
    for name in ["z3", "yices-smt2"] {
        assert_cmd::Command::new(folder.path().join(name))
            .write_stdin(NINE)
            .assert()
            .code(0)
            .stdout("sat\n");
    }
}
