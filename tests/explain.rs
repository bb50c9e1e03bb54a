//! `qsplit explain` on the textbook's examples, and the commands of the manual's pages.

#![cfg(feature = "cli")]

use insta::assert_snapshot;

const QSPLIT: &str = env!("CARGO_BIN_EXE_qsplit");
const UNSATISFIABLE: &str = "¬((p → q) ∧ (p ∧ q → r) → (p → r))";
const SATISFIABLE: &str = "¬((p → q) ∧ (p ∧ q → r) → (¬p → r))";
const FOUR_CLAUSES: &str = "(p ∨ q) ∧ (r ∨ ¬p ∨ q) ∧ (¬q ∨ ¬p) ∧ (¬r ∨ q)";

fn command(options: &str, formula: &str) -> assert_cmd::Command {
    let mut command = assert_cmd::Command::new(QSPLIT);
    command.arg("explain").args(options.split_whitespace()).write_stdin(formula);
    command
}

fn explain(options: &str, formula: &str) -> String {
    let output = command(options, formula).assert().success().get_output().stdout.clone();
    String::from_utf8(output).unwrap()
}

/// The runs of both procedures, each of which must have the step `wanted`.
fn split_and_dll(options: &str, formula: &str, wanted: &str) -> String {
    let runs =
        ["split", "dll"].map(|engine| explain(&format!("--engine {engine} {options}"), formula));
    assert!(runs.iter().all(|run| run.contains(wanted)), "no {wanted} in {runs:?}");
    runs.join("\n----\n\n")
}

#[test]
fn worked_examples_of_splitting() {
    assert_snapshot!("unsatisfiable", explain("--no-pure-literals --order q=0,p=1", UNSATISFIABLE));
    assert_snapshot!("satisfiable", explain("--no-pure-literals --order p,r", SATISFIABLE));
    let by_pure_atoms = explain("", SATISFIABLE);
    assert!(!by_pure_atoms.contains("split"));
    assert_snapshot!("pure_atoms_alone", by_pure_atoms);
}

#[test]
fn worked_examples_of_polarity() {
    assert_snapshot!("fourteen_positions", explain("--polarity", UNSATISFIABLE));
    assert_snapshot!("pure_atoms", explain("--polarity", "p ∧ r → (¬q → (r ∧ ¬p))"));
    assert_snapshot!(
        "colouring",
        explain("--polarity", "¬((p → q) ∧ (p ∧ q → r) → (p ↔ (r → q)))")
    );
}

#[test]
fn worked_example_of_dll() {
    assert_snapshot!(
        "four_clauses",
        explain("--engine dll --no-pure-literals --order p=1", FOUR_CLAUSES)
    );
}

#[test]
fn each_row_of_the_case_table() {
    for (name, quantifiers, last_clause, row) in [
        ("row_0_forall", "∀p ∃q", "(p ∨ ¬q)", "row (0, ∀) settles"),
        ("row_0_exists", "∃p ∃q", "(p ∨ ¬q)", "row (0, ∃) needs"),
        ("row_1_forall", "∀p ∃q", "(¬p ∨ ¬q)", "row (1, ∀) needs"),
        ("row_1_exists", "∃p ∃q", "(¬p ∨ ¬q)", "row (1, ∃) settles"),
    ] {
        let formula = format!("{quantifiers} ((p ∨ q) ∧ {last_clause})");
        assert_snapshot!(name, split_and_dll("--no-pure-literals", &formula, row));
    }
}

#[test]
fn each_case_of_the_lemma() {
    for (case, quantifier, literal) in
        [(1, "∃", "p"), (2, "∀", "p"), (3, "∃", "¬p"), (4, "∀", "¬p")]
    {
        let formula = format!("{quantifier}p ∃q (({literal} ∨ q) ∧ ({literal} ∨ ¬q))");
        let runs = split_and_dll("", &formula, &format!("(case {case})"));
        assert_snapshot!(format!("lemma_case_{case}"), runs);
    }
}

#[test]
fn purity_counts_from_the_binder() {
    let formula = "a ∧ ¬∀p (p ∨ b) ∧ (b ↔ ∃q (¬q ∧ ∀r (r ↔ c)))";
    let table = explain("--polarity", formula);
    assert!(
        table.ends_with("pure, positive: a, p\npure, negative: q\nnot pure: b, r, c\n"),
        "{table}"
    );
}

#[test]
fn steps_beyond_the_examples() {
    assert_snapshot!("not_prenex", explain("", "(∀p ∃q (p ↔ q)) ∧ ¬(∃r ∀s (r ↔ s))"));
    let parts = "∃u ∀a b c ∃x y (u ∧ ((a ↔ b) ↔ x) ∧ (c ↔ y))";
    assert_snapshot!("shortcuts", explain("--shortcuts --no-pure-literals", parts));
    let reducible = "p cnf 3 3\ne 1 0\na 2 0\ne 3 0\n1 2 0\n2 -2 3 0\n-1 -2 3 0\n";
    assert_snapshot!("universal_reduction", explain("--engine dll", reducible));
    assert_snapshot!("elimination", explain("--engine bdd", "∃a ∀b ∃c ((a ∨ b) ∧ (b ↔ c))"));
}

