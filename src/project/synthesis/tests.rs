use super::{METHODS, synthesize};
use crate::instance::Body;
use crate::limits::Budget;
use crate::logic::{Edge, Prefix, PrenexCircuit, Var};
use crate::portfolio::Settings;
use crate::testing::{brute, for_seeds, random, tuned};

#[test]
fn each_method_serves_every_input_that_can_be_served() {
    let mut partial = 0;
    for_seeds(2500, |rng| {
        let (mut cnf, mut qbf) = (random::cnf(rng, 10), random::circuit(rng, 9));
        let is_cnf = rng.bool();
        let vars = if is_cnf { cnf.prefix.len() } else { qbf.prefix.len() };
        let prefix = Prefix::from_levels((0..vars).map(|_| rng.u32(1..=2)).collect());
        (cnf.prefix, qbf.prefix) = (prefix.clone(), prefix.clone());
        let (qbf, body) = if is_cnf {
            ((&cnf).into(), Body::Cnf(cnf))
        } else {
            (qbf.clone(), Body::Circuit(qbf))
        };
        let all = (1 << METHODS.len()) - 1;
        let budget = Budget::new(tuned(&[
            ("synthesis.methods", f64::from(all.min(1 << rng.usize(..=METHODS.len())))),
            ("synthesis.unate_steps", [0.0, 1e9][rng.usize(..2)]),
            ("synthesis.core_steps", [0.0, 1e9][rng.usize(..2)]),
            ("circuit.rounds", [0.0, 12.0][rng.usize(..2)]),
            ("bdd.gate_steps", [2.0, 1e4][rng.usize(..2)]),
        ]));
        let (mut outcome, is_total) = synthesize(&body, Settings::for_move(1, 0), &budget).unwrap();
        outcome.strategy.close(&prefix);

        let (table, strategy) = (brute::truth_table(&qbf), &outcome.strategy);
        let outputs = Vec::from_iter(prefix.vars().filter(|&var| prefix.is_existential(var)));
        let functions: Vec<Edge> = outputs.iter().map(|&var| strategy.function(var)).collect();
        let mask: usize = outputs.iter().map(|var| 1 << var.index()).sum();
        for row in (0..table.len()).filter(|&row| table[row]) {
            let input = |var: Var| {
                assert!(!prefix.is_existential(var), "a function reads an output");
                row >> var.index() & 1 == 1
            };
            let values = outputs.iter().zip(strategy.circuit.evaluate(&functions, input));
            let played: usize = values.map(|(var, value)| usize::from(value) << var.index()).sum();
            assert!(table[row & !mask | played]);
        }
        assert_eq!(is_total, brute::value(&PrenexCircuit { prefix, ..qbf }));
        partial += usize::from(!is_total && table.contains(&true));
    });
    assert!(partial > 800, "{partial}");
}
