use std::time::Duration;

use fastrand::Rng;

use super::bytes::checksum;
use super::*;
use crate::api::{CircuitFormat, Options, Worker};
use crate::engine::Engine;
use crate::instance::{Body, Format, Instance};
use crate::limits::Budget;
use crate::logic::{Hints, Names, Turn, Var};
use crate::testing::{dependent, for_seeds, formula, random};
use crate::transform::rectify::rectify;

fn random_qbf(rng: &mut Rng) -> Qbf {
    let numbers = |count: usize| Names::Numbers((1..=count as u32).map(|n| 3 * n).collect());
    let (body, prefix, format) = match rng.u32(..3) {
        0 => {
            let cnf = random::cnf(rng, 6);
            (Body::Cnf(cnf.clone()), cnf.prefix, Format::Qdimacs)
        }
        1 => {
            let qbf = random::circuit(rng, 6);
            (Body::Circuit(qbf.clone()), qbf.prefix, Format::Qcir)
        }
        _ => {
            let names =
                Names::text(["p'", "a b", "07", "result"].map(String::from).into_iter().collect());
            let done =
                rectify(formula::unrectified(rng, 4).root(), names, &Budget::unlimited()).unwrap();
            let body = Body::Formula(done.formula);
            return Qbf::new(Instance::new(body, done.names, done.free, Format::Formula));
        }
    };
    let free = prefix.vars().filter(|&var| prefix.level(var) == 0 && rng.bool()).collect();
    Qbf::new(Instance::new(body, numbers(prefix.len()), free, format))
}

fn options() -> Options {
    Options::new().engine(Engine::Expansion).threads(1).witness(true).certificate(true)
}

fn texts(qbf: &Qbf) -> impl PartialEq + std::fmt::Debug + use<> {
    let written = [Format::Qdimacs, Format::Qcir, Format::Formula].map(|format| {
        let mut text = Vec::new();
        qbf.write(format, &mut text).unwrap();
        String::from_utf8(text).unwrap()
    });
    (written, qbf.notation(1 << 16), qbf.summary(), qbf.variables(), qbf.free_variables())
}

