//! Certificates and proofs from end to end: written by `solve`, accepted by `check`.
#![cfg(feature = "cli")]

use std::fs;
use std::process::Command;

use tempfile::TempDir;

const ENGINES: [&str; 8] =
    ["auto", "split", "dll", "bdd", "cdcl", "abstraction", "expansion", "game"];

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| fs::write(folder.0.path().join(name), text).unwrap());
        folder
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The exit status, and all that is printed.
    fn run(&self, args: &str) -> (i32, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_qsplit"));
        let output = command.current_dir(&self.0).args(args.split(' ')).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        (output.status.code().unwrap(), printed)
    }

    /// Solves `formula` with `options`, which write `evidence`, has that checked, and tells the value.
    fn assert_proves(&self, options: &str, evidence: &str) -> bool {
        let context = format!("{options} {evidence}\n{}", self.read("formula"));
        let (status, printed) = self.run(&format!("formula -q {options} {evidence}"));
        assert!(status == 10 || status == 20, "{context}{printed}");
        let (checked, verdict) = self.run(&format!("check formula {evidence} -q"));
        let valid = format!("valid: the formula is {}", status == 10);
        assert!(checked == 0 && verdict.starts_with(&valid), "{context}{verdict}");
        status == 10
    }
}

/// One random formula as QDIMACS, as QCIR, and in textbook notation with quantifiers below `↔`,
/// which prenexing has to copy.
fn spellings(rng: &mut fastrand::Rng) -> [String; 3] {
    let clause = |_| {
        let vars = [rng.i32(4..=5), rng.i32(7..=8), rng.i32(1..=6)];
        vars.map(|var| if rng.bool() { var.to_string() } else { format!("-{var}") })
    };
    let clauses: Vec<[String; 3]> = (0..14).map(clause).collect();
    let each = |spell: &dyn Fn(usize, &[String; 3]) -> String, between: &str| {
        clauses.iter().enumerate().map(|(i, c)| spell(i, c)).collect::<Vec<_>>().join(between)
    };
    let named =
        |lit: &String| lit.strip_prefix('-').map_or(format!("x{lit}"), |v| format!("~x{v}"));
    [
        format!(
            "p cnf 8 14\ne 1 0\na 2 3 0\ne 4 5 0\na 6 0\ne 7 8 0\n{}",
            each(&|_, clause| format!("{} 0\n", clause.join(" ")), "")
        ),
        format!(
            "#QCIR-G14\nfree(1)\nforall(2, 3)\nexists(4, 5)\nforall(6)\nexists(7, 8)\n\
             output(all)\n{}all = and({})\n",
            each(&|index, clause| format!("c{index} = or({})\n", clause.join(", ")), ""),
            each(&|index, _| format!("c{index}"), ", ")
        ),
        format!(
            "forall x2 x3. exists x4 x5. (exists y. y | x2) <-> forall x6. exists x7 x8. {}\n",
            each(&|_, clause| format!("({})", clause.each_ref().map(named).join(" | ")), " & ")
        ),
    ]
}

#[test]
fn every_engine_proves_its_answer_in_every_format() {
    let mut trues = 0;
    for seed in 0..8 {
        let mut values = Vec::new();
        for (format, text) in spellings(&mut fastrand::Rng::with_seed(seed)).iter().enumerate() {
            let folder = Folder::with(&[("formula", text)]);
            for engine in ENGINES {
                for (simplify, file) in [("--preprocess", "c.aag"), ("--no-preprocess", "c.aig")] {
                    let options = format!("--engine {engine} {simplify} --certificate");
                    values.push(folder.assert_proves(&options, file));
                }
                if format == 0 && ["auto", "dll", "cdcl"].contains(&engine) {
                    values.push(folder.assert_proves(&format!("--engine {engine} --proof"), "p"));
                    assert_eq!(folder.run("compress p -o p --timeout 0.05").0, 0);
                    assert_eq!(folder.run("check formula p").0, 0);
                }
            }
        }
        assert!(values.iter().all(|&value| value == values[0]), "seed {seed}: {values:?}");
        trues += usize::from(values[0]);
    }
    assert!((2..=6).contains(&trues), "{trues} of the formulas are true");
}

const CLAUSES: &str = "p cnf 3 4\n1 0\n-1 2 0\n-1 -2 3 0\n-1 -3 0\n";
const REFUTATION: &str = "\
1 1 0 0\n2 -1 2 0 0\n3 -1 -2 3 0 0\n4 -1 -3 0 0\n5 2 0 1 2 0\n6 -2 3 0 1 3 0\n7 -3 0 1 4 0
8 3 0 5 6 0\n9 -1 3 0 2 3 0\n10 0 7 8 0\n";

#[test]
fn what_check_and_compress_print() {
    let folder = Folder::with(&[
        ("f.cnf", CLAUSES),
        ("f.trace", REFUTATION),
        ("f.qrp", &format!("p qrp 3 4\ne 1 2 3 0\n{REFUTATION}r UNSAT\n")),
        ("wrong.trace", &REFUTATION.replace("\n8 3 0", "\n8 0").replace("10 0 7 8 0\n", "")),
        ("copy.aag", "aag 1 1 0 2 0\n2\n2\n1\ni0 p\no0 q\no1 result\n"),
    ]);
    let transcript = [
        "check f.cnf f.trace",
        "check f.cnf f.qrp",
        "check f.cnf wrong.trace",
        "check -e ∀p∃q(p↔q) copy.aag",
        "check -e ∀p∃q(p∧q) copy.aag",
        "check -e ∃q∀p(p↔q) copy.aag",
        "check -e p f.qrp",
        "check f.qrp",
        "compress f.qrp -o small.qrp",
        "check f.cnf small.qrp",
        "compress f.trace -o - -q",
        "compress wrong.trace -o f.trace",
        "compress copy.aag -o f.trace",
    ]
    .map(|args| {
        let (status, printed) = folder.run(args);
        format!("$ qsplit {args}\n{printed}[{status}]\n")
    })
    .join("\n");
    insta::assert_snapshot!(transcript);
    assert_eq!(folder.read("f.trace"), REFUTATION, "a failed run harmed its output");
}
