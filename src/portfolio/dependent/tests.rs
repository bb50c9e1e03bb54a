use super::*;
use crate::api::{Options, Qbf};
use crate::instance::{Format, Instance};
use crate::logic::{AnyPrefix, Names, PrenexCircuit};
use crate::stats::Counter;
use crate::testing::dependent::{self as random, assert_wins, qbf_of, solve, value};
use crate::testing::{brute, call, for_seeds, tuned};
use crate::transform::linearize::Chain;

const CASES: u64 = 400;
const EXTENTS: [Extent; 3] = [Extent::Value, Extent::Move, Extent::Strategy];

fn counted(budget: &Budget, counter: Counter) -> u64 {
    budget.limits().stats.get(counter)
}

#[test]
fn about_half_of_the_formulas_are_true() {
    let (mut counts, mut closer) = ([[0; 2]; 2], 0);
    for_seeds(CASES, |rng| {
        let body = random::body(rng);
        let (dqbf, is_cnf) = (body.to_circuit(), matches!(body, DependentBody::Cnf(_)));
        counts[usize::from(is_cnf)][usize::from(value(&dqbf))] += 1;
        closer += u64::from(brute::value(&dqbf.under(dqbf.prefix.widened())) != value(&dqbf));
    });
    assert!(counts.iter().all(|&[no, yes]| 2 * no > yes && 2 * yes > no), "{counts:?}");
    assert!(closer > CASES / 20, "only {closer} are false for want of sight");
}

/// Each alone, on the formula as it is written. Returns the budget and how often it gave up.
fn assert_method_wins(method: Decide<Dqbf>, gives_moves: bool) -> (Budget, f64) {
    let (budget, mut runs, mut given_up) = (Budget::unlimited(), 0.0, 0.0);
    for_seeds(CASES, |rng| {
        let dqbf = random::body(rng).to_circuit().into_owned();
        for wanted in [Extent::Move, Extent::Strategy] {
            runs += 1.0;
            match method(&dqbf, call(wanted, &budget)) {
                Ok(outcome) if outcome.value || gives_moves => assert_wins(&dqbf, &outcome, wanted),
                Ok(outcome) => assert_wins(&dqbf, &outcome, Extent::Move),
                Err(stop) => given_up += f64::from(u8::from(matches!(stop, Stop::Unfit(_)))),
            }
        }
    });
    (budget, given_up / runs)
}

#[test]
fn splitting() {
    let (budget, given_up) =
        assert_method_wins(Engine::Split.procedure().unwrap().dependent.unwrap(), false);
    assert!(given_up == 0.0 && counted(&budget, Counter::CopiedVariables) > CASES);
}

#[test]
fn counter_moves() {
    for method in [expansion::dependent::by_counter_moves, expansion::dependent::by_anchored_moves]
    {
        let (budget, given_up) = assert_method_wins(method, true);
        assert!(given_up == 0.0 && counted(&budget, Counter::SharedTables) > CASES / 10);
    }
}

#[test]
fn whole_expansion() {
    assert_eq!(assert_method_wins(whole, true).1, 0.0);
}

#[test]
fn a_rival_may_decide_the_whole_expansion() {
    // The SAT solver cannot even start on so few steps, and brute force counts none.
    let budget = Budget::new(tuned(&[("expansion.rival_steps", 1.0)]));
    let rival: Decide<PrenexCircuit> = |qbf, call| {
        call.budget.count(Counter::TrivialFormulas, 1);
        Ok(brute::solve(qbf))
    };
    for_seeds(CASES, |rng| {
        let dqbf = random::circuit(rng);
        if dqbf.prefix.existentials().map(|var| 1 << dqbf.prefix.set(var).len()).sum::<u32>() <= 12
        {
            let outcome =
                expansion::dependent::whole(&dqbf, call(Extent::Strategy, &budget), Some(rival));
            assert_wins(&dqbf, &outcome.unwrap(), Extent::Strategy);
        }
    });
    assert!(counted(&budget, Counter::TrivialFormulas) > CASES / 2);
}

