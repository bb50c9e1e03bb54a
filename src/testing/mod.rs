//! Seeded random formulas, and brute force to judge engines and transformations by.

pub(crate) mod brute;
pub(crate) mod claiming;
pub(crate) mod dependent;
pub(crate) mod formula;
pub(crate) mod random;

use crate::engine::{Call, Engine, Request, Solve};
use crate::format::Source;
use crate::format::aiger::{self, Aiger, Encoding};
use crate::format::functions::Functions;
use crate::limits::{Budget, Stop};
use crate::logic::Names;
use crate::logic::{Extent, Outcome, PrenexCircuit};

pub(crate) fn call(evidence: Extent, budget: &Budget) -> Call<'_> {
    Call {
        lemmas: evidence == Extent::Strategy,
        ..Call::new(Request { evidence, seed: 0 }, budget)
    }
}

/// The knob that gives lemmas to the smallest strategies too.
pub(crate) const ALL_LEMMAS: (&str, f64) = ("strategy.hinted_gates", 0.0);

/// `outcome` with its argument closed. Its lemmas, if it has any, must take a checker all the way.
#[track_caller]
pub(crate) fn closed(qbf: &PrenexCircuit, outcome: &Outcome) -> Outcome {
    let mut outcome = outcome.clone();
    if outcome.strategy.argument.is_some() {
        outcome.strategy.close(&qbf.prefix);
        let (aiger, names) = certificate(qbf, &outcome);
        let mut text = Vec::new();
        crate::format::lemmas::write(aiger.lemmas.as_ref().unwrap(), &mut text).unwrap();
        let suffice = crate::check::certificate::lemmas_suffice(qbf, &names, &aiger);
        assert!(suffice, "a lemma fails:\n{}", String::from_utf8(text).unwrap());
    }
    outcome
}

/// An outcome for `qbf` with an open argument, for a transformation to carry back.
pub(crate) fn argued(qbf: &PrenexCircuit) -> Outcome {
    let solve = Engine::Abstraction.procedure().expect("it is one engine").solve;
    on_gates(solve, qbf, call(Extent::Strategy, &Budget::new(tuned(&[ALL_LEMMAS])))).unwrap()
}

/// Runs an engine that works on gates alone.
pub(crate) fn on_gates(solve: Solve, qbf: &PrenexCircuit, call: Call<'_>) -> Result<Outcome, Stop> {
    let Solve::Gates(solve) = solve else { panic!("the engine takes no gates") };
    solve(qbf, call)
}

/// Checks the moves and strategies of an engine for circuits, on random clauses and gates. Returns
/// the budget, for its counters.
pub(crate) fn assert_engine_wins(
    cases: u64,
    solve: impl Fn(&PrenexCircuit, Call<'_>) -> Result<Outcome, Stop>,
) -> Budget {
    let budget = Budget::new(tuned(&[ALL_LEMMAS]));
    for_seeds(cases, |rng| {
        let clauses = PrenexCircuit::from(&random::cnf(rng, 12));
        for qbf in [clauses, random::circuit(rng, 12)] {
            for evidence in [Extent::Move, Extent::Strategy] {
                let outcome = solve(&qbf, call(evidence, &budget)).unwrap();
                brute::assert_wins(&qbf, &outcome, evidence);
            }
        }
    });
    budget
}

/// Runs `test` on `cases` seeds, and names the seed if it fails. `QSPLIT_TEST_SCALE` multiplies
/// the number of cases.
pub(crate) fn for_seeds(cases: u64, mut test: impl FnMut(&mut fastrand::Rng)) {
    struct NameOnPanic(u64);
    impl Drop for NameOnPanic {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("failed on seed {}", self.0);
            }
        }
    }
    let scale = std::env::var("QSPLIT_TEST_SCALE").ok().and_then(|text| text.parse().ok());
    for seed in 0..cases * scale.unwrap_or(1) {
        let _named = NameOnPanic(seed);
        test(&mut fastrand::Rng::with_seed(seed));
    }
}

/// Limits with these knobs set, each under its full name.
pub(crate) fn tuned(knobs: &[(&str, f64)]) -> crate::limits::Limits {
    let mut limits = crate::limits::Limits::default();
    for &(name, value) in knobs {
        let knob = crate::knobs::knobs().find(|knob| knob.full_name() == name);
        limits.tuning.set(knob.expect("a knob of that name"), value);
    }
    limits
}

/// The file for the strategy of `outcome`, as the checker reads it, and the names in it.
pub(crate) fn certificate(qbf: &PrenexCircuit, outcome: &Outcome) -> (Aiger, Names) {
    let (names, mut file) = (Names::Numbers((1..=qbf.prefix.len() as u32).collect()), Vec::new());
    let functions = Functions::of(&outcome.strategy, outcome.winner(), &qbf.prefix, &names);
    functions.write_aiger(Some(outcome.value), Encoding::Binary, &mut file).unwrap();
    (aiger::read(&Source::new("", file), &Budget::unlimited()).unwrap(), names)
}

/// For formulas that are too large for brute force.
pub(crate) fn assert_certified(qbf: &PrenexCircuit, outcome: &Outcome) {
    let (aiger, names) = certificate(qbf, &closed(qbf, outcome));
    let verdict = crate::check::certificate::check(qbf, &names, &aiger, 1, &Budget::unlimited());
    assert_eq!(verdict, Ok(outcome.value));
}
