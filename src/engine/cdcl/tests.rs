use fastrand::Rng;

use super::*;
use crate::limits::Limits;
use crate::logic::{Circuit, Var};
use crate::stats::Counter;
use crate::testing::{brute, for_seeds, random};

const ORDERS: [Orders; 3] =
    [Orders::Only(Order::Prefix), Orders::Only(Order::Learned), Orders::Alternating];

/// Intervals so short that even small formulas see restarts, forgetting and changes of order.
fn hasty(orders: Orders, rng: &mut Rng) -> Options {
    let [restart_interval, forget_interval] = [(); 2].map(|()| rng.u64(1..20));
    Options {
        orders,
        restart_interval,
        forget_interval,
        slice: rng.u64(1..2000),
        seed: rng.u64(..),
    }
}

#[test]
fn clauses_agree_with_brute_force() {
    for_seeds(1500, |rng| {
        let cnf = random::cnf(rng, 12);
        let (qbf, budget) = (PrenexCircuit::from(&cnf), Budget::unlimited());
        for orders in ORDERS {
            let outcome = decide_cnf(&cnf, hasty(orders, rng), &budget).unwrap();
            brute::assert_wins(&qbf, &outcome, Extent::Move);
        }
        let request = Request { evidence: Extent::Strategy, seed: rng.u64(..) };
        brute::assert_wins(
            &qbf,
            &solve_cnf(&cnf, Call::new(request, &budget)).unwrap(),
            request.evidence,
        );
    });
}

#[test]
fn circuits_agree_with_brute_force() {
    for_seeds(1500, |rng| {
        let qbf =
            if rng.bool() { random::circuit(rng, 11) } else { (&random::cnf(rng, 11)).into() };
        let budget = Budget::unlimited();
        for orders in ORDERS {
            let outcome = decide_circuit(&qbf, hasty(orders, rng), &budget).unwrap();
            brute::assert_wins(&qbf, &outcome, Extent::Move);
        }
        let request = Request { evidence: Extent::Strategy, seed: rng.u64(..) };
        brute::assert_wins(
            &qbf,
            &solve_circuit(&qbf, Call::new(request, &budget)).unwrap(),
            request.evidence,
        );
    });
}

/// 30 to 100 variables in three to eight blocks, some of them gates, near the threshold of truth.
fn large_cnf(rng: &mut Rng) -> Cnf {
    let (first, blocks) = (rng.u32(..2), rng.u32(3..=8));
    let (own, density) = if rng.bool() { (2, 3..=6) } else { (3, 7..=12) };
    let mut prefix = Prefix::default();
    for _ in 0..rng.usize(30..if own == 2 { 70 } else { 50 }) {
        let level = first + rng.u32(..blocks);
        prefix.push(if rng.u32(..3) == 0 {
            Prefix::level_for(Quantifier::Exists, level)
        } else {
            level
        });
    }
    let inputs = prefix.vars().filter(|&var| prefix.is_existential(var)).count();
    let any = |rng: &mut Rng, prefix: &Prefix| Var::new(rng.usize(..prefix.len())).lit(rng.bool());
    let mut clauses = Clauses::default();
    for _ in 0..rng.usize(..30) {
        let [a, b] = [(); 2].map(|()| any(rng, &prefix));
        let after = prefix.level(a.var()).max(prefix.level(b.var())) + rng.u32(..blocks);
        let gate = prefix.push(Prefix::level_for(Quantifier::Exists, after)).lit(rng.bool());
        clauses.push([!gate, a]);
        clauses.push([!gate, b]);
        if rng.bool() {
            clauses.push([gate, !a, !b]);
        }
    }
    let existentials: Vec<Var> = prefix.vars().filter(|&var| prefix.is_existential(var)).collect();
    for _ in 0..inputs * rng.usize(density) {
        let mut clause = vec![any(rng, &prefix), any(rng, &prefix)];
        clause.extend((0..own).filter_map(|_| Some(rng.choice(&existentials)?.lit(rng.bool()))));
        clauses.push(clause);
    }
    Cnf { prefix, clauses }
}

/// `qbf` after the first move of `outcome`, if there is one.
fn after_first_move(qbf: &PrenexCircuit, outcome: &Outcome) -> Option<PrenexCircuit> {
    let block =
        qbf.prefix.blocks().into_iter().next().filter(|b| b.quantifier == outcome.winner())?;
    let lits = outcome.strategy.first_move(&block.vars);
    let mut circuit = Circuit::default();
    let output = circuit.import(&qbf.circuit, &[qbf.output], |circuit, var| {
        let played = lits.iter().find(|lit| lit.var() == var);
        played.map_or_else(|| circuit.input(var), |lit| Edge::constant(lit.is_positive()))
    })[0];
    Some(PrenexCircuit { prefix: qbf.prefix.clone(), circuit, output })
}

#[test]
fn all_configurations_agree_with_a_replayed_proof_on_larger_formulas() {
    let budget = Budget::unlimited();
    let mut values = [0; 2];
    for_seeds(100, |rng| {
        let cnf = large_cnf(rng);
        let qbf = PrenexCircuit::from(&cnf);
        let proof = prove_with(&cnf, hasty(Orders::Alternating, rng), &budget).unwrap();
        let value = proof.outcome(&cnf.prefix, &budget).unwrap().value;
        values[usize::from(value)] += 1;
        let mut outcomes = vec![circuit_strategy(&qbf, Options::new(0, &budget), &budget).unwrap()];
        for orders in ORDERS {
            outcomes.push(decide_cnf(&cnf, hasty(orders, rng), &budget).unwrap());
            outcomes.push(decide_circuit(&qbf, hasty(orders, rng), &budget).unwrap());
        }
        for outcome in outcomes {
            assert_eq!(outcome.value, value);
            if let Some(rest) = after_first_move(&qbf, &outcome) {
                assert_eq!(
                    decide_circuit(&rest, Options::new(0, &budget), &budget).unwrap().value,
                    value
                );
            }
        }
    });
    assert!(values.iter().all(|&count| count >= 20), "{values:?}");
    for counter in [Counter::LearnedClauses, Counter::LearnedCubes, Counter::LearnedDependencies] {
        assert!(budget.limits().stats.get(counter) > 1000, "few {}", counter.name());
    }
}

#[test]
fn stops_when_cancelled() {
    // Nine pigeons do not fit into eight holes, and resolution needs long to see it.
    let var = |pigeon: usize, hole: usize| Var::new(8 * pigeon + hole);
    let mut cnf = Cnf { prefix: Prefix::from_levels(vec![0; 72]), clauses: Clauses::default() };
    for pigeon in 0..9 {
        cnf.clauses.push((0..8).map(|hole| var(pigeon, hole).lit(true)));
        for (other, hole) in (0..pigeon).flat_map(|other| (0..8).map(move |hole| (other, hole))) {
            cnf.clauses.push([var(pigeon, hole).lit(false), var(other, hole).lit(false)]);
        }
    }
    let budget =
        Budget::new(Limits { cancelled: std::sync::Arc::new(true.into()), ..Limits::default() });
    assert_eq!(decide_cnf(&cnf, Options::new(0, &budget), &budget).err(), Some(Stop::Cancelled));
}

impl Groups {
    pub(crate) fn hasty(seed: u64) -> Groups {
        let rng = &mut Rng::with_seed(seed);
        Groups::with(hasty(ORDERS[rng.usize(..ORDERS.len())], rng))
    }
}
