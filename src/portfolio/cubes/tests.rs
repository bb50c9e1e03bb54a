use std::cmp::Reverse;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use fastrand::Rng;

use super::*;
use crate::engine::Engine;
use crate::instance::Body;
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{
    Circuit, Edge, Extent, Lit, Outcome, Prefix, PrenexCircuit, Quantifier, Strategy, Var,
};
use crate::testing::{brute, for_seeds, random, tuned};

const EXTENTS: [Extent; 3] = [Extent::Value, Extent::Move, Extent::Strategy];
/// Every formula then passes for a game, and next to nothing is searched before it is cut.
const AS_GAME: [(&str, f64); 7] = [
    ("game.game_turns", 0.0),
    ("game.few_layers", 1e6),
    ("game.late_part", 1.0),
    ("game.most_moves", 4.0),
    ("game.opening_steps", 0.0),
    ("game.opening_depth", 0.0),
    ("plan.steps_per_second", 100.0),
];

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

fn spin(limits: &Limits) -> Finding {
    let budget = Budget::new(limits.clone());
    loop {
        if let Err(stop) = budget.spend(1000) {
            return Finding::Stopped(stop);
        }
    }
}

fn solved(value: bool) -> Finding {
    Finding::Solved(Engine::Split, Outcome::with_move(value, []))
}

