//! Making terms. Each operator folds constants and applies the rules that need no context.
//!
//! Invariant: a result has the value of what was asked for, and reads no variable that the operands
//! do not.

use num_bigint::BigUint;

use super::evaluate::apply;
use super::polynomial::Polynomial;
use super::store::Terms;
use super::term::{Op, Term, mask};
use crate::limits::deeper;

/// A polynomial of at most so many monomials is written anew when some of them have merged.
const FEW_MONOMIALS: usize = 3;

impl Terms {
    /// A node like `pattern`, which has `width` bits, over other operands.
    pub(super) fn like(&mut self, pattern: Op, width: usize, operands: &[Term]) -> Term {
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        match pattern {
            Op::And => self.and(operands.iter().copied()),
            Op::Xor => self.xor(a, b),
            Op::Ite => self.ite(a, operands[1], b),
            Op::Equal => self.equal(a, b),
            Op::Less { is_signed } => self.less(a, b, is_signed),
            Op::Add => self.add(a, b),
            Op::Multiply => self.multiply(a, b),
            Op::Divide => self.divide(a, b),
            Op::Remainder => self.remainder(a, b),
            Op::ShiftLeft => self.shift_left(a, b),
            Op::ShiftRight { is_signed } => self.shift_right(a, b, is_signed),
            Op::Concat => self.concat(a, b),
            Op::Extract { low } => self.extract(a, low, width),
            Op::SignExtend => self.extend(a, width, true),
            Op::Exists => self.exists(&operands[..operands.len() - 1], b),
            Op::Constant(_) | Op::Variable(_) => unreachable!("{pattern:?} has no operands"),
        }
    }

    /// The node, or its value if all operands are constants.
    fn folded(&mut self, op: Op, width: usize, operands: &[Term]) -> Term {
        if !operands.iter().all(|&term| self.is_constant(term)) {
            return self.intern(op, width, operands);
        }
        let values = Vec::from_iter(operands.iter().filter_map(|&term| self.value(term)));
        self.constant(apply(op, width, self.width(operands[0]), &values), width)
    }

    fn same_width(&self, a: Term, b: Term) -> usize {
        assert_eq!(self.width(a), self.width(b), "the operands have one width");
        self.width(a)
    }

    /// Of no operands it is the truth value true.
    pub(crate) fn and(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        let (constants, mut others): (Vec<Term>, Vec<Term>) =
            operands.into_iter().partition(|&term| self.is_constant(term));
        let Some(&first) = constants.first().or(others.first()) else { return Term::TRUE };
        let width = self.width(first);
        debug_assert!(constants.iter().chain(&others).all(|&term| self.width(term) == width));
        others.sort_unstable();
        others.dedup();
        if others.windows(2).any(|pair| pair[0] == !pair[1]) {
            return self.zero(width);
        }
        if !constants.is_empty() {
            let constant = self.folded(Op::And, width, &constants);
            if self.is_zero(constant) || others.is_empty() {
                return constant;
            }
            others.extend((!self.is_zero(!constant)).then_some(constant));
        }
        if let [only] = others[..] { only } else { self.intern(Op::And, width, &others) }
    }

    pub(crate) fn or(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        !self.and(operands.into_iter().map(|term| !term))
    }

    pub(crate) fn xor(&mut self, a: Term, b: Term) -> Term {
        let (width, negate) = (self.same_width(a, b), a.is_negated() != b.is_negated());
        let (a, b) = (a.plain().min(b.plain()), a.plain().max(b.plain()));
        let other_than = |terms: &Terms, xor: Term, one: Term| match terms.operands(xor) {
            &[p, q] if terms.op(xor) == Op::Xor && (p == one || q == one) => {
                Some(if p == one { q } else { p })
            }
            _ => None,
        };
        let result = match other_than(self, b, a) {
            _ if a == b => self.zero(width),
            _ if self.is_zero(a) => b,
            _ if self.is_zero(b) => a,
            Some(other) => other,
            None => self.folded(Op::Xor, width, &[a, b]),
        };
        result.negate_if(negate)
    }

    pub(crate) fn ite(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        let width = self.same_width(then, otherwise);
        if condition.is_negated() {
            return self.ite(!condition, otherwise, then);
        }
        let decided = |terms: &Terms, branch: Term, side: usize| match terms.op(branch) {
            Op::Ite if terms.operands(branch)[0] == condition => {
                terms.operands(branch)[side].negate_if(branch.is_negated())
            }
            _ if branch.plain() == condition => {
                Term::FALSE.negate_if(branch.is_negated() != (side == 1))
            }
            _ => branch,
        };
        match (decided(self, then, 1), decided(self, otherwise, 2)) {
            _ if condition == Term::FALSE => otherwise,
            (then, otherwise) if then == otherwise => then,
            (Term::TRUE, otherwise) => self.or([condition, otherwise]),
            (Term::FALSE, otherwise) => self.and([!condition, otherwise]),
            (then, Term::TRUE) => self.or([!condition, then]),
            (then, Term::FALSE) => self.and([condition, then]),
            (then, otherwise) => {
                let negate = then.is_negated();
                let operands = [condition, then.plain(), otherwise.negate_if(negate)];
                self.intern(Op::Ite, width, &operands).negate_if(negate)
            }
        }
    }