#[test]
fn elimination() {
    let (budget, given_up) = assert_method_wins(bdd::dependent::eliminate, false);
    assert!(given_up == 0.0 && counted(&budget, Counter::ExpandedUniversals) > CASES / 4);
}

#[test]
fn propagation() {
    let (budget, given_up) = assert_method_wins(bdd::dependent::propagate, false);
    assert!(given_up < 0.2 && counted(&budget, Counter::Splits) > CASES / 4, "{given_up}");
}

#[test]
fn propagation_decides_every_formula_with_two_existential_variables() {
    let budget = Budget::unlimited();
    for_seeds(4 * CASES, |rng| {
        let mut dqbf = random::circuit(rng);
        // As one conjunct, each row has many instances in it.
        let any = dqbf.circuit.input(dqbf.prefix.universals().next().unwrap());
        let halves = [any, !any].map(|side| dqbf.circuit.and([side, dqbf.output]));
        dqbf.output = if rng.bool() { dqbf.circuit.or(halves) } else { dqbf.output };
        if dqbf.prefix.existentials().count() == 2 {
            let outcome = bdd::dependent::propagate(&dqbf, call(Extent::Strategy, &budget));
            assert_wins(&dqbf, &outcome.unwrap(), Extent::Move);
        }
    });
}

#[test]
fn a_chain_keeps_the_value_or_bounds_it() {
    let budget = Budget::unlimited();
    for_seeds(CASES, |rng| {
        let dqbf = random::body(rng).to_circuit().into_owned();
        let (chain, truth) = (Chain::cheapest(&dqbf.prefix, &budget).unwrap(), value(&dqbf));
        assert!(truth >= brute::value(&dqbf.under(chain.lower_bound())));
        assert!(truth <= brute::value(&dqbf.under(dqbf.prefix.widened())));
        let linear = chain.expand(&dqbf, &budget).unwrap();
        assert_eq!((linear.qbf.prefix.len() - dqbf.prefix.len()) as f64, chain.copies);
        if linear.qbf.prefix.len() <= 15 {
            let mut outcome = brute::solve(&linear.qbf);
            linear.carry_back(&mut outcome);
            assert_wins(&dqbf, &outcome, if truth { Extent::Strategy } else { Extent::Move });
        }
    });
}

#[test]
fn no_order_of_the_sets_takes_fewer_copies() {
    fn fewest(sets: &[crate::logic::VarSet], common: &crate::logic::VarSet) -> usize {
        let first = |at: usize| {
            let (kept, rest) =
                (sets[at].intersection(common), [&sets[..at], &sets[at + 1..]].concat());
            (1 << (sets[at].len() - kept.len()) & !1) + fewest(&rest, &kept)
        };
        (0..sets.len()).map(first).min().unwrap_or(0)
    }
    for_seeds(CASES, |rng| {
        let mut set = || (0..7).filter(|_| rng.bool()).map(crate::logic::Var::new).collect();
        let sets = [(); 5].map(|()| set());
        let prefix = Dependencies::of_sets([vec![None; 7], sets.clone().map(Some).into()].concat());
        let chain = Chain::cheapest(&prefix, &Budget::unlimited()).unwrap();
        assert_eq!(chain.copies, fewest(&sets, &prefix.whole_view()) as f64);
    });
}

/// The evidence for `step` of the input comes back. Returns the budget, for its counters.
fn assert_carries_back(
    keeps_moves: bool,
    step: impl Fn(&Input<Dependencies>, Extent, &Budget) -> Result<Gates, Stop>,
) -> Budget {
    let budget = Budget::unlimited();
    for_seeds(4 * CASES, |rng| {
        let (body, wanted) = (random::body(rng), EXTENTS[rng.usize(1..3)]);
        let form = step(&Input::of_dependent(&body), wanted, &budget).unwrap();
        if form.prefix.len() <= 14 {
            let outcome = form.decide(|dqbf| Ok(solve(dqbf))).unwrap();
            let due = if outcome.value || keeps_moves { wanted } else { Extent::Move };
            assert_wins(&body.to_circuit(), &outcome, due);
        }
    });
    budget
}

