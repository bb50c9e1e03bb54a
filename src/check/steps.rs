//! What the checkers of proofs share: the steps that count, and their literals as sets.

use rustc_hash::FxHashSet;

use super::rejection::{Rejection, invalid};
use crate::format::trace::Trace;
use crate::limits::Budget;
use crate::logic::{Cnf, Lit, Names, Var};

pub(super) fn invalid_step<T>(trace: &Trace, step: usize, cause: &str) -> Result<T, Rejection> {
    invalid(format!("step {} {cause}", trace.id(step)))
}

/// The steps that have to be valid: the last empty one, and all that it rests on.
pub(super) fn steps_to_check(trace: &Trace) -> Result<Vec<usize>, Rejection> {
    match trace.used_steps() {
        steps if steps.is_empty() => invalid("no step is empty, so the proof has no conclusion"),
        steps => Ok(steps),
    }
}

pub(super) fn as_set(lits: impl IntoIterator<Item = Lit>) -> Vec<Lit> {
    let mut set: Vec<Lit> = lits.into_iter().collect();
    set.sort_unstable();
    set.dedup();
    set
}

/// A literal of `set` whose negation is in it too.
pub(super) fn clash(set: &[Lit]) -> Option<Lit> {
    set.windows(2).find(|pair| pair[0] == !pair[1]).map(|pair| pair[0])
}

/// The formula's variable for each variable of a proof, if it has one of that number.
pub(super) struct Translation<'a> {
    pub(super) trace: &'a Trace,
    pub(super) vars: Vec<Option<Var>>,
}

impl<'a> Translation<'a> {
    pub(super) fn new(trace: &'a Trace, names: &Names) -> Translation<'a> {
        let vars = trace.numbers.iter().map(|number| names.find(&number.to_string())).collect();
        Translation { trace, vars }
    }

    /// The literals of `step` as a set over the formula's variables.
    pub(super) fn lits(&self, step: usize) -> Result<Vec<Lit>, Rejection> {
        let translate = |&lit: &Lit| match self.vars[lit.var().index()] {
            Some(var) => Ok(var.lit(lit.is_positive())),
            None => {
                let cause = format!("has {}, which the formula lacks", self.trace.spell(lit));
                invalid_step(self.trace, step, &cause)
            }
        };
        self.trace.lits(step).iter().map(translate).collect::<Result<Vec<_>, _>>().map(as_set)
    }

    /// Checks that the leaves among `steps` are clauses of `cnf`, once both are in their `normal` form.
    pub(super) fn check_clauses(
        &self,
        steps: &[usize],
        cnf: &Cnf,
        normal: impl Fn(Vec<Lit>) -> Vec<Lit>,
        budget: &Budget,
    ) -> Result<(), Rejection> {
        let mut clauses = FxHashSet::default();
        for clause in cnf.clauses.iter() {
            budget.spend(8 + clause.len())?;
            clauses.insert(normal(as_set(clause.iter().copied())));
        }
        for &step in steps.iter().filter(|&&step| self.trace.antecedents(step).is_empty()) {
            budget.spend(8 + self.trace.lits(step).len())?;
            if !clauses.contains(&normal(self.lits(step)?)) {
                return invalid_step(self.trace, step, "is a leaf, but no clause of the formula");
            }
        }
        Ok(())
    }
}
