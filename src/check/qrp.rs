//! Checks Q-resolution refutations and cube proofs.
//!
//! In a refutation the leaves are clauses of the formula, pivots are existential, and a universal
//! literal may be dropped if it is bound after all existential ones. In a cube proof each leaf
//! satisfies every clause, and the quantifiers swap their roles. A leaf may be
//! given already reduced, and `long_distance` has the further steps of other solvers.

use super::long_distance::{follows, reduced};
use super::rejection::Rejection;
use super::steps::{Translation, as_set, clash, invalid_step, steps_to_check};
use crate::format::qrp::Qrp;
use crate::format::trace::Trace;
use crate::limits::Budget;
use crate::logic::{Cnf, Lit, Names, Prefix, Quantifier, Var};
use crate::sat::{Calls, Sat};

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
        // A tautology stays whole: reduced, it would say something.
        let normal = |set: Vec<Lit>| {
            if clash(&set).is_some() { set } else { reduced(set, &cnf.prefix, Quantifier::Exists) }
        };
        translation.check_clauses(&steps, cnf, normal, budget)?;
    }
    // No valid step has a variable that its leaves lack, so the level of a foreign one is moot.
    let levels = translation.vars.iter().map(|var| var.map_or(0, |var| cnf.prefix.level(var)));
    check_inferences(trace, &Prefix::from_levels(levels.collect()), qrp.value, budget)?;
    Ok(steps.len())
}

/// Checks all but where the leaves come from. Returns whether all steps are plain Q-resolution.
pub(crate) fn check_inferences(
    trace: &Trace,
    prefix: &Prefix,
    value: bool,
    budget: &Budget,
) -> Result<bool, Rejection> {
    let mut is_plain = true;
    let pivots = if value { Quantifier::Forall } else { Quantifier::Exists };
    for step in steps_to_check(trace)? {
        let antecedents = trace.antecedents(step).iter().map(|&step| trace.lits(step as usize));
        let premises = as_set(antecedents.flatten().copied());
        budget.spend(8 * (1 + premises.len() + trace.lits(step).len()))?;
        let set = |step: usize| as_set(trace.lits(step).iter().copied());
        let sides =
            || Vec::from_iter(trace.antecedents(step).iter().map(|&earlier| set(earlier as usize)));
        // The plain rule is for antecedents that have no variable in both signs.
        let has_merged = !is_plain && sides().iter().any(|side| clash(side).is_some());
        match check_step(trace, step, premises, prefix, pivots) {
            Ok(()) if !has_merged => {}
            _ if follows(&set(step), &sides(), prefix, pivots) => is_plain = false,
            Err(cause) if !has_merged => return invalid_step(trace, step, &cause),
            _ => return invalid_step(trace, step, "does not follow by long-distance resolution"),
        }
    }
    Ok(is_plain)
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

/// Checks that each leaf among `steps` has a literal of every clause that is no tautology, or had
/// before it was reduced.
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
    let mut oracle = None;
    // One pass over the clauses serves 64 cubes: bit `i` of a literal tells if cube `i` has it.
    for batch in leaves.chunks(64) {
        budget.spend(2 * cnf.prefix.len() + cnf.clauses.lits().len())?;
        let mut cubes_with = vec![0u64; 2 * cnf.prefix.len()];
        for (bit, &step) in batch.iter().enumerate() {
            translation.lits(step)?.iter().for_each(|lit| cubes_with[lit.index()] |= 1 << bit);
        }
        let mut completed = 0u64;
        for clause in &clauses {
            let satisfying = clause.iter().fold(0, |cubes, lit| cubes | cubes_with[lit.index()]);
            loop {
                let bit = (satisfying | completed).trailing_ones();
                let Some(&step) = batch.get(bit as usize) else { break };
                if can_be_completed(
                    &translation.lits(step)?,
                    &clauses,
                    &cnf.prefix,
                    &mut oracle,
                    budget,
                )? {
                    completed |= 1 << bit;
                    continue;
                }
                let sign = |lit: &Lit| if lit.is_positive() { "" } else { "-" };
                let clause: String =
                    clause.iter().map(|l| format!("{}{} ", sign(l), names.of(l.var()))).collect();
                let cause = format!("is a leaf, but does not satisfy the clause `{clause}0`");
                return invalid_step(trace, step, &cause);
            }
        }
    }
    Ok(())
}

/// Whether existential literals that reduction would drop can make `cube` satisfy all `clauses`.
fn can_be_completed(
    cube: &[Lit],
    clauses: &[&[Lit]],
    prefix: &Prefix,
    oracle: &mut Option<Sat>,
    budget: &Budget,
) -> Result<bool, Rejection> {
    // The oracle has a variable for each literal: whether the completed cube has it.
    let has = |lit: Lit| Var::new(lit.index()).lit(true);
    let sat = oracle.get_or_insert_with(|| {
        let mut sat = Sat::new(Calls::Short, budget);
        sat.declare(2 * prefix.len());
        prefix.vars().for_each(|var| sat.add([true, false].map(|sign| !has(var.lit(sign)))));
        clauses.iter().for_each(|clause| sat.add(clause.iter().copied().map(has)));
        sat
    });
    let universals = cube.iter().filter(|lit| !prefix.is_existential(lit.var()));
    let innermost = universals.map(|lit| prefix.level(lit.var())).max();
    let fixed = prefix
        .vars()
        .filter(|&var| !prefix.is_existential(var) || Some(prefix.level(var)) < innermost);
    let absent = fixed
        .flat_map(|var| [var.lit(true), var.lit(false)])
        .filter(|lit| cube.binary_search(lit).is_err());
    let assumptions: Vec<Lit> =
        cube.iter().copied().map(has).chain(absent.map(|lit| !has(lit))).collect();
    Ok(sat.solve(&assumptions)?)
}
