use std::sync::Arc;

use crate::instance::{Body, Format, Header, Instance};
use crate::limits::Budget;
use crate::logic::{Names, PrenexCircuit};
use crate::portfolio::cubes::restrict;
use crate::portfolio::{Settings, solve};
use crate::testing::claiming::Claiming;
use crate::testing::{for_seeds, random, tuned};
use crate::transform::encode::encode;
use crate::{Cubes, Options, Qbf};

/// Cuts by whole moves and by look-ahead, solves jobs at random, and tries the first move.
#[test]
fn folders_join_to_the_value_and_a_winning_move() {
    let (mut of_many_jobs, mut witnesses) = (0, 0);
    for_seeds(300, |rng| {
        let qbf =
            if rng.bool() { Claiming::random(rng).encoded() } else { random::circuit(rng, 9) };
        let (body, format) = match rng.bool() {
            true => (Body::Circuit(qbf), Format::Qcir),
            false => (Body::Cnf(encode(&qbf, &Budget::unlimited()).unwrap()), Format::Qdimacs),
        };
        let qbf: PrenexCircuit = match &body {
            Body::Cnf(cnf) => cnf.into(),
            Body::Circuit(qbf) => qbf.clone(),
            Body::Formula(_) => unreachable!(),
        };
        let value_of = |qbf: PrenexCircuit| {
            solve(&Body::Circuit(qbf), Settings::for_move(1, 0), &tuned(&[])).unwrap().1.value
        };
        let names = Names::Numbers((1..=qbf.prefix.len() as u32).collect());
        let (header, body) = (Header::default(), Arc::new(body));
        let instance = Instance { body, names: names.clone(), format, header, free: Vec::new() };
        let mut knobs = vec![("game.opening_steps", 0.0), ("game.opening_depth", 0.0)];
        if rng.bool() {
            // Then every formula passes for a game.
            knobs.extend([
                ("game.game_turns", 0.0),
                ("game.few_layers", 1e6),
                ("game.late_part", 1.0),
            ]);
        }
        let budget = Budget::new(tuned(&knobs));
        let (folder, options) = (tempfile::tempdir().unwrap(), Options::new().threads(1));
        let count = rng.usize(1..40);
        super::write_folder(&instance, count, folder.path(), 1, &budget).unwrap();

        let cubes = Cubes::open(folder.path(), &options).unwrap();
        assert!(cubes.jobs().len() <= count);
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
}
