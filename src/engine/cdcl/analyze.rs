//! From a falsified constraint to a learned one, by long-distance Q-resolution (Zhang and Malik).
//!
//! The rule: resolve on the owner's latest literal, and reduce, until the constraint would have
//! been unit on a smaller depth. A variable of the opponent may clash if it is bound after the
//! pivot. If it is bound before, the pivot has run ahead of it, and must wait for it from now on.
//!
//! Invariant: the owner's literals are false, and no literal of the opponent was true when the
//! latest of them was assigned.

use super::minimize::Minimizer;
use super::propagate::Propagator;
use super::resolvent::Resolvent;
use crate::limits::{Budget, Stop};
use crate::logic::{Level, Lit, Quantifier, Var};

#[derive(Clone, Copy, Debug)]
pub(super) enum Finding {
    /// The owner has lost: the constraint has none of its literals, unless they contradict
    /// assumptions.
    Lost,
    /// After a backjump the constraint implies this literal.
    Asserting(Lit),
    /// This variable depends on those of the literals given in place of a constraint.
    RanAhead(Var),
}

/// What an analysis leaves behind.
#[derive(Default)]
pub(super) struct Analysis {
    pub(super) lits: Vec<Lit>,
    /// The variables resolved on.
    pub(super) pivots: Vec<Var>,
}

#[derive(Default)]
pub(super) struct Analyzer {
    resolvent: Resolvent,
    minimizer: Minimizer,
    /// The variables on depth 0 whose literal could be derived as a constraint by itself, so that
    /// resolving on them just drops them.
    is_fixed: Vec<bool>,
    /// How much of depth 0 has been looked at for `is_fixed`.
    settled: usize,
    incoming: Vec<Lit>,
}

impl Analyzer {
    pub(super) fn add_var(&mut self, level: Level) {
        self.resolvent.add_var(level);
        self.minimizer.add_var();
        self.is_fixed.push(false);
    }

    pub(super) fn is_fixed(&self, var: Var) -> bool {
        self.is_fixed[var.index()]
    }

    /// To be called before depth 0 is taken back.
    pub(super) fn unsettle(&mut self, state: &Propagator) {
        for lit in &state.trail.lits()[..std::mem::take(&mut self.settled)] {
            self.is_fixed[lit.var().index()] = false;
        }
    }

    fn settle(&mut self, state: &Propagator) {
        let Propagator { prefix, constraints, trail, .. } = state;
        for &unit in &trail.lits()[self.settled..trail.len_at(0)] {
            let (owner, level) = (prefix.quantifier(unit.var()), prefix.level(unit.var()));
            let goes = |&lit: &Lit| match state.owns(owner, lit) {
                true => lit == unit || self.is_fixed(lit.var()),
                false => prefix.level(lit.var()) > level,
            };
            self.is_fixed[unit.var().index()] = trail
                .antecedent(unit.var())
                .is_some_and(|antecedent| constraints.lits(antecedent).iter().all(goes));
        }
        self.settled = trail.len_at(0);
    }

    /// Analyses the falsified constraint of `owner` in `analysis`, and puts the result in its place.
    pub(super) fn analyze(
        &mut self,
        owner: Quantifier,
        analysis: &mut Analysis,
        state: &mut Propagator,
        budget: &Budget,
    ) -> Result<Finding, Stop> {
        debug_assert!(
            analysis.lits.iter().all(|&lit| state.trail.is_false(lit) || !state.owns(owner, lit)),
            "the owner's literals of a falsified constraint are false"
        );
        self.settle(state);
        self.resolvent.clear(state.trail.depth());
        self.add(owner, &analysis.lits, None, state);
        budget.spend(analysis.lits.len() + state.trail.depth() as usize)?;
        let mut position = state.trail.lits().len();
        let mut awaited = None;
        let finding = loop {
            if self.resolvent.reduce().is_none() {
                break Finding::Lost;
            }
            let latest = loop {
                position -= 1;
                let lit = !state.trail.lits()[position];
                if self.resolvent.contains(lit) && state.owns(owner, lit) {
                    break lit;
                }
            };
            let (level, depth) =
                (state.prefix.level(latest.var()), state.trail.depth_of(latest.var()));
            if depth > 0 && self.resolvent.own_on_depth(depth) == 1 {
                awaited = self.awaited(latest, awaited, state);
                if awaited.is_none() {
                    let Analyzer { resolvent, minimizer, is_fixed, .. } = self;
                    minimizer.minimize(resolvent, latest, is_fixed, state, budget)?;
                    break Finding::Asserting(latest);
                }
            }
            let antecedent = state.trail.antecedent(latest.var()).expect("a decision is asserting");
            state.constraints.mark_used(antecedent);
            let antecedent = state.constraints.lits(antecedent);
            budget.spend(4 + 2 * antecedent.len())?;
            analysis.pivots.push(latest.var());
            if !self.add(owner, antecedent, Some(!latest), state) {
                analysis.lits.clone_from(&self.incoming);
                return Ok(Finding::RanAhead(latest.var()));
            }
            self.resolvent.remove_own(latest, level, depth);
        };
        analysis.lits.clear();
        analysis.lits.extend(self.resolvent.lits());
        Ok(finding)
    }

    /// Adds all of `lits` but `pivot`. If some clash before the pivot, it returns false and leaves
    /// those in `incoming`.
    #[inline]
    fn add(
        &mut self,
        owner: Quantifier,
        lits: &[Lit],
        pivot: Option<Lit>,
        state: &Propagator,
    ) -> bool {
        let Propagator { prefix, trail, .. } = state;
        let Analyzer { resolvent, incoming, is_fixed, .. } = self;
        let pivot_level = pivot.map_or(0, |pivot| prefix.level(pivot.var()));
        let clashes = |resolvent: &Resolvent, lit: Lit| {
            resolvent.contains(!lit) && prefix.level(lit.var()) < pivot_level
        };
        let mut is_legal = true;
        incoming.clear();
        for &lit in lits {
            let var = lit.var();
            if !state.owns(owner, lit) {
                // They wait, so that the halves of a merged literal do not clash with each other.
                is_legal &= !clashes(resolvent, lit);
                if !resolvent.contains(lit) {
                    incoming.push(lit);
                }
            } else if !resolvent.contains(lit) && Some(lit) != pivot {
                match trail.depth_of(var) {
                    0 if is_fixed[var.index()] => {}
                    0 if trail.antecedent(var).is_none() => resolvent.add_assumed(lit),
                    depth => resolvent.add_own(lit, prefix.level(var), depth),
                }
            }
        }
        if is_legal {
            incoming.iter().for_each(|&lit| resolvent.add_opposing(lit, prefix.level(lit.var())));
        } else {
            incoming.clear();
            let opposing = lits.iter().filter(|&&lit| !state.owns(owner, lit));
            incoming.extend(opposing.filter(|&&lit| clashes(resolvent, lit)));
        }
        is_legal
    }

    /// A literal of the opponent that `latest` would still wait for after a backjump. The one
    /// found `before` often is one again.
    fn awaited(&self, latest: Lit, before: Option<Lit>, state: &Propagator) -> Option<Lit> {
        let Propagator { prefix, trail, .. } = state;
        let depth = trail.depth_of(latest.var());
        let stays_false = |lit: Lit| trail.is_false(lit) && trail.depth_of(lit.var()) < depth;
        (before.into_iter().filter(|&lit| self.resolvent.contains(lit)))
            .chain(self.resolvent.opposing_before(prefix.level(latest.var())))
            .find(|&lit| !stays_false(lit) && state.pairs(latest, lit))
    }
}
