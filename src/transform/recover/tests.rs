use super::*;
use crate::logic::{Extent, Prefix};
use crate::testing::{argued, brute, for_seeds, random, tuned};
use crate::transform::encode::encode;

#[test]
fn keeps_value_and_strategy() {
    let budget = Budget::unlimited();
    for_seeds(3000, |rng| {
        let cnf = random::cnf(rng, 10);
        let recovered = recover(&cnf, &budget).unwrap();
        let mut outcome = argued(&recovered.qbf);
        recovered.carry_back(&mut outcome);
        recovered.argue(&cnf, &mut outcome);
        brute::assert_wins(&(&cnf).into(), &outcome, Extent::Strategy);
    });
    assert!(budget.limits().stats.get(Counter::RecoveredGates) > 1000);
}

/// Gates of three operands with random truth tables, numbered and listed at random.
fn shuffled_circuit(rng: &mut fastrand::Rng, inputs: usize, gates: usize) -> Cnf {
    let mut vars: Vec<Var> = (0..inputs + gates).map(Var::new).collect();
    rng.shuffle(&mut vars);
    let mut clauses = vec![vec![vars[inputs + gates - 1].lit(true)]];
    for gate in inputs..inputs + gates {
        let mut operands = rng.choose_multiple(vars[..gate - 1].iter().copied(), 2);
        operands.push(vars[gate - 1]);
        let table = [0xe8, 0xca, 0x96, 0x1e][rng.usize(..4)];
        for row in 0..8 {
            let others = (0..3).map(|bit| operands[bit].lit(row >> bit & 1 == 0));
            clauses.push(others.chain([vars[gate].lit(table >> row & 1 == 1)]).collect());
        }
    }
    rng.shuffle(&mut clauses);
    let mut cnf = Cnf { prefix: Prefix::from_levels(vec![0; vars.len()]), ..Cnf::default() };
    clauses.into_iter().for_each(|clause| cnf.clauses.push(clause));
    cnf
}

#[test]
fn neither_numbering_nor_order_hides_a_circuit() {
    for_seeds(100, |rng| {
        let recovered = recover(&shuffled_circuit(rng, 5, 40), &Budget::unlimited()).unwrap();
        assert!(recovered.gates.len() >= 40, "{}", recovered.gates.len());
    });
}

#[test]
fn guarded_gates_keep_value_and_strategy() {
    let mut limits = crate::limits::Limits::default();
    let knob = crate::transform::tuning::KNOBS.iter().find(|knob| knob.name == "GUARD_CLAUSES");
    limits.tuning.set(knob.unwrap(), 1.0);
    let (budget, mut guarded) = (Budget::new(limits), 0);
    for_seeds(3000, |rng| {
        let plain = random::cnf(rng, 8);
        let mut cnf = Cnf { prefix: plain.prefix.clone(), ..Cnf::default() };
        let guards = [(); 2].map(|()| cnf.prefix.push(rng.u32(..5)).lit(rng.bool()));
        for (index, clause) in plain.clauses.iter().enumerate() {
            cnf.clauses.push(clause.iter().copied().chain([guards[usize::from(index > 8)]]));
        }
        if rng.bool() {
            cnf.clauses.push([!guards[0], guards[1]]);
        }
        cnf.clauses.push([!guards[1], Var::new(0).lit(rng.bool())]);
        let indexed = Indexed::new(&cnf, &budget).unwrap();
        guarded += usize::from(guards::without_guards(&indexed, &budget).unwrap().0.is_some());
        let recovered = recover(&cnf, &budget).unwrap();
        let mut outcome = argued(&recovered.qbf);
        recovered.carry_back(&mut outcome);
        recovered.argue(&cnf, &mut outcome);
        brute::assert_wins(&(&cnf).into(), &outcome, Extent::Strategy);
    });
    assert!(guarded > 300, "{guarded}");
}

