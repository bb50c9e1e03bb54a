//! The library as a dependent crate sees it.

use std::time::Duration;

use qsplit::Quantifier::{Exists, Forall};
use qsplit::{Answer, Canceller, CircuitBuilder, Engine, Error, Format, Options, Qbf, Reason};

fn named(values: &[(&str, bool)]) -> Vec<(String, bool)> {
    values.iter().map(|&(name, value)| (name.to_owned(), value)).collect()
}

/// Random clauses far beyond every engine.
fn hard() -> Qbf {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut lit = || rng.i32(1..=2000) * if rng.bool() { 1 } else { -1 };
    Qbf::from_clauses([(Exists, 1..=2000)], (0..10_000).map(|_| [lit(), lit(), lit()])).unwrap()
}

#[test]
fn values_cross_threads() {
    fn shared<T: Send + Sync + 'static>() {}
    shared::<(Qbf, Options, Answer, Canceller, CircuitBuilder, Error)>();
    let qbf: Qbf = "forall p. exists q. p <-> q".parse().unwrap();
    let answer = std::thread::spawn(move || qbf.solve(&Options::new())).join().unwrap();
    assert_eq!(answer.value(), Ok(true));
}

#[test]
fn clauses_give_witness_strategy_and_proof_in_every_engine() {
    let prefix = [(Forall, [20]), (Exists, [30])];
    let qbf = Qbf::from_clauses(prefix, [vec![-10], vec![20, 30, 10], vec![-20, -30]]).unwrap();
    for &engine in Engine::ALL {
        let options = Options::new().engine(engine).witness(true).certificate(true);
        let answer = qbf.solve(&options);
        assert_eq!(answer.value(), Ok(true));
        assert_eq!(answer.witness().unwrap(), named(&[("10", false)]));
        for opponent in [false, true] {
            let played = answer.certificate().unwrap().play(|name| name == "20" && opponent);
            assert_eq!(played, named(&[("10", false), ("30", !opponent)]));
        }
        let proves = matches!(engine, Engine::Auto | Engine::Cdcl | Engine::Dll);
        assert_eq!(qbf.prove(&options).is_ok_and(|answer| answer.proof().is_some()), proves);
    }
    let plain = qbf.solve(&Options::new());
    assert!(plain.witness().is_none() && plain.certificate().is_none());
}

#[test]
fn gates_give_the_counter_move_and_survive_writing() {
    let mut circuit = CircuitBuilder::new();
    let (p, q, r) = (circuit.forall("p"), circuit.forall("q"), circuit.exists("r"));
    let never = circuit.and([r, !r]);
    let otherwise = circuit.or([q, never]);
    let output = circuit.ite(p, r, otherwise);
    let qbf = circuit.finish(output).unwrap();
    let answer = qbf.solve(&Options::new().witness(true));
    assert_eq!(answer.witness().unwrap(), named(&[("p", false), ("q", false)]));
    for format in [Format::Qdimacs, Format::Qcir, Format::Formula] {
        let mut text = Vec::new();
        qbf.write(format, &mut text).unwrap();
        let read = Qbf::read(&text[..], &Options::new()).unwrap();
        assert_eq!((read.format(), read.solve(&Options::new()).value()), (format, Ok(false)));
    }
}

#[test]
fn bad_input_is_an_error() {
    let Err(Error::Input(fault)) = "p cnf 1 1\n1 x 0".parse::<Qbf>() else { panic!("accepted") };
    assert_eq!((fault.line(), fault.column()), (Some(2), Some(3)));
    assert!(matches!(Qbf::open("missing", &Options::new()), Err(Error::Input(_))));
    assert_eq!("p cnf 1 1\n2 0".parse::<Qbf>().unwrap().warnings().len(), 1);

    for (block, clause) in [([1, 1], [1]), ([1, 0], [1]), ([1, 2], [0]), ([1, 2], [i32::MIN])] {
        assert!(matches!(Qbf::from_clauses([(Exists, block)], [clause]), Err(Error::Argument(_))));
    }
    for second in ["p", "two words", ""] {
        let mut circuit = CircuitBuilder::new();
        let wires = [circuit.exists("p"), circuit.forall(second)];
        let output = circuit.and(wires);
        assert!(matches!(circuit.finish(output), Err(Error::Argument(_))));
    }
    assert!(CircuitBuilder::new().finish(CircuitBuilder::new().exists("p")).is_err());
}

#[test]
fn limits_and_cancelling_end_a_run() {
    let qbf = hard();
    let briefly = Options::new().timeout(Duration::from_millis(50));
    assert_eq!(qbf.solve(&briefly).value(), Err(Reason::Time));
    assert_eq!(qbf.solve(&Options::new().memory(1)).value(), Err(Reason::Memory));

    let canceller = Canceller::new();
    let options = Options::new().canceller(&canceller);
    let running = std::thread::spawn(move || qbf.solve(&options).value());
    std::thread::sleep(Duration::from_millis(50));
    canceller.cancel();
    assert_eq!(running.join().unwrap(), Err(Reason::Cancelled));
}
