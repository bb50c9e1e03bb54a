//! Dependency quantifiers through every subcommand, every stand-in and every call of the library.
//! Each handles a DQBF, or says that it does not.

use std::fmt::Write;
use std::path::Path;

use qsplit::Quantifier::{Exists, Forall};
use qsplit::{
    Certificate, CertificateFile, Engine, Error, Evidence, Explain, Format, FormulaBuilder, Free,
    IncrementalSolver, Options, Qbf, Sum,
};

/// False, though it is true under each linear prefix in which no variable sees less.
const CROSSED: &str = "p cnf 4 4\na 1 2 0\nd 3 1 0\nd 4 2 0\n3 -2 0\n-3 +2 0\n4 -1 0\n-4 1 0\n";
/// True with 5 = 1, though it is false under each linear prefix in which none sees more.
const STRAIGHT: &str =
    "p cnf 5 5\ne 5 0\na 1 2 0\nd 3 1 0\nd 4 2 0\n3 -1 0\n-3 1 0\n4 2 0\n-4 -2 0\n5 3 4 0\n";
const REFUSAL: &str = "takes no dependency quantifiers";

fn options() -> Options {
    Options::new().threads(1)
}

fn qsplit(folder: &Path, line: &str) -> (i32, String) {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_qsplit"));
    let output = command.current_dir(folder).args(line.split(' ')).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let boxes = include_str!("../examples/boxes.dqcir");
    let moves = include_str!("fixtures/moves-v1/boxes.moves");
    for (name, text) in [("false", CROSSED), ("true", STRAIGHT), ("boxes", boxes), ("v1", moves)] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

/// The words of the list after `heading` in the command's help.
fn listed_in_help(heading: &str, end: &str, gap: &str) -> Vec<String> {
    let help = qsplit(Path::new("."), "--help").1;
    let list = help.split_once(heading).unwrap().1.split_once(end).unwrap().0;
    list.split(gap).map(|entry| entry.split_whitespace().next().unwrap().to_owned()).collect()
}

#[test]
fn every_subcommand() {
    let lines = [
        "solve false",
        "solve true --witness",
        "solve boxes --engine expansion --certificate moves.aag",
        "check boxes moves.aag",
        "check boxes v1",
        "check true v1",
        "solve true --engine split --certificate functions.aig",
        "check true functions.aig",
        "check false functions.aig",
        "check --synthesis true functions.aig",
        "solve false --proof proof.qrp",
        "compress moves.aag -o smaller",
        "convert false --to qcir",
        "convert boxes --to qdimacs",
        "convert boxes --to qcir --cleansed",
        "convert false --to formula",
        "convert false --to qdimacs --preprocess",
        "explain boxes",
        "explain true --engine split",
        "explain true --engine dll",
        "explain true --engine bdd",
        "explain true --polarity",
        "eliminate true",
        "models true",
        "models true --count",
        "synthesize true -o out.aag",
        "cubes true --count 2 -o jobs",
    ];
    let (folder, mut transcript) = (folder(), String::new());
    for line in lines {
        let (status, text) = qsplit(folder.path(), line);
        writeln!(transcript, "$ qsplit {line}\n{text}(exit {status})\n").unwrap();
    }
    insta::assert_snapshot!(transcript);

    let (status, table) = qsplit(folder.path(), "compare false true boxes --csv times.csv");
    let rows = std::fs::read_to_string(folder.path().join("times.csv")).unwrap();
    assert_eq!(status, 0, "{table}");
    for row in rows.lines().skip(1) {
        assert!(row.contains(if row.starts_with("true") { ",true," } else { ",false," }), "{row}");
    }
    let read_no_formula = ["generate", "join", "links", "completions", "man", "help"];
    for name in listed_in_help("Commands:\n", "\n\n", "\n") {
        let is_run = name == "compare" || lines.iter().any(|line| line.starts_with(&name));
        assert!(is_run || read_no_formula.contains(&&*name), "{name} is not tried");
    }
}

#[test]
fn every_stand_in() {
    let folder = folder();
    for name in
        listed_in_help("[possible values: depqbf, ", "]", ",").into_iter().chain(["depqbf".into()])
    {
        for (file, wrong) in [("true", 20), ("false", 10)] {
            let (status, text) = qsplit(folder.path(), &format!("--as {name} {file}"));
            let is_smt = name == "z3" || name == "yices-smt2";
            let is_simplified = status == 0 && text.contains("\nd ");
            let is_fine = status == 30 - wrong || text.contains(REFUSAL) || is_simplified;
            assert!(
                status != wrong && (is_fine || is_smt && text.contains("error")),
                "{name}: {text}"
            );
        }
    }
}

fn value(qbf: &Qbf) -> bool {
    qbf.solve(&options()).value().unwrap()
}

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>) {
    let refusal = result.err().expect("it is refused").to_string();
    assert!(refusal.ends_with(REFUSAL), "{refusal}");
}

