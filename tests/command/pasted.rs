//! Text that is not quite what a reader expects: it is read as it was meant, or a message says why
//! not, and no message leads to a wrong answer.

use crate::{run, transcript};

/// ∀1 ∃2, and 2 differs from 1.
const CLAUSES: &str = "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n";
const CIRCUIT: &str = "#QCIR-G14\nforall(x)\nexists(y)\noutput(-g)\ng = xor(-x, y)\n";
const GRAPH: &str = "aag 1 1 0 1 0\n2\n2\ni0 0 x\n";

#[track_caller]
fn assert_true_as(format: &str, text: &str) {
    for args in [&[][..], &["--format", format]] {
        let run = run(args, text);
        assert_eq!((run.status, run.err.as_str()), (Some(10), ""), "{text}");
        assert_eq!(run.out == "true\n", format == "formula", "{text}");
    }
}

/// The first line of what is said of `text`, which must be refused.
#[track_caller]
fn refusal(options: &[&str], text: &str) -> String {
    let run = run(options, text);
    assert_eq!((run.status, run.out.as_str()), (Some(1), ""), "{text}");
    run.err.lines().next().unwrap().replace("error: <stdin>:", "")
}

#[test]
fn comment_lines_of_any_kind_may_precede_a_header() {
    for comments in ["# one\n", "% one\n", "%\n\n  #two = (2)\n%three\n"] {
        for (format, text) in [("qdimacs", CLAUSES), ("qcir", CIRCUIT), ("qaiger", GRAPH)] {
            assert_true_as(format, &format!("{comments}{text}"));
        }
    }
    assert_eq!(run(&[], format!("c one\n% two\n# three\nc\n{CLAUSES}")).out, "s cnf 1 2 2\n");
    assert_true_as("qcir", "%g = and(x)\nexists(x)\noutput(%g)\n");
    assert_true_as("formula", "% one\n%g = and(x)\np | q");
    assert_true_as("formula", "G = not (p & !p)");
}

#[test]
fn a_typographic_minus_is_a_minus() {
    for minus in ["−", "–", "‐", "—", "－"] {
        assert_true_as("qdimacs", &CLAUSES.replace('-', minus));
        assert_true_as("qcir", &CIRCUIT.replace('-', minus));
        assert_true_as("formula", &"forall p. exists q. -p <-> q".replace('-', minus));
    }
    // A dash that is declared as part of a name stays there.
    assert_eq!(run(&["--witness"], "exists(–x) output(–x)").out, "V –x 0\nr SAT\n");
    assert!(refusal(&[], "p cnf 2 1\n−1 −x 0\n").starts_with("2:4: "));
}

#[test]
fn the_name_of_a_file_is_no_formula() {
    let names = [
        "game.qcir",
        "runs/plan.QDIMACS.gz\n",
        "formula.txt",
        "./plan",
        "../a/b",
        "~/plan",
        "/tmp/plan",
        r"C:\Users\me\plan.cnf",
        "\"my plan (2).qdimacs\"",
        "https://example.org/plan",
        "1.cnf\n2.cnf\n",
    ];
    for name in names {
        assert!(refusal(&[], name).starts_with("1:1: this is only the name of a file"), "{name}");
        assert_eq!(run(&["-e", name], "").status, Some(1), "{name}");
    }
    for formula in ["p/q", "/p/q", "req.1", "a.in & b.in", "(game.qcir)"] {
        assert_true_as("formula", formula);
    }
    insta::assert_snapshot!(transcript(&[&["-e", "plan.qcir"], &["-e", "runs/plan"]]));
}

