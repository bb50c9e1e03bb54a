use fastrand::Rng;

use super::*;
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{Cnf, Dqbf, Extent, Outcome, PrenexCircuit};
use crate::preprocess::{circuit, preprocess};
use crate::testing::{brute, dependent, for_seeds, random};
use crate::transform::{recover::recover, to_formula::to_formula};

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

/// Every engine of the table, on each kind of formula that it takes. `cnf` is `qbf` as clauses.
fn check_engines(qbf: &PrenexCircuit, cnf: Option<&Cnf>, call: Call<'_>) {
    let engines =
        Engine::ALL.iter().filter_map(|&engine| Some((engine, engine.procedure()?.solve)));
    let methods = [
        (Engine::Bdd, bdd::ELIMINATION),
        (Engine::Bdd, bdd::SEARCH),
        (Engine::Expansion, expansion::WHOLE),
    ];
    for (engine, solve) in engines.chain(methods) {
        let outcomes = match solve {
            Solve::Formula(solve) => vec![solve(&to_formula(qbf, call.budget).unwrap(), call)],
            Solve::Clauses(solve) => Vec::from_iter(cnf.map(|cnf| solve(cnf, call))),
            Solve::Gates(solve) => vec![solve(qbf, call)],
            Solve::Either { clauses, gates, .. } => {
                cnf.map(|cnf| clauses(cnf, call)).into_iter().chain([gates(qbf, call)]).collect()
            }
        };
        for outcome in outcomes {
            match outcome {
                Ok(outcome) => brute::assert_wins(qbf, &outcome, call.request.evidence),
                // Knobs can leave no room for the whole expansion, or too few nodes.
                Err(Stop::Unfit(_)) if engine == Engine::Expansion => {}
                Err(stop) => assert!(engine == Engine::Bdd && stop.gave_up(), "{engine} {stop}"),
            }
        }
    }
}

fn call(request: Request, budget: &Budget) -> Call<'_> {
    Call { lemmas: request.evidence == Extent::Strategy, ..Call::new(request, budget) }
}

fn check_clauses(cnf: &Cnf, request: Request, budget: &Budget) {
    let (qbf, call) = (PrenexCircuit::from(cnf), call(request, budget));
    let check = |outcome: &Outcome| brute::assert_wins(&qbf, outcome, request.evidence);
    check_engines(&qbf, Some(cnf), call);

    let preprocessed = preprocess(cnf, request.evidence, budget).unwrap();
    let mut outcome = cdcl::solve_cnf(&preprocessed.cnf, call).unwrap();
    preprocessed.carry_back(&mut outcome);
    check(&outcome);

    let recovered = recover(cnf, budget).unwrap();
    let mut outcome = brute::solve(&recovered.qbf);
    recovered.carry_back(&mut outcome);
    check(&outcome);
}

fn check_circuit(qbf: &PrenexCircuit, request: Request, budget: &Budget) {
    check_engines(qbf, None, call(request, budget));
    let merged = circuit::merge_gates(qbf, 0, Extent::Value, budget).unwrap().qbf;
    let simplified = circuit::simplify(&merged, &[], request.evidence, budget).unwrap();
    let mut outcome = brute::solve(&simplified.qbf);
    simplified.carry_back(&mut outcome);
    brute::assert_wins(qbf, &outcome, request.evidence);
}

fn check_dependent(dqbf: &Dqbf, call: Call<'_>) {
    let own =
        Engine::ALL.iter().filter_map(|&engine| Some((engine, engine.procedure()?.dependent?)));
    for (engine, solve) in own.chain([(Engine::Bdd, bdd::dependent::propagate as Decide<Dqbf>)]) {
        match solve(dqbf, call) {
            Ok(outcome) => dependent::assert_wins(dqbf, &outcome, Extent::Move),
            Err(stop) => assert!(engine == Engine::Bdd && stop.gave_up(), "{engine} {stop}"),
        }
    }
}

#[test]
fn no_knob_changes_an_answer() {
    for_seeds(1000, |rng| {
        let budget = randomly_tuned(rng);
        let evidence = if rng.bool() { Extent::Move } else { Extent::Strategy };
        let request = Request { evidence, seed: rng.u64(..) };
        check_clauses(&random::cnf(rng, 12), request, &budget);
        check_circuit(&random::circuit(rng, 12), request, &budget);
        check_dependent(&dependent::circuit(rng), Call::new(request, &budget));
    });
}
