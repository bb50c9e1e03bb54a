//! `qsplit cubes` and `qsplit join`.
#![cfg(feature = "cli")]

use std::fs;
use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;
use tempfile::TempDir;

/// Only `p = 1, q' = 0, r = 1, ü = 0, t = 1` wins, and looking ahead does not see it.
const ONE_MOVE: &str = "exists p q' r ü t. forall a b c d e. exists x. \
    (x <-> a) & (((p <-> x) <-> a) | b) & ((((q' <-> b) <-> !b) & ((r <-> c) <-> c)) | d) \
    & ((((ü <-> d) <-> !d) & ((t <-> e) <-> e)) | c)";

/// The whole formula and its rivals.
const WHOLE_JOBS: usize = 5;

struct Folder(TempDir);

struct Printed {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    fn run(&self, args: &str) -> Printed {
        let mut command = cargo_bin_cmd!("qsplit");
        let output = command.current_dir(&self.0).args(args.split(' ')).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|o| String::from_utf8(o).unwrap());
        Printed { status: output.status.code().unwrap(), stdout, stderr }
    }

    #[track_caller]
    fn succeed(&self, args: &str) -> String {
        let Printed { status, stdout, stderr } = self.run(args);
        assert_eq!(status, 0, "{stderr}");
        stdout
    }

    fn write(&self, file: &str, text: &str) {
        fs::write(self.0.path().join(file), text).unwrap();
    }

    fn pending(&self, jobs: &str) -> Vec<String> {
        self.succeed(&format!("join {jobs} --pending")).lines().map(String::from).collect()
    }

    /// Solves the last job that matters until none is left.
    fn solve_all(&self, jobs: &str, options: &str) {
        while let Some(job) = self.pending(jobs).pop() {
            let printed = self.run(&format!("{job} --threads 1{options}"));
            self.write(&format!("{job}.out"), &printed.stdout);
            assert!(!self.pending(jobs).contains(&job), "{}", printed.stdout);
        }
    }

    /// Eight cubes of a false formula, all of which matter unless the whole has a result.
    fn with_false_jobs() -> (Folder, Vec<String>) {
        let folder = Folder::new();
        folder.succeed("generate parity 8 -o input");
        folder.succeed("cubes input --count 13 -o jobs");
        let jobs = folder.pending("jobs").split_off(WHOLE_JOBS);
        assert_eq!(jobs.len(), 8);
        (folder, jobs)
    }
}

#[test]
fn join_answers_as_solve_does_in_every_format() {
    let folder = Folder::new();
    folder.write("formula", ONE_MOVE);
    folder.succeed("convert formula --to qcir -o qcir");
    folder.succeed("convert formula --to qdimacs -o qdimacs");
    folder.succeed("generate nim 8 -o won");
    folder.succeed("generate nim 9 -o lost");
    folder.write("countermove", &format!("!({ONE_MOVE})"));
    folder.succeed("convert countermove --to qcir -o negated");
    folder.write("trivial", "p cnf 3 2\ne 1 3 0\n1 0\n-3 0\n");
    for input in ["formula", "qcir", "qdimacs", "won", "lost", "negated", "trivial"] {
        let expected = folder.run(&format!("{input} --witness"));
        for (count, options) in [(2, " --witness"), (3, ""), (6, " --json --witness"), (12, "")] {
            let jobs = format!("{input}-{count}");
            folder.succeed(&format!("cubes {input} --count {count} -o {jobs}"));
            assert_eq!(folder.run(&format!("join {jobs}")).status, 0);
            folder.solve_all(&jobs, options);
            let joined = folder.run(&format!("join {jobs} --witness"));
            assert_eq!(
                (joined.status, &joined.stdout),
                (expected.status, &expected.stdout),
                "{jobs}"
            );
        }
    }
}

#[test]
fn one_won_job_settles_an_existential_split() {
    let folder = Folder::new();
    folder.write("input", "exists a b c d e f. a <-> (b <-> (c <-> (d <-> (e <-> f))))");
    folder.succeed("cubes input --count 9 -o jobs");
    let jobs = folder.pending("jobs").split_off(WHOLE_JOBS);
    assert_eq!(jobs.len(), 4);
    folder.write(&format!("{}.out", jobs[2]), &folder.run(&jobs[2]).stdout);
    assert_eq!(folder.run("join jobs").stdout, "true\n");
    assert!(folder.pending("jobs").is_empty());
}

