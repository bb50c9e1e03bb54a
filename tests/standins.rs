//! qsplit standing in for other solvers, and the clients that call them.
#![cfg(all(feature = "cli", unix))]

#[path = "standins/cadet.rs"]
mod cadet;
#[path = "standins/older_releases.rs"]
mod older_releases;
#[path = "standins/other_clients.rs"]
mod other_clients;
#[path = "standins/others.rs"]
mod others;

use std::fs;
use std::path::Path;

use tempfile::TempDir;

const QSPLIT: &str = env!("CARGO_BIN_EXE_qsplit");
const NAMES: [&str; 5] = ["depqbf", "caqe", "quabs", "qfun", "bloqqer"];

/// Wherever the first player wins, only one move does.
const FILES: [(&str, &str); 9] = [
    ("true.qdimacs", "p cnf 4 4\ne 1 2 0\na 3 0\ne 4 0\n1 3 0\n-2 -3 0\n3 4 0\n-3 -4 0\n"),
    ("false.qdimacs", "p cnf 3 2\na 1 2 0\ne 3 0\n1 -2 3 0\n1 -2 -3 0\n"),
    ("lost.qdimacs", "p cnf 2 2\ne 1 0\na 2 0\n1 2 0\n-1 -2 0\n"),
    ("true.qcir", "#QCIR-G14\nexists(1, 2)\nforall(3)\noutput(5)\n4 = or(1, 3)\n5 = and(4, -2)\n"),
    ("false.qcir", "#QCIR-G14\nforall(1, 2)\noutput(3)\n3 = or(1, -2)\n"),
    ("lost.qcir", "#QCIR-G14\nexists(1)\nforall(2)\noutput(3)\n3 = xor(1, 2)\n"),
    ("cut.qdimacs", "p cnf 1 2\n1 0\n"),
    ("word", "Killed\n"),
    ("empty", ""),
];

#[derive(Debug)]
struct Run {
    status: i32,
    out: String,
    err: String,
}

/// A folder with `FILES`, and the links in `bin/`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        FILES.iter().for_each(|(name, text)| folder.write(name, text));
        assert_eq!(folder.run("qsplit links bin").status, 0);
        folder
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path().join(name), text).unwrap();
    }

    /// Runs `line` in a shell, as the clients do.
    fn run(&self, line: &str) -> Run {
        let folders = [&self.path().join("bin"), Path::new(QSPLIT).parent().unwrap()];
        let mut shell = assert_cmd::Command::new("/bin/sh");
        shell.args(["-c", line]).current_dir(self.path()).env_remove("QSPLIT_THREADS");
        let output = shell.env("PATH", std::env::join_paths(folders).unwrap()).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
        Run { status: output.status.code().unwrap(), out, err }
    }

    /// Each line with what it printed, for a snapshot.
    fn transcript(&self, lines: &[&str]) -> String {
        let show = |line: &&str| {
            let Run { status, out, err } = self.run(line);
            let err: String = err.lines().map(|line| format!("(stderr) {line}\n")).collect();
            format!("$ {line}\n{err}{out}(exit {status})\n\n")
        };
        let text: String = lines.iter().map(show).collect();
        text.replace(concat!("qsplit ", env!("CARGO_PKG_VERSION")), "qsplit x.y.z")
    }

    /// Adds `hard`: random 3-SAT just past the threshold, far too large for any method.
    fn with_hard_formula(self) -> Folder {
        let mut random = fastrand::Rng::with_seed(1);
        let mut literal = || random.i32(1..=1500) * if random.bool() { 1 } else { -1 };
        let clauses = (0..6600).map(|_| format!("{} {} {} 0\n", literal(), literal(), literal()));
        self.write("hard", &format!("p cnf 1500 6600\n{}", clauses.collect::<String>()));
        self
    }
}

#[test]
fn depqbf() {
    insta::assert_snapshot!(Folder::new().transcript(&[
        "depqbf true.qdimacs",
        "depqbf < false.qdimacs",
        "depqbf true.qdimacs 60",
        "depqbf --max-secs=60 --max-space=4000 --dep-man=simple --dec-heur=sdcl lost.qdimacs",
        "depqbf --qdo true.qdimacs",
        "depqbf --qdo false.qdimacs",
        "depqbf --qdo lost.qdimacs",
        "depqbf --pretty-print true.qdimacs",
        "depqbf --trace lost.qdimacs",
        "depqbf --trace=qrp --qdo lost.qdimacs",
        "depqbf --max-dec=5 --new-option=1 true.qdimacs",
        "depqbf --ignore-header cut.qdimacs",
        "depqbf --version",
        "depqbf --help",
    ]));
}

#[test]
fn caqe() {
    insta::assert_snapshot!(Folder::new().transcript(&[
        "caqe true.qdimacs",
        "caqe < false.qdimacs",
        "caqe --qdo --preprocessor bloqqer true.qdimacs",
        "caqe false.qdimacs --qdo --preprocessor=hqspre --miniscoping 0",
        "caqe --qdo lost.qdimacs",
        "caqe --new-option 1 true.qdimacs",
        "caqe --new-flag true.qdimacs --new-option 1",
        "caqe -V",
        "caqe -h",
    ]));
}

