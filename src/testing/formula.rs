//! Random formulas that are not prenex, and their truth by the definition.

use fastrand::Rng;

use crate::format::formula::Parsed;
use crate::limits::{Budget, Stop};
use crate::logic::{Formula, Names, OwnedFormula, Quantifier, Shape, Var};
use crate::transform::rectify::rectify;

/// Every connective over `vars` variables, which may be free, bound twice or hidden, with sharing.
pub(crate) fn unrectified(rng: &mut Rng, vars: usize) -> OwnedFormula {
    OwnedFormula::build(|formulas| {
        let mut pool: Vec<Formula> = (0..vars).map(|var| formulas.atom(Var::new(var))).collect();
        if rng.u32(..4) == 0 {
            pool.push(formulas.constant(rng.bool()));
        }
        for _ in 0..rng.usize(..4 * vars) {
            let [a, b, c] = [(); 3].map(|()| {
                let oldest = if rng.bool() { pool.len().saturating_sub(2) } else { 0 };
                pool[rng.usize(oldest..pool.len())]
            });
            pool.push(match rng.u32(..11) {
                0 | 1 => formulas.not(a),
                2 => formulas.and(&[a, b, c][rng.usize(..2)..]),
                3 => formulas.or(&[a, b, c][rng.usize(..2)..]),
                4 | 5 => formulas.implies(a, b),
                6 | 7 => formulas.iff(a, b),
                _ => {
                    let bound = [(); 2].map(|()| Var::new(rng.usize(..vars)));
                    let quantifier = Quantifier::winner_of(rng.bool());
                    formulas.quantified(quantifier, &bound[rng.usize(..4).min(1)..], a)
                }
            });
        }
        let last = &pool[pool.len().saturating_sub(rng.usize(1..4))..];
        let mut root = if rng.bool() { formulas.and(last) } else { formulas.or(last) };
        for var in 0..rng.usize(..=vars) {
            root = formulas.quantified(Quantifier::winner_of(rng.bool()), &[Var::new(var)], root);
        }
        Ok::<_, Stop>(root)
    })
    .unwrap()
}

/// A closed rectified formula that binds all of its names, as the readers give it.
pub(crate) fn closed(rng: &mut Rng, vars: usize) -> (OwnedFormula, Names) {
    let original = unrectified(rng, vars);
    let subformulas = original.root().subformulas();
    let mentioned = subformulas.iter().filter_map(|formula| match formula.shape() {
        Shape::Atom(var) => Some(var),
        Shape::Quantified(_, vars, _) => vars.iter().copied().max(),
        _ => None,
    });
    let names =
        Names::Numbers((0..mentioned.max().map_or(0, |var| var.index() as u32 + 1)).collect());
    let rectified = rectify(original.root(), names, &Budget::unlimited()).unwrap();
    (rectified.formula, rectified.names)
}

/// What the reader makes of `text`, which is well formed.
pub(crate) fn read(text: &str) -> Parsed {
    crate::format::formula::read(text, &Budget::unlimited()).unwrap()
}

/// The truth value when the free variable `i` has bit `i` of `row`.
pub(crate) fn holds(formula: Formula<'_>, row: u128) -> bool {
    match formula.shape() {
        Shape::Constant(value) => value,
        Shape::Atom(var) => row >> var.index() & 1 == 1,
        Shape::Not(body) => !holds(body, row),
        Shape::And(operands) => operands.iter().all(|&operand| holds(operand, row)),
        Shape::Or(operands) => operands.iter().any(|&operand| holds(operand, row)),
        Shape::Implies([left, right]) => !holds(left, row) || holds(right, row),
        Shape::Iff([left, right]) => holds(left, row) == holds(right, row),
        Shape::Quantified(quantifier, vars, body) => {
            let mut values = (0..1u128 << vars.len()).map(|choice| {
                let set = |row: u128, (bit, var): (usize, &Var)| {
                    row & !(1 << var.index()) | (choice >> bit & 1) << var.index()
                };
                holds(body, vars.iter().enumerate().fold(row, set))
            });
            if quantifier.goal() { values.any(|value| value) } else { values.all(|value| value) }
        }
    }
}
