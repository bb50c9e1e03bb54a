use std::time::Duration;

use fastrand::Rng;

use super::*;
use crate::api::Canceller;
use crate::engine::Engine;
use crate::logic::Quantifier::{Exists, Forall};
use crate::logic::{Cnf, Level, Prefix, Var};
use crate::testing::{brute, for_seeds};

type Judge = fn(&Cnf, &[Lit]) -> bool;

/// The solver, beside the formula that it should hold. Variable `n` is `Var::new(n - 1)`.
#[derive(Default)]
struct Mirror {
    solver: IncrementalSolver,
    quantifiers: Vec<Quantifier>,
    block_of: Vec<usize>,
    /// Those of no group.
    clauses: Vec<Vec<i32>>,
    frames: Vec<usize>,
    groups: Vec<(Group, bool, Vec<Vec<i32>>)>,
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
        let (number, blocks) = (self.block_of.len() as i32 + 1, self.quantifiers.len());
        let quantifier = Quantifier::winner_of(rng.bool());
        if rng.u32(..8) == 0 {
            let block = rng.usize(..=blocks);
            self.solver.insert_block(block, quantifier, []).unwrap();
            self.quantifiers.insert(block, quantifier);
            self.block_of.iter_mut().for_each(|own| *own += usize::from(*own >= block));
        } else if blocks == 0 || rng.usize(..=blocks) < 2 {
            if self.quantifiers.last() != Some(&quantifier) {
                self.quantifiers.push(quantifier);
            }
            self.block_of.push(self.solver.add_block(quantifier, [number]).unwrap());
            assert_eq!(self.block_of.last(), Some(&(self.quantifiers.len() - 1)));
        } else {
            let block = rng.usize(..blocks);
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
        let chosen = rng.usize(..=2 * self.groups.len());
        if let Some((group, _, clauses)) = self.groups.get_mut(chosen) {
            self.solver.add_clause_to(*group, clause.iter().copied()).unwrap();
            clauses.push(clause);
        } else {
            self.solver.add_clause(clause.iter().copied()).unwrap();
            self.clauses.push(clause);
        }
    }

    fn change_groups(&mut self, rng: &mut Rng) {
        let chosen = rng.usize(..=self.groups.len());
        match self.groups.get_mut(chosen) {
            None => self.groups.push((self.solver.add_group(), true, Vec::new())),
            Some(_) if rng.u32(..3) == 0 => {
                self.solver.delete_group(self.groups.remove(chosen).0).unwrap()
            }
            Some((group, is_on, _)) => {
                *is_on = !*is_on;
                self.solver.switch_group(*group, *is_on).unwrap();
            }
        }
    }

    fn cnf(&self, keeps: impl Fn(&Group) -> bool) -> Cnf {
        let mut level = 0;
        let mut next = |&quantifier: &Quantifier| {
            level = Prefix::level_for(quantifier, level);
            level
        };
        let levels: Vec<Level> = self.quantifiers.iter().map(&mut next).collect();
        let kept = self.groups.iter().filter(|(group, is_on, _)| *is_on && keeps(group));
        let mut clauses = Clauses::default();
        for clause in self.clauses.iter().chain(kept.flat_map(|group| &group.2)) {
            clauses.push(clause.iter().copied().map(lit));
        }
        Cnf {
            prefix: Prefix::from_levels(self.block_of.iter().map(|&block| levels[block]).collect()),
            clauses,
        }
    }

    /// Some of block 0, or the moves so far, or any.
    fn assumptions(&self, rng: &mut Rng) -> (Vec<i32>, bool) {
        let (share, kind) = (rng.u32(..4), rng.u32(..4));
        let last = if kind == 2 { rng.usize(..=self.quantifiers.len()) } else { 0 };
        let is_assumed = |&(_, &block): &(i32, &usize)| {
            block < last || (block == last || kind == 3) && rng.u32(..4) < share
        };
        let assumed: Vec<i32> =
            (1..).zip(&self.block_of).filter(is_assumed).map(|(n, _)| n).collect();
        (assumed.into_iter().map(|number| signed(number, rng)).collect(), kind != 3)
    }