    pub(crate) fn equal(&mut self, a: Term, b: Term) -> Term {
        let width = self.same_width(a, b);
        if width == 1 {
            return !self.xor(a, b);
        }
        if a.plain() == b.plain() {
            return Term::FALSE.negate_if(a == b);
        }
        for (a, b) in [(a, b), (b, a)] {
            if let Some(parts) = deeper(|| self.equal_by_parts(a, b)) {
                return parts;
            }
        }
        let sides = [self.polynomial(a), self.polynomial(b)];
        let difference = sides[1].negated().plus(&sides[0]);
        if let Some(constant) = difference.as_constant() {
            return Term::FALSE.negate_if(constant == BigUint::ZERO);
        }
        let known = |terms: &Terms, key| terms.polynomials.equations.get(key).copied();
        if let Some(equation) = known(self, &difference).or(known(self, &difference.negated())) {
            return equation;
        }
        let [a, b] = match difference.has_lost_atoms(&[&sides[0], &sides[1]]) {
            true => self.sides_of(&difference),
            false => [a, b],
        };
        let (a, b) = (a.min(b), a.max(b));
        let equation = self.intern(Op::Equal, 1, &[a.plain(), b.negate_if(a.is_negated())]);
        self.polynomials.equations.insert(difference, equation);
        equation
    }

    /// The equation in terms of the operands of `a`, where that is simpler.
    fn equal_by_parts(&mut self, a: Term, b: Term) -> Option<Term> {
        let (b, operands) = (b.negate_if(a.is_negated()), self.operands(a).to_vec());
        match (self.op(a), self.op(b), &operands[..]) {
            (Op::Concat, Op::Concat | Op::Constant(_), &[low, high]) => {
                let parts = [(low, 0), (high, self.width(low))].map(|(part, start)| {
                    let other = self.extract(b, start, self.width(part));
                    self.equal(part, other)
                });
                Some(self.and(parts))
            }
            (Op::Ite, Op::Constant(_), &[condition, then, otherwise])
                if self.is_constant(then) && self.is_constant(otherwise) =>
            {
                let [then, otherwise] = [then, otherwise].map(|branch| self.equal(branch, b));
                Some(self.ite(condition, then, otherwise))
            }
            (Op::Xor, Op::Constant(_), &[p, q]) if self.is_zero(b.plain()) => {
                Some(self.equal(p, q.negate_if(b.is_negated())))
            }
            _ => None,
        }
    }

    pub(crate) fn less(&mut self, a: Term, b: Term, is_signed: bool) -> Term {
        let width = self.same_width(a, b);
        let least = self.least(width, is_signed);
        if a == b || b == least || a == !least {
            Term::FALSE
        } else if a == least || b == !least {
            !self.equal(a, b)
        } else if width == 1 {
            self.and([a.negate_if(!is_signed), b.negate_if(is_signed)])
        } else {
            self.folded(Op::Less { is_signed }, 1, &[a, b])
        }
    }

    pub(crate) fn add(&mut self, a: Term, b: Term) -> Term {
        if self.same_width(a, b) == 1 {
            return self.xor(a, b);
        }
        let parts = [self.polynomial(a), self.polynomial(b)];
        let sum = parts[0].clone().plus(&parts[1]);
        let has_merged = sum.len() < parts[0].len() + parts[1].len();
        let is_simpler = has_merged && sum.len() <= FEW_MONOMIALS;
        let anew = is_simpler || sum.has_lost_atoms(&[&parts[0], &parts[1]]);
        self.arithmetic(Op::Add, [a, b], sum, anew)
    }

    pub(crate) fn multiply(&mut self, a: Term, b: Term) -> Term {
        if self.same_width(a, b) == 1 {
            return self.and([a, b]);
        }
        let parts = [self.polynomial(a), self.polynomial(b)];
        let product = parts[0].times(&parts[1]);
        let is_simpler = product.len() <= 1 && product.atoms().len() <= 1;
        let anew = is_simpler || product.has_lost_atoms(&[&parts[0], &parts[1]]);
        self.arithmetic(Op::Multiply, [a, b], product, anew)
    }

    /// The term that is known for `polynomial`, or else one written `anew`, or else the node.
    fn arithmetic(
        &mut self,
        op: Op,
        [a, b]: [Term; 2],
        polynomial: Polynomial,
        anew: bool,
    ) -> Term {
        match self.known(&polynomial) {
            Some(term) => term,
            None if anew => self.term_of(&polynomial),
            None => self.filed(op, [a, b], polynomial),
        }
    }