fn aiger(certificate: &Certificate) -> String {
    let mut text = Vec::new();
    certificate.write(CircuitFormat::AsciiAiger, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn text_of(diagram: &Diagram) -> Vec<u8> {
    let mut text = Vec::new();
    diagram.write(Format::Qcir, &mut text, &Options::new()).unwrap();
    text
}

#[test]
fn what_comes_back_prints_plays_and_checks_as_the_original() {
    for_seeds(1500, |rng| {
        let qbf = random_qbf(rng);
        let copy = Qbf::from_bytes(&qbf.to_bytes()).unwrap();
        assert_eq!(texts(&copy), texts(&qbf));

        let answer = qbf.solve(&options());
        let certificate = answer.certificate().unwrap();
        let loaded = Certificate::from_bytes(&certificate.to_bytes()).unwrap();
        assert_eq!((aiger(&loaded), loaded.prefix()), (aiger(certificate), certificate.prefix()));
        assert_eq!(Ok(copy.check(&loaded, &options()).unwrap().value()), answer.value());

        let diagram = qbf.eliminate(&options()).unwrap();
        assert_eq!(text_of(&Diagram::from_bytes(&diagram.to_bytes()).unwrap()), text_of(&diagram));
    });
}

fn with_hints() -> Certificate {
    let qbf: Qbf = "forall p q. exists r. r <-> p & q".parse().unwrap();
    let mut certificate = qbf.solve(&options()).certificate().unwrap().clone();
    let strategy = &mut certificate.outcome.strategy;
    let choices = [0, 1].map(|index| strategy.circuit.input(Var::new(index)));
    let goal = strategy.circuit.xor(choices[0], choices[1]);
    let turn = Turn { choices: choices.to_vec(), moves: vec![vec![], vec![0, 1]] };
    strategy.hints = Some(Hints { turns: vec![turn], replies: vec![!goal], goal });
    certificate
}

#[test]
fn hints_are_kept() {
    let text = aiger(&with_hints());
    assert!(text.contains("\nmove 0 1\n"));
    assert_eq!(aiger(&Certificate::from_bytes(&with_hints().to_bytes()).unwrap()), text);
}

#[test]
fn lemmas_are_kept() {
    let qbf = crate::Family::Nim.generate(5, 0).unwrap();
    let answer =
        qbf.solve(&options().preprocess(false).tune("strategy.hinted_gates", 0.0).unwrap());
    let (certificate, text) = (answer.certificate().unwrap(), aiger(answer.certificate().unwrap()));
    assert!(text.contains("\nqsplit lemmas 1\n"));
    assert_eq!(aiger(&Certificate::from_bytes(&certificate.to_bytes()).unwrap()), text);

    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/stored-v4/nim.certificate");
    let stored = Certificate::from_bytes(&std::fs::read(path).unwrap()).unwrap();
    assert!(aiger(&stored).contains("\nqsplit lemmas 1\n"));
    assert!(qbf.check(&stored, &options()).unwrap().value());
}

#[test]
fn levels_far_apart_keep_their_order() {
    let read: Qbf = "p cnf 3 1\n1 2 3 0".parse().unwrap();
    let instance = read.linear("this test").unwrap();
    let Body::Cnf(cnf) = &*instance.body else { panic!("it has clauses") };
    let prefix = crate::logic::Prefix::from_levels(vec![9001, 700, 33]);
    let body = Body::Cnf(crate::logic::Cnf { prefix, ..cnf.clone() });
    let qbf = Qbf::new(Instance::new(body, instance.names.clone(), Vec::new(), Format::Qdimacs));
    let copy = Qbf::from_bytes(&qbf.to_bytes()).unwrap();
    assert_eq!(copy.notation(80).unwrap(), "∀3 ∃2 ∀1 (1 ∨ 2 ∨ 3)");
}

#[test]
fn a_refusal_says_why() {
    let bytes = "forall p. p".parse::<Qbf>().unwrap().to_bytes();
    let mut newer = [b"qsplit formula 5\n", &bytes[17..bytes.len() - 4]].concat();
    newer.extend(super::bytes::checksum(&newer));
    let errors =
        [&newer[..], &bytes[..bytes.len() - 1], &bytes[..18], b"", &with_hints().to_bytes()]
            .map(|bytes| Qbf::from_bytes(bytes).unwrap_err().to_string());
    insta::assert_snapshot!(errors.join("\n"), @r"
    the stored formula has version 5, and this qsplit reads only up to 4: a newer qsplit wrote it
    the stored formula is damaged: its checksum is wrong
    the stored formula is damaged: it ends too early
    this is no stored formula, or its first line is damaged
    this is no stored formula, or its first line is damaged
    ");
}

/// A changed byte is always noticed. With a new checksum it is refused, or gives a value that works.
fn damaged<T>(
    mut bytes: Vec<u8>,
    rng: &mut Rng,
    load: impl Fn(&[u8]) -> Result<T, Error>,
) -> Option<T> {
    let end = bytes.len() - 4;
    bytes[rng.usize(..end)] ^= if rng.bool() { rng.u8(1..4) } else { rng.u8(1..) };
    assert!(load(&bytes).is_err());
    let sum = checksum(&bytes[..end]);
    bytes[end..].copy_from_slice(&sum);
    load(&bytes).ok()
}

#[test]
fn damage_never_panics() {
    let (mut loaded, hinted) = ([0; 3], with_hints());
    for_seeds(600, |rng| {
        let qbf = random_qbf(rng);
        let (answer, diagram) = (qbf.solve(&options()), qbf.eliminate(&options()).unwrap());
        for _ in 0..8 {
            if let Some(other) = damaged(qbf.to_bytes(), rng, Qbf::from_bytes) {
                texts(&other);
                assert!(other.solve(&options()).value().is_ok());
                other.eliminate(&options()).unwrap();
                loaded[0] += 1;
            }
            let certificate = if rng.bool() { &hinted } else { answer.certificate().unwrap() };
            if let Some(other) = damaged(certificate.to_bytes(), rng, Certificate::from_bytes) {
                other.play(|_| true);
                let verdict = qbf.check(&other, &options());
                assert!(verdict.is_err() || Ok(verdict.unwrap().value()) == answer.value());
                loaded[1] += 1;
            }
            if let Some(other) = damaged(diagram.to_bytes(), rng, Diagram::from_bytes) {
                other.evaluate(|_| true);
                text_of(&other);
                loaded[2] += 1;
            }
        }
    });
    assert!(loaded.iter().all(|&count| count > 200), "{loaded:?}");
}

#[test]
fn dependencies_and_moves_come_back_and_bear_damage() {
    let mut loaded = [0; 2];
    for_seeds(300, |rng| {
        let dqbf = dependent::qbf_of(dependent::body(rng));
        let answer = dqbf.solve(&options());
        let (certificate, bytes) = (answer.certificate().unwrap(), dqbf.to_bytes());
        assert_eq!(texts(&Qbf::from_bytes(&bytes).unwrap()), texts(&dqbf));
        assert_eq!(
            aiger(&Certificate::from_bytes(&certificate.to_bytes()).unwrap()),
            aiger(certificate)
        );
        for _ in 0..16 {
            if let Some(other) = damaged(bytes.clone(), rng, Qbf::from_bytes) {
                texts(&other);
                assert!(other.solve(&options()).value().is_ok());
                loaded[0] += 1;
            }
            if let Some(other) = damaged(certificate.to_bytes(), rng, Certificate::from_bytes) {
                let verdict = dqbf.check(&other, &options());
                assert!(verdict.is_err() || Ok(verdict.unwrap().value()) == answer.value());
                loaded[1] += 1;
            }
        }
    });
    assert!(loaded.iter().all(|&count| count > 200), "{loaded:?}");
}

#[test]
fn plans_jobs_and_findings_bear_damage() {
    let mut loaded = [0; 3];
    for_seeds(300, |rng| {
        let (qbf, options) = (random_qbf(rng), options().certificate(rng.bool()).preprocess(false));
        let start = |count: usize| {
            let mut plan = qbf.plan(&options).unwrap();
            plan.use_only_cubes(count);
            plan
        };
        let (count, now) = (rng.usize(1..5), Duration::ZERO);
        let (mut plan, mut findings) = (start(count), Vec::<Vec<u8>>::new());
        let worker = Worker::new(plan.briefing()).unwrap();
        while let Some(job) = plan.next_job(now) {
            let finding = worker.run(job.bytes(), &options).unwrap();
            for _ in 0..4 {
                loaded[0] +=
                    usize::from(damaged(plan.briefing().into(), rng, Worker::new).is_some());
                let run = |job: &[u8]| worker.run(job, &options);
                loaded[1] += usize::from(damaged(job.bytes().into(), rng, run).is_some());
                let take = |finding: &[u8]| {
                    let mut other = start(count);
                    for earlier in findings.iter().map(Vec::as_slice).chain([finding]) {
                        other.next_job(now);
                        other.take(earlier)?;
                    }
                    Ok((other.next_job(now), other.answer(&options)))
                };
                loaded[2] += usize::from(damaged(finding.clone(), rng, take).is_some());
            }
            plan.take(&finding).unwrap();
            findings.push(finding);
        }
    });
    assert!(loaded.iter().all(|&count| count > 50), "{loaded:?}");
}