#[test]
fn a_large_run_is_cut_and_still_answered() {
    let pairs = || (0..40).map(|i| (format!("x{i}"), format!("y{i}")));
    let (xs, ys): (Vec<_>, Vec<_>) = pairs().unzip();
    let equal: Vec<_> = pairs().map(|(x, y)| format!("({x} ↔ {y})")).collect();
    let formula = format!("∀{}. ∃{}. {}", xs.join(" "), ys.join(" "), equal.join(" ∧ "));
    for engine in ["split", "dll"] {
        let run = explain(&format!("--engine {engine} --limit 30 --width 50"), &formula);
        assert_eq!(run.lines().count(), 33);
        assert!(
            run.contains('…') && run.ends_with("cut after 30 lines; --limit shows more\ntrue\n")
        );
    }
    assert!(explain("--engine bdd", &formula).ends_with("\ntrue\n"));
    assert!(explain("--polarity --limit 5", &formula).contains("cut after 5 positions"));
}

#[test]
fn bad_options_are_named() {
    let options = [
        "--order z",
        "--order p=2",
        "--picture tree.png",
        "--engine dll --shortcuts",
        "--engine bdd --order p",
    ];
    let errors =
        options.map(|options| command(options, "p").assert().code(2).get_output().stderr.clone());
    assert_snapshot!("bad_options", String::from_utf8(errors.concat()).unwrap());
}

/// Runs each `$` line of the `console` blocks, in an empty folder, and compares what it prints.
#[cfg(unix)]
fn run_page(page: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let bin = std::path::Path::new(QSPLIT).parent().unwrap();
    let path = format!("{}:{}", bin.display(), std::env::var("PATH").unwrap());
    let mut commands = 0;
    for block in page.split("```console").skip(1) {
        for exchange in block.split_once("```").unwrap().0.split("\n$ ").skip(1) {
            let end = exchange.find("\nEOF").map_or(exchange.find('\n'), |at| Some(at + 4));
            let (line, expected) = exchange.split_at(end.unwrap_or(exchange.len()));
            let mut shell = assert_cmd::Command::new("sh");
            shell
                .args(["-c", &format!("exec 2>&1\n{line}")])
                .env("PATH", &path)
                .current_dir(&folder);
            let printed = String::from_utf8(shell.output().unwrap().stdout).unwrap();
            assert_eq!(printed.trim(), expected.trim(), "{line}");
            commands += 1;
        }
    }
    assert!(commands >= 4);
    folder
}

#[test]
#[cfg(unix)]
fn the_tutorial_runs_as_printed() {
    run_page(include_str!("../docs/tutorial.md"));
}

#[test]
#[cfg(unix)]
fn the_page_on_dependencies_runs_as_printed() {
    run_page(include_str!("../docs/dqbf.md"));
}

#[test]
#[cfg(unix)]
fn the_manual_runs_as_printed_and_its_picture_is_current() {
    let folder = run_page(include_str!("../docs/explain.md"));
    let drawn = std::fs::read_to_string(folder.path().join("splitting-tree.svg")).unwrap();
    assert_eq!(drawn, include_str!("../docs/splitting-tree.svg"));
}

#[test]
fn steps_name_their_rules_and_hold_every_line() {
    use qsplit::{Engine, Explain, Options, Qbf};

    let boxes = include_str!("../examples/boxes.dqcir");
    let parts = "(∀p ∃q (p ↔ q)) ∧ ∃r s t u (r ∧ (s ↔ t) ∧ (u ↔ ¬u))";
    let runs = [
        ("∀p ∃q (p ↔ q)", Explain::new(Engine::Split)),
        ("∀p ∃q (p ↔ q)", Explain::new(Engine::Split).lines(3)),
        ("∀p ∃q (p ↔ q)", Explain::new(Engine::Bdd)),
        ("∃p ∀q ∃r ((p ∨ q) ∧ (¬p ∨ q ∨ r) ∧ (¬q ∨ ¬r))", Explain::new(Engine::Dll)),
        (parts, Explain::new(Engine::Split).shortcuts(true)),
        (boxes, Explain::new(Engine::Split)),
    ];
    let mut shown = String::new();
    for (formula, how) in runs {
        let explanation = formula.parse::<Qbf>().unwrap().explain(&how, &Options::new()).unwrap();
        let (text, steps) = (explanation.to_string(), explanation.steps());
        let lines = Vec::from_iter(steps.iter().flat_map(|step| step.lines()));
        assert_eq!(lines.len() + 1, text.lines().count());
        let whole = text.lines().filter(|line| !line.is_empty());
        assert!(whole.zip(lines).all(|(line, own)| line.contains(own.as_str())), "{text}");
        for step in steps {
            let (margin, rule) = ("  ".repeat(step.depth()), step.rule());
            shown += &format!("{margin}{rule}: {}\n", step.lines().join(" / "));
        }
        shown += "\n";
    }
    assert_snapshot!("steps", shown);
}
