use std::time::Duration;

use fastrand::Rng;

use super::*;
use crate::api::Canceller;
use crate::logic::Quantifier::{Exists, Forall};
use crate::logic::{Clauses, Cnf};
use crate::testing::{brute, for_seeds};

/// The solver, beside the formula that it should hold. Variable `n` is `Var::new(n - 1)`.
#[derive(Default)]
struct Mirror {
    solver: IncrementalSolver,
    quantifiers: Vec<Quantifier>,
    block_of: Vec<usize>,
    clauses: Vec<Vec<i32>>,
    frames: Vec<usize>,
}

fn lit(number: i32) -> Lit {
    Var::new(number.unsigned_abs() as usize - 1).lit(number > 0)
}

fn signed(number: i32, rng: &mut Rng) -> i32 {
    if rng.bool() { number } else { -number }
}

impl Mirror {
    fn variables(&self, in_block: impl Fn(usize) -> bool) -> Vec<i32> {
        (1..).zip(&self.block_of).filter(|&(_, &block)| in_block(block)).map(|(n, _)| n).collect()
    }

    fn add_variable(&mut self, rng: &mut Rng) {
        let number = self.block_of.len() as i32 + 1;
        if self.quantifiers.is_empty() || rng.usize(..=self.quantifiers.len()) < 2 {
            let quantifier = Quantifier::winner_of(rng.bool());
            if self.quantifiers.last() != Some(&quantifier) {
                self.quantifiers.push(quantifier);
            }
            self.block_of.push(self.solver.add_block(quantifier, [number]).unwrap());
            assert_eq!(self.block_of.last(), Some(&(self.quantifiers.len() - 1)));
        } else {
            let block = rng.usize(..self.quantifiers.len());
            self.solver.add_variables(block, [number]).unwrap();
            self.block_of.push(block);
        }
    }

    fn add_clause(&mut self, rng: &mut Rng) {
        let existential = self.variables(|block| self.quantifiers[block] == Exists);
        let all = self.variables(|_| true);
        let own = if rng.u32(..20) == 0 { 0 } else { 1 + all.len().min(20) / 10 };
        let mut clause: Vec<i32> =
            (0..own).filter_map(|_| rng.choice(&existential)).copied().collect();
        clause.extend((0..rng.usize(1..=3)).filter_map(|_| rng.choice(&all)));
        clause.iter_mut().for_each(|number| *number = signed(*number, rng));
        self.solver.add_clause(clause.iter().copied()).unwrap();
        self.clauses.push(clause);
    }

    fn cnf(&self) -> Cnf {
        let first = Prefix::level_for(self.quantifiers[0], 0);
        let levels = self.block_of.iter().map(|&block| first + block as Level).collect();
        let mut clauses = Clauses::default();
        self.clauses.iter().for_each(|clause| clauses.push(clause.iter().copied().map(lit)));
        Cnf { prefix: Prefix::from_levels(levels), clauses }
    }

    /// Solves under random assumptions, and holds all that is reported against `judge`.
    fn check(&mut self, rng: &mut Rng, judge: fn(&Cnf, &[Lit]) -> bool) -> bool {
        let outermost = self.variables(|block| block == 0);
        let share = rng.u32(..4);
        let mut assumed = outermost.clone();
        assumed.retain(|_| rng.u32(..4) < share);
        assumed.iter_mut().for_each(|number| *number = signed(*number, rng));
        let verdict = self.solver.solve_assuming(assumed.iter().copied(), &Options::new()).unwrap();
        let cnf = self.cnf();
        let after =
            |fixed: &[i32]| judge(&cnf, &fixed.iter().copied().map(lit).collect::<Vec<_>>());
        let value = after(&assumed);
        assert_eq!(verdict.value(), Ok(value));
        match (verdict.witness(), verdict.failed_assumptions()) {
            (Some(witness), None) => {
                assert_eq!(self.quantifiers[0].goal(), value);
                assert!(witness.iter().map(|number| number.abs()).eq(outermost));
                assert!(assumed.iter().all(|number| witness.contains(number)));
                assert_eq!(after(witness), value);
            }
            (None, Some(failed)) => {
                assert_ne!(self.quantifiers[0].goal(), value);
                assert!(failed.iter().all(|number| assumed.contains(number)));
                assert_eq!(after(failed), value);
            }
            reported => panic!("{reported:?}"),
        }
        value
    }
}

/// Checks random sequences of calls on up to `max_vars` variables, and that both values are common.
fn check_sequences(cases: u64, max_vars: usize, judge: fn(&Cnf, &[Lit]) -> bool) {
    let mut values = [0; 2];
    for_seeds(cases, |rng| {
        let mut mirror = Mirror::default();
        mirror.solver.frames = Frames::hasty(rng);
        (0..max_vars / 2).for_each(|_| mirror.add_variable(rng));
        for _ in 0..60 {
            match rng.u32(..10) {
                0 => {
                    let count = (max_vars - mirror.block_of.len()).min(max_vars / 8);
                    (0..count).for_each(|_| mirror.add_variable(rng));
                }
                1 | 2 => {
                    mirror.solver.push();
                    mirror.frames.push(mirror.clauses.len());
                }
                3..6 => (0..rng.usize(..=max_vars / 3)).for_each(|_| mirror.add_clause(rng)),
                _ => {
                    let value = mirror.check(rng, judge);
                    values[usize::from(value)] += 1;
                    if rng.u32(..4) < if value { 1 } else { 3 } {
                        let start = mirror.frames.pop();
                        assert_eq!(mirror.solver.pop().is_ok(), start.is_some());
                        mirror.clauses.truncate(start.unwrap_or(usize::MAX));
                    }
                }
            }
        }
    });
    assert!(values[0] < 4 * values[1] && values[1] < 4 * values[0], "{values:?}");
}

