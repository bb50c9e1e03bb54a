//! What an equation defines is substituted (destructive equality resolution): `∃x (x = t ∧ A)` is `A`
//! with `t` for `x`.
//!
//! The equation is first solved for `x`, through sums, exclusive ors and concatenations. With an even
//! factor, as in `6x = t`, it has solutions only if the low bits of `t` are zero, and then it leaves
//! the high bits of `x` open.

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::rule::{Change, View};
use crate::limits::{Budget, Stop, deeper};
use crate::words::polynomial::{Polynomial, inverse};
use crate::words::store::Terms;
use crate::words::term::{Op, Term};

/// The nodes that are opened in search of a variable, in one equation.
const MOST_OPENED: usize = 24;
/// The nodes in which that variable is looked for again. Beyond them, a cycle is found later.
const MOST_SEARCHED: usize = 2000;

/// An equation holds just if `condition` does and, for some values of `added`, `variable` is `value`.
pub(in crate::words) struct Solution {
    pub(in crate::words) variable: Term,
    pub(in crate::words) value: Term,
    pub(in crate::words) added: Vec<Term>,
    condition: Term,
}

pub(super) fn define(terms: &mut Terms, view: &View, budget: &Budget) -> Result<Change, Stop> {
    let (mut solved, mut open) = (Vec::new(), view.own.clone());
    for &conjunct in view.conjuncts.iter().filter(|&&term| view.reads_own(term)) {
        let (a, b) = match (terms.op(conjunct), terms.operands(conjunct)) {
            (Op::Variable(_) | Op::Xor, _) => (conjunct, Term::TRUE),
            (Op::Equal, &[a, b]) if !conjunct.is_negated() => (a, b),
            _ => continue,
        };
        // A model could not be completed without deciding that quantifier.
        if !terms.has_binder(conjunct)
            && let Some(solution) = solve(terms, [a, b], &|node| open.contains(&node), budget)?
        {
            open.remove(&solution.variable);
            solved.push((conjunct, solution));
        }
    }
    let mut values = FxHashMap::from_iter(solved.iter().map(|(_, it)| (it.variable, it.value)));
    break_cycles(terms, solved.iter().map(|(_, it)| it.variable), &mut values, budget)?;
    let mut change = Change::default();
    for (conjunct, solution) in
        solved.into_iter().filter(|(_, it)| values.contains_key(&it.variable))
    {
        change.define(solution.variable, solution.value);
        change.conjuncts.insert(conjunct, solution.condition);
        change.added.extend(solution.added);
    }
    Ok(change)
}

/// Solves the equation of `sides` for a variable that `is_wanted`. Its value may still read it.
pub(in crate::words) fn solve(
    terms: &mut Terms,
    sides: [Term; 2],
    is_wanted: &dyn Fn(Term) -> bool,
    budget: &Budget,
) -> Result<Option<Solution>, Stop> {
    let mut solver = Solver { terms, is_wanted, opened: 0, searched: 0 };
    let solution = solver.solve(sides[0], sides[1]);
    budget.spend(500 * solver.opened + 4 * solver.searched)?;
    Ok(solution)
}

struct Solver<'a> {
    terms: &'a mut Terms,
    is_wanted: &'a dyn Fn(Term) -> bool,
    opened: usize,
    searched: usize,
}

