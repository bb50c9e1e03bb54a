//! Synthesis, and functions in other tools' formats.

use qsplit::Quantifier::{Exists, Forall};
use qsplit::{CircuitFormat, Error, Evidence, Options, Qbf};

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut text = Vec::new();
    write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn evidence(text: &str) -> Evidence {
    Evidence::read(text.as_bytes(), &Options::new()).unwrap()
}

/// Variable 1 is free, 2 and 3 are universal, and 4 to 7 existential. The last is a gate.
fn specification(rng: &mut fastrand::Rng) -> Vec<Vec<i32>> {
    let mut clauses = vec![vec![-7, 2], vec![-7, 4], vec![7, -2, -4], vec![1, -1]];
    for _ in 0..rng.usize(2..16) {
        clauses.push((0..3).map(|_| rng.i32(1..=7) * if rng.bool() { 1 } else { -1 }).collect());
    }
    clauses
}

#[test]
fn synthesis_serves_every_input_that_can_be_served() {
    let (options, mut totals, mut refused) = (Options::new().threads(1), [0; 2], 0);
    for seed in 0..300 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let [clauses, others] = [(); 2].map(|()| specification(rng));
        let qbf = |clauses: &[Vec<i32>]| {
            Qbf::from_clauses([(Forall, 2..4), (Exists, 4..8)], clauses.to_vec()).unwrap()
        };
        let synthesis = qbf(&clauses).synthesize(&options).unwrap();
        let holds = |clauses: &[Vec<i32>], row: u32| {
            clauses.iter().all(|c| c.iter().any(|&l| (row >> (l.abs() - 1) & 1 == 1) == (l > 0)))
        };
        let bit = |name: &str| name.parse::<u32>().unwrap() - 1;
        let reply = |input: u32| {
            let outputs = synthesis.play(|name| input >> bit(name) & 1 == 1);
            outputs.iter().fold(input, |row, (name, value)| row | u32::from(*value) << bit(name))
        };
        let is_possible = |clauses: &[Vec<i32>], input: u32| {
            (0..16).any(|outputs| holds(clauses, outputs << 3 | input))
        };
        let serves = |clauses: &[Vec<i32>]| {
            (0..8).all(|input| holds(clauses, reply(input)) == is_possible(clauses, input))
        };
        assert!(serves(&clauses), "seed {seed}");
        assert_eq!(synthesis.is_total(), (0..8).all(|input| is_possible(&clauses, input)));
        totals[usize::from(synthesis.is_total())] += 1;

        let format = if rng.bool() { CircuitFormat::AsciiAiger } else { CircuitFormat::Qbfcert };
        let file = evidence(&written(|out| synthesis.write(format, out)));
        qbf(&clauses).check_synthesis(&file, &options).unwrap();
        let verdict = qbf(&others).check_synthesis(&file, &options);
        assert_eq!(verdict.is_ok(), serves(&others), "seed {seed}");
        refused += usize::from(matches!(verdict, Err(Error::Invalid(_))));
    }
    assert!(totals[0] > 30 && totals[1] > 30 && refused > 30, "{totals:?} {refused}");
}

#[test]
fn synthesis_refuses_other_prefixes() {
    for text in ["exists a. forall b. a | b", "forall a. exists b. forall c. a | b | c"] {
        let refusal = text.parse::<Qbf>().unwrap().synthesize(&Options::new());
        assert!(
            matches!(refusal, Err(Error::Argument(cause)) if cause.contains("∀ inputs ∃ outputs"))
        );
    }
}

#[test]
fn certificates_in_the_style_of_qbfcert_verify() {
    let options = Options::new().certificate(true).threads(1);
    for seed in 0..40 {
        let qbf = qsplit::Family::Random.generate(4, seed).unwrap();
        let answer = qbf.solve(&options);
        let text = written(|out| answer.certificate().unwrap().write(CircuitFormat::Qbfcert, out));
        assert_eq!(qbf.check(evidence(&text), &options).unwrap().value(), answer.value().unwrap());
    }
}

#[test]
fn awkward_names_become_legal_and_stay_distinct() {
    let text = "forall(wire, a.b, a_b, n3)\nexists(result, 7, ü*/)\noutput(g)\nh = and(wire, -a.b)\n\
                e = xor(result, h)\nf = xor(7, n3)\ng = and(-e, f, ü*/)\n";
    let (qbf, options) =
        (text.parse::<Qbf>().unwrap(), Options::new().certificate(true).threads(1));
    let answer = qbf.solve(&options);
    let formats = [
        CircuitFormat::AsciiAiger,
        CircuitFormat::Qbfcert,
        CircuitFormat::Verilog,
        CircuitFormat::Blif,
    ];
    let files =
        formats.map(|format| written(|out| answer.certificate().unwrap().write(format, out)));
    insta::assert_snapshot!(files.join("\n"));
    // The first version gave the last output this name whatever the variables were called.
    for file in [&files[0], &files[1], &files[0].replace("result_", "result")] {
        assert!(qbf.check(evidence(file), &options).unwrap().value());
    }
}

#[test]
fn evidence_of_the_first_release_verifies() {
    let options = Options::new();
    for entry in std::fs::read_dir("tests/fixtures/evidence-v1").unwrap() {
        let path = entry.unwrap().path();
        let formula = std::path::Path::new("qdimacs").join(path.file_stem().unwrap());
        let qbf = Qbf::open(formula, &options).unwrap();
        let verified = qbf.check(Evidence::open(&path, &options).unwrap(), &options).unwrap();
        assert_eq!(Ok(verified.value()), qbf.solve(&options).value(), "{path:?}");
    }
}

#[test]
fn words_that_only_some_tools_reserve_stay_the_names_of_their_ports() {
    let qbf: Qbf = "forall bool max. exists wreal. wreal <-> bool & !max".parse().unwrap();
    let answer =
        qbf.solve(&Options::new().certificate(true).threads(1).engine(qsplit::Engine::Bdd));
    let module = written(|out| answer.certificate().unwrap().write(CircuitFormat::Verilog, out));
    for name in ["bool", "max", "wreal"] {
        assert!(module.contains(&format!("put \\{name} ;")), "{module}");
        assert_eq!(module.matches(name).count(), module.matches(&format!("\\{name} ")).count());
    }
}

#[test]
fn a_subtractor_found_case_by_case_comes_out_small() {
    let text = "(assert (forall ((a (_ BitVec 4)) (b (_ BitVec 4)))
                  (exists ((d (_ BitVec 4))) (= (bvadd d b) a))))";
    let (qbf, options) = (text.parse::<Qbf>().unwrap(), Options::new().threads(1));
    let functions = qbf.synthesize(&options).unwrap();
    qbf.check_synthesis(&functions, &options).unwrap();
    let file = written(|out| functions.write(CircuitFormat::AsciiAiger, out));
    let gates: usize = file.split_whitespace().nth(5).unwrap().parse().unwrap();
    assert!(gates <= 30, "{gates} gates");
}