#[test]
fn random_calls_agree_with_brute_force() {
    check_sequences(200, 10, |cnf, fixed| brute::value_after(&cnf.into(), fixed));
}

#[test]
fn random_calls_on_larger_formulas_agree_with_a_proof_from_scratch() {
    check_sequences(50, 60, |cnf, fixed| {
        let mut clauses = Clauses::default();
        for clause in cnf.clauses.iter().filter(|lits| !lits.iter().any(|l| fixed.contains(l))) {
            clauses.push(clause.iter().copied().filter(|&lit| !fixed.contains(&!lit)));
        }
        let request = crate::engine::Request { evidence: crate::logic::Extent::Strategy, seed: 0 };
        let cnf = Cnf { prefix: cnf.prefix.clone(), clauses };
        crate::engine::cdcl::solve_cnf(&cnf, request, &Budget::unlimited()).unwrap().value
    });
}

#[test]
fn popping_a_clause_makes_the_formula_true_again() {
    let (mut solver, options) = (IncrementalSolver::new(), Options::new());
    solver.add_block(Forall, [1]).unwrap();
    solver.add_block(Exists, [2, 3]).unwrap();
    solver.add_clause([1, 2]).unwrap();
    solver.add_clause([-1, 3]).unwrap();
    assert_eq!(solver.solve(&options).value(), Ok(true));
    solver.push();
    solver.add_clause([-2]).unwrap();
    assert_eq!(solver.solve(&options).value(), Ok(false));
    solver.pop().unwrap();
    assert_eq!(solver.solve(&options).value(), Ok(true));
}

#[test]
fn the_empty_formula_is_true_and_the_empty_clause_false() {
    let (mut solver, options) = (IncrementalSolver::new(), Options::new());
    assert_eq!(solver.solve(&options).value(), Ok(true));
    solver.add_clause([]).unwrap();
    assert_eq!(solver.solve(&options).value(), Ok(false));
}

#[test]
fn mistakes_are_named_and_change_nothing() {
    let (mut solver, options) = (IncrementalSolver::new(), Options::new());
    solver.add_block(Exists, [1, i32::MAX]).unwrap();
    solver.add_block(Forall, [2]).unwrap();
    let errors = [
        solver.add_block(Exists, [3, 0]).err(),
        solver.add_block(Exists, [3, 3]).err(),
        solver.add_variables(0, [3, 2]).err(),
        solver.add_variables(2, [3]).err(),
        solver.add_clause([2, -3]).err(),
        solver.add_clause([2, 0]).err(),
        solver.add_clause([i32::MIN]).err(),
        solver.pop().err(),
        solver.solve_assuming([-2], &options).err(),
        solver.solve_assuming([1, 1, -1], &options).err(),
    ];
    insta::assert_snapshot!(errors.map(|error| error.unwrap().to_string()).join("\n"), @r"
    0 is no variable: they count from 1
    variable 3 is quantified twice
    variable 2 is quantified twice
    there is no block 2
    variable 3 is in no block
    0 is no literal
    -2147483648 is no literal
    no frame is open
    -2 cannot be assumed: it is not in the outermost block
    both 1 and -1 are assumed
    ");
    let verdict = solver.solve_assuming([i32::MAX, -1], &options).unwrap();
    assert_eq!(verdict.witness(), Some(&[-1, i32::MAX][..]));
}

/// If variable 1 is true, eight pigeons must share seven holes.
fn pigeons() -> IncrementalSolver {
    let seat = |pigeon: i32, hole: i32| 3 + 7 * pigeon + hole;
    let mut solver = IncrementalSolver::new();
    solver.add_block(Exists, 1..seat(8, 0)).unwrap();
    for pigeon in 0..8 {
        solver.add_clause((0..7).map(|hole| seat(pigeon, hole)).chain([-1])).unwrap();
        for (other, hole) in (0..pigeon).flat_map(|other| (0..7).map(move |hole| (other, hole))) {
            solver.add_clause([-seat(pigeon, hole), -seat(other, hole)]).unwrap();
        }
    }
    solver
}

#[test]
fn what_was_learned_survives_frames_and_assumptions() {
    let (mut solver, options) = (pigeons(), Options::new());
    let mut learned = || {
        solver.push();
        solver.add_clause([1, 2]).unwrap();
        let verdict = solver.solve_assuming([2, 1], &options).unwrap();
        solver.pop().unwrap();
        assert_eq!(verdict.failed_assumptions(), Some(&[1][..]));
        verdict.stats().iter().find(|stat| stat.0 == "learned_clauses").map_or(0, |stat| stat.1)
    };
    let (first, second) = (learned(), learned());
    assert!(first > 1000 && second < first / 10, "{first}, then {second}");
}

#[test]
fn a_stopped_solver_goes_on_later_and_on_another_thread() {
    let mut solver = pigeons();
    let canceller = Canceller::new();
    canceller.cancel();
    for (options, reason) in [
        (Options::new().timeout(Duration::ZERO), Reason::Time),
        (Options::new().canceller(&canceller), Reason::Cancelled),
    ] {
        let verdict = solver.solve_assuming([1], &options).unwrap();
        assert_eq!(verdict.value(), Err(reason));
        assert_eq!((verdict.witness(), verdict.failed_assumptions()), (None, None));
    }
    let later = std::thread::spawn(move || solver.solve_assuming([1], &Options::new()).unwrap());
    assert_eq!(later.join().unwrap().value(), Ok(false));
}
