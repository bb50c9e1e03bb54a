//! Checks propositional resolution proofs.
//!
//! A step follows from its antecedents, in whatever order, if unit propagation over them finds a
//! conflict once its literals are false. A matrix that is refuted so is false under any prefix.

use super::rejection::Rejection;
use super::steps::{Translation, as_set, clash, invalid_step, steps_to_check};
use crate::format::trace::Trace;
use crate::limits::Budget;
use crate::logic::{Cnf, Lit, Names};

/// Checks that `trace` refutes the clauses of `cnf`. Returns the number of steps that this takes.
pub(crate) fn check(
    cnf: &Cnf,
    names: &Names,
    trace: &Trace,
    budget: &Budget,
) -> Result<usize, Rejection> {
    let steps = steps_to_check(trace)?;
    Translation::new(trace, names).check_clauses(&steps, cnf, |clause| clause, budget)?;
    check_inferences(trace, budget, |_, _| Ok(()))?;
    Ok(steps.len())
}

/// How a step follows: the antecedents that became unit, in that order and with the literal that
/// each implied, and the antecedent that became false.
pub(crate) struct Chain {
    pub(crate) units: Vec<(usize, Lit)>,
    pub(crate) conflict: usize,
}

/// Checks all but where the leaves come from. Shows `valid` each step but for leaves and
/// tautologies, which can be neither unit nor false.
pub(crate) fn check_inferences(
    trace: &Trace,
    budget: &Budget,
    mut valid: impl FnMut(usize, Chain) -> Result<(), Rejection>,
) -> Result<(), Rejection> {
    let lits = 2 * trace.numbers.len();
    let mut propagation =
        Propagation { is_false: vec![false; lits], holders: vec![Vec::new(); lits] };
    for step in steps_to_check(trace)? {
        let antecedents = trace.antecedents(step);
        let lits = as_set(trace.lits(step).iter().copied());
        if antecedents.is_empty() || clash(&lits).is_some() {
            continue;
        }
        let mut clauses = Vec::new();
        for &antecedent in antecedents {
            let lits = trace.lits(antecedent as usize);
            budget.spend(8 * (1 + lits.len()))?;
            clauses.push((antecedent as usize, as_set(lits.iter().copied())));
        }
        match propagation.refute(lits, &clauses) {
            Some(chain) => valid(step, chain)?,
            None => return invalid_step(trace, step, "does not follow from its antecedents"),
        }
    }
    Ok(())
}

/// By literal; blank between two steps.
struct Propagation {
    is_false: Vec<bool>,
    /// The clauses that hold the literal.
    holders: Vec<Vec<usize>>,
}

impl Propagation {
    fn refute(&mut self, mut falsified: Vec<Lit>, clauses: &[(usize, Vec<Lit>)]) -> Option<Chain> {
        let Propagation { is_false, holders } = self;
        falsified.iter().for_each(|lit| is_false[lit.index()] = true);
        // How many literals of each clause are not false.
        let mut open = vec![0; clauses.len()];
        for (index, (_, lits)) in clauses.iter().enumerate() {
            for lit in lits.iter().filter(|lit| !is_false[lit.index()]) {
                open[index] += 1;
                holders[lit.index()].push(index);
            }
        }
        let mut ready: Vec<usize> = (0..clauses.len()).filter(|&index| open[index] <= 1).collect();
        let mut units = Vec::new();
        let conflict = loop {
            let Some(index) = ready.pop() else { break None };
            let (antecedent, lits) = &clauses[index];
            let Some(&unit) = lits.iter().find(|lit| !is_false[lit.index()]) else {
                break Some(*antecedent);
            };
            if !std::mem::replace(&mut is_false[(!unit).index()], true) {
                falsified.push(!unit);
                units.push((*antecedent, unit));
                for &holder in &holders[(!unit).index()] {
                    open[holder] -= 1;
                    ready.extend((open[holder] <= 1).then_some(holder));
                }
            }
        };
        falsified.iter().for_each(|lit| is_false[lit.index()] = false);
        clauses.iter().flat_map(|(_, lits)| lits).for_each(|lit| holders[lit.index()].clear());
        conflict.map(|conflict| Chain { units, conflict })
    }
}
