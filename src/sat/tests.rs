//! Both solvers against brute force.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::backend::{Backend, BudgetWatch};
use super::batsat::Batsat;
use super::cadical::Cadical;
use super::{Calls, Refutation, Step};
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit, Var};
use crate::testing::for_seeds;

fn lits(rng: &mut Rng, count: usize, vars: usize) -> Vec<Lit> {
    (0..count).map(|_| Var::new(rng.usize(..vars)).lit(rng.bool())).collect()
}

fn has_model(clauses: &Clauses, units: &[Lit], vars: usize) -> bool {
    (0..1_u32 << vars).any(|bits| {
        let holds = |lit: &Lit| (bits >> lit.var().index() & 1 == 1) == lit.is_positive();
        units.iter().all(holds) && clauses.iter().all(|clause| clause.iter().any(holds))
    })
}

fn pigeons(holes: usize) -> Clauses {
    let (mut clauses, sits) = (Clauses::default(), |pigeon, hole| Var::new(pigeon * holes + hole));
    for pigeon in 0..=holes {
        clauses.push((0..holes).map(|hole| sits(pigeon, hole).lit(true)));
        for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |it| (other, it))) {
            clauses.push([sits(pigeon, hole).lit(false), sits(other, hole).lit(false)]);
        }
    }
    clauses
}

fn assert_refutes(Refutation { steps, clauses }: &Refutation, inputs: &Clauses) {
    let set = |lits: &[Lit]| BTreeSet::from_iter(lits.iter().copied());
    for (number, step) in steps.iter().enumerate() {
        let derived = match step {
            Step::Input(index) => set(inputs.get(*index)),
            Step::Chain { first, rest } => {
                assert!(*first < number);
                rest.iter().fold(set(clauses.get(*first)), |mut resolvent, &(pivot, other)| {
                    assert!(other < number && clauses.get(other).contains(&pivot));
                    resolvent.remove(&!pivot);
                    resolvent.extend(clauses.get(other).iter().filter(|&&lit| lit != pivot));
                    resolvent
                })
            }
        };
        assert!(derived.is_subset(&set(clauses.get(number))));
    }
    assert_eq!(clauses.get(steps.len() - 1), []);
}

fn models_and_cores_hold<B: Backend>() {
    for_seeds(300, |rng| {
        let (vars, mut clauses) = (rng.usize(1..=8), Clauses::default());
        let mut solver = B::new(Calls::Short, BudgetWatch::new(&Budget::unlimited()));
        for _ in 0..25 {
            let (width, count) = (rng.usize(1..=4), rng.usize(..=4));
            let (clause, mut assumed) = (lits(rng, width, vars), lits(rng, count, vars));
            solver.add(clause.iter().copied());
            solver.prefer(clause[0].var(), rng.bool().then(|| rng.bool()));
            clauses.push(clause);
            let expected = has_model(&clauses, &assumed, vars);
            assert_eq!(solver.solve(&assumed), Some(expected));
            if expected {
                let mut holds = |lit: &Lit| solver.value(lit.var()) == lit.is_positive();
                assert!(assumed.iter().all(&mut holds));
                assert!(clauses.iter().all(|clause| clause.iter().any(&mut holds)));
            } else {
                assumed.retain(|&lit| solver.failed(lit));
                assert!(!has_model(&clauses, &assumed, vars));
            }
        }
    });
}

fn refutations_hold<B: Backend>() {
    let (budget, mut refuted) = (Budget::unlimited(), 0);
    let mut is_refuted = |clauses: &Clauses, vars| {
        let Some(trace) = B::trace(clauses, vars, &budget).unwrap() else { return false };
        assert_refutes(&trace.steps(vars, &budget).unwrap(), clauses);
        refuted += 1;
        true
    };
    assert!(is_refuted(&pigeons(6), 42));
    for_seeds(600, |rng| {
        let (vars, least, mut clauses) = (rng.usize(1..=10), rng.usize(1..=3), Clauses::default());
        for _ in 0..rng.usize(..8 * vars) {
            let width = rng.usize(least..=3);
            clauses.push(lits(rng, width, vars));
        }
        assert_ne!(is_refuted(&clauses, vars), has_model(&clauses, &[], vars));
    });
    assert!(refuted > 100, "{refuted}");
}

fn a_stopped_solver_goes_on<B: Backend>() {
    let budget = Budget::unlimited();
    let watch = BudgetWatch::new(&budget);
    let mut solver = B::new(Calls::Long, watch.clone());
    solver.reserve(56);
    pigeons(7).iter().for_each(|clause| solver.add(clause.iter().copied()));
    assert_eq!(budget.within(2000, || watch.answer(solver.solve(&[]))), Ok::<_, Stop>(None));
    solver.unwatch();
    assert_eq!(solver.solve(&[]), Some(false));
}

#[test]
fn cadical_keeps_the_contract() {
    models_and_cores_hold::<Cadical>();
    refutations_hold::<Cadical>();
    a_stopped_solver_goes_on::<Cadical>();
}

#[test]
fn batsat_keeps_the_contract() {
    models_and_cores_hold::<Batsat>();
    refutations_hold::<Batsat>();
    a_stopped_solver_goes_on::<Batsat>();
}
