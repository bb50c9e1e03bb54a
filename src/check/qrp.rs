//! Checks Q-resolution refutations and cube proofs.
//!
//! In a refutation the leaves are clauses of the formula, pivots are existential, and a universal
//! literal may be dropped if it is bound after all existential ones. In a cube proof each leaf
//! satisfies every clause, and the quantifiers swap their roles. No step has a variable in both
//! signs.

use super::{Rejection, Translation, as_set, clash, invalid_step, steps_to_check};
use crate::format::qrp::Qrp;
use crate::format::trace::Trace;
use crate::limits::Budget;
use crate::logic::{Cnf, Lit, Names, Prefix, Quantifier};

/// Checks that `qrp` proves its value for `cnf`, under the formula's prefix and not its own.
/// Returns the number of steps that this takes.
pub(crate) fn check(
    cnf: &Cnf,
    names: &Names,
    qrp: &Qrp,
    budget: &Budget,
) -> Result<usize, Rejection> {
    let trace = &qrp.trace;
    let steps = steps_to_check(trace)?;
    let translation = Translation::new(trace, names);
    if qrp.value {
        check_cubes(&translation, &steps, cnf, names, budget)?;
    } else {
        translation.check_clauses(&steps, cnf, budget)?;
    }
    // No valid step has a variable that its leaves lack, so the level of a foreign one is moot.
    let levels = translation.vars.iter().map(|var| var.map_or(0, |var| cnf.prefix.level(var)));
    check_inferences(trace, &Prefix::from_levels(levels.collect()), qrp.value, budget)?;
    Ok(steps.len())
}

/// Checks all but where the leaves come from.
pub(crate) fn check_inferences(
    trace: &Trace,
    prefix: &Prefix,
    value: bool,
    budget: &Budget,
) -> Result<(), Rejection> {
    let pivots = if value { Quantifier::Forall } else { Quantifier::Exists };
    for step in steps_to_check(trace)? {
        let antecedents = trace.antecedents(step).iter().map(|&step| trace.lits(step as usize));
        let premises = as_set(antecedents.flatten().copied());
        budget.spend(8 * (1 + premises.len() + trace.lits(step).len()))?;
        if let Err(reason) = check_step(trace, step, premises, prefix, pivots) {
            return invalid_step(trace, step, &reason);
        }
    }
    Ok(())
}

/// `premises` are the literals of the antecedents, which have passed this check.
fn check_step(
    trace: &Trace,
    step: usize,
    mut premises: Vec<Lit>,
    prefix: &Prefix,
    pivots: Quantifier,
) -> Result<(), String> {
    let spell = |lit: Lit| trace.spell(lit);
    let lits = as_set(trace.lits(step).iter().copied());
    if let Some(lit) = clash(&lits) {
        return Err(format!("has both {} and {}", spell(lit), spell(!lit)));
    }
    if trace.antecedents(step).is_empty() {
        return Ok(());
    }
    if trace.antecedents(step).len() > 1 {
        let pivot = clash(&premises).ok_or("has antecedents with no variable to resolve on")?;
        premises.retain(|lit| lit.var() != pivot.var());
        if let Some(other) = clash(&premises) {
            let [pivot, other] = [pivot, other].map(spell);
            return Err(format!("has antecedents that clash on both {pivot} and {other}"));
        }
        if prefix.quantifier(pivot.var()) != pivots {
            return Err(format!("resolves on {}, which {} binds", spell(pivot), !pivots));
        }
    }
    if let Some(&lit) = lits.iter().find(|lit| premises.binary_search(lit).is_err()) {
        return Err(format!("has {}, which does not follow from its antecedents", spell(lit)));
    }
    let level = |lit: &Lit| prefix.level(lit.var());
    let fixed = premises.iter().filter(|lit| prefix.quantifier(lit.var()) == pivots);
    let Some(innermost) = fixed.max_by_key(|lit| level(lit)) else { return Ok(()) };
    let mut dropped = premises.iter().filter(|lit| lits.binary_search(lit).is_err());
    match dropped.find(|lit| level(lit) <= level(innermost)) {
        None => Ok(()),
        Some(&lit) if prefix.quantifier(lit.var()) == pivots => {
            Err(format!("drops {}, which {pivots} binds", spell(lit)))
        }
        Some(&lit) => {
            Err(format!("drops {}, which is bound before {}", spell(lit), spell(*innermost)))
        }
    }
}

/// Checks that each leaf among `steps` has a literal of every clause that is no tautology.
fn check_cubes(
    translation: &Translation,
    steps: &[usize],
    cnf: &Cnf,
    names: &Names,
    budget: &Budget,
) -> Result<(), Rejection> {
    let trace = translation.trace;
    let leaves: Vec<usize> =
        steps.iter().copied().filter(|&step| trace.antecedents(step).is_empty()).collect();
    let mut clauses: Vec<&[Lit]> = cnf.clauses.iter().collect();
    clauses.retain(|clause| clash(&as_set(clause.iter().copied())).is_none());
    // One pass over the clauses serves 64 cubes: bit `i` of a literal tells if cube `i` has it.
    for batch in leaves.chunks(64) {
        budget.spend(2 * cnf.prefix.len() + cnf.clauses.lits().len())?;
        let mut cubes_with = vec![0u64; 2 * cnf.prefix.len()];
        for (bit, &step) in batch.iter().enumerate() {
            translation.lits(step)?.iter().for_each(|lit| cubes_with[lit.index()] |= 1 << bit);
        }
        for clause in &clauses {
            let satisfying = clause.iter().fold(0, |cubes, lit| cubes | cubes_with[lit.index()]);
            if let Some(&step) = batch.get(satisfying.trailing_ones() as usize) {
                let sign = |lit: &Lit| if lit.is_positive() { "" } else { "-" };
                let clause: String =
                    clause.iter().map(|l| format!("{}{} ", sign(l), names.of(l.var()))).collect();
                let reason = format!("is a leaf, but does not satisfy the clause `{clause}0`");
                return invalid_step(trace, step, &reason);
            }
        }
    }
    Ok(())
}
