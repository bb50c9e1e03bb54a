use std::collections::BTreeSet;

use fastrand::Rng;

use super::rejection::invalid;
use super::steps::as_set;
use super::*;
use crate::format::aiger::Encoding;
use crate::format::evidence::{self, EvidenceFile};
use crate::format::functions::Functions;
use crate::format::qrp::Qrp;
use crate::format::trace::Trace;
use crate::format::{self, ReadError, Reading, Source};
use crate::instance::Body;
use crate::logic::{
    Clauses, Cnf, Edge, Gate, Lit, Prefix, PrenexCircuit, Quantifier, Strategy, Var,
};
use crate::problem::Problem;
use crate::proof::tests::{any_cnf, numbers, prove, proved};
use crate::testing::{brute, for_seeds};

/// The value that `file` proves for `cnf`, or why it is refused.
fn verdict(cnf: &Cnf, names: &Names, file: &[u8]) -> Result<bool, String> {
    let budget = Budget::unlimited();
    let checked = match evidence::read(&Source::new("evidence", file), &budget) {
        Ok(EvidenceFile::Aiger(aiger)) => {
            certificate::check(&cnf.into(), names, &aiger, 2, &budget)
        }
        Ok(EvidenceFile::Moves(_)) => return Err("a list of moves".into()),
        Ok(EvidenceFile::Qrp(proof)) => {
            qrp::check(cnf, names, &proof, &budget).map(|_| proof.value)
        }
        Ok(EvidenceFile::TraceCheck(trace)) => {
            tracecheck::check(cnf, names, &trace, &budget).map(|_| false)
        }
        Err(ReadError::Invalid(diagnostic)) => {
            let (line, column) = (diagnostic.line().unwrap(), diagnostic.column().unwrap());
            invalid(format!("{line}:{column}: {}", diagnostic.cause()))
        }
        Err(ReadError::Stopped(stop)) => Err(stop.into()),
    };
    checked.map_err(|rejection| match rejection {
        Rejection::Invalid(cause) => cause,
        Rejection::Unsupported(cause) => format!("unsupported: {cause}"),
        Rejection::Stopped(stop) => panic!("{stop:?}"),
    })
}

fn certificate_file(cnf: &Cnf, strategy: &Strategy, value: bool, rng: &mut Rng) -> Vec<u8> {
    let encoding = if rng.bool() { Encoding::Ascii } else { Encoding::Binary };
    let mut file = Vec::new();
    let names = numbers(cnf);
    let functions = Functions::of(strategy, Quantifier::winner_of(value), &cnf.prefix, &names);
    functions.write_aiger(Some(value), encoding, &mut file).unwrap();
    file
}

fn proof_file(proof: &Qrp) -> Vec<u8> {
    let mut file = Vec::new();
    format::qrp::write(&mut file, proof).unwrap();
    file
}

/// Whether `strategy` reads only earlier moves and wins every play.
fn wins(qbf: &PrenexCircuit, strategy: &Strategy, value: bool) -> bool {
    let PrenexCircuit { prefix, .. } = qbf;
    let is_winners = |var: Var| prefix.is_existential(var) == value;
    let is_timely = prefix.vars().filter(|&var| is_winners(var)).all(|var| {
        strategy.circuit.cone(&[strategy.function(var)]).into_iter().all(|node| {
            !matches!(strategy.circuit.gate(node), Gate::Input(read) if prefix.level(read) > prefix.level(var))
        })
    });
    let functions: Vec<Edge> = prefix.vars().map(|var| strategy.function(var)).collect();
    let mask: usize = prefix.vars().filter(|&v| is_winners(v)).map(|var| 1 << var.index()).sum();
    let table = brute::truth_table(qbf);
    is_timely
        && (0..table.len()).filter(|row| row & mask == 0).all(|row| {
            let answers = strategy.circuit.evaluate(&functions, |var| row >> var.index() & 1 == 1);
            let answers: usize = (0..).zip(answers).map(|(bit, on)| usize::from(on) << bit).sum();
            table[row | answers & mask] == value
        })
}