#[test]
fn modelling_languages_are_named() {
    let touist = [
        ";; a game\np and q",
        "$n = 3\np($n)",
        "bigand $i in [1..3]:\n  p($i)\nend",
        "exists p($i) for $i in [1,2]: p(1)",
        "atmost(1, [a,b])",
        "forall m(0): m(0) or not m(0)",
    ];
    let bule = [
        "% a game\n#exists a.\n#forall b.\na | ~b.\n",
        "#ground size[1..3].\nsize[N] :: p(N).\n",
        "size[N] :: ~p(N) | q(N).",
    ];
    for (language, texts) in [("TouIST", &touist[..]), ("Bule", &bule)] {
        texts.iter().for_each(|text| assert!(refusal(&[], text).contains(language), "{text}"));
    }
    assert_eq!(run(&[], ";; a script\n(assert true) (check-sat)").out, "sat\n");
    assert!(refusal(&[], "#exists block\nexists(x)\n").contains("output"));
    insta::assert_snapshot!([touist[0], bule[0]].map(|text| refusal(&[], text)).join("\n"));
}

#[test]
fn clauses_without_their_zeros_are_never_joined_on_our_advice() {
    // Each is false as its lines have it, and true if they run together.
    let always_refused = [
        "p cnf 1 2\n1\n-1\n",
        "p cnf 1 2\ne 1 0\n1 c one\n-1",
        "p cnf 10 3\n2 0\n10\n-10 0\n",
        "p cnf 1 5\n1\n-1\n",
        "e 1 0\n1\n-1\n",
    ];
    let forced = ["p cnf 1 4\n1\n-1 0\n", "1 1\n-1 0\n", "p cnf 1 2 1 -1"];
    let said = always_refused.iter().chain(&forced).map(|text| refusal(&[], text));
    let said = Vec::from_iter(said).join("\n");
    assert!(!said.contains("--ignore-header"));
    insta::assert_snapshot!(said);
    for text in always_refused {
        assert!(refusal(&["--ignore-header"], text).contains("does not end with 0"), "{text}");
    }
    for text in forced {
        assert!(run(&["--ignore-header"], text).err.contains("does not end with 0"), "{text}");
    }
    assert_true_as("qdimacs", "p cnf 1 1\n1\n-1 0\n");
    let apart = run(&["--ignore-header"], "1 1\n0\n-1\n0\n");
    assert_eq!((apart.status, apart.err.as_str()), (Some(20), ""));
}

#[test]
fn an_empty_clause_beyond_the_count_is_named() {
    insta::assert_snapshot!(transcript(&[
        &["-e", "p cnf 10 2\n10 0\n-2 0 c 0\n0\n"],
        &["-e", "p cnf 2 2\n1 0 0\n2 0\n", "--ignore-header"],
        &["-e", "p cnf 1 2\n1 0\n0\n"],
    ]));
}

#[test]
fn only_what_may_be_a_variable_is_sent_to_the_free_statement() {
    let texts =
        ["g = and(x, ~x)", "g = and(x, false)", "g = and(x, -X)", "h = and(x)", "g = or(7)"];
    let said =
        texts.map(|gate| refusal(&[], &format!("exists(x)\noutput(g)\n{gate}\n"))).join("\n");
    assert!(!said.contains("free("));
    insta::assert_snapshot!(said);
}

#[test]
fn free_variables_are_named_where_they_decide() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let (certificate, functions, jobs) = (path("win.aag"), path("functions.aag"), path("jobs"));
    let cases: [(&[&str], bool); 13] = [
        (&["--certificate", &certificate], true),
        (&["check", &certificate], true),
        (&["explain"], true),
        (&["cubes", "--count", "2", "-o", &jobs], true),
        (&["convert", "--to", "qdimacs", "--preprocess"], true),
        (&["convert", "--to", "qcir", "--cleansed"], true),
        (&["-q"], false),
        (&["convert", "--to", "qcir"], false),
        (&["explain", "--polarity"], false),
        (&["eliminate"], false),
        (&["models"], false),
        (&["synthesize", "-o", &functions], false),
        (&["check", &functions, "--synthesis"], false),
    ];
    for (args, warns) in cases {
        let run = run(&[args, &["-e", "exists q. p <-> q"]].concat(), "");
        assert!(matches!(run.status, Some(0 | 10)), "{args:?}: {run:?}");
        assert_eq!(run.err.contains("`p` is free"), warns, "{args:?}");
    }
    insta::assert_snapshot!(transcript(&[
        &["-e", "G ≡ ∃a ∀b. a ↔ b"],
        &["-e", "G := ∃a ∀b. a ↔ b"]
    ]));
}
