//! The definitions. Even levels are existential and odd ones universal.

use crate::logic::{Cnf, Level, Lit, Prefix, Quantifier};

pub(super) const EXISTENTIALS_PER_CLAUSE: usize = 3;
/// Makes both truth values common.
const CLAUSES_PER_EXISTENTIAL: usize = 5;

/// Binds `count` new variables.
fn bind(cnf: &mut Cnf, level: usize, count: usize) -> Vec<Lit> {
    (0..count).map(|_| cnf.prefix.push(level as Level).lit(true)).collect()
}

/// `∃d₁e₁ ∀x₁ … ∃dₙeₙ ∀xₙ ∃f₁…fₙ`: ∃ gives up one of `dᵢ` and `eᵢ`, ∀ names that one, and so
/// the duty passes inwards to the `fᵢ`, none of which can be false.
pub(super) fn kbkf(n: usize) -> Cnf {
    let mut cnf = Cnf::default();
    let rounds: Vec<(Vec<Lit>, Lit)> =
        (0..n).map(|i| (bind(&mut cnf, 2 * i, 2), bind(&mut cnf, 2 * i + 1, 1)[0])).collect();
    let f = bind(&mut cnf, 2 * n, n);
    cnf.clauses.push(rounds[0].0.iter().map(|&lit| !lit));
    for (i, (pair, x)) in rounds.iter().enumerate() {
        let next = rounds.get(i + 1).map_or(&f, |(pair, _)| pair);
        for head in [[pair[0], *x], [pair[1], !*x]] {
            cnf.clauses.push(head.into_iter().chain(next.iter().map(|&lit| !lit)));
        }
    }
    for (&(_, x), &f) in rounds.iter().zip(&f) {
        cnf.clauses.push([x, f]);
        cnf.clauses.push([!x, f]);
    }
    cnf
}

/// `∃x ∀u ∃t. ⋀(tᵢ → xᵢ ≠ uᵢ) ∧ ⋁tᵢ`.
pub(super) fn equality(n: usize) -> Cnf {
    let mut cnf = Cnf::default();
    let [x, u, t] = [0, 1, 2].map(|level| bind(&mut cnf, level, n));
    for i in 0..n {
        cnf.clauses.push([x[i], u[i], !t[i]]);
        cnf.clauses.push([!x[i], !u[i], !t[i]]);
    }
    cnf.clauses.push(t);
    cnf
}

/// `∃x ∀z. x₁ ⊕ … ⊕ xₙ ≠ z`, with an innermost variable for each partial sum.
pub(super) fn parity(n: usize) -> Cnf {
    let mut cnf = Cnf::default();
    let x = bind(&mut cnf, 0, n);
    let z = bind(&mut cnf, 1, 1)[0];
    let mut sum = x[0];
    for (next, &x) in bind(&mut cnf, 2, n - 1).into_iter().zip(&x[1..]) {
        for (a, b) in [(false, false), (false, true), (true, false), (true, true)] {
            cnf.clauses.push([sum.negate_if(a), x.negate_if(b), next.negate_if(a == b)]);
        }
        sum = next;
    }
    cnf.clauses.push([z, sum]);
    cnf.clauses.push([!z, !sum]);
    cnf
}

/// `∃x ∀z ∃a b. ⋀(xᵢⱼ ∨ z ∨ aᵢ) ∧ ⋀(¬xᵢⱼ ∨ ¬z ∨ bⱼ) ∧ ⋁¬aᵢ ∧ ⋁¬bⱼ`.
pub(super) fn completion(n: usize) -> Cnf {
    let mut cnf = Cnf::default();
    let x = bind(&mut cnf, 0, n * n);
    let z = bind(&mut cnf, 1, 1)[0];
    let [a, b] = [(); 2].map(|()| bind(&mut cnf, 2, n));
    for (cell, &x) in x.iter().enumerate() {
        cnf.clauses.push([x, z, a[cell / n]]);
        cnf.clauses.push([!x, !z, b[cell % n]]);
    }
    for line in [a, b] {
        cnf.clauses.push(line.into_iter().map(|lit| !lit));
    }
    cnf
}

/// `∀x ∃y`, each clause with the same number of literals from each block.
pub(super) fn random(n: usize, seed: u64) -> Cnf {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut cnf = Cnf::default();
    let [x, y] = [1, 2].map(|level| bind(&mut cnf, level, n));
    // Drawn as `u32`, which gives the same numbers on every machine.
    let pick = |rng: &mut fastrand::Rng, block: &[Lit]| block[rng.u32(..n as u32) as usize];
    for _ in 0..CLAUSES_PER_EXISTENTIAL * n {
        let mut clause = vec![pick(&mut rng, &x)];
        while clause.len() <= EXISTENTIALS_PER_CLAUSE {
            let lit = pick(&mut rng, &y);
            if !clause.contains(&lit) {
                clause.push(lit);
            }
        }
        clause.sort_unstable();
        cnf.clauses.push(clause.into_iter().map(|lit| lit.negate_if(rng.bool())));
    }
    cnf
}

/// A variable for each turn, true to take two stones, and an innermost one for each heap that a
/// turn can find. A move leads from one heap to the next, and none lets ∀ empty it.
pub(super) fn nim(stones: usize) -> Cnf {
    let mut cnf = Cnf::default();
    let takes_two: Vec<Lit> = (0..stones).map(|turn| bind(&mut cnf, turn, 1)[0]).collect();
    let innermost = Prefix::level_for(Quantifier::Exists, stones as Level) as usize;
    // `heaps[turn][extra]`: `turn + extra` stones are gone before this turn.
    let heaps: Vec<Vec<Lit>> =
        (0..stones).map(|turn| bind(&mut cnf, innermost, (turn + 1).min(stones - turn))).collect();
    cnf.clauses.push([heaps[0][0]]);
    for (turn, &takes_two) in takes_two.iter().enumerate() {
        for (extra, &heap) in heaps[turn].iter().enumerate() {
            for two in [false, true] {
                let unless = [!heap, takes_two.negate_if(two)];
                match heaps.get(turn + 1).and_then(|next| next.get(extra + usize::from(two))) {
                    Some(&next) => cnf.clauses.push(unless.into_iter().chain([next])),
                    None if cnf.prefix.is_existential(takes_two.var()) => {}
                    None => cnf.clauses.push(unless),
                }
            }
        }
    }
    cnf
}
