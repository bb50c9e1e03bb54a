//! Peels a circuit off its clauses, from the output downwards.
//!
//! Nothing reads the top gate, so all its clauses are its definition. Once they are taken away the
//! same holds for the gates that only it read. This needs no pattern and no numbering, but it stops
//! at a gate that some other constraint reads. Unit clauses are passed over.

use std::collections::BinaryHeap;

use super::indexed::Indexed;
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Lit, Var};
use crate::transform::definition::Definitions;

/// A gate has at most so many pairs of clauses of opposite signs, unless one sign has one clause.
const MOST_PAIRS: u32 = 256;

/// Where each variable stands in `vars`, which has them all.
pub(super) fn places(vars: &[Var]) -> Vec<u32> {
    let mut places = vec![0; vars.len()];
    (0..).zip(vars).for_each(|(place, var)| places[var.index()] = place);
    places
}

/// For each variable whether it is a gate, if peeling has come as far. The last of `vars` is tried
/// first: an input that an xor reads once would pass for its output.
pub(super) fn gates(
    cnf: &Indexed<impl AnyPrefix>,
    vars: &[Var],
    budget: &Budget,
) -> Result<Vec<Option<bool>>, Stop> {
    let mut is_left: Vec<bool> = cnf.clauses.iter().map(|clause| clause.len() > 1).collect();
    let mut counts = vec![0u32; 2 * cnf.prefix.len()];
    cnf.clauses
        .iter()
        .filter(|clause| clause.len() > 1)
        .flatten()
        .for_each(|lit| counts[lit.index()] += 1);
    let (mut found, mut definitions) = (vec![None; cnf.prefix.len()], Definitions::new(budget));
    let places = places(vars);
    let key = |var: Var| (places[var.index()], var);
    let mut is_queued: Vec<bool> =
        cnf.prefix.vars().map(|var| cnf.prefix.is_existential(var)).collect();
    let mut queue: BinaryHeap<_> =
        cnf.prefix.vars().filter(|var| is_queued[var.index()]).map(key).collect();
    let mut sides: [Vec<&[Lit]>; 2] = Default::default();
    while let Some((.., var)) = queue.pop() {
        is_queued[var.index()] = false;
        let [low, high] = [false, true].map(|sign| counts[var.lit(sign).index()]);
        budget.spend(8)?;
        if low.min(high) == 0 || low.min(high) > 1 && low.saturating_mul(high) > MOST_PAIRS {
            continue;
        }
        for (side, sign) in sides.iter_mut().zip([false, true]) {
            side.clear();
            side.extend(
                cnf.with(var.lit(sign))
                    .iter()
                    .filter(|&&id| is_left[id as usize])
                    .map(|&id| cnf.clause(id)),
            );
            budget.spend(2 * cnf.with(var.lit(sign)).len())?;
        }
        let clash = |a: &[Lit], b: &[Lit]| {
            let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
            short.iter().any(|&lit| lit.var() != var && long.binary_search(&!lit).is_ok())
        };
        if !sides[0].iter().all(|a| sides[1].iter().all(|b| clash(a, b)))
            || definitions.find(var, &sides.concat()).is_none()
        {
            continue;
        }
        found[var.index()] = Some(true);
        for id in cnf.on(var).filter(|&id| std::mem::take(&mut is_left[id as usize])) {
            budget.spend(8 * cnf.clause(id).len())?;
            for lit in cnf.clause(id) {
                counts[lit.index()] -= 1;
                let other = lit.var();
                if counts[lit.index()] + counts[(!*lit).index()] == 0 {
                    found[other.index()].get_or_insert(false);
                } else if cnf.prefix.is_existential(other)
                    && !std::mem::replace(&mut is_queued[other.index()], true)
                {
                    queue.push(key(other));
                }
            }
        }
    }
    Ok(found)
}
