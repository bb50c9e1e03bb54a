//! The connectives, and-exists and restriction: each splits on the top variable and caches.

use super::cache::{AND, Tag, XOR};
use super::{Bdd, Label, Manager, label_of, var_of};
use crate::limits::{Stop, deeper};
use crate::logic::{Lit, Var};

/// The variables that one operation has marked.
#[derive(Clone, Copy)]
pub(super) struct Marked {
    tag: Tag,
    /// No marked variable is this deep.
    pub(super) end: usize,
}

impl Manager {
    /// Marks the variable of each literal, with its sign.
    pub(super) fn mark(&mut self, lits: impl Iterator<Item = Lit>) -> Result<Marked, Stop> {
        let tag = self.cache.fresh_tag().ok_or(Stop::Spent("cache tags"))?;
        let mut end = 0;
        for lit in lits {
            self.marks[label_of(lit.var()) as usize] = tag | Tag::from(lit.is_positive());
            end = end.max(self.depth_of(lit.var()) + 1);
        }
        Ok(Marked { tag, end })
    }

    /// The sign that `label` was marked with, if it was.
    #[inline]
    pub(super) fn sign(&self, marked: Marked, label: Label) -> Option<bool> {
        let mark = self.marks[label as usize];
        (mark & !1 == marked.tag).then_some(mark & 1 == 1)
    }

    /// The higher of the two top labels, and the halves of `f` and `g` under it.
    #[inline]
    fn split(&self, f: Bdd, g: Bdd) -> (Label, [Bdd; 2], [Bdd; 2]) {
        let (a, b) = (self.nodes[f.node()].label, self.nodes[g.node()].label);
        let top = if self.depths[a as usize] <= self.depths[b as usize] { a } else { b };
        (top, self.cofactors(f, top), self.cofactors(g, top))
    }

    #[inline]
    pub(crate) fn and(&mut self, f: Bdd, g: Bdd) -> Result<Bdd, Stop> {
        let (f, g) = (f.min(g), f.max(g));
        if f == Bdd::TRUE || f == g {
            Ok(g)
        } else if f == Bdd::FALSE || f == !g {
            Ok(Bdd::FALSE)
        } else if let Some(known) = self.cache.get(AND, f, g) {
            Ok(known)
        } else {
            self.and_by_halves(f, g)
        }
    }

    fn and_by_halves(&mut self, f: Bdd, g: Bdd) -> Result<Bdd, Stop> {
        self.budget.spend(1)?;
        let (top, [f0, f1], [g0, g1]) = self.split(f, g);
        let (low, high) = deeper(|| Ok((self.and(f0, g0)?, self.and(f1, g1)?)))?;
        // An operand that comes back unchanged spares a visit to the unique table.
        let result = if (low, high) == (f0, f1) {
            f
        } else if (low, high) == (g0, g1) {
            g
        } else {
            self.integrate(low, var_of(top), high)?
        };
        self.cache.put(AND, f, g, result);
        Ok(result)
    }

    #[inline]
    pub(crate) fn or(&mut self, f: Bdd, g: Bdd) -> Result<Bdd, Stop> {
        Ok(!self.and(!f, !g)?)
    }

    pub(crate) fn xor(&mut self, f: Bdd, g: Bdd) -> Result<Bdd, Stop> {
        let negate = f.is_negated() != g.is_negated();
        let (f, g) = (Bdd(f.0.min(g.0) & !1), Bdd(f.0.max(g.0) & !1));
        let plain = if f == g {
            Bdd::FALSE
        } else if f == Bdd::TRUE {
            !g
        } else if let Some(known) = self.cache.get(XOR, f, g) {
            known
        } else {
            self.budget.spend(1)?;
            let (top, [f0, f1], [g0, g1]) = self.split(f, g);
            let (low, high) = deeper(|| Ok((self.xor(f0, g0)?, self.xor(f1, g1)?)))?;
            let result = self.integrate(low, var_of(top), high)?;
            self.cache.put(XOR, f, g, result);
            result
        };
        Ok(plain.negate_if(negate))
    }

