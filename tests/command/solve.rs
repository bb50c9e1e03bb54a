use std::fs;

use serde_json::{Value, json};

use crate::{ENGINES, examples, run, transcript};

const CIRCUIT: &str = "exists(a, b) forall(c) output(g) h = or(a, c) g = and(h, -b)";

#[test]
fn every_engine_decides_every_example() {
    for (file, status) in examples() {
        for engine in ENGINES {
            assert_eq!(run(&["--engine", engine, &file], "").status, status, "{engine} {file}");
        }
        let text = fs::read(&file).unwrap();
        for args in [&[][..], &["-"], &["solve"], &["solve", "-", "--no-preprocess"]] {
            assert_eq!(run(args, text.clone()).status, status, "{args:?} {file}");
        }
    }
}

#[test]
fn answers_follow_the_format() {
    insta::assert_snapshot!(transcript(&[
        &["qdimacs/nim.qdimacs"],
        &["qdimacs/nim.qdimacs", "--witness"],
        &["qdimacs/nim.qdimacs", "--partial-assignment"],
        &["qdimacs/equal.qdimacs", "--qdo"],
        &["qdimacs/equal.qdimacs", "--partial-assignments"],
        &["qdimacs/equal-too-early.qdimacs", "--witness"],
        &["-e", "p cnf 3 2 a 1 2 0 e 3 0 1 -2 3 0 1 -2 -3 0", "--witness"],
        &["-e", "p cnf 3 3 e 1 0 a 2 0 1 2 0 -3 0 -3 1 0", "--witness"],
        &["-e", "p cnf 0 0", "--witness"],
        &["-e", CIRCUIT],
        &["-e", CIRCUIT, "--witness"],
        &["-e", "forall(x) output(x)", "--witness"],
        &["-e", "exists q. forall r. !p & (q | r)", "--witness"],
        &["-e", "exists q. forall r. !p & (q | r)", "--partial-assignment"],
        &["-e", "forall p. exists q. p & q", "--witness"],
        &["-e", "(exists p. p) & (exists q. q)", "--witness"],
    ]));
}

#[test]
fn mistakes_are_explained() {
    insta::assert_snapshot!(transcript(&[
        &[],
        &["missing.qdimacs"],
        &["-e", "forall p. exists q. (p <-> q"],
        &["-e", "p cnf 1 1 1 0", "--format", "qcir"],
        &["-e", "p cnf 1 2 1 0"],
        &["-e", "p cnf 1 2 1 0", "--ignore-header"],
        &["-e", "p cnf 1 1 2 0"],
        &["-e", "p cnf 1 1 2 0", "-q"],
        &["-e", "p", "--proof", "-"],
        &["qdimacs/nim.qdimacs", "--proof", "-", "--engine", "bdd"],
        &["qdimacs/nim.qdimacs", "--certificate", "qdimacs"],
        &["qdimacs/nim.qdimacs", "--certificate", "missing/win.aag"],
    ]));
}

#[test]
fn bad_usage_exits_with_2() {
    let cases: [&[&str]; 8] = [
        &["--engine", "none"],
        &["--threads", "0"],
        &["--timeout", "-1"],
        &["--timeout", "nan"],
        &["--memory", "0"],
        &["file", "-e", "p"],
        &["--unknown"],
        &["convert", "-e", "p"],
    ];
    for args in cases {
        let run = run(args, "");
        assert_eq!((run.status, run.out.as_str()), (Some(2), ""), "{args:?}");
    }
}

#[test]
fn json_is_one_object_and_statistics_go_to_standard_error() {
    let run = run(&["-e", CIRCUIT, "--json", "--witness", "--engine", "dll", "--stats", "-v"], "");
    let object: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!(object["result"], "true");
    assert_eq!(object["engine"], "dll");
    assert_eq!(object["witness"], json!({"a": true, "b": false}));
    assert!(object["seconds"].is_f64() && object["stats"].is_object());
    assert!(run.err.contains("c read qcir: 3 variables") && run.err.contains("c engine dll"));
}

#[test]
fn certificates_and_proofs_pass_the_check() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let (ascii, binary, proof) = (path("win.aag"), path("win.aig"), path("proof.qrp"));
    for (file, status) in examples() {
        let mut args = vec![file.as_str(), "--certificate", &ascii];
        let mut evidence = vec![(&ascii, "aag "), (&binary, "aig ")];
        if file.ends_with(".qdimacs") {
            args.extend(["--proof", &proof]);
            evidence.push((&proof, "p qrp "));
        }
        assert_eq!(run(&args, "").status, status);
        assert_eq!(run(&[&file, "--certificate", &binary], "").status, status);
        for (path, start) in evidence {
            assert!(fs::read(path).unwrap().starts_with(start.as_bytes()));
            assert_eq!(run(&["check", &file, path], "").status, Some(0), "{file} {path}");
        }
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
}

#[test]
fn the_input_is_not_overwritten() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "p").unwrap();
    let path = file.path().to_str().unwrap();
    assert_eq!(run(&[path, "--certificate", path], "").status, Some(2));
    assert_eq!(fs::read(&file).unwrap(), b"p");
}

#[test]
fn help_manual_and_completions_know_the_options() {
    let commands: [&[&str]; 5] = [
        &["--help"],
        &["man"],
        &["completions", "bash"],
        &["completions", "zsh"],
        &["completions", "fish"],
    ];
    for args in commands {
        let run = run(args, "");
        assert_eq!(run.status, Some(0));
        assert!(["certificate", "convert", "timeout"].iter().all(|word| run.out.contains(word)));
    }
    insta::assert_snapshot!(run(&["--help"], "").out);
}
