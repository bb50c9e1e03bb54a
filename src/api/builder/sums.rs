//! Counts and weighted sums in a formula that is being built.

use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;

use super::formulas::{FormulaBuilder, Term};
use super::steps::Step;
use super::words::{Bits, Relation};
use crate::logic::Number;

/// A sum over the terms and words of one [`FormulaBuilder`]. It is an integer, so it never wraps around.
/// Sums add and subtract, and multiply with a number.
///
/// ```
/// use qsplit::{FormulaBuilder, Options, Relation, Sum};
///
/// let mut builder = FormulaBuilder::new();
/// let [a, b, c] = ["a", "b", "c"].map(|name| builder.variable(name));
/// let price = Sum::weighted([(a, 3), (b, 5), (c, 6)]);
/// let rules = [builder.compare_sum(Relation::AtMost, &price, 8), builder.at_least(2, [a, b, c])];
/// let root = builder.and(rules);
/// assert_eq!(builder.finish(root, &Options::new())?.count_models_up_to(9, &Options::new())?, 1);
/// # Ok::<(), qsplit::Error>(())
/// ```
#[derive(Clone, Default, Debug)]
pub struct Sum {
    constant: BigInt,
    terms: Vec<(Term, BigInt)>,
    words: Vec<(Bits, BigInt)>,
}

impl Sum {
    /// The weights of those terms that are true. A weight may be negative.
    pub fn weighted(terms: impl IntoIterator<Item = (Term, impl Into<Number>)>) -> Sum {
        let terms = terms.into_iter().map(|(term, weight)| (term, weight.into().0));
        Sum { terms: terms.collect(), ..Sum::default() }
    }
}

/// The value of the word.
impl From<Bits> for Sum {
    fn from(word: Bits) -> Sum {
        Sum { words: vec![(word, 1.into())], ..Sum::default() }
    }
}

impl From<Number> for Sum {
    fn from(constant: Number) -> Sum {
        Sum { constant: constant.0, ..Sum::default() }
    }
}

impl Add for Sum {
    type Output = Sum;

    fn add(mut self, other: Sum) -> Sum {
        self.constant += other.constant;
        self.terms.extend(other.terms);
        self.words.extend(other.words);
        self
    }
}

impl Sub for Sum {
    type Output = Sum;

    fn sub(self, other: Sum) -> Sum {
        self.add(other.mul(-1))
    }
}

impl<N: Into<Number>> Mul<N> for Sum {
    type Output = Sum;

    fn mul(mut self, factor: N) -> Sum {
        let factor = factor.into().0;
        let weights = self
            .terms
            .iter_mut()
            .map(|it| &mut it.1)
            .chain(self.words.iter_mut().map(|it| &mut it.1));
        weights.chain([&mut self.constant]).for_each(|weight| *weight *= &factor);
        self
    }
}

impl FormulaBuilder {
    /// True if `sum` and `bound` are in `relation`.
    pub fn compare_sum(&mut self, relation: Relation, sum: &Sum, bound: impl Into<Number>) -> Term {
        let (summands, bound) = (self.summands(sum), bound.into().0);
        let mut up_to = |bound: BigInt| self.push(Step::AtMost(summands.clone(), bound));
        match relation {
            Relation::AtMost => up_to(bound),
            Relation::Less => up_to(bound - 1),
            Relation::AtLeast | Relation::Greater => {
                let below = up_to(bound - u8::from(relation == Relation::AtLeast));
                self.not(below)
            }
            Relation::Equal | Relation::Unequal => {
                let (within, below) = (up_to(bound.clone()), up_to(bound - 1));
                let misses = self.implies(within, below);
                if relation == Relation::Equal { self.not(misses) } else { misses }
            }
        }
    }

    /// True if at most `count` of `terms` are.
    pub fn at_most(&mut self, count: usize, terms: impl IntoIterator<Item = Term>) -> Term {
        self.count(Relation::AtMost, count, terms)
    }

    /// True if at least `count` of `terms` are.
    pub fn at_least(&mut self, count: usize, terms: impl IntoIterator<Item = Term>) -> Term {
        self.count(Relation::AtLeast, count, terms)
    }

    /// True if exactly `count` of `terms` are.
    pub fn exactly(&mut self, count: usize, terms: impl IntoIterator<Item = Term>) -> Term {
        self.count(Relation::Equal, count, terms)
    }

    fn count(
        &mut self,
        relation: Relation,
        count: usize,
        terms: impl IntoIterator<Item = Term>,
    ) -> Term {
        self.compare_sum(relation, &Sum::weighted(terms.into_iter().map(|term| (term, 1))), count)
    }

    /// `sum` as steps with their weights. Its constant is the weight of a step that is true.
    pub(super) fn summands(&mut self, sum: &Sum) -> Vec<(usize, BigInt)> {
        let mut terms = sum.terms.clone();
        for (word, factor) in &sum.words {
            for index in 0..word.width() {
                let is_sign = word.is_signed() && index + 1 == word.width();
                terms.push((
                    self.bit(*word, index),
                    if is_sign { -factor << index } else { factor << index },
                ));
            }
        }
        terms.push((self.constant(true), sum.constant.clone()));
        terms.into_iter().map(|(term, weight)| (self.index(term), weight)).collect()
    }
}
