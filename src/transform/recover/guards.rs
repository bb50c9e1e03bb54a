//! Gates that are stated only for the case that some literal is false.
//!
//! Encoders of games and plans write "the game is over, or `y` is this function". A *guard* of `y`
//! satisfies every clause on `y`, itself or through binary clauses. Where it is true `y` does not
//! matter, so `y` may be that function everywhere.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::indexed::Indexed;
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Lit, Var};
use crate::transform::tuning;

/// The most literals that a guard is followed to.
const MOST_IMPLIED: usize = 256;

/// The same clauses, each without the guard of one of its variables. `None` if that changes nothing.
pub(super) fn without_guards<'a, P: AnyPrefix>(
    cnf: &Indexed<'a, P>,
    budget: &Budget,
) -> Result<Option<Indexed<'a, P>>, Stop> {
    let (mut implied, least) = (FxHashMap::default(), tuning::GUARD_CLAUSES.of(budget));
    let mut guards: Vec<Option<Lit>> = vec![None; cnf.prefix.len()];
    for var in cnf.prefix.vars().filter(|&var| cnf.prefix.is_existential(var)) {
        guards[var.index()] = guard_of(var, cnf, least, &mut implied, budget)?;
    }
    if guards.iter().all(Option::is_none) {
        return Ok(None);
    }
    let mut removed = Vec::new();
    for clause in cnf.clauses.iter() {
        budget.spend(4 * clause.len())?;
        // The innermost variable is the likeliest to be defined.
        let guarded = clause
            .iter()
            .filter_map(|lit| Some((cnf.prefix.rank(lit.var()), guards[lit.var().index()]?)));
        let guard = guarded
            .filter(|(_, guard)| clause.binary_search(guard).is_ok())
            .max()
            .map(|(_, guard)| guard);
        removed.push(guard);
    }
    cnf.unguarded(guards, removed, budget).map(Some)
}

fn guard_of(
    var: Var,
    cnf: &Indexed<impl AnyPrefix>,
    least: usize,
    implied: &mut FxHashMap<Lit, FxHashSet<Lit>>,
    budget: &Budget,
) -> Result<Option<Lit>, Stop> {
    let count = cnf.with(var.lit(true)).len() + cnf.with(var.lit(false)).len();
    // A guard is in the clauses that define the variable, so it is in the first, middle or last one.
    let own = cnf.with(var.lit(false));
    let samples = [0, own.len() / 2, own.len().saturating_sub(1)]
        .into_iter()
        .filter_map(|index| own.get(index));
    let is_common = |lit: &&Lit| lit.var() != var && cnf.with(**lit).len() >= least.max(count + 1);
    for &guard in samples.flat_map(|&id| cnf.clause(id)).filter(is_common) {
        budget.spend(4 * count)?;
        let has = |id: &u32| cnf.clause(*id).binary_search(&guard).is_ok();
        if [true, false].iter().all(|&sign| cnf.with(var.lit(sign)).iter().any(has)) {
            if let Entry::Vacant(place) = implied.entry(guard) {
                place.insert(implied_by(guard, cnf, budget)?);
            }
            let satisfies = |lit: &Lit| lit.var() != var && implied[&guard].contains(lit);
            if !implied[&guard].contains(&var.lit(true))
                && !implied[&guard].contains(&var.lit(false))
                && cnf.on(var).all(|id| cnf.clause(id).iter().any(satisfies))
            {
                return Ok(Some(guard));
            }
        }
    }
    Ok(None)
}

fn implied_by(
    guard: Lit,
    cnf: &Indexed<impl AnyPrefix>,
    budget: &Budget,
) -> Result<FxHashSet<Lit>, Stop> {
    let (mut implied, mut open) = (FxHashSet::from_iter([guard]), vec![guard]);
    while let Some(lit) = open.pop().filter(|_| implied.len() < MOST_IMPLIED) {
        budget.spend(2 * cnf.with(!lit).len())?;
        for &id in cnf.with(!lit) {
            if let &[a, b] = cnf.clause(id) {
                let other = if a == !lit { b } else { a };
                open.extend(implied.insert(other).then_some(other));
            }
        }
    }
    Ok(implied)
}