#[test]
fn quabs() {
    insta::assert_snapshot!(Folder::new().transcript(&[
        "quabs true.qcir",
        "quabs --preprocessing 0 < false.qcir",
        "quabs --partial-assignment true.qcir",
        "quabs --partial-assignment false.qcir",
        "quabs --partial-assignment lost.qcir",
        "quabs -c false.qcir",
        "quabs -c --partial-assignment false.qcir",
        "quabs --help",
    ]));
}

#[test]
fn qfun() {
    insta::assert_snapshot!(Folder::new().transcript(&[
        "qfun true.qcir",
        "qfun - < false.qcir",
        "qfun lost.qcir",
        "qfun -S7 -i 32 --no-l -c true.qdimacs",
        "qfun -E true.qcir",
        "qfun -E false.qcir",
        "qfun -E lost.qcir",
        "echo 'exists(1, 2) output(3) 3 = xor(1, 2)' | qfun -E",
        "qfun --help",
    ]));
}

#[test]
fn bloqqer() {
    insta::assert_snapshot!(Folder::new().transcript(&[
        "bloqqer true.qdimacs",
        "bloqqer --keep=0 --no-bce --timeout=100 < false.qdimacs",
        "bloqqer false.qdimacs out",
        "depqbf out",
        "bloqqer -n true.qdimacs",
        "bloqqer --no-output true.qdimacs",
        "bloqqer --partial-assignment=1 true.qdimacs",
        "bloqqer -f - - < cut.qdimacs",
        "bloqqer --help",
    ]));
}

#[test]
fn mistakes_exit_with_1_and_print_no_answer() {
    let folder = Folder::new();
    for name in NAMES {
        for args in ["missing", "cut.qdimacs", "word", "empty", "bin", "true.qcir a b"] {
            let run = folder.run(&format!("{name} {args}"));
            assert_eq!((run.status, run.out.as_str()), (1, ""), "{name} {args}");
            assert!(run.err.starts_with("error: "), "{name} {args}: {}", run.err);
        }
    }
    insta::assert_snapshot!(folder.transcript(&[
        "depqbf word",
        "depqbf true.qdimacs false.qdimacs",
        "depqbf --max-secs=soon true.qdimacs",
        "depqbf --max-secs=-1 true.qdimacs",
        "depqbf --deps-only true.qdimacs",
        "depqbf --trace true.qcir",
        "caqe true.qdimacs --preprocessor",
        "quabs --preprocessing true.qcir",
        "bloqqer --qrat=proof true.qdimacs",
        "bloqqer -n true.qdimacs out",
    ]));
}

#[test]
fn limits_do_their_job() {
    let folder = Folder::new().with_hard_formula();
    insta::assert_snapshot!(folder.transcript(&[
        "depqbf hard 1",
        "depqbf --qdo --max-secs=0.1 hard",
        "depqbf --trace --max-secs=0.1 hard",
        "depqbf --max-space=1 hard",
        "qsplit --max-secs=0.1 hard",
        "qsplit hard 1",
    ]));
    for line in ["bloqqer hard", "bloqqer --timeout=0.000001 hard"] {
        let run = folder.run(line);
        assert!(run.status == 0 && run.out.starts_with("p cnf 1"), "{line}: {}", run.err);
    }
}

#[test]
fn evidence_passes_the_check() {
    let folder = Folder::new();
    for value in ["true", "false", "lost"] {
        for (solver, format) in [("depqbf --trace", "qdimacs"), ("quabs -c", "qcir")] {
            let file = format!("{value}.{format}");
            let run = folder.run(&format!("{solver} {file} > out; qsplit check {file} out"));
            assert!(run.out.starts_with("valid"), "{solver} {file}: {run:?}");
        }
    }
}

#[test]
fn one_core_is_used_unless_the_environment_says_otherwise() {
    let folder = Folder::new();
    for (setting, option, threads) in [
        ("", "", 1),
        ("", "--num-threads 3", 1),
        ("QSPLIT_THREADS=3", "", 3),
        ("QSPLIT_THREADS=3", "--num-threads 2", 2),
        ("QSPLIT_THREADS=many", "", 1),
    ] {
        let run = folder.run(&format!("{setting} quabs -v {option} true.qcir"));
        assert_eq!(run.out, "r SAT\n");
        assert!(run.err.contains(&format!("c threads {threads}\n")), "{setting}: {}", run.err);
        assert_eq!(run.err.contains("warning: QSPLIT_THREADS"), setting.ends_with("many"));
    }
}

#[test]
fn as_does_what_a_link_does() {
    let folder = Folder::new();
    for name in NAMES {
        std::os::unix::fs::symlink(QSPLIT, folder.path().join(format!("{name}-3.7"))).unwrap();
        let expected = format!("{:?}", folder.run(&format!("{name} true.qdimacs")));
        for start in
            [format!("qsplit --as {name}"), format!("qsplit --as={name}"), format!("./{name}-3.7")]
        {
            assert_eq!(format!("{:?}", folder.run(&format!("{start} true.qdimacs"))), expected);
        }
    }
}

