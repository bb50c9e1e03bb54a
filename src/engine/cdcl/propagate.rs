//! Unit propagation with two watched literals.
//!
//! A constraint without a true literal is *falsified* when all its owner's literals are false. It
//! is *unit* when one is left, and that waits for no unassigned literal of the constraint.
//!
//! Invariant: the watched literals are a *pair*: both the owner's, or one of the owner's and one
//! that it waits for. While neither is false there is nothing to do. One stays false only if the
//! constraint has a true literal of no greater depth. A constraint without any pair is unit or
//! falsified from the start, and is not watched.

use super::constraints::{Constraints, Ref};
use super::dependencies::Dependencies;
use super::trail::Trail;
use crate::limits::{Budget, Stop};
use crate::logic::{Lit, Prefix, Quantifier};

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the constraint. While it is true, the arena need not be read.
    blocker: Lit,
    packed: u32,
}

impl Watch {
    fn new(blocker: Lit, constraint: Ref, owner: Quantifier, is_binary: bool) -> Watch {
        let flags = u32::from(owner.goal()) << 1 | u32::from(is_binary);
        Watch { blocker, packed: constraint.0 << 2 | flags }
    }

    fn constraint(self) -> Ref {
        Ref(self.packed >> 2)
    }

    fn owner(self) -> Quantifier {
        Quantifier::winner_of(self.packed & 2 != 0)
    }

    fn is_binary(self) -> bool {
        self.packed & 1 != 0
    }
}

/// What is to be done with a constraint whose second literal has become false.
enum Visit {
    Satisfied(Lit),
    /// Watch the literal at this index instead.
    Move(usize),
    /// Watch these two instead of both.
    MoveBoth(usize, usize),
    Unit(Lit),
    Falsified,
}

/// The constraints, and the assignment that they are propagated into.
#[derive(Default)]
pub(super) struct Propagator {
    pub(super) prefix: Prefix,
    pub(super) dependencies: Dependencies,
    pub(super) constraints: Constraints,
    pub(super) trail: Trail,
    watches: Vec<Vec<Watch>>,
    unwatched: Vec<Ref>,
}

impl Propagator {
    #[inline]
    pub(super) fn owns(&self, owner: Quantifier, lit: Lit) -> bool {
        self.prefix.quantifier(lit.var()) == owner
    }

    /// Whether `other` makes a pair with `own`, a literal of the owner.
    #[inline]
    pub(super) fn pairs(&self, own: Lit, other: Lit) -> bool {
        self.owns(self.prefix.quantifier(own.var()), other)
            || self.dependencies.waits_for(own.var(), other.var(), &self.prefix)
    }

    /// Watches all constraints afresh. Nothing may be assigned.
    pub(super) fn watch_all(&mut self, budget: &Budget) -> Result<(), Stop> {
        debug_assert!(self.trail.lits().is_empty());
        self.watches.iter_mut().for_each(Vec::clear);
        self.watches.resize_with(2 * self.prefix.len(), Vec::new);
        self.unwatched.clear();
        for constraint in self.constraints.refs() {
            budget.spend(4 + self.constraints.lits(constraint).len())?;
            self.watch_any_pair(constraint);
        }
        Ok(())
    }

    fn watch_any_pair(&mut self, constraint: Ref) {
        let (owner, lits) = (self.constraints.owner(constraint), self.constraints.lits(constraint));
        let pair = lits.iter().position(|&lit| self.owns(owner, lit)).and_then(|own| {
            let partner = (0..lits.len()).find(|&i| i != own && self.pairs(lits[own], lits[i]))?;
            Some((own, partner))
        });
        if let Some((own, partner)) = pair {
            bring_to_front(self.constraints.lits_mut(constraint), own, partner);
        }
        self.watch(constraint, pair.is_some());
    }

    /// Watches the first two literals of `constraint`, if they are a pair.
    pub(super) fn watch(&mut self, constraint: Ref, has_pair: bool) {
        if !has_pair {
            return self.unwatched.push(constraint);
        }
        let (owner, lits) = (self.constraints.owner(constraint), self.constraints.lits(constraint));
        debug_assert!(
            [(lits[0], lits[1]), (lits[1], lits[0])]
                .iter()
                .any(|&(own, other)| self.owns(owner, own) && self.pairs(own, other)),
            "the watched literals are a pair"
        );
        for (watched, blocker) in [(lits[0], lits[1]), (lits[1], lits[0])] {
            let watch = Watch::new(blocker, constraint, owner, lits.len() == 2);
            self.watches[watched.index()].push(watch);
        }
    }

    /// Fills the empty trail with the assumptions and with what the unwatched constraints imply.
    /// Returns a falsified one.
    pub(super) fn start(&mut self, assumptions: &[Lit]) -> Option<Ref> {
        // A dependency learned since may have given a constraint its first pair.
        for constraint in std::mem::take(&mut self.unwatched) {
            self.watch_any_pair(constraint);
        }
        assumptions.iter().for_each(|&lit| self.trail.assume(lit));
        for &constraint in &self.unwatched {
            let owner = self.constraints.owner(constraint);
            let lits = self.constraints.lits(constraint);
            if !lits.iter().any(|&lit| self.trail.is_true(lit)) {
                match lits.iter().find(|&&lit| self.owns(owner, lit) && !self.trail.is_false(lit)) {
                    Some(&lit) => self.trail.imply(lit, constraint),
                    None => return Some(constraint),
                }
            }
        }
        None
    }