#[test]
fn every_call() {
    let options = options();
    for (text, truth) in [(CROSSED, false), (STRAIGHT, true)] {
        let dqbf: Qbf = text.parse().unwrap();
        assert_eq!((dqbf.format(), dqbf.constant(), dqbf.words()), (Format::Qdimacs, None, vec![]));
        assert_eq!(dqbf.clauses().unwrap().len() as u64, dqbf.header().unwrap().1);
        assert!(dqbf.free_variables().is_empty() && dqbf.variables().len() >= 4);
        assert!(dqbf.summary().contains("dependency sets"));
        assert!(dqbf.notation(200).unwrap().contains("∀1 2 ∃3(1) ∃4(2) (("));
        assert!(dqbf.latex(200).unwrap().contains(r"\exists x_{3}(x_{1})"));
        for &engine in Engine::ALL {
            let answer =
                dqbf.solve(&options.clone().engine(engine).witness(true).certificate(true));
            assert_eq!(answer.witness(), truth.then_some(&[("5".into(), true)][..]));
            let certificate =
                Certificate::from_bytes(&answer.certificate().unwrap().to_bytes()).unwrap();
            assert_eq!(dqbf.check(&certificate, &options).unwrap().value(), truth);
            assert_eq!(certificate.moves().is_none(), truth);
            assert_eq!(certificate.play(|_| true).len(), if truth { 3 } else { 0 });
            let mut file = Vec::new();
            certificate.write_ascii(&mut file).unwrap();
            assert_eq!(CertificateFile::read(&file[..], &options).is_ok(), truth);
        }
        for &format in Format::ALL {
            let mut text = Vec::new();
            dqbf.write(format, &mut text).unwrap();
            let back = Qbf::read(&text[..], &options).unwrap();
            assert_eq!(value(&back), truth);
            assert_eq!(
                back.dependencies().is_some(),
                matches!(format, Format::Qdimacs | Format::Qcir)
            );
        }
        let mut cleansed = Vec::new();
        dqbf.write_cleansed(&mut cleansed, &options).unwrap();
        assert_eq!(value(&Qbf::read(&cleansed[..], &options).unwrap()), truth);
        assert_eq!(value(&dqbf.preprocess(&options).unwrap()), truth);
        assert_eq!(Qbf::from_bytes(&dqbf.to_bytes()).unwrap().dependencies(), dqbf.dependencies());
        let explanation = dqbf.explain(&Explain::default().lines(2), &options).unwrap();
        assert!(explanation.to_string().contains(&format!("\n{truth}\n")));
        let after = dqbf.assign([("1", true)], &options).unwrap();
        assert_eq!((after.dependencies(), value(&after)), (None, truth));

        let mut builder = FormulaBuilder::new();
        let bit = builder.variable("5");
        let cost = builder.cost(&Sum::weighted([(bit, 1)]), &options).unwrap();
        let whole = builder.formula(&dqbf);
        assert_refused(builder.finish(whole, &options));
        assert_refused(dqbf.minimize(&cost, &options));
        assert_refused(dqbf.maximize(&cost, &options));
        assert_refused(dqbf.prefix(&options));
        assert_refused(dqbf.prove(&options));
        assert_refused(dqbf.eliminate(&options));
        assert_refused(dqbf.models(&options));
        assert_refused(dqbf.count_models(&options));
        assert_refused(dqbf.count_models_up_to(2, &options));
        assert_refused(dqbf.synthesize(&options));
        assert_refused(dqbf.polarities(&Explain::default(), &options));
        assert_refused(dqbf.explain(&Explain::new(Engine::Dll), &options));
        assert_refused(dqbf.cubes(2, tempfile::tempdir().unwrap(), &options));
        assert_refused(IncrementalSolver::new().add_formula(&dqbf, |_| 1, &options));
        let functions = Evidence::read(&b"aag 0 0 0 0 0\n"[..], &options).unwrap();
        assert_refused(dqbf.check_synthesis(functions, &options));
        let proof = Evidence::read(&b"p qrp 1 1\ne 1 0\n1 0 0\nr UNSAT\n"[..], &options).unwrap();
        assert_refused(dqbf.check(proof, &options));
    }
}

