//! The operators that are made of others, as the logic QF_BV of SMT-LIB defines them.

use super::store::Terms;
use super::term::Term;

impl Terms {
    pub(crate) fn subtract(&mut self, a: Term, b: Term) -> Term {
        !self.add(!a, b)
    }

    pub(crate) fn negate(&mut self, term: Term) -> Term {
        let zero = self.zero(self.width(term));
        self.subtract(zero, term)
    }

    /// The most significant bit.
    pub(crate) fn sign(&mut self, term: Term) -> Term {
        self.extract(term, self.width(term) - 1, 1)
    }

    fn negated_if(&mut self, condition: Term, term: Term) -> Term {
        let negated = self.negate(term);
        self.ite(condition, negated, term)
    }

    fn magnitude(&mut self, term: Term) -> Term {
        let sign = self.sign(term);
        self.negated_if(sign, term)
    }

    /// Rounds towards zero.
    pub(crate) fn signed_divide(&mut self, a: Term, b: Term) -> Term {
        let [dividend, divisor] = [a, b].map(|term| self.magnitude(term));
        let [a, b] = [a, b].map(|term| self.sign(term));
        let (is_negative, quotient) = (self.xor(a, b), self.divide(dividend, divisor));
        self.negated_if(is_negative, quotient)
    }

    /// Has the sign of `a`.
    pub(crate) fn signed_remainder(&mut self, a: Term, b: Term) -> Term {
        let [dividend, divisor] = [a, b].map(|term| self.magnitude(term));
        let (is_negative, remainder) = (self.sign(a), self.remainder(dividend, divisor));
        self.negated_if(is_negative, remainder)
    }

    /// Has the sign of `b`.
    pub(crate) fn signed_modulo(&mut self, a: Term, b: Term) -> Term {
        let (remainder, zero) = (self.signed_remainder(a, b), self.zero(self.width(a)));
        let [first, second] = [a, b].map(|term| self.sign(term));
        let (signs_differ, divides) = (self.xor(first, second), self.equal(remainder, zero));
        let (is_off, moved) = (self.and([signs_differ, !divides]), self.add(remainder, b));
        self.ite(is_off, moved, remainder)
    }

    pub(crate) fn rotate_left(&mut self, term: Term, distance: usize) -> Term {
        let width = self.width(term);
        match distance % width {
            0 => term,
            distance => {
                let top = self.extract(term, width - distance, distance);
                let rest = self.extract(term, 0, width - distance);
                self.concat(top, rest)
            }
        }
    }

    /// `times` copies side by side, at least one.
    pub(crate) fn repeat(&mut self, term: Term, times: usize) -> Term {
        if self.width(term) == 1 || times == 1 {
            return self.extend(term, times * self.width(term), true);
        }
        let half = self.repeat(term, times / 2);
        let even = self.concat(half, half);
        if times % 2 == 1 { self.concat(even, term) } else { even }
    }

    /// Whether `operation` has another result on integers than on words.
    pub(crate) fn overflows(
        &mut self,
        operation: fn(&mut Terms, Term, Term) -> Term,
        [a, b]: [Term; 2],
        is_signed: bool,
    ) -> Term {
        let width = self.width(a);
        let [a, b] = [a, b].map(|term| self.extend(term, 2 * width, is_signed));
        let exact = operation(self, a, b);
        let cut = self.extract(exact, 0, width);
        let kept = self.extend(cut, 2 * width, is_signed);
        !self.equal(exact, kept)
    }
}
