use super::*;
use crate::logic::PrenexCircuit;
use crate::stats::Counter;
use crate::testing::{brute, dependent, for_seeds, random};

/// Checks value, first move and strategy through `technique`, which must move `counters`.
fn check(counters: &[Counter], technique: impl Fn(&mut Preprocessor) -> Result<(), Stop>) {
    let budget = Budget::unlimited();
    for_seeds(2000, |rng| {
        let cnf = random::cnf(rng, 10);
        let wanted = if rng.bool() { Extent::Move } else { Extent::Strategy };
        let mut preprocessor = Preprocessor::new(&cnf, wanted, &budget).unwrap();
        technique(&mut preprocessor).unwrap();
        let result = preprocessor.result();
        let simplified = PrenexCircuit::from(&result.cnf);
        if simplified.used_vars().iter().filter(|&&used| used).count() > 14 {
            return;
        }
        let mut outcome = brute::solve(&simplified);
        result.carry_back(&mut outcome);
        let was_expanded = result.cnf.prefix.len() > cnf.prefix.len();
        let due = match wanted {
            Extent::Strategy if was_expanded && !outcome.value => Extent::Value,
            _ => wanted,
        };
        brute::assert_wins(&(&cnf).into(), &outcome, due);
    });
    for &counter in counters {
        assert!(budget.limits().stats.get(counter) >= 10, "{counter:?} hardly fired");
    }
}

#[test]
fn units_and_universal_reduction() {
    check(&[Counter::Units, Counter::UniversalReductions], |_| Ok(()));
}

#[test]
fn pure_literals() {
    check(&[Counter::PureLiterals], |p| p.run_to_end(units::assign_pure_literals));
}

#[test]
fn equivalent_literals() {
    check(&[Counter::EquivalentLiterals], |p| p.run_to_end(equivalence::substitute));
}

#[test]
fn subsumption_and_strengthening() {
    let counters = [Counter::SubsumedClauses, Counter::StrengthenedClauses];
    check(&counters, |p| p.run(tuning::SUBSUMPTION_EFFORT, subsumption::subsume));
}

#[test]
fn blocked_clauses_and_literals() {
    check(&[Counter::BlockedClauses, Counter::BlockedLiterals], |p| {
        p.run(tuning::BLOCKED_EFFORT, blocked::eliminate)
    });
}

#[test]
fn covered_clauses() {
    check(&[Counter::CoveredClauses], |p| p.run(tuning::COVERED_EFFORT, covered::eliminate));
}

#[test]
fn elimination_and_substitution() {
    let counters = [Counter::EliminatedVariables, Counter::SubstitutedGates];
    check(&counters, |p| {
        p.run(tuning::ELIMINATION_EFFORT, |matrix| elimination::eliminate(matrix, 4))
    });
}

#[test]
fn probing() {
    check(&[Counter::ProbedClauses], |p| p.run(tuning::PROBING_EFFORT, probing::probe));
}

#[test]
fn one_expansion() {
    check(&[Counter::ExpandedUniversals], |p| {
        p.run_to_end(|matrix| match expansion::cheapest(matrix)? {
            Some(candidate) => expansion::expand(matrix, candidate.var),
            None => Ok(()),
        })
    });
}

#[test]
fn trivial_truth() {
    check(&[Counter::TrivialFormulas], |p| p.run_to_end(|m| oracle::try_trivial_truth(m, 1 << 20)));
}

#[test]
fn trivial_falsity_and_constants() {
    check(&[Counter::TrivialFormulas, Counter::Constants], |p| {
        p.run_to_end(|matrix| oracle::try_trivial_falsity_and_constants(matrix, 1 << 20))
    });
}

#[test]
fn all_together() {
    check(&[], |p| {
        p.expand()?;
        p.simplify()?;
        p.consult_oracle()
    });
}

/// One long clause holds all the pure literals, and must not be rewritten for each.
#[test]
fn a_run_of_pure_literals_takes_steps_in_proportion() {
    let steps = |n: usize| {
        let mut cnf: Cnf = Cnf::default();
        let [universal, existential] = [1, 2]
            .map(|level| (0..n).map(|_| cnf.prefix.push(level).lit(true)).collect::<Vec<_>>());
        for pair in existential.windows(2) {
            cnf.clauses.push([pair[0], !pair[1]]);
            cnf.clauses.push([!pair[0], pair[1]]);
        }
        cnf.clauses.push(universal.into_iter().chain([existential[0]]));
        let budget = Budget::unlimited();
        let mut preprocessor = Preprocessor::new(&cnf, Extent::Value, &budget).unwrap();
        preprocessor.run_to_end(units::assign_pure_literals).unwrap();
        assert!(preprocessor.matrix.is_decided());
        budget.steps()
    };
    assert!(steps(5000) <= 11 * steps(500));
}

type Technique = fn(&mut Preprocessor<Dependencies>) -> Result<(), Stop>;

#[test]
fn each_technique_and_all_on_dependency_quantifiers() {
    use Counter::*;
    let techniques: [(&[Counter], Technique); 11] = [
        (&[Units, UniversalReductions], |_| Ok(())),
        (&[PureLiterals], |p| p.run_to_end(units::assign_pure_literals)),
        (&[EquivalentLiterals], |p| p.run_to_end(equivalence::substitute)),
        (&[SubsumedClauses], |p| p.run(tuning::SUBSUMPTION_EFFORT, subsumption::subsume)),
        (&[BlockedClauses], |p| p.run(tuning::BLOCKED_EFFORT, blocked::eliminate)),
        (&[CoveredClauses], |p| p.run(tuning::COVERED_EFFORT, covered::eliminate)),
        (&[EliminatedVariables, SubstitutedGates], |p| {
            p.run(tuning::ELIMINATION_EFFORT, |matrix| elimination::eliminate(matrix, 4))
        }),
        (&[ProbedClauses], |p| p.run(tuning::PROBING_EFFORT, probing::probe)),
        (&[TrivialFormulas], |p| p.run_to_end(|matrix| oracle::try_trivial_truth(matrix, 1 << 20))),
        (&[Constants], |p| p.run_to_end(|m| oracle::try_trivial_falsity_and_constants(m, 1 << 20))),
        (&[], |p| p.simplify().and_then(|()| p.consult_oracle())),
    ];
    for (counters, technique) in techniques {
        let budget = Budget::unlimited();
        for_seeds(1000, |rng| {
            let cnf = dependent::cnf(rng);
            let wanted = if rng.bool() { Extent::Move } else { Extent::Strategy };
            let mut preprocessor = Preprocessor::new(&cnf, wanted, &budget).unwrap();
            technique(&mut preprocessor).unwrap();
            let result = preprocessor.result();
            let mut outcome = dependent::solve(&(&result.cnf).into());
            result.carry_back(&mut outcome);
            let due = if outcome.value { wanted } else { Extent::Move };
            dependent::assert_wins(&(&cnf).into(), &outcome, due);
        });
        for &counter in counters {
            assert!(budget.limits().stats.get(counter) >= 10, "{counter:?} hardly fired");
        }
    }
}