#[test]
fn recovery_and_simplification_keep_the_moves() {
    let budget = assert_carries_back(true, |input, _, budget| input.gates(budget));
    assert!(counted(&budget, Counter::RecoveredGates) > CASES);
    let budget = assert_carries_back(true, |input, wanted, budget| {
        input.written().simplified(wanted, budget)
    });
    assert!(
        counted(&budget, Counter::SubstitutedGates) > 3
            && counted(&budget, Counter::PureLiterals) > CASES
    );
}

#[test]
fn the_dependency_scheme() {
    let budget = assert_carries_back(false, |input, wanted, budget| {
        narrowed(&input.written(), wanted, budget)
    });
    assert!(counted(&budget, Counter::DroppedDependencies) > CASES);
}

/// Through the public calls, so that each certificate is written, read and checked.
fn assert_certified(cases: u64, options: impl Fn(&mut fastrand::Rng) -> Options) {
    for_seeds(cases, |rng| {
        let body = random::body(rng);
        let (truth, dqbf) = (value(&body.to_circuit()), qbf_of(body));
        let options = options(rng).threads(1);
        assert_eq!(dqbf.solve(&options).value(), Ok(truth));
        let answer = dqbf.solve(&options.clone().certificate(true));
        assert_eq!(dqbf.check(answer.certificate().unwrap(), &options).unwrap().value(), truth);
    });
}

#[test]
fn every_engine_certifies() {
    for &engine in Engine::ALL {
        assert_certified(CASES, |rng| Options::new().engine(engine).preprocess(rng.bool()));
    }
}

#[test]
fn each_lane_alone() {
    let (mut answered, bits) = (vec![0; 2 * LANES.len()], 0..2 * LANES.len());
    for_seeds(CASES, |rng| {
        let (body, wanted) = (random::body(rng), EXTENTS[rng.usize(..3)]);
        for bit in bits.clone().filter(|bit| bit / LANES.len() < LANES[bit % LANES.len()].0.len()) {
            let limits = tuned(&[
                ("auto.dependent_lanes", f64::from(1 << bit)),
                ("auto.simpler_percent", 1e6),
            ]);
            let mut settings = Settings::for_move(1, 0);
            settings.request.evidence = wanted;
            if let Ok((_, outcome)) = solve_then(&body, settings, &limits, |decided| decided) {
                assert_wins(&body.to_circuit(), &outcome, wanted);
                answered[bit] += 1;
            }
        }
    });
    let lanes: usize = LANES.iter().map(|lane| lane.0.len()).sum();
    assert_eq!(answered.iter().filter(|&&count| count > CASES / 10).count(), lanes, "{answered:?}");
}

#[test]
fn wrong_evidence_is_refused() {
    let (options, mut unseen, mut answerable) = (Options::new().threads(1).certificate(true), 0, 0);
    for_seeds(CASES, |rng| {
        let dqbf = random::circuit(rng);
        let as_qbf = |prefix| {
            let (body, count) =
                (Body::Circuit(PrenexCircuit::under(&dqbf, prefix)), dqbf.prefix.len());
            let names = Names::Numbers((1..=count as u32).collect());
            Qbf::new(Instance::new(body, names, Vec::new(), Format::Qcir))
        };
        let (truth, real) = (value(&dqbf), qbf_of(DependentBody::Circuit(dqbf.clone())));
        // Functions that see all win more often, and moves against blind ones too.
        let seeing = as_qbf(dqbf.prefix.in_three_blocks()).solve(&options);
        if !truth && seeing.value() == Ok(true) {
            let refusal = real.check(seeing.certificate().unwrap(), &options).unwrap_err();
            assert!(refusal.to_string().ends_with("is not among its dependencies"), "{refusal}");
            unseen += 1;
        }
        let blind = dqbf.under(dqbf.prefix.mapped(|_, _| Default::default()));
        let blind = qbf_of(DependentBody::Circuit(blind)).solve(&options);
        if truth && blind.value() == Ok(false) {
            let refusal = real.check(blind.certificate().unwrap(), &options).unwrap_err();
            assert_eq!(refusal.to_string(), "invalid: ∃ can answer all of these moves");
            answerable += 1;
        }
    });
    assert!(unseen > CASES / 20 && answerable > CASES / 20, "{unseen}, {answerable}");
}
