//! What is built is what was meant: the place of free variables, and the order of bound ones.

use fastrand::Rng;
use qsplit::Quantifier::{self, Exists, Forall};
use qsplit::{
    CircuitBuilder, CircuitFormat, Format, FormulaBuilder, Free, IncrementalSolver, Options, Qbf,
};

const VARIABLES: i32 = 7;

type Prefix = Vec<(Quantifier, Vec<i32>)>;

/// The value by trying everything, with the variables of no block where `free` says.
fn brute_force(prefix: &Prefix, clauses: &[Vec<i32>], free: Free, fixed: &[i32]) -> bool {
    fn play(turns: &[(Quantifier, i32)], clauses: &[Vec<i32>], moves: &mut Vec<i32>) -> bool {
        let Some((&(player, variable), later)) = turns.split_first() else {
            return clauses.iter().all(|clause| clause.iter().any(|lit| moves.contains(lit)));
        };
        let [yes, no] = [variable, -variable].map(|lit| {
            moves.push(lit);
            (play(later, clauses, moves), moves.pop()).0
        });
        if player == Exists { yes || no } else { yes && no }
    }
    let bound = prefix.iter().flat_map(|(player, block)| block.iter().map(|&v| (*player, v)));
    let mut turns = Vec::from_iter(bound);
    for variable in 1..=VARIABLES {
        if turns.iter().all(|turn| turn.1 != variable) {
            turns.insert(if free == Free::Innermost { turns.len() } else { 0 }, (Exists, variable));
        }
    }
    turns.retain(|turn| fixed.iter().all(|lit| lit.abs() != turn.1));
    play(&turns, clauses, &mut fixed.to_vec())
}

fn literals(rng: &mut Rng, count: usize) -> Vec<i32> {
    let variables = rng.choose_multiple(1..=VARIABLES, count);
    variables.into_iter().map(|variable| if rng.bool() { variable } else { -variable }).collect()
}

fn player(rng: &mut Rng) -> Quantifier {
    if rng.u32(..3) == 0 { Exists } else { Forall }
}

#[test]
fn free_variables_of_clauses_go_where_they_are_told() {
    let (options, mut flips) = (Options::new().threads(1), 0);
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let prefix = Vec::from_iter((1..=rng.i32(0..=4)).map(|v| (player(rng), vec![v])));
        let clauses = Vec::from_iter((0..rng.usize(4..16)).map(|_| literals(rng, 3)));
        let [inner, outer] = [Free::Innermost, Free::Outermost].map(|free| {
            let qbf = Qbf::from_clauses_with_free(prefix.clone(), clauses.clone(), free).unwrap();
            let value = brute_force(&prefix, &clauses, free, &[]);
            assert_eq!(qbf.solve(&options).value(), Ok(value), "seed {seed}");
            assert!(qbf.warnings().is_empty());
            assert!(free == Free::Outermost || qbf.free_variables().is_empty());
            value
        });
        let unsaid = Qbf::from_clauses(prefix.clone(), clauses).unwrap();
        assert_eq!(unsaid.solve(&options).value(), Ok(outer), "seed {seed}");
        let is_open = prefix.iter().any(|b| b.0 == Forall) && !unsaid.free_variables().is_empty();
        assert_eq!(unsaid.warnings().len(), usize::from(is_open), "seed {seed}");
        flips += usize::from(inner != outer);
    }
    assert!(flips > 20, "{flips}");
}

/// Binds a variable that may have been free so far, in one of the three ways.
fn bind(solver: &mut IncrementalSolver, prefix: &mut Prefix, variable: i32, rng: &mut Rng) {
    let (quantifier, block) = (player(rng), rng.usize(1..=prefix.len()));
    match rng.u32(..3) {
        0 => {
            solver.insert_block(block, quantifier, [variable]).unwrap();
            prefix.insert(block, (quantifier, vec![variable]));
        }
        1 => {
            solver.add_variables(block - 1, [variable]).unwrap();
            prefix[block - 1].1.push(variable);
        }
        _ => {
            if prefix.last().unwrap().0 != quantifier {
                prefix.push((quantifier, Vec::new()));
            }
            assert_eq!(solver.add_block(quantifier, [variable]).unwrap(), prefix.len() - 1);
            prefix.last_mut().unwrap().1.push(variable);
        }
    }
}

#[test]
fn free_variables_of_a_solver_stay_where_they_are_told() {
    let mut flips = 0;
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let free = if seed % 3 == 0 { Free::Outermost } else { Free::Innermost };
        let mut solver = IncrementalSolver::with_free(free);
        let (mut prefix, mut frames) = (vec![(Exists, Vec::new())], vec![Vec::new()]);
        let mut unbound = rng.choose_multiple(1..=VARIABLES, 4);
        for _ in 0..40 {
            match rng.u32(..8) {
                0 | 1 if !unbound.is_empty() => {
                    bind(&mut solver, &mut prefix, unbound.pop().unwrap(), rng)
                }
                2 => {
                    solver.push();
                    frames.push(Vec::new());
                }
                3 if frames.len() > 1 => {
                    solver.pop().unwrap();
                    frames.pop();
                }
                _ => {
                    let clause = literals(rng, 3);
                    solver.add_clause(clause.clone()).unwrap();
                    frames.last_mut().unwrap().push(clause);
                }
            }
            // Now and then the other engines answer.
            let steps = if rng.u32(..20) == 0 { 0.0 } else { 1e6 };
            let options = Options::new().threads(1).tune("auto.warm_steps", steps).unwrap();
            let count = rng.usize(..3);
            let (clauses, assumed) = (frames.concat(), literals(rng, count));
            let value_after = |fixed: &[i32]| brute_force(&prefix, &clauses, free, fixed);
            let verdict = solver.solve_fixing(assumed.clone(), &options).unwrap();
            let value = value_after(&assumed);
            assert_eq!(verdict.value(), Ok(value), "seed {seed}");
            assert_eq!(value_after(verdict.needed_assumptions().unwrap()), value, "seed {seed}");
            let played = [&assumed, verdict.next_move().unwrap_or_default()].concat();
            assert_eq!(value_after(&played), value, "seed {seed}");
            assert!(verdict.warnings().is_empty());
            flips +=
                usize::from(value != brute_force(&prefix, &clauses, Free::Outermost, &assumed));
        }
    }
    assert!(flips > 200, "{flips}");
}

