//! `qsplit compare`.
#![cfg(feature = "cli")]

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use assert_cmd::cargo::cargo_bin_cmd;

fn qsplit(folder: &Path, args: &str) -> Command {
    let mut command = cargo_bin_cmd!("qsplit");
    command.current_dir(folder).args(args.split(' '));
    command
}

/// The given columns of each row of `runs.csv`.
fn columns(folder: &Path, wanted: &[usize]) -> Vec<String> {
    let mut reader = csv::Reader::from_path(folder.join("runs.csv")).unwrap();
    let pick =
        |row: csv::StringRecord| wanted.iter().map(|&c| &row[c]).collect::<Vec<_>>().join(" | ");
    reader.records().map(|row| pick(row.unwrap())).collect()
}

#[test]
fn a_bad_file_costs_only_its_own_rows() {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path();
    fs::create_dir_all(folder.join("set/inner")).unwrap();
    fs::write(folder.join("set/inner/copy.qbf"), "forall p. exists q. p <-> q").unwrap();
    fs::write(folder.join("set/broken.qdimacs"), "p cnf 2 1\n1 x 0\n").unwrap();
    fs::write(folder.join("set/README.md"), "No formula.").unwrap();
    qsplit(folder, "generate parity 3 -o=-<b>.qdimacs").assert().success();
    let args = "compare --csv runs.csv --html runs.html --cactus runs.svg -- set -<b>.qdimacs";
    qsplit(folder, args).assert().success();
    insta::assert_snapshot!(columns(folder, &[0, 1, 2, 7]).join("\n"));
    let page = fs::read_to_string(folder.join("runs.html")).unwrap();
    assert_eq!(page.matches("<svg").count(), 4);
    assert!(page.contains(&fs::read_to_string(folder.join("runs.svg")).unwrap()));
    assert!(!page.contains("<b>"));
}

#[test]
fn a_run_out_of_time_is_unknown() {
    let folder = tempfile::tempdir().unwrap();
    qsplit(folder.path(), "generate random 500 -o hard").assert().success();
    qsplit(folder.path(), "compare hard --engines dll --timeout 0 --csv runs.csv")
        .assert()
        .success();
    assert_eq!(columns(folder.path(), &[2, 7]), ["unknown | the time limit was reached"]);
}

#[test]
fn the_pure_literal_rule_can_be_switched_off() {
    let folder = tempfile::tempdir().unwrap();
    let needs_splits = |switch: &str| {
        let args = format!("compare --engines split,dll --csv runs.csv{switch} -");
        let input = "p cnf 3 3\n1 2 0\n2 3 0\n1 3 0\n";
        qsplit(folder.path(), &args).write_stdin(input).assert().success();
        columns(folder.path(), &[4]).iter().map(|splits| splits != "0").collect::<Vec<_>>()
    };
    assert_eq!(needs_splits(""), [false, false]);
    assert_eq!(needs_splits(" --no-pure-literals"), [true, true]);
}

#[test]
fn a_disagreement_is_loud_and_fails() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a"), "exists p. p").unwrap();
    fs::write(folder.path().join("old"), "file,engine,result,seconds\na,other,false,1\n").unwrap();
    let run = qsplit(folder.path(), "compare a --load old --html page").assert().code(1);
    let sentence = "DISAGREEMENT on a: true by split, dll, bdd, but false by other";
    assert!(String::from_utf8_lossy(&run.get_output().stderr).contains(sentence));
    assert!(fs::read_to_string(folder.path().join("page")).unwrap().contains(sentence));
}

#[test]
fn mistyped_paths_are_errors() {
    let folder = tempfile::tempdir().unwrap();
    for args in ["compare missing", "compare .", "compare -e true --csv missing/runs.csv"] {
        qsplit(folder.path(), args).assert().code(1).stdout("");
    }
}