    /// Assigns unit literals until there is none, or a constraint is falsified.
    pub(super) fn propagate(&mut self, budget: &Budget) -> Result<Option<Ref>, Stop> {
        while let Some(lit) = self.trail.next_to_propagate() {
            let mut watches = std::mem::take(&mut self.watches[(!lit).index()]);
            let mut steps = 2 + watches.len() / 2;
            let falsified = self.visit_all(!lit, &mut watches, &mut steps);
            self.watches[(!lit).index()] = watches;
            budget.spend(steps)?;
            if falsified.is_some() {
                return Ok(falsified);
            }
        }
        Ok(None)
    }

    #[inline]
    fn visit_all(&mut self, lit: Lit, watches: &mut Vec<Watch>, steps: &mut usize) -> Option<Ref> {
        let (mut kept, mut next, mut falsified) = (0, 0, None);
        while let Some(&watch) = watches.get(next) {
            next += 1;
            watches[kept] = watch;
            kept += 1;
            if self.trail.is_true(watch.blocker) {
                continue;
            }
            let (constraint, owner) = (watch.constraint(), watch.owner());
            if watch.is_binary() {
                if self.trail.is_false(watch.blocker) || !self.owns(owner, watch.blocker) {
                    falsified = Some(constraint);
                    break;
                }
                self.trail.imply(watch.blocker, constraint);
                continue;
            }
            let lits = self.constraints.lits_mut(constraint);
            *steps += 3 + lits.len() / 16;
            if lits[0] == lit {
                lits.swap(0, 1);
            } else if lits[1] != lit {
                // Left behind when both watches moved.
                kept -= 1;
                continue;
            }
            match self.visit(constraint, owner) {
                Visit::Satisfied(blocker) => watches[kept - 1].blocker = blocker,
                Visit::Move(index) => {
                    kept -= 1;
                    self.constraints.set_resume(constraint, index);
                    let lits = self.constraints.lits_mut(constraint);
                    lits.swap(1, index);
                    self.watches[lits[1].index()].push(Watch { blocker: lits[0], ..watch });
                }
                Visit::MoveBoth(own, partner) => {
                    kept -= 1;
                    bring_to_front(self.constraints.lits_mut(constraint), own, partner);
                    self.watch(constraint, true);
                }
                Visit::Unit(unit) => {
                    watches[kept - 1].blocker = unit;
                    self.trail.imply(unit, constraint);
                }
                Visit::Falsified => {
                    falsified = Some(constraint);
                    break;
                }
            }
        }
        watches.drain(kept..next);
        falsified
    }

    #[inline]
    fn visit(&self, constraint: Ref, owner: Quantifier) -> Visit {
        let (lits, resume) =
            (self.constraints.lits(constraint), self.constraints.resume(constraint));
        let other = lits[0];
        if self.trail.is_true(other) {
            return Visit::Satisfied(other);
        }
        if self.owns(owner, other) {
            return match self.find(lits, resume, |lit| self.pairs(other, lit)) {
                Some(index) if self.trail.is_true(lits[index]) => Visit::Satisfied(lits[index]),
                Some(index) => Visit::Move(index),
                None if self.trail.is_false(other) => Visit::Falsified,
                None => Visit::Unit(other),
            };
        }
        let Some(index) = self.find(lits, resume, |lit| self.owns(owner, lit)) else {
            return Visit::Falsified;
        };
        let own = lits[index];
        if self.trail.is_true(own) {
            return Visit::Satisfied(own);
        }
        if self.pairs(own, other) {
            return Visit::Move(index);
        }
        match self.find(lits, index, |lit| lit != own && self.pairs(own, lit)) {
            Some(partner) if self.trail.is_true(lits[partner]) => Visit::Satisfied(lits[partner]),
            Some(partner) => Visit::MoveBoth(index, partner),
            None => Visit::Unit(own),
        }
    }

    /// An unwatched literal that is true, or unassigned and `wanted`. Looks from `start` round.
    #[inline]
    fn find(&self, lits: &[Lit], start: usize, wanted: impl Fn(Lit) -> bool) -> Option<usize> {
        let is_found =
            |&lit: &Lit| !self.trail.is_false(lit) && (self.trail.is_true(lit) || wanted(lit));
        match lits[start..].iter().position(is_found) {
            Some(offset) => Some(start + offset),
            None => lits[2..start].iter().position(is_found).map(|offset| 2 + offset),
        }
    }
}

/// Moves the literals at two different indices to the indices 0 and 1.
pub(super) fn bring_to_front(lits: &mut [Lit], first: usize, second: usize) {
    lits.swap(0, first);
    lits.swap(1, if second == 0 { first } else { second });
}
