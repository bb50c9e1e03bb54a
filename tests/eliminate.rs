//! `eliminate` and `models`.

#![cfg(feature = "cli")]

struct Run {
    status: Option<i32>,
    out: String,
    err: String,
}

fn run(args: &[&str], input: impl Into<Vec<u8>>) -> Run {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_qsplit"));
    let output = command.args(args).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

fn transcript(commands: &[&[&str]]) -> String {
    commands.iter().map(|args| format!("$ {}\n{}\n", args.join(" "), run(args, "").out)).collect()
}

#[test]
fn the_picture_names_the_free_variables() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result.dot");
    let text = "exists middle. (first -> middle) & (middle -> last)";
    assert_eq!(
        run(&["eliminate", "-e", text, "--picture", path.to_str().unwrap()], "").status,
        Some(0)
    );
    let picture = std::fs::read_to_string(path).unwrap();
    assert!(picture.contains("first") && picture.contains("last") && !picture.contains("middle"));
    assert_eq!(run(&["eliminate", "-e", text, "--picture", "result.png"], "").status, Some(2));
}

#[test]
fn small_results_read_well() {
    let eliminate = |text| ["eliminate", "-e", text];
    let chain = "exists q. (p -> q) & (q -> r)";
    let printed = transcript(&[
        &eliminate(chain),
        &eliminate("exists s. (s <-> (a <-> b)) & (s <-> (c <-> d))"),
        &eliminate("forall x. (x -> a & b) & (!x -> c | d)"),
        &eliminate("exists x. (x <-> c) & (x -> t) & (!x -> e)"),
        &eliminate("(forall p. p | a) <-> (exists q. q & b)"),
        &eliminate("forall p. exists q. p <-> q"),
        &eliminate("forall p. p & a"),
        &["eliminate", "--to", "qcir", "-e", chain],
        &["eliminate", "--to", "dimacs", "-e", chain],
        &["eliminate", "--to", "dimacs", "-e", "p cnf 4 3\ne 2 4 0\n-1 2 0\n-2 3 0\n4 0\n"],
        &["models", "-e", "exists a b. forall c. a | b | c"],
        &["models", "--limit", "1", "-e", "forall a b. exists c. a & c"],
        &["models", "-e", "p cnf 3 2\ne 1 2 0\na 3 0\n1 3 0\n1 2 -3 0\n"],
        &["models", "-e", "exists a. a & !a"],
        &["models", "--count", "-e", "true"],
        &["models", "--count", "--limit", "2", "-e", "a | b"],
    ]);
    insta::assert_snapshot!(printed);
}

/// `∃y ⋀ (xᵢ ↔ yᵢ) ∧ (y₀ ↔ y₁ ↔ …)`: the parity of the free variables.
fn parity(bits: usize) -> String {
    let each = |word: fn(usize) -> String| (0..bits).map(word).collect::<Vec<_>>();
    let bound = each(|i| format!("y{i}"));
    let copies = each(|i| format!("(x{i} <-> y{i})")).join(" & ");
    let chain = bound.iter().skip(1).fold(bound[0].clone(), |all, y| format!("({all} <-> {y})"));
    format!("exists {}. {copies} & {chain}", bound.join(" "))
}

#[test]
fn a_large_result_has_the_size_of_its_diagram_and_the_same_models() {
    let half_of_all = format!("{}\n", 1u128 << 99);
    for format in ["formula", "qcir", "dimacs"] {
        let result = run(&["eliminate", "--to", format], parity(100)).out;
        assert!(result.len() < 20_000, "{format} takes {} bytes", result.len());
        assert_eq!(run(&["models", "--count"], result).out, half_of_all, "{format}");
    }
}

#[test]
fn every_format_of_the_result_is_equivalent() {
    fn formula(rng: &mut fastrand::Rng, depth: usize) -> String {
        let name = rng.choice(["a", "b", "c", "d", "e"]).unwrap();
        let mut part = || formula(rng, depth - 1);
        let [left, right] = if depth == 0 { return name.into() } else { [part(), part()] };
        match rng.choice(["&", "|", "->", "<->", "<->", "exists", "forall"]).unwrap() {
            word @ ("exists" | "forall") => format!("({word} {name}. {left} <-> !{right})"),
            connective => format!("({left} {connective} {right})"),
        }
    }
    for seed in 0..20 {
        let text = formula(&mut fastrand::Rng::with_seed(seed), 4);
        let result = run(&["eliminate", "-e", &text], "").out;
        let claim = format!("forall a b c d e. {text} <-> ({result})");
        assert_eq!(run(&["--engine", "split", "-e", &claim], "").status, Some(10), "{claim}");
        let [qcir, dimacs] =
            ["qcir", "dimacs"].map(|to| run(&["eliminate", "--to", to, "-e", &text], "").out);
        // Only a prefix makes a variable count that no clause has.
        let (head, clauses) = dimacs.split_at(dimacs.find("p cnf").unwrap());
        let (header, clauses) = clauses.split_once('\n').unwrap();
        let vars: String = (1..=head.lines().count()).map(|var| format!("{var} ")).collect();
        let dimacs = format!("{header}\ne {vars}0\n{clauses}");
        assert_eq!(run(&["models", "--count"], qcir).out, run(&["models", "--count"], dimacs).out);
    }
}

#[test]
fn listing_without_end_stops_at_the_time_limit() {
    let wide = "p cnf 200 1\ne ".to_owned()
        + &(1..=200).map(|i| format!("{i} ")).collect::<String>()
        + "0\n1 0\n";
    let listed = run(&["models", "--timeout", "0.05"], wide);
    assert_eq!(listed.status, Some(1));
    assert!(
        listed.err.contains("time limit") && listed.out.lines().all(|line| line.ends_with(" 0"))
    );
}