#[test]
fn tampered_certificates_are_rejected_exactly_when_they_lose() {
    let mut verdicts = [0; 2];
    for_seeds(1000, |rng| {
        let cnf = any_cnf(rng);
        let (qbf, names) = (PrenexCircuit::from(&cnf), numbers(&cnf));
        let outcome = prove(&cnf, rng).outcome(&cnf.prefix, &Budget::unlimited()).unwrap();
        let (mut strategy, value) = (outcome.strategy, outcome.value);
        assert_eq!(
            verdict(&cnf, &names, &certificate_file(&cnf, &strategy, value, rng)),
            Ok(value)
        );
        let opposite = certificate_file(&cnf, &Strategy::default(), !value, rng);
        assert!(verdict(&cnf, &names, &opposite).is_err());

        let (winners, losers): (Vec<Var>, Vec<Var>) =
            cnf.prefix.vars().partition(|&var| cnf.prefix.is_existential(var) == value);
        let Some(var) = rng.choice(winners) else { return };
        let read = rng.choice(losers).filter(|_| rng.bool());
        let flip = read.map_or(Edge::TRUE, |read| strategy.circuit.input(read));
        let tampered = strategy.circuit.xor(strategy.function(var), flip);
        strategy.set(var, tampered);
        let verdict = verdict(&cnf, &names, &certificate_file(&cnf, &strategy, value, rng));
        assert_eq!(verdict.is_ok(), wins(&qbf, &strategy, value), "{verdict:?}");
        verdicts[usize::from(verdict.is_ok())] += 1;
    });
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

/// The rules of Q-resolution word for word: each step is reached by reducing one literal at a time.
fn follows_the_rules(cnf: &Cnf, Qrp { trace, value, .. }: &Qrp) -> bool {
    type Set = BTreeSet<Lit>;
    let set = |lits: &[Lit]| -> Set { lits.iter().copied().collect() };
    let is_tautology = |set: &Set| set.iter().any(|&lit| set.contains(&!lit));
    let is_pivotal = |lit: Lit| cnf.prefix.is_existential(lit.var()) != *value;
    let level = |lit: Lit| cnf.prefix.level(lit.var());
    let reduces_to = |from: &Set, to: &Set| {
        let may_go = |&lit: &Lit| from.iter().all(|&o| !is_pivotal(o) || level(o) < level(lit));
        !is_tautology(from) && to.is_subset(from) && from.difference(to).all(may_go)
    };
    let is_valid = |&step: &usize| {
        let lits = set(trace.lits(step));
        let mut clauses = cnf.clauses.iter().map(set);
        let parents = trace.antecedents(step).iter().map(|&step| set(trace.lits(step as usize)));
        !is_tautology(&lits)
            && match &parents.collect::<Vec<Set>>()[..] {
                [] if *value => clauses.all(|c| is_tautology(&c) || !c.is_disjoint(&lits)),
                [] => clauses.any(|clause| clause == lits),
                [parent] => reduces_to(parent, &lits),
                [a, b, ..] => a
                    .iter()
                    .filter(|&&p| is_pivotal(p) && b.contains(&!p))
                    .any(|&p| reduces_to(&(&(a - &set(&[p])) | &(b - &set(&[!p]))), &lits)),
            }
    };
    let used = trace.used_steps();
    !used.is_empty() && used.iter().all(is_valid)
}

/// `trace` with one literal dropped, flipped or added, one antecedent changed, or one step made a leaf.
fn tampered(trace: &Trace, rng: &mut Rng) -> Trace {
    let mut copy = Trace::over(trace.numbers.clone());
    let victim = rng.usize(..trace.len());
    for step in 0..trace.len() {
        let (mut lits, mut antecedents) =
            (trace.lits(step).to_vec(), trace.antecedents(step).to_vec());
        rng.shuffle(&mut lits);
        match rng.u32(..5) {
            _ if step != victim => {}
            0 => drop(lits.pop()),
            1 => lits.iter_mut().take(1).for_each(|lit| *lit = !*lit),
            2 => lits.push(Var::new(rng.usize(..trace.numbers.len())).lit(rng.bool())),
            3 => antecedents.iter_mut().take(1).for_each(|other| *other = rng.u32(..step as u32)),
            _ => antecedents.clear(),
        }
        copy.push(trace.id(step), lits, antecedents);
    }
    copy
}

#[test]
fn tampered_proofs_pass_if_they_keep_the_rules_and_never_prove_the_wrong_value() {
    let mut verdicts = [0; 2];
    for_seeds(1000, |rng| {
        let cnf = any_cnf(rng);
        let (proof, names) = (proved(&cnf, rng), numbers(&cnf));
        assert_eq!(proof.trace.used_steps().len(), proof.trace.len(), "not trimmed");
        assert_eq!(verdict(&cnf, &names, &proof_file(&proof)), Ok(proof.value));
        for _ in 0..6 {
            let (mut cnf, mut proof) = (cnf.clone(), proof.clone());
            match rng.u32(..8) {
                0 => proof.value = !proof.value,
                1 => {
                    let moved =
                        |var| if rng.u32(..5) == 0 { rng.u32(..5) } else { cnf.prefix.level(var) };
                    cnf.prefix = Prefix::from_levels(cnf.prefix.vars().map(moved).collect());
                }
                2 => {
                    let mut clauses = Clauses::default();
                    for clause in cnf.clauses.iter() {
                        clauses.push(clause.iter().map(|lit| lit.negate_if(rng.u32(..20) == 0)));
                    }
                    cnf.clauses = clauses;
                }
                _ => proof.trace = tampered(&proof.trace, rng),
            }
            let verdict = verdict(&cnf, &names, &proof_file(&proof));
            assert!(verdict.is_ok() || !follows_the_rules(&cnf, &proof), "{verdict:?}");
            assert!(verdict.is_err() || verdict == Ok(brute::value(&(&cnf).into())));
            verdicts[usize::from(verdict.is_ok())] += 1;
        }
    });
    assert!(verdicts.iter().all(|&count| count > 500), "{verdicts:?}");
}

/// Resolves at random. Half the time it has no regard for what is merged, so that steps are unsound.
fn careless_refutation(cnf: &Cnf, rng: &mut Rng) -> Option<Qrp> {
    let mut trace = Trace::over(format::spelling::numbers(&numbers(cnf)).into_iter().collect());
    for clause in cnf.clauses.iter() {
        trace.push(trace.len() as u64 + 1, clause.iter().copied(), []);
    }
    let is_careful = rng.bool();
    for _ in 0..600 {
        let [a, b] = [(); 2].map(|()| rng.usize(..trace.len()));
        let (left, right) = (trace.lits(a), trace.lits(b));
        let is_pivot = |lit: &&Lit| cnf.prefix.is_existential(lit.var()) && right.contains(&!**lit);
        let Some(pivot) = left.iter().find(is_pivot) else { continue };
        let may_merge =
            |lit: &Lit| !cnf.prefix.is_existential(lit.var()) && lit.var() > pivot.var();
        if is_careful && left.iter().any(|l| l != pivot && right.contains(&!*l) && !may_merge(l)) {
            continue;
        }
        let lits = as_set(left.iter().chain(right).copied().filter(|lit| lit.var() != pivot.var()));
        let lits = long_distance::reduced(lits, &cnf.prefix, Quantifier::Exists);
        let is_done = lits.is_empty();
        trace.push(trace.len() as u64 + 1, lits, [a as u32, b as u32]);
        if is_done {
            let header = [cnf.prefix.len() as _, cnf.clauses.len() as _];
            return Some(Qrp { header, prefix: cnf.prefix.clone(), trace, value: false });
        }
    }
    None
}

#[test]
fn long_distance_steps_pass_only_where_they_are_sound() {
    let (mut merging, mut unsound) = (0, 0);
    for_seeds(6000, |rng| {
        let mut cnf = Cnf { prefix: Prefix::from_levels(vec![0, 1, 2, 3, 4]), ..Cnf::default() };
        for _ in 0..rng.usize(4..10) {
            let vars = [rng.usize(..2) * 2, 1 + rng.usize(..2) * 2, 2 + rng.usize(..2) * 2];
            // Resolving on the first literal then merges the second.
            let sign = rng.bool();
            let signs = [sign, sign != (rng.u32(..8) == 0), rng.bool()];
            let lits = vars.into_iter().zip(signs).map(|(var, sign)| Var::new(var).lit(sign));
            let mut clause: Vec<Lit> = lits.skip(if rng.u32(..5) == 0 { 2 } else { 0 }).collect();
            clause.sort_unstable();
            clause.dedup_by_key(|lit| lit.var());
            cnf.clauses.push(clause);
        }
        let Some(proof) = careless_refutation(&cnf, rng) else { return };
        let (verdict, value) =
            (verdict(&cnf, &numbers(&cnf), &proof_file(&proof)), brute::value(&(&cnf).into()));
        assert!(verdict.is_err() || !value);
        merging += usize::from(verdict.is_ok() && !follows_the_rules(&cnf, &proof));
        unsound += usize::from(value);
    });
    assert!(merging > 20 && unsound > 20, "{merging} {unsound}");
}

#[test]
fn tampered_propositional_proofs_are_rejected_exactly_when_a_step_is_not_implied() {
    let mut verdicts = [0; 2];
    for_seeds(1000, |rng| {
        let mut cnf = any_cnf(rng);
        cnf.prefix = Prefix::from_levels(vec![0; cnf.prefix.len()]);
        let proof = proved(&cnf, rng);
        if proof.value {
            return;
        }
        let trace = tampered(&proof.trace, rng);
        let is_implied = |&step: &usize| {
            let lits = trace.lits(step);
            if trace.antecedents(step).is_empty() {
                return cnf.clauses.iter().any(|c| as_set(c.to_vec()) == as_set(lits.to_vec()));
            }
            let mut clauses = Clauses::default();
            lits.iter().for_each(|&lit| clauses.push([!lit]));
            trace
                .antecedents(step)
                .iter()
                .for_each(|&s| clauses.push(trace.lits(s as usize).to_vec()));
            !brute::value(&(&Cnf { prefix: cnf.prefix.clone(), clauses }).into())
        };
        let mut file = Vec::new();
        format::tracecheck::write(&mut file, &trace).unwrap();
        let (used, verdict) = (trace.used_steps(), verdict(&cnf, &numbers(&cnf), &file));
        assert_eq!(verdict.is_ok(), !used.is_empty() && used.iter().all(is_implied), "{verdict:?}");
        verdicts[usize::from(verdict.is_ok())] += 1;
    });
    assert!(verdicts.iter().all(|&count| count > 10), "{verdicts:?}");
}

#[test]
fn cut_off_files_are_rejected_and_garbled_ones_never_prove_the_wrong_value() {
    for_seeds(60, |rng| {
        let cnf = any_cnf(rng);
        let names = numbers(&cnf);
        let outcome = prove(&cnf, rng).outcome(&cnf.prefix, &Budget::unlimited()).unwrap();
        let certificate = certificate_file(&cnf, &outcome.strategy, outcome.value, rng);
        for file in [certificate, proof_file(&proved(&cnf, rng))] {
            // The last line end alone is not missed.
            for end in (0..file.len() - 1).rev().step_by(1 + file.len() / 200) {
                assert!(verdict(&cnf, &names, &file[..end]).is_err(), "cut at {end}");
                let mut garbled = file.clone();
                garbled[end] = if rng.bool() { rng.u8(..) } else { file[rng.usize(..file.len())] };
                assert_ne!(verdict(&cnf, &names, &garbled), Ok(!outcome.value));
            }
        }
    });
}

/// The verdict on each of `files`, in which `/` ends a line.
fn verdicts(formula: &str, files: &[&str]) -> String {
    let source = Source::new("formula", formula.replace('/', "\n"));
    let instance = format::read(&source, Reading::default(), &mut Vec::new(), &Budget::unlimited());
    let Ok(Problem::Linear(instance)) = instance else { panic!("no QBF") };
    let Body::Cnf(cnf) = &*instance.body else { panic!("not QDIMACS") };
    let line = |file: &&str| {
        let verdict = verdict(cnf, &instance.names, file.replace('/', "\n").as_bytes());
        let verdict = verdict.map(|value| format!("valid: {} wins", Quantifier::winner_of(value)));
        format!("{}\n    {}\n", file.escape_debug(), verdict.unwrap_or_else(|cause| cause))
    };
    files.iter().map(line).collect()
}

#[test]
fn verdicts_on_certificates() {
    let verdicts = verdicts(
        "p cnf 4 3/e 1 0/a 2 0/e 3 4 0/2 -3 0/-2 3 0/1 3 0/",
        &[
            "aag 1 1 0 3 0/2/1/2/1/i0 2/o0 1/o1 3/o2 result/",
            "aag 2000000000 1 0 3 2 0 0/8/1/6/1/6 4000000000 1/4000000000 8 8/o2 result/o1 3/o0 1/i0 2/c/SAT/",
            "aig 2 1 0 3 1/1/4/1/\x02\x01i0 2/o0 1/o1 3/o2 result/",
            "aag 1 1 0 3 0/2/0/2/1/i0 2/o0 1/o1 3/o2 result/",
            "aag 1 1 0 3 0/2/3/2/1/i0 2/o0 1/o1 3/o2 result/",
            "aag 1 1 0 2 0/2/2/1/i0 2/o0 3/o1 result/",
            "aag 1 1 0 3 0/2/1/2/1/i0 2/o0 3/o1 3/o2 result/",
            "aag 1 1 0 3 0/2/1/2/0/i0 2/o0 1/o1 3/o2 result/",
            "aag 1 1 0 3 0/2/1/2/2/i0 2/o0 1/o1 3/o2 result/",
            "aag 1 1 0 3 0/2/1/2/1/i0 x/o0 1/o1 3/o2 result/",
            "aag 1 1 0 3 0/2/1/2/1/o0 1/o1 3/o2 result/",
            "aag 0 0 0 0 0/",
            "aag 3 1 0 2 2/4/2/6/2 1 1/6 4 4/",
            "aag 3 1 0 2 2/4/2/6/2 1 1/6 5 5/",
            "aag 3 1 0 1 0/4/5/",
            "aag 1 0 1 0 0/2 3/",
            "aag 2 0 0 1 2/2/2 4 1/4 3 1/",
            "aag 2 0 0 1 1/2/2 4 1/",
            "aag 2 1 0 0 1/2/2 1 1/",
            "aag 1 1 0 0 0/3/",
            "aag 1 0 0 1 0/4/",
            "aag 0 0 0 1 0/1/o1 result/",
            "aag 2000000000 0 0 2000000000 2000000000/0/",
            "aig 2000000000 2000000000 0 0 0/",
            "aig 1 0 0 0 1/\x03\x00",
            "aig 1 0 0 0 1/\x00\x00",
            "hello",
        ],
    );
    insta::assert_snapshot!(verdicts);
}

#[test]
fn verdicts_on_proofs() {
    let verdicts = verdicts(
        "p cnf 3 5/e 1 0/a 2 0/e 3 0/1 2 3 0/1 2 -3 0/-1 -2 3 0/-1 -2 -3 0/2 -2 0/",
        &[
            "p qrp 3 5/1 1 2 3 0 0/2 1 2 -3 0 0/3 -1 -2 3 0 0/4 -1 -2 -3 0 0/6 1 0 1 2 0/7 -1 -2 0 3 4 0/8 0 6 7 0/r UNSAT/",
            "p qrp 3 5/a 2 0/1 1 2 3 0 0/2 1 3 0 1 0/3 0 2 0/r UNSAT/",
            "p qrp 3 5/a 1 2 3 0/1 1 2 3 0 0/2 0 1 0/r UNSAT/",
            "p qrp 3 5/5 2 -2 0 0/6 0 5 0/r UNSAT/",
            "p qrp 3 5/1 1 2 3 0 0/4 -1 -2 -3 0 0/5 0 1 4 0/r UNSAT/",
            "p qrp 3 5/1 1 0 0/2 -1 0 0/3 0 1 2 0/r UNSAT/",
            "p qrp 3 5/1 9 0 0/3 0 1 0/r UNSAT/",
            "p qrp 3 5/1 1 2 0 0/2 1 -2 0 0/3 0 1 2 0/r SAT/",
            "p qrp 3 5/1 1 2 3 0 0/r UNSAT/",
            "p qrp 3 5/1 0 2 0/r UNSAT/",
            "p qrp 3 5/1 0 2 0/2 1 0 1 0/r UNSAT/",
            "p qrp 3 5/1 0 0/1 0 0/r UNSAT/",
            "p qrp 3 5/1 0 1 1 1 0/r UNSAT/",
            "p qrp 3 5/e 1 0/a 1 0/",
            "p qrp 3 5/1 1 2x 0 0/",
            "p qrp 3 5/1 99999999999 0 0/",
            "p qrp 3 5/1 0 0/",
            "# long distance/p qrp 3 5/1 1 2 3 0 0/2 1 2 -3 0 0/3 -1 -2 3 0 0/4 -1 -2 -3 0 0/5 2 -2 3 0 1 3 0/6 2 -2 -3 0 2 4 0/7 0 5 6 0/r s cnf 0 3 5/",
            "p bqrp 3 5",
            "p cnf 3 5/",
        ],
    );
    insta::assert_snapshot!(verdicts);
}

#[test]
fn verdicts_on_propositional_proofs() {
    let verdicts = verdicts(
        "p cnf 2 4/1 2 0/1 -2 0/-1 2 0/-1 -2 0/",
        &[
            "1 1 2 0 0/2 1 -2 0 0/3 -1 2 0 0/4 -1 -2 0 0/5 1 0 1 2 0/6 0 3 5 4 0/",
            "6 * 3 5 4 0/5 * 2 1 0/1 1 2 0 0/2 1 -2 0 0/3 -1 2 0 0/4 -1 -2 0 0/",
            "1 1 2 0 0/2 1 -2 0 0/3 -1 2 0 0/5 1 0 1 2 0/6 0 3 5 0/",
            "1 1 2 0 0/4 -1 -2 0 0/5 * 1 4 0/",
            "1 * 0/",
            "1 0 0/",
        ],
    );
    insta::assert_snapshot!(verdicts);
}
