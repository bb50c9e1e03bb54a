use fastrand::Rng;

use super::version::Version;
use super::{Purpose, shrink};
use crate::check::certificate::lemmas_suffice;
use crate::limits::{Budget, Limits};
use crate::logic::{Circuit, Edge, Extent, PrenexCircuit, Var};
use crate::testing::{argued, brute, certificate, closed, dependent, for_seeds, random};

fn tables(version: &Version<'_>, qbf: &PrenexCircuit) -> Vec<Vec<bool>> {
    let of =
        |&output: &Edge| PrenexCircuit { output, circuit: version.circuit.clone(), ..qbf.clone() };
    version.roots.iter().map(|root| brute::truth_table(&of(root))).collect()
}

/// The innermost level that each root reads.
fn levels(version: &Version<'_>, qbf: &PrenexCircuit) -> Vec<u32> {
    let level = |node| Some(qbf.prefix.level(version.circuit.variable(node)?));
    let of = |&root: &Edge| version.circuit.cone(&[root]).into_iter().filter_map(level).max();
    version.roots.iter().map(|root| of(root).unwrap_or(0)).collect()
}

fn any_roots(circuit: &Circuit, rng: &mut Rng) -> Vec<Edge> {
    let root = |_| Edge::to(rng.usize(circuit.len() / 2..circuit.len())).negate_if(rng.bool());
    (0..6).map(root).collect()
}

#[test]
fn each_step_keeps_the_functions_and_what_they_see() {
    let mut saved = [0; 4];
    for_seeds(1500, |rng| {
        let (qbf, budget) = (random::circuit(rng, 11), Budget::unlimited());
        let (inputs, roots) = (Vec::from_iter(qbf.prefix.vars()), any_roots(&qbf.circuit, rng));
        let mut first = Version::new(&qbf.circuit, &inputs, &roots);
        let mut version = first.clone();
        for _ in 0..rng.u32(1..4) {
            let (step, before) = (rng.usize(..4), version.gates());
            match step {
                0 | 1 => version.rewrite(step == 1, u64::MAX, &budget).unwrap(),
                2 => version.sweep(&qbf.prefix, 1 << 30, &budget).unwrap(),
                _ => version = version.collapsed(&budget).unwrap(),
            }
            saved[step] += usize::from(version.gates() < before);
        }
        assert_eq!(tables(&version, &qbf), tables(&first, &qbf));
        assert!(
            levels(&version, &qbf)
                .into_iter()
                .zip(levels(&first, &qbf))
                .all(|(new, old)| new <= old)
        );
        let twins = version.needed_twins(&first.circuit).into_iter();
        (first.roots, version.roots) = twins.map(<(Edge, Edge)>::from).unzip();
        assert_eq!(tables(&version, &qbf), tables(&first, &qbf));
    });
    assert!(saved.iter().all(|&count| count > 100), "{saved:?}");
}

#[test]
fn a_shrunk_strategy_wins_and_its_lemmas_still_show_that() {
    let mut with_twins = 0;
    for_seeds(1500, |rng| {
        let qbf = random::circuit(rng, 12);
        let mut outcome = closed(&qbf, &argued(&qbf));
        shrink(&mut outcome, &qbf.prefix, Purpose::Certificate, 1, &Limits::default());
        brute::assert_wins(&qbf, &outcome, Extent::Strategy);
        if let Some(lemmas) = &outcome.strategy.lemmas {
            let (aiger, names) = certificate(&qbf, &outcome);
            assert!(lemmas_suffice(&qbf, &names, &aiger));
            with_twins += usize::from(!lemmas.twins.is_empty());
        }
    });
    assert!(with_twins > 50, "{with_twins}");
}

#[test]
fn the_functions_of_a_dqbf_keep_to_their_dependencies() {
    for_seeds(1000, |rng| {
        let dqbf = dependent::circuit(rng);
        let mut outcome = dependent::solve(&dqbf);
        shrink(&mut outcome, &dqbf.prefix, Purpose::Certificate, 1, &Limits::default());
        dependent::assert_wins(&dqbf, &outcome, Extent::Strategy);
    });
}

#[test]
fn a_gate_does_not_give_way_to_an_equal_one_that_reads_a_later_move() {
    let mut circuit = Circuit::default();
    let prefix = crate::logic::Prefix::from_levels(vec![1, 1, 3]);
    let inputs = Vec::from_iter((0..3).map(Var::new));
    let [a, b, late] = [0, 1, 2].map(|at| circuit.input(inputs[at]));
    let halves = [late, !late].map(|side| circuit.and([side, a]));
    let late_a = circuit.or(halves);
    let roots = [circuit.and([late_a, b]), circuit.and([a, b])];
    let mut version = Version::new(&circuit, &inputs, &roots);
    version.sweep(&prefix, 1 << 30, &Budget::unlimited()).unwrap();
    let read = version.circuit.cone(&version.roots[1..]);
    assert!(read.iter().all(|&node| version.circuit.variable(node) != Some(inputs[2])));
}