fn seconds(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

/// A plan of cubes alone, and a worker for it.
fn cubes_of(
    qbf: &PrenexCircuit,
    count: usize,
    evidence: Extent,
    limits: &Limits,
) -> (Plan, Worker) {
    let qbf = Arc::new(qbf.clone());
    let mut plan = Plan::new(qbf.clone(), &limits.tuning);
    plan.use_only_cubes(count);
    (plan, Worker::new(qbf, evidence))
}

fn by_brute_force(worker: &Worker, job: &Job, evidence: Extent, limits: &Limits) -> Finding {
    worker.run(job, limits, |cube, _| match cube {
        Some(Body::Circuit(cube)) => Ok((Engine::Split, solve_for(&cube, evidence))),
        _ => unreachable!("the plan has only cubes"),
    })
}

/// Workers come and go, and jobs end in any order, fail or are lost.
#[test]
fn jobs_in_any_order_join_to_a_winning_outcome() {
    let [mut with_jobs, mut cut_again, mut searched, mut transposed] = [0; 4];
    for_seeds(6000, |rng| {
        let (qbf, evidence) = (formula(rng), EXTENTS[rng.usize(..3)]);
        let limits = tuned(if rng.bool() { &AS_GAME } else { &[("plan.least_parts", 2.0)] });
        let (mut plan, worker) = cubes_of(&qbf, rng.usize(1..10), evidence, &limits);
        let (mut out, mut now, mut methods) = (Vec::<Job>::new(), Duration::ZERO, Vec::new());
        while !plan.is_over() {
            now += Duration::from_millis(rng.u64(..2000));
            if rng.u32(..8) == 0 {
                plan.set_workers(rng.usize(1..9));
            }
            let needless = plan.needless(now);
            out.retain(|job| !needless.contains(&job.number));
            assert!(out.iter().all(|job| plan.tree().matters(job.node)));
            out.extend(std::iter::from_fn(|| plan.next_job(now)));
            if rng.u32(..3) == 0 || out.is_empty() {
                continue;
            }
            let job = out.swap_remove(rng.usize(..out.len()));
            let can_fail = matches!(job.method, Method::Cube(_)) && plan.tree().has_parts(job.node);
            let finding = match rng.u32(..10) {
                0 => Finding::Stopped(Stop::Cancelled),
                1 | 2 if can_fail => Finding::Stopped(Stop::Memory),
                _ => by_brute_force(&worker, &job, evidence, &limits),
            };
            plan.report(job.number, finding);
            methods.push((job.node, job.method));
        }
        let (_, outcome) = plan.outcome(evidence, |_| {}, &Budget::unlimited()).unwrap();
        brute::assert_wins(&qbf, &outcome, evidence);
        let count =
            |wanted: fn(&(usize, Method)) -> bool| methods.iter().filter(|it| wanted(it)).count();
        with_jobs += usize::from(count(|it| matches!(it.1, Method::Cube(_))) > 1);
        cut_again += usize::from(count(|it| matches!(it, (1.., Method::Cut(_)))) > 0);
        searched += usize::from(count(|it| matches!(it.1, Method::Search(_))) > 1);
        let mut nodes = plan.tree().nodes().iter();
        let is_earlier = |at: usize| plan.tree().nodes()[at].position.is_some();
        transposed += usize::from(nodes.any(|node| node.leads_to.is_some_and(is_earlier)));
    });
    let counts = [with_jobs, cut_again, searched, transposed];
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn threads_agree_with_brute_force() {
    for_seeds(300, |rng| {
        let (qbf, evidence) = (formula(rng), EXTENTS[rng.usize(..3)]);
        let budget = Budget::new(tuned(if rng.bool() { &AS_GAME } else { &[] }));
        let (mut plan, worker) = cubes_of(&qbf, 8, evidence, budget.limits());
        let work = |job: &Job, limits: &Limits| by_brute_force(&worker, job, evidence, limits);
        conquer(&mut plan, rng.usize(1..4), &budget, work).unwrap();
        brute::assert_wins(&qbf, &plan.outcome(evidence, |_| {}, &budget).unwrap().1, evidence);
    });
}

#[test]
fn the_way_back_from_the_base_wins() {
    for_seeds(1500, |rng| {
        let (cnf, budget) = (random::cnf(rng, 9), Budget::unlimited());
        let (qbf, body) = match (rng.bool(), formula(rng)) {
            (true, _) => (PrenexCircuit::from(&cnf), Body::Cnf(cnf)),
            (false, qbf) => (qbf.clone(), Body::Circuit(qbf)),
        };
        let (base, evidence) =
            (Base::of(&body, rng.bool(), &budget).unwrap(), EXTENTS[rng.usize(1..3)]);
        let mut outcome = solve_for(&base.qbf, evidence);
        base.carry_back(&mut outcome);
        brute::assert_wins(&qbf, &outcome, evidence);
    });
}

#[test]
fn makes_as_many_jobs_as_asked() {
    for count in [1, 2, 7, 100] {
        assert_eq!(divide(&parity(30), count, &Budget::unlimited()).unwrap().jobs().len(), count);
    }
}

/// Runs the cubes of a formula whose every job is true on three threads. `solve` stands in for `auto`.
fn on_threads(budget: &Budget, solve: impl Fn(&Limits) -> Finding + Sync) -> Result<bool, Stop> {
    let (mut plan, worker) = cubes_of(&parity(30), 8, Extent::Value, budget.limits());
    conquer(&mut plan, 3, budget, |job, limits| match job.method {
        Method::Cube(_) => solve(limits),
        _ => worker.run(job, limits, |_, _| unreachable!("a cut solves nothing")),
    })?;
    Ok(plan.outcome(Extent::Value, |_| {}, budget)?.1.value)
}

#[test]
fn an_answer_cancels_the_jobs_that_no_longer_matter() {
    let started = AtomicUsize::new(0);
    let solve = |limits: &Limits| {
        if started.fetch_add(1, Relaxed) == 2 { solved(true) } else { spin(limits) }
    };
    assert_eq!(on_threads(&Budget::unlimited(), solve), Ok(true));
}

#[test]
fn cancelling_the_whole_cancels_every_job() {
    let whole = Limits::default();
    let value = on_threads(&Budget::new(whole.clone()), |limits| {
        whole.cancelled.store(true, Relaxed);
        spin(limits)
    });
    assert_eq!(value, Err(Stop::Cancelled));
}

#[test]
fn a_failed_job_is_split_until_too_many_have_failed() {
    for (failures, expected) in [(5, Ok(false)), (usize::MAX, Err(Stop::Memory))] {
        let started = AtomicUsize::new(0);
        let value = on_threads(&Budget::new(tuned(&[("plan.failures", 10.0)])), |_| {
            let fails = started.fetch_add(1, Relaxed) < failures;
            if fails { Finding::Stopped(Stop::Memory) } else { solved(false) }
        });
        assert_eq!(value, expected);
    }
}

/// What a plan hands out while no job ends but the scout and the cuts.
struct Trial {
    plan: Plan,
    worker: Worker,
    out: Vec<Job>,
}

impl Trial {
    fn new(workers: usize) -> Trial {
        let qbf = Arc::new(parity(40));
        let mut plan = Plan::new(qbf.clone(), &Default::default());
        plan.set_workers(workers);
        Trial { plan, worker: Worker::new(qbf, Extent::Value), out: Vec::new() }
    }

    /// The jobs that are out, in words. The scout finds `shares` for the first lanes.
    fn at(&mut self, now: u64, shares: Option<&[f64]>) -> String {
        let Trial { plan, worker, out } = self;
        loop {
            let needless = plan.needless(seconds(now));
            out.retain(|job| !needless.contains(&job.number));
            out.extend(std::iter::from_fn(|| plan.next_job(seconds(now))));
            let finding = |job: &Job| match job.method {
                Method::Scout(_) => {
                    Some(Finding::Shares(shares?.iter().map(|&it| Some(it)).collect()))
                }
                Method::Cut(_) => Some(worker.run(job, &Limits::default(), |_, _| unreachable!())),
                _ => None,
            };
            let Some((place, finding)) =
                out.iter().enumerate().find_map(|(at, it)| Some((at, finding(it)?)))
            else {
                return Vec::from_iter(out.iter().map(|job| job.method.to_string())).join("\n");
            };
            plan.report(out.remove(place).number, finding);
        }
    }
}

#[test]
fn the_lanes_come_first_and_then_cubes() {
    let mut trial = Trial::new(3);
    insta::assert_snapshot!(trial.at(0, None), @r"
    a short try of auto
    abstraction on the whole formula
    expansion on the whole formula
    ");
    let shares = Some(&[0.1, 0.5, 0.0, 0.4][..]);
    insta::assert_snapshot!(trial.at(1, shares), @r"
    expansion on the whole formula
    auto on a cube
    11 lanes on the whole formula
    ");
    trial.plan.set_workers(6);
    insta::assert_snapshot!(trial.at(2, shares), @r"
    expansion on the whole formula
    auto on a cube
    11 lanes on the whole formula
    bdd-search on the whole formula
    auto on a cube
    auto on a cube
    ");
    trial.plan.set_workers(1);
    assert_eq!(trial.at(3, shares).lines().count(), 6, "lost workers may come back");
    insta::assert_snapshot!(trial.at(20, shares), @"auto on the whole formula");
}

#[test]
fn the_second_scout_corrects_the_first() {
    let mut trial = Trial::new(3);
    trial.at(0, None);
    let scout = trial.out.remove(0).number;
    trial.plan.report(scout, Finding::Shares(vec![Some(0.1), Some(0.9)]));
    insta::assert_snapshot!(trial.at(1, None), @r"
    a short try of auto
    expansion on a cube
    expansion on a cube
    ");
    insta::assert_snapshot!(trial.at(2, Some(&[0.9, 0.1])), @r"
    auto on the whole formula
    abstraction on a cube
    abstraction on a cube
    ");
}

#[test]
fn among_many_workers_the_second_scout_does_not_delay_the_lanes() {
    let mut trial = Trial::new(8);
    trial.at(0, None);
    let scout = trial.out.remove(0).number;
    trial.plan.report(scout, Finding::Shares(vec![Some(0.1), Some(0.9)]));
    let jobs = trial.at(1, None);
    assert!(jobs.starts_with("auto on the whole formula\na short try of auto\n"), "{jobs}");
    let whole = trial.out[0].number;
    trial.at(2, Some(&[0.1, 0.9]));
    assert_eq!(trial.out[0].number, whole);
}

#[test]
fn a_job_that_outlasts_its_slice_is_split_and_goes_on() {
    let mut trial = Trial::new(1);
    trial.plan.use_only_cubes(2);
    trial.at(0, None);
    let first = trial.out[0].clone();
    trial.plan.set_workers(3);
    trial.at(1, None);
    assert_eq!(trial.out[0].number, first.number);
    let is_part = |job: &Job| job.cube.len() > first.cube.len() && job.cube.ends_with(&first.cube);
    assert!(trial.out.iter().any(is_part));
    trial.at(3, None);
    assert!(trial.out.iter().all(|job| job.cube != first.cube), "its head start was one second");
}

#[test]
fn what_is_left_of_a_hard_job_is_split_at_once() {
    let mut trial = Trial::new(2);
    trial.plan.use_only_cubes(2);
    trial.at(0, None);
    trial.plan.set_workers(4);
    trial.at(10, None);
    let (hard, side) = (trial.out[3].clone(), trial.out.remove(2));
    assert_eq!(hard.cube[1..], side.cube[1..], "they are the parts of one job");
    // The other branch is still needed.
    let loser = parity(40).prefix.quantifier(side.cube[0].var());
    trial.plan.report(side.number, solved(!loser.goal()));
    trial.plan.set_workers(8);
    trial.at(10, None);
    let is_part = |job: &Job| job.cube.len() > hard.cube.len() && job.cube.ends_with(&hard.cube);
    assert!(trial.out.iter().any(is_part), "though its own job has only just begun");
}

#[test]
fn a_position_that_two_orders_of_moves_reach_is_one_job() {
    // Only the parity of the first three variables matters, so eight cubes are two positions.
    let (qbf, mut tree, mut leaves) = (parity(30), Tree::default(), vec![Tree::ROOT]);
    for var in qbf.prefix.vars().take(3) {
        leaves =
            leaves.iter().flat_map(|&it| tree.split(it, var, Quantifier::Exists, 0.5)).collect();
    }
    for &leaf in &leaves {
        // A hash that is the same for all must not make one of the two.
        tree.set_position(leaf, Some(7));
    }
    let jobs = |tree: Tree| {
        let mut plan = Plan::laid_out(Arc::new(qbf.clone()), tree, &leaves);
        std::iter::from_fn(|| plan.next_job(Duration::ZERO)).count()
    };
    assert_eq!(jobs(tree.clone()), 5);
    for &leaf in &leaves {
        tree.set_position(leaf, Some(restrict::position(&qbf, &tree.cube(leaf))));
    }
    assert_eq!(jobs(tree), 2);
}