#[test]
fn doubtful_results_are_no_answers() {
    let (folder, jobs) = Folder::with_false_jobs();
    folder.solve_all("jobs", "");
    assert_eq!(folder.run("join jobs").status, 20);
    let result = |index: usize| folder.run(&jobs[index]).stdout;
    folder.write(&format!("{}.out", jobs[0]), "");
    folder.write(&format!("{}.out", jobs[1]), &result(1)[..9]);
    folder.write(&format!("{}.out", jobs[2]), &result(3));
    folder.write(&format!("{}.out", jobs[4]), &result(4).replace("cnf 0", "cnf -1"));
    let Printed { status, stdout, mut stderr } = folder.run("join jobs");
    assert_eq!(status, 0);
    for job in &folder.pending("jobs")[..WHOLE_JOBS] {
        stderr = stderr.replace(job, "[whole]");
    }
    for (index, job) in jobs.iter().enumerate() {
        stderr = stderr.replace(job, &format!("[job {index}]"));
    }
    insta::assert_snapshot!(stderr + &stdout);
}

#[test]
fn the_whole_formula_and_its_rivals_come_first_and_each_settles_it() {
    let (folder, _) = Folder::with_false_jobs();
    let listed = folder.succeed("join jobs --pending --engines");
    let (jobs, engines): (Vec<_>, Vec<_>) =
        listed.lines().filter_map(|l| l.split_once('\t')).unzip();
    assert_eq!(engines[..6], ["auto", "expansion", "bdd", "abstraction", "cdcl", "auto"]);
    for (job, engine) in jobs.iter().zip(engines).take(WHOLE_JOBS) {
        folder
            .write(&format!("{job}.out"), &folder.run(&format!("{job} --engine {engine}")).stdout);
        assert_eq!(folder.run("join jobs --strict").status, 20);
        folder.write(&format!("{job}.out"), "");
        assert_eq!(folder.run("join jobs").status, 0);
    }
}

#[test]
fn a_job_can_be_split_again() {
    let (folder, jobs) = Folder::with_false_jobs();
    folder.succeed(&format!("cubes {} --count 4 -o again", jobs[0]));
    folder.solve_all("again", "");
    folder.write(&format!("{}.out", jobs[0]), &folder.run("join again --witness").stdout);
    assert_eq!(folder.pending("jobs")[WHOLE_JOBS..], jobs[1..]);
}

#[test]
fn a_used_folder_is_left_alone() {
    let (folder, jobs) = Folder::with_false_jobs();
    assert_eq!(folder.run("cubes input --count 2 -o jobs").status, 1);
    assert_eq!(folder.pending("jobs")[WHOLE_JOBS..], jobs);
}

fn fixture() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/cubes-v1"))
}

/// Folders of released versions must stay readable, so the fixture is never made anew.
#[test]
fn reads_a_folder_of_version_1() {
    let run = cargo_bin_cmd!("qsplit").arg("join").arg(fixture()).arg("--witness").assert();
    insta::assert_snapshot!(String::from_utf8_lossy(&run.code(10).get_output().stdout));
}

#[test]
fn reads_a_folder_of_version_2() {
    let folder = fixture().with_file_name("cubes-v2");
    let run = cargo_bin_cmd!("qsplit").arg("join").arg(folder).arg("--witness").assert();
    assert!(
        String::from_utf8_lossy(&run.code(10).get_output().stdout)
            .contains("V 1 0\nV -2 0\nV 3 0\nV -4 0\nV 5 0\n")
    );
}

#[test]
fn reads_a_folder_of_version_3() {
    let folder = fixture().with_file_name("cubes-v3");
    let run = cargo_bin_cmd!("qsplit").arg("join").arg(folder).arg("--witness").assert();
    insta::assert_snapshot!(String::from_utf8_lossy(&run.code(10).get_output().stdout));
}

#[test]
fn a_damaged_or_newer_manifest_is_an_error() {
    let folder = Folder::new();
    let manifest = fs::read_to_string(fixture().join("manifest.json")).unwrap();
    let damaged = [
        manifest.replace("\"version\": 1", "\"version\": 4"),
        manifest.replace("[1,2]", "[0,2]"),
        manifest.replace("\"job\":\"", "\"job\":\"../"),
        manifest.replace("\"job\"", "\"work\""),
        manifest[..40].to_owned(),
    ];
    let errors = damaged.map(|text| {
        folder.write("manifest.json", &text);
        let printed = folder.run("join .");
        assert_eq!(printed.status, 1);
        printed.stderr
    });
    insta::assert_snapshot!(errors.concat());
}

#[test]
fn no_job_has_an_empty_clause() {
    let folder = Folder::new();
    folder.write("empty.qdimacs", "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n0\n");
    folder.succeed("cubes empty.qdimacs --count 4 -o jobs");
    let job = &folder.pending("jobs")[0];
    let text = fs::read_to_string(folder.0.path().join(job)).unwrap();
    assert!(text.lines().all(|line| line != "0"), "{text}");
    assert_eq!(folder.run(job).status, 20);
}
