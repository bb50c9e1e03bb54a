use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;

use crate::instance::{Body, Format, Header, Instance};
use crate::limits::Budget;
use crate::logic::{Names, PrenexCircuit};
use crate::portfolio::cubes::restrict;
use crate::portfolio::{Settings, solve};
use crate::testing::claiming::Claiming;
use crate::testing::{for_seeds, random, tuned};
use crate::transform::encode::encode;
use crate::{Cubes, Job, Options, Qbf, Worker};

/// With these every formula passes for a game.
const AS_GAME: [(&str, f64); 3] =
    [("game.game_turns", 0.0), ("game.few_layers", 1e6), ("game.late_part", 1.0)];

/// As gates or as clauses, and then that as a circuit.
fn instance_of(qbf: PrenexCircuit, rng: &mut Rng) -> (Instance, PrenexCircuit) {
    let (qbf, body, format) = match rng.bool() {
        true => (qbf.clone(), Body::Circuit(qbf), Format::Qcir),
        false => {
            let cnf = encode(&qbf, &Budget::unlimited()).unwrap();
            (PrenexCircuit::from(&cnf), Body::Cnf(cnf), Format::Qdimacs)
        }
    };
    let names = Names::Numbers((1..=qbf.prefix.len() as u32).collect());
    let (header, body) = (Header::default(), Arc::new(body));
    (Instance { body, names, format, header, free: Vec::new() }, qbf)
}

fn value_of(qbf: PrenexCircuit) -> bool {
    solve(&Body::Circuit(qbf), Settings::for_move(1, 0), &tuned(&[])).unwrap().1.value
}

/// Cuts by whole moves and by look-ahead, solves jobs at random, and tries the first move.
#[test]
fn folders_join_to_the_value_and_a_winning_move() {
    let (mut of_many_jobs, mut witnesses, mut transposed) = (0, 0, 0);
    for_seeds(300, |rng| {
        let (qbf, count) = match rng.u32(..20) {
            // It takes three moves to reach a position in two ways.
            0 => (Claiming::large(rng).encoded(), rng.usize(100..300)),
            1..10 => (Claiming::random(rng).encoded(), rng.usize(1..40)),
            _ => (random::circuit(rng, 9), rng.usize(1..40)),
        };
        let (instance, qbf) = instance_of(qbf, rng);
        let names = instance.names.clone();
        let mut knobs = vec![("game.opening_steps", 0.0), ("game.opening_depth", 0.0)];
        if rng.bool() {
            knobs.extend(AS_GAME);
        }
        let budget = Budget::new(tuned(&knobs));
        let (folder, options) = (tempfile::tempdir().unwrap(), Options::new().threads(1));
        super::write_folder(&instance, count, folder.path(), 1, &budget).unwrap();

        let cubes = Cubes::open(folder.path(), &options).unwrap();
        assert!(cubes.jobs().len() <= count);
        let manifest = std::fs::read_to_string(folder.path().join("manifest.json")).unwrap();
        assert_eq!(manifest.contains("\"same\""), manifest.contains("\"version\": 3"));
        transposed += usize::from(manifest.contains("\"same\""));
        of_many_jobs += usize::from(cubes.jobs().len() > 5);
        while let pending @ [_, ..] = cubes.join().pending() {
            // The whole formula would settle it at once.
            let job = &pending[rng.usize(pending.len() / 2..pending.len())].0;
            let value = Qbf::open(job, &options).unwrap().solve(&options).value().unwrap();
            let result = if value { "SAT\n" } else { "UNSAT\n" };
            std::fs::write(job.with_added_extension("out"), result).unwrap();
        }
        let (joined, value) = (cubes.join(), value_of(qbf.clone()));
        assert_eq!(joined.value(), Some(value));
        if let Some(witness) = joined.witness(&options).unwrap() {
            let lits = Vec::from_iter(witness.iter().map(|(n, v)| names.find(n).unwrap().lit(*v)));
            assert_eq!(value_of(restrict(&qbf, &lits)), value);
            witnesses += usize::from(cubes.jobs().len() > 5);
        }
    });
    assert!(of_many_jobs > 30 && witnesses > 10, "{of_many_jobs} {witnesses}");
    assert!(transposed > 3, "{transposed}");
}

/// Several workers, each with its own tables, and a driver that is started anew from time to time.
#[test]
fn a_plan_gives_evidence_that_checks_whenever_it_is_interrupted() {
    let (mut resumed, mut by_cubes, mut searched, mut laden) = (0, 0, 0, 0);
    for_seeds(250, |rng| {
        let circuit =
            if rng.bool() { Claiming::random(rng).encoded() } else { random::circuit(rng, 9) };
        let (instance, circuit) = instance_of(circuit, rng);
        let (names, qbf) = (instance.names.clone(), Qbf::new(instance));
        let brief = [("game.opening_steps", 0.0), ("plan.steps_per_second", 3e3)];
        let knobs = [&AS_GAME[..], &brief, &[("plan.relayed_steps", 0.0)]];
        let tune =
            |options: Options, &(knob, value): &(&str, f64)| options.tune(knob, value).unwrap();
        let options = knobs.concat().iter().fold(Options::new().threads(1), tune);
        let options = options.witness(true).certificate(rng.bool()).preprocess(rng.bool());
        let (folder, has_lanes) = (tempfile::tempdir().unwrap(), rng.u32(..4) == 0);
        let plan = loop {
            let mut plan = qbf.plan_in(folder.path(), &options).unwrap();
            resumed += usize::from(plan.findings() > 1);
            let workers = [(); 3].map(|()| Worker::new(plan.briefing()).unwrap());
            plan.set_workers(rng.usize(1..6));
            if !has_lanes {
                plan.use_only_cubes(rng.usize(1..8));
            }
            let (mut out, now) = (Vec::<Job>::new(), Duration::ZERO);
            while !plan.is_over() && rng.u32(..8) > 0 {
                let needless = plan.needless(now);
                out.retain(|job| !needless.contains(&job.number()));
                out.extend(std::iter::from_fn(|| plan.next_job(now)));
                let job = out.swap_remove(rng.usize(..out.len()));
                searched += usize::from(job.to_string().contains("position"));
                // A cube alone is shorter.
                laden += usize::from(job.bytes().len() > 200);
                plan.take(&workers[rng.usize(..3)].run(job.bytes(), &options).unwrap()).unwrap();
            }
            if plan.is_over() {
                break plan;
            }
        };
        let (answer, value) = (plan.answer(&options), value_of(circuit.clone()));
        assert_eq!(answer.value(), Ok(value));
        if let Some(certificate) = answer.certificate() {
            assert_eq!(qbf.check(certificate, &options).unwrap().value(), value);
        }
        let first_wins = circuit.prefix.blocks()[0].quantifier.goal() == value;
        assert_eq!(answer.witness().is_some(), first_wins);
        let lits = answer.witness().unwrap_or_default().iter();
        let lits = Vec::from_iter(lits.map(|(name, value)| names.find(name).unwrap().lit(*value)));
        assert_eq!(value_of(restrict(&circuit, &lits)), value);
        by_cubes += usize::from(plan.findings() > 2);
    });
    assert!(resumed > 30 && by_cubes > 30 && searched > 30, "{resumed} {by_cubes} {searched}");
    assert!(laden > 10, "{laden}");
}
