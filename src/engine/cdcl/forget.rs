//! Database reduction: each player forgets the worse half of what it has learned and not used
//! lately. Worse means more glue (Audemard and Simon), then more literals.

use super::analyze::Analyzer;
use super::propagate::Propagator;
use super::tuning;
use crate::limits::Budget;
use crate::logic::{Lit, Quantifier};

/// Marks the constraints to forget. The trail must be on depth 0.
pub(super) fn discard_useless(state: &mut Propagator, analyzer: &Analyzer, budget: &Budget) {
    let kept_glue = tuning::KEPT_GLUE.of(budget);
    let Propagator { constraints, trail, .. } = state;
    debug_assert_eq!(trail.depth(), 0);
    let mut is_antecedent: Vec<u32> =
        trail.lits().iter().filter_map(|lit| trail.antecedent(lit.var())).map(|r| r.0).collect();
    is_antecedent.sort_unstable();
    let is_fact = |&lit: &Lit| trail.is_true(lit) && analyzer.is_fixed(lit.var());
    let mut candidates = [Vec::new(), Vec::new()];
    for constraint in constraints.refs() {
        if !constraints.is_learned(constraint) || is_antecedent.binary_search(&constraint.0).is_ok()
        {
            continue;
        }
        let glue = constraints.glue(constraint);
        let used = constraints.take_used(constraint);
        if constraints.lits(constraint).iter().any(is_fact) {
            constraints.discard(constraint);
        } else if !used && glue > kept_glue {
            let is_clause = constraints.owner(constraint) == Quantifier::Exists;
            candidates[usize::from(is_clause)].push(constraint);
        }
    }
    for mut candidates in candidates {
        candidates.sort_by_cached_key(|&c| (constraints.glue(c), constraints.lits(c).len(), !c.0));
        let kept = candidates.len() * tuning::KEPT_PERCENT.of(budget) / 100;
        candidates[kept..].iter().for_each(|&c| constraints.discard(c));
    }
}
