//! Sums and products as polynomials modulo 2ⁿ, by which equal ones are told.
//!
//! A term keeps the shape in which it was written, since that shares adders as its author did. But
//! each arithmetic term is filed under its polynomial, so `x·(y + 1)` and `y·x + x` are one node.
//! No method on bits could show that for wide words.
//!
//! The *atoms* of a polynomial are the nodes that are no sum, product or constant, or too large to open.

use std::collections::BTreeMap;
use std::hash::Hash;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::term::{Term, mask};

const MOST_MONOMIALS: usize = 32;
const HIGHEST_DEGREE: usize = 8;

/// Invariant: a monomial is sorted, and its coefficient is neither zero nor wider than the words.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(super) struct Polynomial {
    pub(super) width: usize,
    pub(super) coefficients: BTreeMap<Vec<Term>, BigUint>,
}

/// The arithmetic terms that have been made.
#[derive(Clone, Default, Debug)]
pub(super) struct Polynomials {
    /// For nodes, not their complements.
    pub(super) of_node: FxHashMap<Term, Polynomial>,
    pub(super) terms: FxHashMap<Polynomial, Term>,
    /// The equations, by the difference of their sides.
    pub(super) equations: FxHashMap<Polynomial, Term>,
}

impl Polynomial {
    pub(super) fn monomial(atoms: Vec<Term>, coefficient: BigUint, width: usize) -> Polynomial {
        let mut polynomial = Polynomial { width, coefficients: BTreeMap::new() };
        polynomial.add(atoms, coefficient);
        polynomial
    }

    fn add(&mut self, monomial: Vec<Term>, coefficient: BigUint) {
        let sum = self.coefficients.remove(&monomial).unwrap_or_default() + coefficient;
        let sum = sum & mask(self.width);
        if sum != BigUint::ZERO {
            self.coefficients.insert(monomial, sum);
        }
    }

    pub(super) fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub(super) fn is_small(&self) -> bool {
        self.len() <= MOST_MONOMIALS
            && self.coefficients.keys().all(|monomial| monomial.len() <= HIGHEST_DEGREE)
    }

    pub(super) fn as_constant(&self) -> Option<BigUint> {
        let is_constant = self.coefficients.keys().all(Vec::is_empty);
        is_constant.then(|| self.coefficients.values().sum())
    }

    pub(super) fn plus(mut self, other: &Polynomial) -> Polynomial {
        for (monomial, coefficient) in &other.coefficients {
            self.add(monomial.clone(), coefficient.clone());
        }
        self
    }

    pub(super) fn times(&self, other: &Polynomial) -> Polynomial {
        let mut product = Polynomial { width: self.width, coefficients: BTreeMap::new() };
        for (left, a) in &self.coefficients {
            for (right, b) in &other.coefficients {
                let mut monomial = [&left[..], right].concat();
                monomial.sort_unstable();
                product.add(monomial, a * b);
            }
        }
        product
    }

    pub(super) fn scaled(&self, factor: BigUint) -> Polynomial {
        self.times(&Polynomial::monomial(Vec::new(), factor, self.width))
    }

    pub(super) fn negated(&self) -> Polynomial {
        self.scaled(mask(self.width))
    }

    /// That of the term with every bit flipped: `−p − 1`.
    pub(super) fn complemented(&self) -> Polynomial {
        let mut negated = self.negated();
        negated.add(Vec::new(), mask(self.width));
        negated
    }

    /// Sorted and distinct.
    pub(super) fn atoms(&self) -> Vec<Term> {
        let mut atoms = Vec::from_iter(self.coefficients.keys().flatten().copied());
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }

    /// Whether it lacks an atom of one of `parts`.
    pub(super) fn has_lost_atoms(&self, parts: &[&Polynomial]) -> bool {
        let own = self.atoms();
        parts.iter().flat_map(|part| part.atoms()).any(|atom| own.binary_search(&atom).is_err())
    }
}

/// The inverse of an odd number modulo 2 to the `width`. Newton's step doubles the right digits.
pub(super) fn inverse(odd: &BigUint, width: usize) -> BigUint {
    debug_assert!(odd.bit(0), "only odd numbers have inverses");
    let (mut inverse, mut digits) = (BigUint::from(1u8), 1);
    while digits < width {
        digits = (2 * digits).min(width);
        let modulus = mask(digits);
        let error = (odd * &inverse) & &modulus;
        inverse = (inverse * (&modulus + 3u8 - error)) & modulus;
    }
    inverse
}