    fn known(&mut self, polynomial: &Polynomial) -> Option<Term> {
        if let Some(value) = polynomial.as_constant() {
            return Some(self.constant(value, polynomial.width));
        }
        let find = |polynomial: &Polynomial| match polynomial.coefficients.first_key_value()? {
            (monomial, factor)
                if polynomial.len() == 1 && monomial.len() == 1 && factor.bits() == 1 =>
            {
                Some(monomial[0])
            }
            _ => self.polynomials.terms.get(polynomial).copied(),
        };
        find(polynomial).or_else(|| Some(!find(&polynomial.complemented())?))
    }

    fn filed(&mut self, op: Op, [a, b]: [Term; 2], polynomial: Polynomial) -> Term {
        let term = self.intern(op, polynomial.width, &[a.min(b), a.max(b)]);
        if polynomial.is_small() {
            self.polynomials.terms.insert(polynomial.clone(), term);
            self.polynomials.of_node.insert(term, polynomial);
        }
        term
    }

    pub(super) fn polynomial(&self, term: Term) -> Polynomial {
        let width = self.width(term);
        if let Some(value) = self.value(term) {
            return Polynomial::monomial(Vec::new(), value, width);
        }
        let known = self.polynomials.of_node.get(&term.plain()).cloned();
        let own =
            known.unwrap_or_else(|| Polynomial::monomial(vec![term.plain()], 1u8.into(), width));
        if term.is_negated() { own.complemented() } else { own }
    }

    /// `polynomial` as a term that reads its atoms and nothing else.
    pub(super) fn term_of(&mut self, polynomial: &Polynomial) -> Term {
        let width = polynomial.width;
        // The constant comes last, so that sums that differ only in it share their adders.
        let (constant, others): (Vec<_>, Vec<_>) =
            polynomial.coefficients.iter().partition(|(monomial, _)| monomial.is_empty());
        let mut sum = self.zero(width);
        for (monomial, coefficient) in others.into_iter().chain(constant) {
            let mut product = self.one(width);
            for &atom in monomial {
                product = self.as_written(Op::Multiply, product, atom);
            }
            if *coefficient == mask(width) {
                sum = !self.as_written(Op::Add, !sum, product);
            } else {
                let factor = self.constant(coefficient.clone(), width);
                let summand = self.as_written(Op::Multiply, factor, product);
                sum = self.as_written(Op::Add, sum, summand);
            }
        }
        sum
    }

    /// A step of [`Terms::term_of`], in which nothing cancels.
    fn as_written(&mut self, op: Op, a: Term, b: Term) -> Term {
        let (left, right) = (self.polynomial(a), self.polynomial(b));
        let polynomial = if op == Op::Add { left.plus(&right) } else { left.times(&right) };
        self.arithmetic(op, [a, b], polynomial, false)
    }

    /// Two terms whose difference is `polynomial`, with small coefficients.
    fn sides_of(&mut self, polynomial: &Polynomial) -> [Term; 2] {
        let top = polynomial.width as u64 - 1;
        let (mut left, mut right) = (polynomial.clone(), polynomial.clone());
        left.coefficients.retain(|_, coefficient| !coefficient.bit(top));
        right.coefficients.retain(|_, coefficient| coefficient.bit(top));
        [self.term_of(&left), self.term_of(&right.negated())]
    }

    /// The exponent, if `term` is a power of two.
    pub(crate) fn exponent(&self, term: Term) -> Option<usize> {
        let value = self.value(term).filter(|value| value.count_ones() == 1)?;
        Some(value.bits() as usize - 1)
    }

    pub(crate) fn divide(&mut self, a: Term, b: Term) -> Term {
        let width = self.same_width(a, b);
        match self.exponent(b) {
            _ if self.is_zero(b) => !b,
            Some(exponent) => self.shifted_right(a, exponent, false),
            None => self.folded(Op::Divide, width, &[a, b]),
        }
    }

    pub(crate) fn remainder(&mut self, a: Term, b: Term) -> Term {
        let width = self.same_width(a, b);
        match self.exponent(b) {
            _ if self.is_zero(b) || self.is_zero(a) => a,
            _ if a == b => self.zero(width),
            Some(0) => self.zero(width),
            Some(exponent) => {
                let low = self.extract(a, 0, exponent);
                self.extend(low, width, false)
            }
            None => self.folded(Op::Remainder, width, &[a, b]),
        }
    }

    /// A constant distance, cut down to the width.
    fn distance(&self, term: Term) -> Option<usize> {
        let width = self.width(term);
        Some(usize::try_from(self.value(term)?).map_or(width, |distance| distance.min(width)))
    }

