//! The values of terms, in plain arithmetic. Constant folding uses the same.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::store::Terms;
use super::term::{Op, Term, mask};
use crate::limits::deeper;

/// The value of a node of `width` bits. Its first operand has `inner` bits.
pub(super) fn apply(op: Op, width: usize, inner: usize, values: &[BigUint]) -> BigUint {
    let (a, b) = (&values[0], values.last().expect("there is a first"));
    let is_negative = |value: &BigUint| value.bit(inner as u64 - 1);
    let distance = || usize::try_from(b).map_or(width, |distance| distance.min(width));
    let value = match op {
        Op::And => values.iter().fold(a.clone(), |all, value| all & value),
        Op::Xor => a ^ b,
        Op::Ite => values[if a.bit(0) { 1 } else { 2 }].clone(),
        Op::Equal => (a == b).into(),
        Op::Less { is_signed } if is_signed && is_negative(a) != is_negative(b) => {
            is_negative(a).into()
        }
        Op::Less { .. } => (a < b).into(),
        Op::Add => a + b,
        Op::Multiply => a * b,
        Op::Divide if *b == BigUint::ZERO => mask(width),
        Op::Divide => a / b,
        Op::Remainder if *b == BigUint::ZERO => a.clone(),
        Op::Remainder => a % b,
        Op::ShiftLeft => a << distance(),
        Op::ShiftRight { is_signed } if is_signed && is_negative(a) => {
            ((a ^ mask(width)) >> distance()) ^ mask(width)
        }
        Op::ShiftRight { .. } => a >> distance(),
        Op::Concat => a | b << inner,
        Op::Extract { low } => a >> low,
        Op::SignExtend if is_negative(a) => a | mask(width) << inner,
        Op::SignExtend => a.clone(),
        Op::Constant(_) | Op::Variable(_) | Op::Exists => unreachable!("{op:?} is no function"),
    };
    if value.bits() > width as u64 { value & mask(width) } else { value }
}

/// Values for variables, and those of the terms that have been asked for since.
#[derive(Clone, Default, Debug)]
pub(crate) struct Valuation {
    values: FxHashMap<Term, BigUint>,
    /// Variables that have the value of a term. There is no cycle.
    definitions: FxHashMap<Term, Term>,
}

impl Valuation {
    /// Gives a variable or a quantifier its value, before any term that reads it is asked for.
    pub(crate) fn set(&mut self, node: Term, value: BigUint) {
        debug_assert!(!node.is_negated());
        self.values.insert(node, value);
    }

    /// The same, by the values of terms.
    pub(crate) fn define(&mut self, definitions: impl IntoIterator<Item = (Term, Term)>) {
        self.definitions.extend(definitions);
    }

    /// Drops the values of `nodes`, so that what they read can be set anew.
    pub(super) fn forget(&mut self, nodes: &[Term]) {
        nodes.iter().for_each(|node| _ = self.values.remove(node));
    }

    /// A variable or a quantifier that was given no value is zero.
    pub(crate) fn of(&mut self, terms: &Terms, term: Term) -> BigUint {
        if let Some(value) = terms.value(term) {
            return value;
        }
        let node = term.plain();
        if !self.values.contains_key(&node) {
            let value = deeper(|| self.compute(terms, node));
            self.values.insert(node, value);
        }
        let value = &self.values[&node];
        if term.is_negated() { value ^ mask(terms.width(term)) } else { value.clone() }
    }

    pub(crate) fn holds(&mut self, terms: &Terms, term: Term) -> bool {
        self.of(terms, term).bit(0)
    }

    /// Each free variable of `root`, and the constant that is its value.
    pub(crate) fn constants_in(&mut self, terms: &mut Terms, root: Term) -> Vec<(Term, Term)> {
        let fixed = terms.free_variables(root).into_iter().map(|variable| {
            let value = self.of(terms, variable);
            (variable, terms.constant(value, terms.width(variable)))
        });
        fixed.collect()
    }

    fn compute(&mut self, terms: &Terms, node: Term) -> BigUint {
        match (terms.op(node), terms.operands(node)) {
            (Op::Variable(_) | Op::Exists, _) => match self.definitions.get(&node) {
                Some(&definition) => self.of(terms, definition),
                None => BigUint::ZERO,
            },
            (op, operands) => {
                let values = Vec::from_iter(operands.iter().map(|&term| self.of(terms, term)));
                apply(op, terms.width(node), terms.width(operands[0]), &values)
            }
        }
    }
}
