use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;

use super::*;
use crate::engine::Request;
use crate::limits::Limits;
use crate::logic::{Extent, Outcome, Prefix, Quantifier, Strategy, Var};
use crate::testing::{brute, for_seeds, random};

const VALUE: Request = Request { evidence: Extent::Value, seed: 0 };

/// The winner's whole strategy, by eliminating the variables from the inside out.
fn by_elimination(qbf: &PrenexCircuit) -> Outcome {
    let mut vars: Vec<Var> = qbf.prefix.vars().collect();
    vars.sort_by_key(|&var| Reverse(qbf.prefix.level(var)));
    let value = brute::value(qbf);
    let winner = Quantifier::winner_of(value);
    let mut circuit = qbf.circuit.clone();
    let mut wins = qbf.output.negate_if(!value);
    let mut definitions = Vec::new();
    for var in vars {
        let source = circuit.clone();
        let [low, high] = [Edge::FALSE, Edge::TRUE].map(|constant| {
            circuit.import(&source, &[wins], |c, v| if v == var { constant } else { c.input(v) })[0]
        });
        if qbf.prefix.quantifier(var) == winner {
            definitions.push((var, !low));
            wins = circuit.or([low, high]);
        } else {
            wins = circuit.and([low, high]);
        }
    }
    let strategy = Strategy::from_definitions(circuit, &definitions, &qbf.prefix, winner);
    Outcome::with_strategy(value, strategy)
}

/// No more than the evidence asked for, with anything in the place of the rest.
fn solve_for(qbf: &PrenexCircuit, evidence: Extent) -> Outcome {
    let outcome = by_elimination(qbf);
    if evidence == Extent::Strategy {
        return outcome;
    }
    let outermost = &qbf.prefix.blocks()[0];
    let mut lits: Vec<Lit> = qbf.prefix.vars().map(|var| var.lit(true)).collect();
    if outermost.quantifier == outcome.winner() {
        lits.extend(outcome.strategy.first_move(&outermost.vars));
    }
    Outcome::with_move(outcome.value, lits)
}

/// Half of the formulas are such that looking ahead seldom decides them.
fn formula(rng: &mut Rng) -> PrenexCircuit {
    match rng.u32(..4) {
        0 => (&random::cnf(rng, 10)).into(),
        1 => random::circuit(rng, 9),
        _ => {
            let mut qbf = random::circuit(rng, 9);
            for _ in 0..4 {
                let [a, b] = [(); 2].map(|()| Var::new(rng.usize(..qbf.prefix.len())));
                let term = [qbf.circuit.input(a), qbf.circuit.lit(b.lit(rng.bool()))];
                let term = qbf.circuit.and(term);
                qbf.output = qbf.circuit.xor(qbf.output, term);
            }
            qbf
        }
    }
}

/// `∃x₁…xₙ. x₁ ⊕ … ⊕ xₙ`: every job is true, and looking ahead sees none of it.
fn parity(vars: usize) -> PrenexCircuit {
    let prefix = Prefix::from_levels(vec![0; vars]);
    let mut circuit = Circuit::default();
    let output = prefix.vars().fold(Edge::FALSE, |sum, var| {
        let input = circuit.input(var);
        circuit.xor(sum, input)
    });
    PrenexCircuit { prefix, circuit, output }
}

fn spin(limits: &Limits) -> Result<Outcome, Stop> {
    let budget = Budget::new(limits.clone());
    loop {
        budget.spend(1000)?;
    }
}

#[test]
fn jobs_in_any_order_join_to_a_winning_outcome() {
    let (mut with_jobs, mut into_inner_blocks) = (0, 0);
    for_seeds(4000, |rng| {
        let (qbf, count, budget) = (formula(rng), rng.usize(1..10), Budget::unlimited());
        let evidence = if rng.bool() { Extent::Move } else { Extent::Strategy };
        let mut tree = divide(&qbf, count, &budget).unwrap();
        assert!(tree.jobs().len() <= count);
        with_jobs += usize::from(tree.jobs().len() > 1);
        let outermost = qbf.prefix.blocks()[0].quantifier;
        let mut splits = tree.nodes().iter().filter_map(|node| node.split);
        into_inner_blocks += usize::from(splits.any(|split| split.quantifier != outermost));
        let mut outcomes = vec![None; tree.nodes().len()];
        while let Some(job) = rng.choice(tree.jobs()) {
            let outcome = solve_for(&restrict(&qbf, &tree.cube(job)), evidence);
            tree.record(job, outcome.value);
            outcomes[job] = Some(outcome);
        }
        let value = tree.value().unwrap();
        let outcome = tree.outcome(value, &outcomes, &qbf.prefix, evidence, &budget).unwrap();
        brute::assert_wins(&qbf, &outcome, evidence);
    });
    assert!(with_jobs > 500 && into_inner_blocks > 300, "{with_jobs} {into_inner_blocks}");
}

#[test]
fn threads_agree_with_brute_force() {
    for_seeds(300, |rng| {
        let qbf = formula(rng);
        let evidence = [Extent::Value, Extent::Move, Extent::Strategy][rng.usize(..3)];
        let solve = |job: &PrenexCircuit, _: &Limits| Ok(solve_for(job, evidence));
        let request = Request { evidence, seed: 0 };
        let outcome = conquer(&qbf, rng.usize(1..3), request, &Budget::unlimited(), solve);
        brute::assert_wins(&qbf, &outcome.unwrap(), evidence);
    });
}

#[test]
fn makes_as_many_jobs_as_asked() {
    for count in [1, 2, 7, 100] {
        assert_eq!(divide(&parity(30), count, &Budget::unlimited()).unwrap().jobs().len(), count);
    }
}

#[test]
fn an_answer_cancels_the_jobs_that_no_longer_matter() {
    let started = AtomicUsize::new(0);
    let outcome = conquer(&parity(30), 3, VALUE, &Budget::unlimited(), |_, limits| {
        let is_third = started.fetch_add(1, Relaxed) == 2;
        if is_third { Ok(Outcome::with_move(true, [])) } else { spin(limits) }
    });
    assert!(outcome.unwrap().value);
    assert_eq!(started.into_inner(), 3);
}

#[test]
fn cancelling_the_whole_cancels_every_job() {
    let whole = Limits::default();
    let outcome = conquer(&parity(30), 2, VALUE, &Budget::new(whole.clone()), |_, limits| {
        whole.cancelled.store(true, Relaxed);
        spin(limits)
    });
    assert_eq!(outcome.unwrap_err(), Stop::Cancelled);
}

#[test]
fn a_failed_job_costs_the_answer_only_if_it_matters() {
    for (others, expected) in [(true, Ok(true)), (false, Err(Stop::Memory))] {
        let failed = AtomicBool::new(false);
        let outcome = conquer(&parity(30), 2, VALUE, &Budget::unlimited(), |_, _| {
            let is_first = !failed.swap(true, Relaxed);
            if is_first { Err(Stop::Memory) } else { Ok(Outcome::with_move(others, [])) }
        });
        assert_eq!(outcome.map(|outcome| outcome.value), expected);
    }
}
