//! The steps that other solvers' traces have beyond plain Q-resolution.
//!
//! An antecedent may be used already reduced. And a *long-distance* step (Zhang and Malik, 2002) may
//! merge the two signs of a variable of the other player, if that is bound after the pivot.

use super::steps::{as_set, clash};
use crate::logic::{Lit, Prefix, Quantifier};

/// `set` without the literals of the other player that are bound after all of `pivots`.
pub(super) fn reduced(mut set: Vec<Lit>, prefix: &Prefix, pivots: Quantifier) -> Vec<Lit> {
    let own = set.iter().filter(|lit| prefix.quantifier(lit.var()) == pivots);
    let innermost = own.map(|lit| prefix.level(lit.var())).max();
    set.retain(|lit| Some(prefix.level(lit.var())) <= innermost);
    set
}

/// Whether the set `lits` follows from one or two sets.
pub(super) fn follows(
    lits: &[Lit],
    antecedents: &[Vec<Lit>],
    prefix: &Prefix,
    pivots: Quantifier,
) -> bool {
    let has = |set: &[Lit], lit: Lit| set.binary_search(&lit).is_ok();
    let is_own = |lit: Lit| prefix.quantifier(lit.var()) == pivots;
    let sides: Vec<Vec<Lit>> =
        antecedents.iter().map(|set| reduced(set.clone(), prefix, pivots)).collect();
    let (mut needed, mut allowed) = (as_set(sides.concat()), as_set(antecedents.concat()));
    if let [left, right] = &sides[..] {
        let Some(pivot) = left.iter().copied().find(|&lit| is_own(lit) && has(right, !lit)) else {
            return false;
        };
        let mut merged = left.iter().filter(|&&lit| lit != pivot && has(right, !lit));
        if merged.any(|&lit| is_own(lit) || prefix.level(lit.var()) < prefix.level(pivot.var())) {
            return false;
        }
        [&mut needed, &mut allowed]
            .into_iter()
            .for_each(|set| set.retain(|lit| lit.var() != pivot.var()));
    }
    debug_assert!(
        clash(&needed).is_none_or(|lit| !is_own(lit)),
        "only the other player's are merged"
    );
    !antecedents.is_empty()
        && reduced(needed, prefix, pivots).iter().all(|&lit| has(lits, lit))
        && lits.iter().all(|&lit| has(&allowed, lit))
}