    /// The conjunction of `operands`, as a balanced tree over neighbours in the order.
    pub(crate) fn and_all(&mut self, mut operands: Vec<Bdd>) -> Result<Bdd, Stop> {
        self.budget.spend(operands.len())?;
        operands.sort_by_key(|&f| self.depth(f));
        while operands.len() > 1 {
            let pairs = operands.chunks(2).map(|pair| self.and(pair[0], pair[pair.len() - 1]));
            operands = pairs.collect::<Result<_, _>>()?;
        }
        Ok(operands.pop().unwrap_or(Bdd::TRUE))
    }

    /// `∃vars (f ∧ g)` in one pass, without building the conjunction.
    pub(crate) fn and_exists(&mut self, vars: &[Var], f: Bdd, g: Bdd) -> Result<Bdd, Stop> {
        let marked = self.mark(vars.iter().map(|var| var.lit(true)))?;
        self.product(marked, f, g)
    }

    fn product(&mut self, marked: Marked, f: Bdd, g: Bdd) -> Result<Bdd, Stop> {
        let (f, g) = if f == g { (Bdd::TRUE, g) } else { (f.min(g), f.max(g)) };
        if f == Bdd::FALSE || f == !g {
            return Ok(Bdd::FALSE);
        }
        let (top, [f0, f1], [g0, g1]) = self.split(f, g);
        if self.depths[top as usize] as usize >= marked.end {
            return self.and(f, g);
        }
        if let Some(known) = self.cache.get(marked.tag, f, g) {
            return Ok(known);
        }
        self.budget.spend(1)?;
        let result = deeper(|| {
            let low = self.product(marked, f0, g0)?;
            if self.sign(marked, top).is_none() {
                let high = self.product(marked, f1, g1)?;
                self.integrate(low, var_of(top), high)
            } else if low == Bdd::TRUE || low == f1 || low == g1 {
                // The other half implies `low`, which has no marked variable.
                Ok(low)
            } else {
                let high = self.product(marked, f1, g1)?;
                self.or(low, high)
            }
        })?;
        self.cache.put(marked.tag, f, g, result);
        Ok(result)
    }

    /// A function that is `f` wherever `care` holds, and mostly smaller (Coudert and Madre, 1990).
    pub(crate) fn simplify(&mut self, f: Bdd, care: Bdd) -> Result<Bdd, Stop> {
        let tag = self.mark(std::iter::empty())?.tag;
        self.simplified(tag, f, care)
    }

    fn simplified(&mut self, tag: Tag, f: Bdd, care: Bdd) -> Result<Bdd, Stop> {
        if care.is_constant() || f.is_constant() {
            return Ok(f);
        } else if f == care || f == !care {
            return Ok(Bdd::constant(f == care));
        } else if let Some(known) = self.cache.get(tag, f, care) {
            return Ok(known);
        }
        self.budget.spend(1)?;
        let (top, [f0, f1], [care0, care1]) = self.split(f, care);
        let result = deeper(|| match (care0, care1) {
            (Bdd::FALSE, _) => self.simplified(tag, f1, care1),
            (_, Bdd::FALSE) => self.simplified(tag, f0, care0),
            _ if f0 == f1 => {
                let either = self.or(care0, care1)?;
                self.simplified(tag, f, either)
            }
            _ => {
                let low = self.simplified(tag, f0, care0)?;
                let high = self.simplified(tag, f1, care1)?;
                self.integrate(low, var_of(top), high)
            }
        })?;
        self.cache.put(tag, f, care, result);
        Ok(result)
    }

    /// What `f` is when `lits` are true.
    pub(crate) fn restrict(&mut self, f: Bdd, lits: &[Lit]) -> Result<Bdd, Stop> {
        let marked = self.mark(lits.iter().copied())?;
        self.restricted(marked, f)
    }

    fn restricted(&mut self, marked: Marked, f: Bdd) -> Result<Bdd, Stop> {
        if self.depth(f) >= marked.end {
            return Ok(f);
        }
        if let Some(known) = self.cache.get(marked.tag, f, f) {
            return Ok(known);
        }
        self.budget.spend(1)?;
        let top = self.nodes[f.node()].label;
        let halves = self.cofactors(f, top);
        let result = deeper(|| match self.sign(marked, top) {
            Some(value) => self.restricted(marked, halves[usize::from(value)]),
            None => {
                let low = self.restricted(marked, halves[0])?;
                let high = self.restricted(marked, halves[1])?;
                self.integrate(low, var_of(top), high)
            }
        })?;
        self.cache.put(marked.tag, f, f, result);
        Ok(result)
    }
}
