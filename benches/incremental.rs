//! What staying incremental saves: the same series of questions, put to one solver and to a new
//! solver each.

use qsplit::Quantifier::{Exists, Forall};
use qsplit::{IncrementalSolver, Options};

const OUTER: std::ops::RangeInclusive<i32> = 1..=30;
const UNIVERSAL: std::ops::RangeInclusive<i32> = 31..=42;
const INNER: std::ops::RangeInclusive<i32> = 43..=122;
const CLAUSES: usize = 660;
const QUESTIONS: usize = 40;

#[derive(Clone, Copy, Debug)]
enum Questions {
    /// Each assumes three outer literals.
    Assumptions,
    /// Each pushes five clauses and pops them again.
    Frames,
    /// Each adds five clauses for good.
    Growth,
}

const ALL: [Questions; 3] = [Questions::Assumptions, Questions::Frames, Questions::Growth];

fn random_clauses(count: usize, rng: &mut fastrand::Rng) -> Vec<[i32; 4]> {
    let mut clause = || {
        [1..=*UNIVERSAL.end(), INNER, INNER, INNER]
            .map(|variables| rng.i32(variables) * if rng.bool() { 1 } else { -1 })
    };
    (0..count).map(|_| clause()).collect()
}

fn add(solver: &mut IncrementalSolver, clauses: &[[i32; 4]]) {
    clauses.iter().for_each(|&clause| solver.add_clause(clause).unwrap());
}

fn solver_for(clauses: &[[i32; 4]]) -> IncrementalSolver {
    let mut solver = IncrementalSolver::new();
    for (quantifier, variables) in [(Exists, OUTER), (Forall, UNIVERSAL), (Exists, INNER)] {
        solver.add_block(quantifier, variables).unwrap();
    }
    add(&mut solver, clauses);
    solver
}

/// The answers to a fixed series of questions about a random ∃∀∃ formula.
fn answers(questions: Questions, keep_solver: bool) -> Vec<bool> {
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut clauses = random_clauses(CLAUSES, rng);
    let mut solver = solver_for(&clauses);
    let mut answer = |_| {
        if !keep_solver {
            solver = solver_for(&clauses);
        }
        let (more, mut assumptions) = (random_clauses(5, rng), Vec::new());
        solver.push();
        match questions {
            Questions::Assumptions => {
                let variables = rng.choose_multiple(OUTER, 3).into_iter();
                assumptions.extend(variables.map(|v| if rng.bool() { v } else { -v }));
            }
            Questions::Frames => add(&mut solver, &more),
            Questions::Growth => {
                solver.pop().unwrap();
                add(&mut solver, &more);
                clauses.extend(more);
                solver.push();
            }
        }
        let verdict = solver.solve_assuming(assumptions, &Options::new()).unwrap();
        solver.pop().unwrap();
        verdict.value().unwrap()
    };
    (0..QUESTIONS).map(&mut answer).collect()
}

#[divan::bench(args = ALL, sample_count = 3)]
fn incremental(questions: Questions) -> Vec<bool> {
    answers(questions, true)
}

#[divan::bench(args = ALL, sample_count = 3)]
fn from_scratch(questions: Questions) -> Vec<bool> {
    answers(questions, false)
}

fn main() {
    for questions in ALL {
        let kept = answers(questions, true);
        assert_eq!(kept, answers(questions, false));
        let true_ones = kept.iter().filter(|&&value| value).count();
        eprintln!("{questions:?}: {true_ones} of {QUESTIONS} answers are true");
    }
    divan::main();
}