#[test]
fn the_block_of_innermost_free_variables_stays_the_last() {
    let (mut solver, options) = (IncrementalSolver::with_free(Free::Innermost), Options::new());
    solver.add_block(Forall, [1, 9]).unwrap();
    assert!(solver.solve_assuming([2], &options).is_err());
    solver.add_clause([1, 2]).unwrap();
    solver.add_clause([-1, -2]).unwrap();
    assert!(solver.insert_block(3, Forall, [3]).is_err());
    assert!(solver.add_variables(2, [3]).is_err());
    solver.add_block(Exists, [8]).unwrap();
    solver.remove_unused();
    assert_eq!((solver.block_count(), solver.block_of(2)), (3, Some(2)));
    assert_eq!(solver.solve_assuming([1], &options).unwrap().next_move(), Some(&[-2][..]));
}

#[test]
fn the_warning_names_the_variables() {
    let warning = |last| {
        let qbf = Qbf::from_clauses([(Forall, [1])], [1..=last]).unwrap();
        let mut solver = IncrementalSolver::with_free_variables();
        solver.add_clause(1..=last).unwrap();
        assert!(solver.solve(&Options::new()).warnings().is_empty());
        solver.add_block(Forall, [1]).unwrap();
        assert_eq!(solver.solve(&Options::new()).warnings(), qbf.warnings());
        qbf.warnings().first().map(|warning| warning.cause().to_owned())
    };
    assert_eq!(warning(1), None);
    assert!(warning(2).unwrap().starts_with("variable 2 is in no block"));
    assert!(warning(4).unwrap().starts_with("variables 2, 3 and 4 are in no block"));
    assert!(warning(99).unwrap().starts_with("variables 2, 3, 4, 5, 6 and 93 more are"));
}

/// `∀a b c ∃x y ((y ↔ c) ∧ (x ↔ b ∧ a))` in each way, its body naming the variables backwards.
fn each_way() -> [Qbf; 3] {
    let mut builder = FormulaBuilder::new();
    let [y, c, x, b, a] = ["y", "c", "x", "b", "a"].map(|name| builder.variable(name));
    let both = builder.and([b, a]);
    let sides = [builder.iff(y, c), builder.iff(x, both)];
    let mut root = builder.and(sides);
    for (quantifier, names) in [(Exists, &["x", "y"][..]), (Forall, &["b", "c"]), (Forall, &["a"])]
    {
        root = builder.quantified(quantifier, names, root);
    }

    let mut circuit = CircuitBuilder::new();
    let [a, b, c] = ["a", "b", "c"].map(|name| circuit.forall(name));
    let [x, y] = ["x", "y"].map(|name| circuit.exists(name));
    let both = circuit.and([b, a]);
    let sides = [!circuit.xor(y, c), !circuit.xor(x, both)];
    let output = circuit.and(sides);

    let typed = "forall a b c. exists x y. (y <-> c) & (x <-> b & a)".parse();
    [builder.finish(root, &Options::new()), circuit.finish(output), typed].map(Result::unwrap)
}

#[test]
fn bound_variables_keep_the_order_given() {
    for qbf in each_way() {
        assert_eq!(qbf.variables(), ["a", "b", "c", "x", "y"]);
        let (mut text, options) = (Vec::new(), Options::new().certificate(true));
        qbf.write(Format::Qcir, &mut text).unwrap();
        qbf.solve(&options)
            .certificate()
            .unwrap()
            .write(CircuitFormat::Verilog, &mut text)
            .unwrap();
        let text = String::from_utf8(text).unwrap();
        assert!(text.contains("forall(a, b, c)\nexists(x, y)\n"), "{text}");
        assert!(text.contains("module strategy(a, b, c, x, y);"), "{text}");
    }
}

/// Version 0.2 numbered `q` before `p`, since the body names it first.
#[test]
fn a_certificate_without_names_that_version_0_2_wrote_for_a_built_formula_verifies() {
    let built = |is_negated: bool| {
        let mut builder = FormulaBuilder::new();
        let [q, p] = ["q", "p"].map(|name| builder.variable(name));
        let equal = builder.iff(q, p);
        let body = if is_negated { builder.not(equal) } else { equal };
        let inner = builder.quantified(Exists, ["q"], body);
        let whole = builder.quantified(Forall, ["p"], inner);
        builder.finish(whole, &Options::new()).unwrap()
    };
    let options = Options::new();
    let stored = qsplit::Evidence::read(&b"aag 2 1 0 1 1\n4\n2\n2 5 1\n"[..], &options).unwrap();
    assert!(built(true).check(&stored, &options).unwrap().value());
    assert!(matches!(built(false).check(&stored, &options), Err(qsplit::Error::Invalid(_))));
}
