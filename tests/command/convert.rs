use std::fs;

use crate::{examples, run, transcript};

#[test]
fn every_example_keeps_its_value_in_every_format() {
    for (file, status) in examples() {
        for format in ["qdimacs", "qcir", "formula"] {
            for extra in [None, Some("--preprocess")] {
                let args =
                    Vec::from_iter(["convert", &file, "--to", format].into_iter().chain(extra));
                let converted = run(&args, "");
                assert_eq!(converted.status, Some(0), "{args:?}");
                let solved = run(&["--format", format], converted.out);
                assert_eq!((solved.status, solved.err.as_str()), (status, ""), "{args:?}");
            }
        }
    }
}

#[test]
fn translations() {
    insta::assert_snapshot!(transcript(&[
        &["convert", "qdimacs/nim.qdimacs", "--to", "qcir"],
        &["convert", "qdimacs/nim.qdimacs", "--to", "formula"],
        &["convert", "-e", "forall p. exists q. (p <-> q) | r", "--to", "qdimacs"],
        &["convert", "-e", "forall p. exists q. (p <-> q) | r", "--to", "qcir"],
        &["convert", "-e", "(forall p. p | q) & exists p. p", "--to", "formula"],
        &[
            "convert",
            "-e",
            "exists(x.1, x_1, or) output(g) g = or(x.1, -x_1, or)",
            "--to",
            "formula"
        ],
        &["convert", "-e", "exists(7) output(-7)", "--to", "qcir"],
        &["convert", "-e", "exists(7) output(-7)", "--to", "qdimacs"],
        &["convert", "-e", "false", "--to", "qcir"],
        &["convert", "-e", "false", "--to", "qdimacs"],
    ]));
}

#[cfg(unix)]
#[test]
fn a_file_is_replaced_only_on_success_and_through_its_link() {
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    fs::write(&file, "old").unwrap();
    std::os::unix::fs::symlink(&file, &link).unwrap();
    let args = ["convert", "--to", "formula", "-o", link.to_str().unwrap()];
    assert_eq!(run(&args, "p &").status, Some(1));
    assert_eq!(fs::read_to_string(&file).unwrap(), "old");
    assert_eq!(run(&args, "p & q").status, Some(0));
    assert_eq!(fs::read_to_string(&file).unwrap(), "p ∧ q\n");
    assert!(link.is_symlink());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn what_the_standards_forbid_is_mended() {
    let qdimacs = |text| ["convert", "-e", text, "--to", "qdimacs"];
    let cleansed = |text| ["convert", "-e", text, "--to", "qcir", "--cleansed"];
    insta::assert_snapshot!(transcript(&[
        &qdimacs("p cnf 7 1 e 3 0 a 7 0 3 7 0"),
        &qdimacs("p cnf 2 2 e 2 0 0 2 0"),
        &qdimacs("p cnf 4 1 e 1 0 a 2 0 e 3 0 a 4 0 1 3 0"),
        &qdimacs("p cnf 2147483647 1 a 1 2147483647 0 1 2147483647 0"),
        &qdimacs("∀φ. φ ∨ ¬φ"),
        &cleansed("∀p ∃p' φ. p ∧ p' ∨ φ"),
        &cleansed("free(9) forall(2) output(g) g = or(9, -2)"),
        &cleansed("false"),
        &["convert", "-e", "p", "--to", "qdimacs", "--cleansed"],
    ]));
}
