//! `qsplit generate`.
#![cfg(feature = "cli")]

use assert_cmd::cargo::cargo_bin_cmd;

fn generate(args: &[&str]) -> String {
    let run = cargo_bin_cmd!("qsplit").arg("generate").args(args).assert().success();
    String::from_utf8(run.get_output().stdout.clone()).unwrap()
}

#[test]
fn small_instances() {
    let instances =
        ["kbkf 2", "equality 2", "parity 3", "completion 2", "random 3 --seed 7", "nim 3"]
            .map(|args| generate(&args.split(' ').collect::<Vec<_>>()));
    insta::assert_snapshot!(instances.join("\n"));
}

#[test]
fn absurd_sizes_are_refused() {
    for args in [["kbkf", "0"], ["completion", "100000"], ["random", "2"], ["nim", "1e99"]] {
        cargo_bin_cmd!("qsplit").arg("generate").args(args).assert().code(2).stdout("");
    }
}

#[test]
fn instances_read_back_with_their_answers() {
    for (args, status) in [(["kbkf", "6"], 20), (["nim", "9"], 20), (["nim", "10"], 10)] {
        cargo_bin_cmd!("qsplit").write_stdin(generate(&args)).assert().code(status).stderr("");
    }
}
