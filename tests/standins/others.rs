//! RAReQS, Qute, HQSpre and CQESTO, and what all later stand-ins share.

use std::io::Read;

use super::Folder;

const NAMES: [&str; 5] = ["rareqs", "qute", "cadet", "hqspre", "cqesto"];

/// With `free` as the first word, 1 alone tells moves apart.
const EITHER: &str = "(1) exists(2) output(3) 3 = or(1, 2)";

#[test]
fn rareqs() {
    insta::assert_snapshot!(Folder::new().transcript(&[
        "rareqs true.qdimacs",
        "rareqs < false.qdimacs",
        "rareqs -uupbh3 - < lost.qdimacs",
        "rareqs -rupb -h 3 lost.qdimacs",
        "rareqs -uz lost.qdimacs",
        "rareqs --version",
        "rareqs -h",
    ]));
}

#[test]
fn qute() {
    insta::assert_snapshot!(Folder::new().transcript(&[
        "qute true.qdimacs",
        "qute --dependency-learning off --restarts=luby -t60 < false.qcir",
        "qute --partial-certificate --time-limit 1e52 true.qcir",
        "qute --partial-certificate false.qdimacs",
        "qute --partial-certificate lost.qdimacs",
        "qute -E true.qdimacs",
        "qute -E false.qdimacs",
        "qute --enumerate lost.qdimacs",
        &format!("echo 'exists{EITHER}' | qute -E"),
        &format!("echo 'free{EITHER}' | qute -E"),
        "qute --help",
    ]));
}

#[test]
fn cqesto() {
    let transcript = Folder::new().transcript(&[
        "cqesto true.qcir",
        "cqesto -fp --no-s < false.qcir",
        "cqesto lost.qcir",
        "cqesto -X lost.qcir",
        &format!("echo 'free{EITHER}' | cqesto --enumerate"),
        "cqesto --help",
    ]);
    let timeless = |line| if str::starts_with(line, "c solved ") { "c solved T" } else { line };
    insta::assert_snapshot!(Vec::from_iter(transcript.lines().map(timeless)).join("\n"));
}

#[test]
fn hqspre() {
    let folder = Folder::new();
    insta::assert_snapshot!(folder.transcript(&[
        "hqspre true.qdimacs",
        "hqspre -v 0 --hidden 2 --univ_exp=2 --compress no -i false.qdimacs",
        "hqspre --pipe true.qdimacs",
        "hqspre --pipe false.qdimacs",
        "hqspre -v0 -o out true.qdimacs; rareqs out",
        "hqspre -v0 -oout false.qdimacs; rareqs out",
        "hqspre -v0 --logfile log true.qdimacs",
        "hqspre --help",
    ]));
    assert_eq!(folder.run("hqspre --outfile out.gz false.qdimacs").status, 20);
    let (file, mut text) = (std::fs::File::open(folder.path().join("out.gz")), String::new());
    flate2::read::GzDecoder::new(file.unwrap()).read_to_string(&mut text).unwrap();
    assert_eq!(text, "p cnf 0 1\n0\n");
}

#[test]
fn limits_do_their_job() {
    let folder = Folder::new().with_hard_formula();
    insta::assert_snapshot!(folder.transcript(&[
        "qute --partial-certificate -t 0.1 hard",
        "qute -E --time-limit=0.1 hard",
        "hqspre --timeout 0.000001 -o out hard",
        "qsplit out --time-limit 0.1",
    ]));
    let run = folder.run("hqspre --pipe hard");
    assert!(run.status == 0 && run.out.starts_with("p cnf 1"), "{}", run.err);
}

#[test]
fn mistakes_and_results_that_qsplit_lacks_exit_with_1() {
    let folder = Folder::new();
    for name in NAMES {
        for args in ["missing", "cut.qdimacs", "word", "empty", "bin", "true.qcir a b"] {
            let run = folder.run(&format!("{name} {args}"));
            assert_eq!((run.status, run.out.as_str()), (1, ""), "{name} {args}");
            assert!(run.err.starts_with("error: "), "{name} {args}: {}", run.err);
        }
    }
    insta::assert_snapshot!(folder.transcript(&[
        "qute --trace proof true.qdimacs",
        "qute --trace=proof true.qdimacs",
        "qute --machine-readable true.qdimacs",
        "qute --sms-vertices 5 -E true.qdimacs",
        "qute -t soon true.qdimacs",
        "rareqs --test",
        "hqspre --remove --std true.qdimacs",
        "hqspre -o nowhere/out true.qdimacs",
        "hqspre true.qdimacs -o",
    ]));
}

#[test]
fn qsplit_takes_their_documented_options_and_keeps_its_output() {
    let folder = Folder::new();
    insta::assert_snapshot!(folder.transcript(&[
        "qsplit -uupbh3 true.qdimacs",
        "qsplit --partial-certificate --restarts off -t 1e52 true.qcir",
        "qsplit --enumerate true.qcir",
        "qsplit --qdimacs_out --cegar --miniscoping -s 7 false.qdimacs",
        "qsplit -l 100 false.qdimacs",
        "qsplit -c win.aig true.qdimacs; qsplit check true.qdimacs win.aig",
        "qsplit --qbfcert -c stdout false.qdimacs",
        "qsplit -f f.aag false.qdimacs; qsplit check --synthesis false.qdimacs f.aag",
        "qsplit --pipe --hidden 2 false.qdimacs | rareqs",
        "qsplit -o out true.qdimacs; depqbf out",
    ]));
    for args in [
        "--machine-readable true.qdimacs",
        "--trace proof true.qdimacs",
        "--qaiger -c never.aag true.qdimacs",
        "--to qcir -o never.aag true.qdimacs",
        "-output true.qdimacs",
        "-c true.qcir true.qdimacs",
        "--qbce true.qdimacs",
    ] {
        let run = folder.run(&format!("qsplit {args}"));
        assert_eq!((run.status, run.out.as_str()), (2, ""), "{args}");
    }
    assert!(!folder.path().join("never.aag").exists());
    assert_eq!(folder.run("qsplit true.qcir").status, 10);
}