#[test]
fn a_chain_of_sets_is_a_qbf() {
    let qbf: Qbf =
        "p cnf 5 2\nd 5 0\na 1 2 0\nd 3 1 2 0\nd 4 2 0\n4 -1 0\n-4 1 0\n".parse().unwrap();
    let blocks =
        qbf.prefix(&options()).unwrap().into_iter().map(|(player, names)| (player, names.concat()));
    let expected = [(Exists, "5"), (Forall, "2"), (Exists, "4"), (Forall, "1"), (Exists, "3")];
    assert!(blocks.eq(expected.map(|(player, name)| (player, name.to_owned()))));
    assert_eq!(qbf.prove(&options()).unwrap().value(), Ok(false));
}

#[test]
fn clauses_take_dependencies() {
    let built = |sets: &[(i32, &[i32])], free| {
        let sets = sets.iter().map(|&(own, set)| (own, set.to_vec()));
        let (prefix, clauses) =
            ([(Forall, vec![1, 2]), (Exists, vec![3])], [[3, -5], [-3, 5], [-5, 1], [5, -1]]);
        Qbf::from_clauses_with_dependencies(prefix, clauses, sets, free)
    };
    let (own, other) = ([(3, &[1][..]), (4, &[2])], [(3, &[2][..]), (4, &[1])]);
    assert!(value(&built(&own, Some(Free::Innermost)).unwrap()));
    assert!(!value(&built(&other, Some(Free::Innermost)).unwrap()));
    assert_eq!(built(&own, None).unwrap().warnings().len(), 1);
    let mistakes: [&[(i32, &[i32])]; 4] =
        [&[(1, &[2])], &[(4, &[3])], &[(0, &[])], &[(4, &[]), (4, &[1])]];
    let refusals = mistakes.map(|sets| built(sets, None).unwrap_err().to_string());
    insta::assert_snapshot!(refusals.join("\n"));
}

#[test]
fn a_builder_refuses_what_has_no_meaning() {
    let built = |around: &dyn Fn(&mut FormulaBuilder, qsplit::Term) -> qsplit::Term| {
        let mut builder = FormulaBuilder::new();
        let body = builder.formula(&"y <-> x".parse().unwrap());
        let inner = builder.exists_depending_on(["y"], body, ["x"]);
        let root = around(&mut builder, inner);
        builder
            .finish(root, &options())
            .map_or_else(|e| e.to_string(), |qbf| value(&qbf).to_string())
    };
    let results = [
        built(&|builder, inner| builder.quantified(Forall, ["x"], inner)),
        built(&|builder, inner| {
            let negated = builder.not(inner);
            let somewhere = builder.quantified(Exists, ["x"], negated);
            builder.not(somewhere)
        }),
        built(&|_, inner| inner),
        built(&|builder, inner| builder.quantified(Exists, ["x"], inner)),
        built(&|builder, inner| {
            let all = builder.quantified(Forall, ["x"], inner);
            builder.not(all)
        }),
        built(&|builder, inner| {
            let (all, free) = (builder.quantified(Forall, ["x"], inner), builder.variable("y"));
            builder.and([all, free])
        }),
        built(&|builder, inner| builder.quantified(Forall, ["x", "y"], inner)),
    ];
    insta::assert_snapshot!(results.join("\n"));
}

#[test]
fn a_bad_list_of_moves_names_place_and_cause() {
    let dqbf: Qbf = CROSSED.parse().unwrap();
    let files = [
        "qsplit moves 1/forall 2/move 0/move 1",
        "qsplit moves 1/forall 1/move 0/move 1/",
        "qsplit moves 1/forall 2/move 1",
        "qsplit moves 1",
        "qsplit moves 2/",
        "qsplit hints 1/",
        "qsplit moves 1/forall 3/move 0",
        "qsplit moves 1/forall 7/move 0",
        "qsplit moves 1/forall 2/forall 2/move 01",
        "qsplit moves 1/forall 2/move 01",
        "qsplit moves 1/forall 2/move 2",
        "qsplit moves 1/forall 2/move 1/forall 1",
        "qsplit moves 1/forall /",
    ];
    let verdict = |file: &str| {
        let evidence = Evidence::read(file.replace('/', "\n").as_bytes(), &options());
        let checked = evidence.and_then(|evidence| dqbf.check(evidence, &options()));
        let text = checked.map_or_else(|error| error.to_string(), |valid| valid.to_string());
        format!("{file}\n    {}", text.lines().next().unwrap())
    };
    insta::assert_snapshot!(files.map(verdict).join("\n"));
}