/// And-gates under two guards. That the second satisfies their readers takes a split on `case`.
#[test]
fn gates_with_two_guards_keep_value_and_strategy() {
    let (budget, mut found) = (Budget::new(tuned(&[("gates.guard_clauses", 1.0)])), 0);
    for_seeds(1000, |rng| {
        let mut cnf = Cnf::<Prefix>::default();
        let mut new = |level| cnf.prefix.push(level).lit(true);
        let [over, cheated, case, later] = [(); 4].map(|()| new(rng.u32(..5)));
        let (inputs, gates) = ([(); 3].map(|()| new(rng.u32(..4))), [(); 3].map(|()| new(4)));
        let mut clauses = vec![vec![!over, later], vec![!cheated, case, over], vec![!case, later]];
        for gate in gates {
            let [a, b] = [0, 1].map(|at| inputs[at + rng.usize(..2) * at].negate_if(rng.bool()));
            for clause in [vec![!gate, a], vec![!gate, b], vec![gate, !a, !b]] {
                clauses.push([clause, vec![over, cheated]].concat());
            }
            // Without its guard this clause needs the gate even where the definition is off.
            let guard = (rng.u32(..8) > 0).then_some(later);
            clauses
                .push([gate.negate_if(rng.bool()), inputs[2]].into_iter().chain(guard).collect());
        }
        clauses.extend(
            (0..8).map(|_| vec![later, case, inputs[rng.usize(..3)].negate_if(rng.bool()), !over]),
        );
        clauses.push(vec![
            !later,
            inputs[0].negate_if(rng.bool()),
            inputs[1].negate_if(rng.bool()),
        ]);
        clauses.into_iter().for_each(|clause| cnf.clauses.push(clause));
        let recovered = recover(&cnf, &budget).unwrap();
        let is_gate = |lit: &Lit| recovered.gates.iter().any(|gate| gate.0 == lit.var());
        found += usize::from(gates.iter().all(is_gate));
        let mut outcome = argued(&recovered.qbf);
        recovered.carry_back(&mut outcome);
        recovered.argue(&cnf, &mut outcome);
        brute::assert_wins(&(&cnf).into(), &outcome, Extent::Strategy);
    });
    assert!(found > 500, "{found}");
}

#[test]
fn undoes_the_encoding() {
    let budget = Budget::unlimited();
    let (mut encoded, mut left) = (0, 0);
    for_seeds(500, |rng| {
        let qbf = random::circuit(rng, 10);
        if qbf.prefix.innermost_level() == 0 {
            return;
        }
        let cnf = encode(&qbf, &budget).unwrap();
        let used = recover(&cnf, &budget).unwrap().qbf.used_vars();
        encoded += cnf.prefix.len() - qbf.prefix.len();
        left += used[qbf.prefix.len()..].iter().filter(|&&used| used).count();
    });
    assert!(encoded > 1000 && left * 50 < encoded, "{left} of {encoded} gates were not found");
}

/// At most one of some outer variables, by a ladder of inner ones, in any order.
#[test]
fn a_ladder_is_found_however_it_is_written() {
    for_seeds(200, |rng| {
        let (rungs, budget) = (rng.usize(4..7), Budget::unlimited());
        let mut vars = Vec::from_iter((0..2 * rungs).map(Var::new));
        rng.shuffle(&mut vars);
        let (outer, ladder) = vars.split_at(rungs);
        let levels = (0..2 * rungs).map(|var| if outer.contains(&Var::new(var)) { 0 } else { 2 });
        let mut clauses = vec![Vec::from_iter(outer.iter().map(|var| var.lit(true)))];
        for rung in 0..rungs - 1 {
            clauses.push(vec![outer[rung].lit(false), ladder[rung].lit(true)]);
            clauses.push(vec![ladder[rung].lit(false), outer[rung + 1].lit(false)]);
            clauses.push(vec![ladder[rung].lit(false), ladder[rung + 1].lit(true)]);
        }
        rng.shuffle(&mut clauses);
        let mut cnf = Cnf { prefix: Prefix::from_levels(levels.collect()), ..Cnf::default() };
        clauses.into_iter().for_each(|clause| cnf.clauses.push(clause));
        let recovered = recover(&cnf, &budget).unwrap();
        assert!(5 * recovered.gates.len() >= 4 * rungs, "{} of {rungs}", recovered.gates.len());
        let mut outcome = argued(&recovered.qbf);
        recovered.carry_back(&mut outcome);
        recovered.argue(&cnf, &mut outcome);
        brute::assert_wins(&(&cnf).into(), &outcome, Extent::Strategy);
    });
}