    /// Solves under random assumptions, and holds all that is reported against `judge`.
    fn check(&mut self, rng: &mut Rng, judge: Judge) -> bool {
        let mut options = Options::new().threads(1);
        if rng.u32(..8) == 0 {
            let first_try = if rng.u32(..4) == 0 { 0.0 } else { 1e6 };
            options = options.tune("auto.warm_steps", rng.u32(..300).into()).unwrap();
            options = options.tune("auto.first_try_steps", first_try).unwrap();
        }
        let (assumed, is_in_turn) = self.assumptions(rng);
        let verdict = match is_in_turn {
            true => self.solver.solve_assuming(assumed.iter().copied(), &options).unwrap(),
            false => self.solver.solve_fixing(assumed.iter().copied(), &options).unwrap(),
        };
        let lits = |fixed: &[&[i32]]| fixed.concat().into_iter().map(lit).collect::<Vec<_>>();
        let cnf = self.cnf(|_| true);
        let value = judge(&cnf, &lits(&[&assumed]));
        assert_eq!(verdict.value(), Ok(value));

        let needed = verdict.needed_assumptions().unwrap();
        assert!(needed.iter().all(|number| assumed.contains(number)));
        assert_eq!(judge(&cnf, &lits(&[needed])), value);
        assert_eq!(verdict.needed_groups().is_none(), value);
        if let Some(groups) = verdict.needed_groups() {
            assert!(
                groups.iter().all(|group| self.groups.iter().any(|own| own.0 == *group && own.1))
            );
            assert!(!judge(&self.cnf(|group| groups.contains(group)), &lits(&[&assumed])));
        }

        let mut open = self.variables(|_| true);
        open.retain(|&number| !assumed.contains(&number) && !assumed.contains(&-number));
        open.sort_by_key(|&number| self.block_of[number as usize - 1]);
        let is_winners =
            |&number: &i32| self.quantifiers[self.block_of[number as usize - 1]].goal() == value;
        let next_move = verdict.next_move().unwrap_or_default();
        assert!(
            next_move.iter().map(|number| number.abs()).eq(open.into_iter().take_while(is_winners))
        );
        assert_eq!(judge(&cnf, &lits(&[&assumed, next_move])), value);

        let first_wins = self.quantifiers.first().map(|first| first.goal() == value);
        assert_eq!(
            verdict.failed_assumptions(),
            Some(needed).filter(|_| first_wins == Some(false))
        );
        assert_eq!(verdict.witness().is_some(), first_wins == Some(true));
        if let Some(witness) = verdict.witness() {
            assert!(
                witness.iter().map(|number| number.abs()).eq(self.variables(|block| block == 0))
            );
            assert!(
                witness.iter().all(|number| assumed.contains(number) || next_move.contains(number))
            );
        }
        value
    }
}

/// Checks random sequences of calls on up to `max_vars` variables, and that both values are common.
fn check_sequences(cases: u64, max_vars: usize, judge: Judge) {
    let mut values = [0; 2];
    for_seeds(cases, |rng| {
        let mut mirror = Mirror::default();
        mirror.solver.hasty = Some(rng.u64(..));
        (0..max_vars / 2).for_each(|_| mirror.add_variable(rng));
        for _ in 0..70 {
            match rng.u32(..12) {
                0 => {
                    let count = (max_vars - mirror.block_of.len()).min(max_vars / 8);
                    (0..count).for_each(|_| mirror.add_variable(rng));
                }
                1 | 2 => {
                    mirror.solver.push();
                    mirror.frames.push(mirror.clauses.len());
                }
                3..6 => (0..rng.usize(..=max_vars / 3)).for_each(|_| mirror.add_clause(rng)),
                6 | 7 => mirror.change_groups(rng),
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
        let budget = Budget::unlimited();
        crate::engine::cdcl::solve_cnf(&cnf, crate::engine::Call::new(request, &budget))
            .unwrap()
            .value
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
    -2 cannot be assumed: it is not in the outermost block that is open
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
    let (mut solver, options) = (pigeons(), Options::new().engine(Engine::Cdcl));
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

#[test]
fn free_variables_are_outermost_until_they_get_a_block() {
    let (mut solver, options) = (IncrementalSolver::with_free_variables(), Options::new());
    solver.add_block(Forall, [1, 7]).unwrap();
    solver.add_clause([1, 2]).unwrap();
    solver.add_clause([-1, -2]).unwrap();
    assert_eq!((solver.block_of(2), solver.solve(&options).value()), (Some(0), Ok(false)));
    solver.add_block(Exists, [2]).unwrap();
    solver.add_block(Forall, [9]).unwrap();
    assert_eq!(solver.solve_assuming([1, 7], &options).unwrap().next_move(), Some(&[-2][..]));

    solver.remove_unused();
    assert_eq!(
        [1, 2, 7, 9].map(|variable| solver.block_of(variable)),
        [Some(1), Some(2), None, None]
    );
    assert_eq!(solver.clauses().map(Vec::from_iter).collect::<Vec<_>>(), [[1, 2], [-1, -2]]);
    assert_eq!((solver.block_count(), solver.solve(&options).value()), (3, Ok(true)));
}

#[test]
fn a_long_call_gets_the_help_of_the_other_engines() {
    // Parity is exponential for search with learning, and easy for expansion.
    let mut solver = IncrementalSolver::new();
    let (bits, sum) = (1..=60, |bit: i32| 100 + bit);
    solver.add_block(Exists, bits.clone().chain([62])).unwrap();
    solver.add_block(Forall, [61]).unwrap();
    solver.add_block(Exists, (0..=60).map(sum)).unwrap();
    for bit in bits {
        for [a, b] in [[1, 1], [1, -1], [-1, 1], [-1, -1]] {
            solver.add_clause([a * sum(bit - 1), b * bit, -a * b * sum(bit)]).unwrap();
        }
    }
    [vec![-sum(0)], vec![61, sum(60)], vec![-61, -sum(60)]]
        .into_iter()
        .for_each(|c| solver.add_clause(c).unwrap());
    let verdict =
        solver.solve_assuming([62], &Options::new().tune("auto.warm_steps", 1e3).unwrap()).unwrap();
    assert_eq!((verdict.value(), verdict.failed_assumptions()), (Ok(false), Some(&[][..])));
    assert!(verdict.stats().iter().any(|stat| stat.0 == "recovered_gates"));
}
