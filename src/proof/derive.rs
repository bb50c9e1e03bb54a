//! From a falsified constraint to a learned one by plain Q-resolution, without tautologies
//! (Giunchiglia, Narizzano and Tacchella).
//!
//! The rule: resolve on the owner's latest literal. If its antecedent clashes on a variable `u` of the
//! opponent, first resolve away, by the same rule, all the owner's literals that are bound after
//! `u`, so that `u` is reduced.
//!
//! Invariant: the owner's literals are false, and no literal of the opponent was true when the
//! pivot was assigned. So `u` was unassigned then, and since decisions follow the prefix, the
//! literals that hold it in place were implied and have antecedents. What these bring in that is bound
//! before `u` is false, and the rest is reduced along with `u`.

use std::collections::BinaryHeap;

use super::Id;
use super::resolvent::Resolvent;
use crate::limits::{Budget, Stop};
use crate::logic::{Level, Lit, Prefix, Quantifier, Var};

/// The assignment of a search that decides a variable only when all that are bound before it (and
/// occur in a constraint) have values.
pub(crate) trait Trail {
    fn value(&self, var: Var) -> Option<bool>;

    /// Grows in the order of assignment. Asked only of assigned variables.
    fn position(&self, var: Var) -> u32;

    /// The number of decisions up to and including `var`. Asked only of assigned variables.
    fn decision_level(&self, var: Var) -> u32;

    /// The constraint of `var`'s player that implied it, or `None` for a decision. At that moment
    /// none of its literals was true, and all others were false, except for literals of the
    /// opponent that are bound after `var`.
    fn antecedent(&self, var: Var) -> Option<(Id, &[Lit])>;
}

/// When to stop resolving. It also stops when the owner's latest literal is a decision, which makes
/// the constraint asserting.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Until {
    /// The constraint would have implied a literal on an earlier decision level.
    Asserting,
    /// No implied literal of the owner from this position on is left.
    Before(u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Derived {
    /// The owner has lost.
    Empty,
    /// This is the owner's literal that became false last, and comes first in the constraint.
    Constraint(Lit),
}

/// The result of the last derivation, and the memory to use for the next.
#[derive(Default)]
pub(crate) struct Derivation {
    /// The derived constraint, reduced.
    pub(crate) lits: Vec<Lit>,
    /// The falsified constraint and the antecedents used, for [`super::Log::chain`].
    pub(crate) chain: Vec<Id>,
    /// The variables resolved on.
    pub(crate) pivots: Vec<Var>,
    resolvent: Resolvent,
    /// The owner's literals by position, but for those in a detour.
    pending: BinaryHeap<(u32, Lit)>,
    /// Each has a larger level than the one before.
    detours: Vec<Detour>,
}

/// The owner's literals after `level`, which must go so that a clash on that level is reduced.
struct Detour {
    level: Level,
    pending: BinaryHeap<(u32, Lit)>,
}

impl Derivation {
    /// Derives a constraint of `owner` from `falsified`, in which the owner's literals are all
    /// false and none is true. A cube is given, and returned, negated.
    pub(crate) fn derive(
        &mut self,
        owner: Quantifier,
        falsified: (Id, &[Lit]),
        until: Until,
        trail: &impl Trail,
        prefix: &Prefix,
        budget: &Budget,
    ) -> Result<Derived, Stop> {
        self.start(owner, falsified, trail, prefix);
        budget.spend(falsified.1.len())?;
        loop {
            while self.detours.pop_if(|detour| detour.pending.is_empty()).is_some() {}
            let Some((position, latest)) = self.innermost_pending().pop() else {
                return Ok(Derived::Empty);
            };
            let antecedent = trail.antecedent(latest.var());
            if self.detours.is_empty() {
                let is_done = match until {
                    Until::Asserting => self.asserts(latest, trail, prefix),
                    Until::Before(first) => position < first,
                };
                if is_done || antecedent.is_none() {
                    return Ok(self.finish(latest));
                }
            }
            let (id, antecedent) = antecedent.expect("decisions follow the prefix");
            budget.spend(2 * antecedent.len() + self.resolvent.depth())?;
            let clashes =
                antecedent.iter().filter(|&&lit| lit != !latest && self.resolvent.contains(!lit));
            match clashes.map(|lit| prefix.level(lit.var())).min() {
                None => self.resolve(!latest, (id, antecedent), trail, prefix),
                Some(level) => {
                    assert!(level > prefix.level(latest.var()), "an antecedent was not unit");
                    budget.spend(self.innermost_pending().len())?;
                    self.innermost_pending().push((position, latest));
                    self.begin_detour(level, prefix);
                }
            }
        }
    }

    fn start(
        &mut self,
        owner: Quantifier,
        (id, lits): (Id, &[Lit]),
        trail: &impl Trail,
        prefix: &Prefix,
    ) {
        self.lits.clear();
        self.chain.clear();
        self.pivots.clear();
        self.pending.clear();
        self.detours.clear();
        self.chain.push(id);
        self.resolvent.restart(owner, prefix, lits);
        self.resolvent.reduce();
        let own = self.resolvent.lits().filter(|lit| prefix.quantifier(lit.var()) == owner);
        self.pending.extend(own.map(|lit| (trail.position(lit.var()), lit)));
    }

    fn innermost_pending(&mut self) -> &mut BinaryHeap<(u32, Lit)> {
        self.detours.last_mut().map_or(&mut self.pending, |detour| &mut detour.pending)
    }

    fn resolve(
        &mut self,
        pivot: Lit,
        (id, antecedent): (Id, &[Lit]),
        trail: &impl Trail,
        prefix: &Prefix,
    ) {
        self.chain.push(id);
        self.pivots.push(pivot.var());
        self.resolvent.resolve(pivot, antecedent, prefix, |lit| {
            debug_assert_eq!(trail.value(lit.var()), Some(!lit.is_positive()));
            let level = prefix.level(lit.var());
            let detour = self.detours.iter_mut().rfind(|detour| detour.level < level);
            let pending = detour.map_or(&mut self.pending, |detour| &mut detour.pending);
            pending.push((trail.position(lit.var()), lit));
        });
    }

    fn begin_detour(&mut self, level: Level, prefix: &Prefix) {
        let mut pending = BinaryHeap::new();
        self.innermost_pending().retain(|&(position, lit)| {
            let stays = prefix.level(lit.var()) < level;
            if !stays {
                pending.push((position, lit));
            }
            stays
        });
        assert!(!pending.is_empty(), "a reduced constraint ends in a literal of its owner");
        self.detours.push(Detour { level, pending });
    }

    /// Whether all that must be false to imply `latest` was false on an earlier decision level.
    fn asserts(&self, latest: Lit, trail: &impl Trail, prefix: &Prefix) -> bool {
        let current = trail.decision_level(latest.var());
        current > 0
            && self.premises(latest, prefix).all(|lit| {
                trail.value(lit.var()) == Some(!lit.is_positive())
                    && trail.decision_level(lit.var()) < current
            })
    }

    /// The owner's latest literal but one, and the opponent's literals bound before `latest`.
    fn premises(&self, latest: Lit, prefix: &Prefix) -> impl Iterator<Item = Lit> {
        let second = self.pending.peek().map(|&(_, lit)| lit);
        second.into_iter().chain(self.resolvent.opposing_before(prefix.level(latest.var())))
    }

    fn finish(&mut self, latest: Lit) -> Derived {
        self.lits.push(latest);
        self.lits.extend(self.resolvent.lits().filter(|&lit| lit != latest));
        Derived::Constraint(latest)
    }
}
