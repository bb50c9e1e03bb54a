use fastrand::Rng;

use super::bdd::Method;
use super::*;
use crate::limits::{Budget, Limits};
use crate::logic::{Cnf, Outcome, PrenexCircuit};
use crate::preprocess::{circuit, preprocess};
use crate::testing::{brute, for_seeds, random};
use crate::transform::{recover::recover, to_formula::to_formula};

fn knobs() -> impl Iterator<Item = &'static Declaration> {
    KNOBS.iter().copied().flatten()
}

#[test]
fn knobs_have_distinct_names_and_defaults_in_range() {
    let mut names = std::collections::HashSet::new();
    for knob in knobs() {
        let name = knob.full_name();
        assert!(knob.range.contains(&knob.default) && !knob.meaning.is_empty(), "{name}");
        assert!(names.insert(name.clone()), "{name}");
    }
}

/// Each knob at its default, at an end of its range, or between on a logarithmic scale.
fn randomly_tuned(rng: &mut Rng) -> Budget {
    let mut limits = Limits::default();
    for knob in knobs() {
        let (low, high) = (*knob.range.start(), *knob.range.end());
        let between = (low + (high - low + 1.0).powf(rng.f64()) - 1.0).clamp(low, high);
        let value = [knob.default, low, high, between][rng.usize(..4)];
        limits.tuning.set(knob, if knob.is_whole { value.round() } else { value });
    }
    Budget::new(limits)
}

fn check_circuit_engines(qbf: &PrenexCircuit, request: Request, budget: &Budget) {
    let outcomes = [
        split::solve(&to_formula(qbf, budget).unwrap(), true, request, budget),
        cdcl::solve_circuit(qbf, request, budget),
        abstraction::solve(qbf, request, budget),
        expansion::solve(qbf, request, budget),
        game::solve(qbf, request, budget),
    ];
    for outcome in outcomes {
        brute::assert_wins(qbf, &outcome.unwrap(), request.evidence);
    }
    for method in [Method::Eliminate, Method::Search, Method::Both] {
        match bdd::solve(qbf, method, request, budget) {
            Ok(outcome) => brute::assert_wins(qbf, &outcome, request.evidence),
            Err(stop) => assert!(stop.gave_up(), "{stop:?}"),
        }
    }
}

fn check_clauses(cnf: &Cnf, request: Request, budget: &Budget) {
    let qbf = PrenexCircuit::from(cnf);
    let check = |outcome: &Outcome| brute::assert_wins(&qbf, outcome, request.evidence);
    check_circuit_engines(&qbf, request, budget);
    check(&dll::solve(cnf, true, request, budget).unwrap());
    check(&cdcl::solve_cnf(cnf, request, budget).unwrap());

    let preprocessed = preprocess(cnf, request.evidence, budget).unwrap();
    let mut outcome = cdcl::solve_cnf(&preprocessed.cnf, request, budget).unwrap();
    preprocessed.carry_back(&mut outcome);
    check(&outcome);

    let recovered = recover(cnf, budget).unwrap();
    let mut outcome = brute::solve(&recovered.qbf);
    recovered.carry_back(&mut outcome);
    check(&outcome);
}

fn check_circuit(qbf: &PrenexCircuit, request: Request, budget: &Budget) {
    check_circuit_engines(qbf, request, budget);
    let merged = circuit::merge_gates(qbf, 0, budget).unwrap();
    let simplified = circuit::simplify(&merged, request.evidence, budget).unwrap();
    let mut outcome = brute::solve(&simplified.qbf);
    simplified.carry_back(&mut outcome);
    brute::assert_wins(qbf, &outcome, request.evidence);
}

#[test]
fn no_knob_changes_an_answer() {
    for_seeds(1000, |rng| {
        let budget = randomly_tuned(rng);
        let evidence = if rng.bool() { Extent::Move } else { Extent::Strategy };
        let request = Request { evidence, seed: rng.u64(..) };
        check_clauses(&random::cnf(rng, 12), request, &budget);
        check_circuit(&random::circuit(rng, 12), request, &budget);
    });
}