    pub(crate) fn shift_left(&mut self, a: Term, b: Term) -> Term {
        let width = self.same_width(a, b);
        match self.distance(b) {
            _ if self.is_zero(a) => a,
            Some(distance) => {
                let factor = self.constant(BigUint::from(1u8) << distance, width);
                self.multiply(a, factor)
            }
            None => self.intern(Op::ShiftLeft, width, &[a, b]),
        }
    }

    pub(crate) fn shift_right(&mut self, a: Term, b: Term, is_signed: bool) -> Term {
        let width = self.same_width(a, b);
        match self.distance(b) {
            _ if self.is_zero(a) => a,
            Some(distance) => self.shifted_right(a, distance, is_signed),
            None => self.intern(Op::ShiftRight { is_signed }, width, &[a, b]),
        }
    }

    fn shifted_right(&mut self, a: Term, distance: usize, is_signed: bool) -> Term {
        let width = self.width(a);
        let distance = distance.min(width - usize::from(is_signed));
        if distance == width {
            return self.zero(width);
        }
        let rest = self.extract(a, distance, width - distance);
        self.extend(rest, width, is_signed)
    }

    pub(crate) fn concat(&mut self, low: Term, high: Term) -> Term {
        let width = self.width(low) + self.width(high);
        if let (Op::Extract { low: start }, Op::Extract { low: next }) =
            (self.op(low), self.op(high))
            && self.operands(low) == self.operands(high)
            && low.is_negated() == high.is_negated()
            && start + self.width(low) == next
        {
            return self.extract(self.operands(low)[0].negate_if(low.is_negated()), start, width);
        }
        let negate = low.is_negated();
        self.folded(Op::Concat, width, &[low.plain(), high.negate_if(negate)]).negate_if(negate)
    }

    /// The `width` bits from `low` on.
    pub(crate) fn extract(&mut self, term: Term, low: usize, width: usize) -> Term {
        assert!(width > 0 && low + width <= self.width(term), "the bits are there");
        if width == self.width(term) {
            return term;
        }
        deeper(|| self.extract_from_node(term.plain(), low, width)).negate_if(term.is_negated())
    }

    fn extract_from_node(&mut self, node: Term, low: usize, width: usize) -> Term {
        let (op, operands) = (self.op(node), self.operands(node).to_vec());
        let inner = operands.first().map_or(0, |&first| self.width(first));
        let is_padded =
            |term: &Term| matches!(self.op(*term), Op::Concat | Op::SignExtend | Op::Constant(_));
        match op {
            Op::Extract { low: start } => self.extract(operands[0], start + low, width),
            Op::Concat | Op::SignExtend if low + width <= inner => {
                self.extract(operands[0], low, width)
            }
            Op::Concat if low >= inner => self.extract(operands[1], low - inner, width),
            Op::Concat => {
                let first = self.extract(operands[0], low, inner - low);
                let second = self.extract(operands[1], 0, low + width - inner);
                self.concat(first, second)
            }
            Op::SignExtend => {
                let start = low.min(inner - 1);
                let top = self.extract(operands[0], start, inner - start);
                self.extend(top, width, true)
            }
            // C and Verilog widen their operands, and then cut the result.
            Op::Add | Op::Multiply if low == 0 && operands.iter().all(is_padded) => {
                let is_cut = |terms: &Terms, term: Term| {
                    terms.operands(term).first().is_none_or(|&first| terms.width(first) <= width)
                };
                if !operands.iter().all(|&term| is_cut(self, term)) {
                    return self.intern(Op::Extract { low }, width, &[node]);
                }
                let cut = [0, 1].map(|side| self.extract(operands[side], 0, width));
                self.like(op, width, &cut)
            }
            _ => self.folded(Op::Extract { low }, width, &[node]),
        }
    }

    /// `term` in `width` bits, which are no fewer.
    pub(crate) fn extend(&mut self, term: Term, width: usize, is_signed: bool) -> Term {
        let added = width - self.width(term);
        if added == 0 {
            term
        } else if is_signed {
            let inner =
                if self.op(term) == Op::SignExtend { self.operands(term)[0] } else { term.plain() };
            self.folded(Op::SignExtend, width, &[inner]).negate_if(term.is_negated())
        } else {
            let zeros = self.zero(added);
            self.concat(term, zeros)
        }
    }

    /// No other binder of the formula may have one of `variables`.
    pub(crate) fn exists(&mut self, variables: &[Term], body: Term) -> Term {
        debug_assert!(variables.iter().all(|&v| !v.is_negated() && self.as_variable(v).is_some()));
        assert_eq!(self.width(body), 1, "a quantifier's body is a truth value");
        if variables.is_empty() || self.is_constant(body) {
            return body;
        }
        self.intern(Op::Exists, 1, &[variables, &[body]].concat())
    }
}