#[test]
fn qsplit_takes_the_documented_options_and_keeps_its_output() {
    let folder = Folder::new();
    insta::assert_snapshot!(folder.transcript(&[
        "qsplit --preprocessor=bloqqer --qdo true.qdimacs",
        "qsplit solve --qdo --no-dynamic-nenofex --dep-man=simple --max-secs=60 true.qdimacs",
        "qsplit --partial-assignment --preprocessing 0 --num-threads 1 true.qcir",
        "qsplit -n 4 -S7 true.qcir",
        "qsplit --keep=0 --no-bce -i true.qdimacs",
        "qsplit --trace lost.qdimacs",
        "qsplit -c false.qcir",
        "qsplit --pretty-print --dep-man=simple lost.qdimacs",
        "qsplit -E true.qcir",
        "qsplit --max-dec=5 true.qdimacs",
        "qsplit true.qdimacs --seed 0",
        "qsplit --no-cdcl check",
    ]));
    for args in [
        "--new-option true.qdimacs",
        "--dec-heur=sdcl true.qdimacs",
        "--max-secs=soon true.qdimacs",
        "--qrat=proof true.qdimacs",
        "--trace=bqrp true.qdimacs",
        "convert --to qcir --no-cdcl true.qdimacs",
        "--as nobody true.qdimacs",
        "true.qdimacs --as depqbf",
    ] {
        let run = folder.run(&format!("qsplit {args}"));
        assert_eq!((run.status, run.out.as_str()), (2, ""), "{args}");
    }
}

#[test]
fn links_replace_nothing() {
    let folder = Folder::new();
    fs::create_dir(folder.path().join("taken")).unwrap();
    folder.write("taken/quabs", "the real one");
    insta::assert_snapshot!(folder.transcript(&["qsplit links bin", "qsplit links taken"]));
    assert_eq!(fs::read_dir(folder.path().join("taken")).unwrap().count(), 1);
    assert_eq!(fs::read(folder.path().join("taken/quabs")).unwrap(), b"the real one");
}

/// Each test gives a client's command line, and reads the output as that client does.
mod clients {
    use super::Folder;

    fn numbers<'a>(words: impl Iterator<Item = &'a str>) -> Vec<i32> {
        words.map(|word| word.parse().unwrap()).collect()
    }

    /// The second word of every line that has a `V` anywhere.
    fn literals(out: &str) -> Vec<i32> {
        numbers(out.lines().filter(|line| line.contains('V')).map(|l| l.split(' ').nth(1).unwrap()))
    }

    #[test]
    fn q_sage() {
        let folder = Folder::new();
        let out = folder.run("caqe --preprocessor=bloqqer --qdo true.qdimacs").out;
        assert!(out.contains("c Satisfiable") && !out.contains("c Unsatisfiable"));
        assert_eq!(literals(&out), [1, -2]);
        let out = folder.run("bloqqer lost.qdimacs > simpler; caqe --qdo simpler").out;
        assert!(out.contains("c Unsatisfiable"));
        assert_eq!(folder.run("quabs --partial-assignment lost.qcir").out, "r UNSAT\n");
    }

    #[test]
    fn sqval() {
        let folder = Folder::new();
        for (file, is_false, witness) in [("true", false, [1, -2]), ("false", true, [-1, 2])] {
            let out = folder.run(&format!("depqbf --qdo --no-dynamic-nenofex {file}.qdimacs")).out;
            assert_eq!(out.contains("s cnf 0"), is_false);
            assert_eq!(literals(out.split_once('\n').unwrap().1), witness);

            let out = folder.run(&format!("quabs --partial-assignment {file}.qcir")).out;
            assert_eq!(out.contains("r UNSAT"), is_false);
            let first = out.lines().next().unwrap();
            assert_eq!(numbers(first[2..first.len() - 2].split(' ')), witness);
        }
    }

    #[test]
    fn pyqasp() {
        let folder = Folder::new();
        let run = folder.run("quabs --partial-assignment --preprocessing 0 true.qcir");
        // It stops reading at an empty line.
        let lines: Vec<_> = run.out.lines().take_while(|line| !line.is_empty()).collect();
        assert_eq!((run.status, &lines[..]), (10, &["V 1 -2 0", "r SAT"][..]));
        let run = folder.run("bloqqer < false.qdimacs | depqbf");
        assert_eq!((run.status, run.out.as_str()), (20, "UNSAT\n"));
    }

    #[test]
    fn eslim() {
        let folder = Folder::new();
        let run = folder.run("qfun true.qcir");
        let line = run.out.split_once("\nv").unwrap().1.lines().next().unwrap();
        assert_eq!((run.status, numbers(line.split_whitespace())), (10, vec![1, -2]));

        let run = folder.run("caqe --qdo true.qdimacs");
        let rest = run.out.split_once("s cnf 1 4 4\n").unwrap().1;
        let lines = rest.split_once("\n\nc Satisfiable").unwrap().0;
        assert_eq!((run.status, lines), (10, "V 1 0\nV -2 0"));
    }
}