impl Solver<'_> {
    fn solve(&mut self, a: Term, b: Term) -> Option<Solution> {
        // A variable that stands alone is the one that its author meant, the later one if two do.
        for (side, other) in [(a.max(b), a.min(b)), (a.min(b), a.max(b))] {
            if self.terms.as_variable(side).is_some()
                && let Some(solution) = self.isolate(side, other)
            {
                return Some(solution);
            }
        }
        let difference = self.terms.polynomial(b).negated().plus(&self.terms.polynomial(a));
        let linear =
            difference.coefficients.iter().filter_map(|(monomial, factor)| match monomial[..] {
                [atom] => Some((atom, factor)),
                _ => None,
            });
        let mut linear = Vec::from_iter(linear);
        // The fewer low zeros a factor has, the more it defines. An inverse is costly unless it is ±1.
        let changes = |factor: &BigUint| (factor ^ (factor << 1u8)).count_ones();
        linear.sort_by_key(|&(atom, factor)| {
            (factor.trailing_zeros(), changes(factor), std::cmp::Reverse(atom))
        });
        linear.into_iter().find_map(|(atom, factor)| self.solve_linear(&difference, atom, factor))
    }

    /// `factor · atom` is a summand of `difference`, which is to be zero.
    fn solve_linear(
        &mut self,
        difference: &Polynomial,
        atom: Term,
        factor: &BigUint,
    ) -> Option<Solution> {
        let (width, zeros) = (difference.width, factor.trailing_zeros()? as usize);
        let is_wanted = (self.is_wanted)(atom);
        if !is_wanted && (zeros > 0 || !matches!(self.terms.op(atom), Op::Xor | Op::Concat)) {
            return None;
        }
        let mut rest = difference.clone();
        rest.coefficients.remove(&[atom][..]);
        if is_wanted && self.occurs(atom, &rest.atoms()) {
            return None;
        }
        let scaled = rest.negated().scaled(inverse(&(factor >> zeros), width));
        let value = self.terms.term_of(&scaled);
        if zeros == 0 {
            return self.isolate(atom, value);
        }
        let (low, high) = (
            self.terms.extract(value, zeros, width - zeros),
            self.terms.variable_like(atom, zeros),
        );
        rest.coefficients.retain(|_, factor| factor.trailing_zeros() < Some(zeros as u64));
        let (rest, zero) = (self.terms.term_of(&rest), self.terms.zero(zeros));
        let rest = self.terms.extract(rest, 0, zeros);
        let (value, condition) = (self.terms.concat(low, high), self.terms.equal(rest, zero));
        Some(Solution { variable: atom, value, added: vec![high], condition })
    }

    fn isolate(&mut self, side: Term, value: Term) -> Option<Solution> {
        let (node, value) = (side.plain(), value.negate_if(side.is_negated()));
        self.opened += 1;
        match (self.terms.op(node), self.terms.operands(node)) {
            _ if self.opened > MOST_OPENED => None,
            (Op::Variable(_), _) => ((self.is_wanted)(node) && !self.occurs(node, &[value]))
                .then_some(Solution {
                    variable: node,
                    value,
                    added: Vec::new(),
                    condition: Term::TRUE,
                }),
            (Op::Xor, &[p, q]) => [(q, p), (p, q)].into_iter().find_map(|(part, other)| {
                let value = self.terms.xor(value, other);
                self.solve_part(part, value)
            }),
            (Op::Concat, &[low, high]) => {
                let start = self.terms.width(low);
                let [low, high] = [(low, 0), (high, start)].map(|(part, at)| {
                    (part, self.terms.extract(value, at, self.terms.width(part)))
                });
                [(low, high), (high, low)].into_iter().find_map(|(own, other)| {
                    let solution = self.solve_part(own.0, own.1)?;
                    let rest = self.terms.equal(other.0, other.1);
                    Some(Solution {
                        condition: self.terms.and([solution.condition, rest]),
                        ..solution
                    })
                })
            }
            _ => None,
        }
    }

    fn solve_part(&mut self, part: Term, value: Term) -> Option<Solution> {
        match self.terms.op(part) {
            Op::Add | Op::Multiply => {
                self.opened += 1;
                (self.opened <= MOST_OPENED).then(|| self.solve(part, value))?
            }
            _ => self.isolate(part, value),
        }
    }

    fn occurs(&mut self, variable: Term, roots: &[Term]) -> bool {
        let (mut seen, mut open) = (FxHashSet::default(), roots.to_vec());
        while let Some(node) = open.pop().map(Term::plain).filter(|_| seen.len() < MOST_SEARCHED) {
            self.searched += 1;
            if node == variable {
                return true;
            }
            if node > variable && seen.insert(node) {
                open.extend(self.terms.reads(node));
            }
        }
        false
    }
}

/// Drops from `values` until no variable's value comes to read that variable.
fn break_cycles(
    terms: &Terms,
    variables: impl Iterator<Item = Term>,
    values: &mut FxHashMap<Term, Term>,
    budget: &Budget,
) -> Result<(), Stop> {
    let Some(&oldest) = values.keys().min() else { return Ok(()) };
    let mut search = CycleSearch { terms, values, budget, oldest, is_done: FxHashMap::default() };
    for variable in variables {
        let is_acyclic = search.visit(variable)?;
        debug_assert!(is_acyclic, "a cycle is broken at a variable on it");
    }
    Ok(())
}

struct CycleSearch<'a> {
    terms: &'a Terms,
    values: &'a mut FxHashMap<Term, Term>,
    budget: &'a Budget,
    oldest: Term,
    /// False while a node is on the path.
    is_done: FxHashMap<Term, bool>,
}

impl CycleSearch<'_> {
    /// False if it leads back to the path. The last variable on the path then loses its value.
    fn visit(&mut self, node: Term) -> Result<bool, Stop> {
        if node < self.oldest {
            return Ok(true);
        }
        if let Some(&is_done) = self.is_done.get(&node) {
            return Ok(is_done);
        }
        self.budget.spend(10)?;
        self.is_done.insert(node, false);
        if let Some(&value) = self.values.get(&node)
            && !deeper(|| self.visit(value.plain()))?
        {
            self.values.remove(&node);
        }
        for operand in self.terms.reads(node) {
            if !deeper(|| self.visit(operand.plain()))? {
                self.is_done.remove(&node);
                return Ok(false);
            }
        }
        self.is_done.insert(node, true);
        Ok(true)
    }
}
