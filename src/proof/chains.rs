//! A finished proof, as chains of resolutions, and its replay.

use super::resolvent::Resolvent;
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit, Prefix, Quantifier};

/// Names a constraint in a log or a proof. The clauses of the input have their index as their id.
pub(crate) type Id = u32;

/// A refutation or a cube proof, trimmed to the constraints used. The last one is empty.
///
/// Only leaves have their literals stored. All other constraints are chains of older ones, and
/// get their literals when the proof is replayed.
#[derive(Clone, Debug)]
pub(crate) struct Proof {
    /// True for a cube proof.
    pub(crate) value: bool,
    /// For each of the first leaves, which clause of the input it is.
    pub(super) inputs: Vec<Id>,
    /// The constraints `0..leaves.len()`.
    pub(super) leaves: Clauses,
    /// The chains of the other constraints, end to end.
    pub(super) links: Vec<Id>,
    pub(super) chain_ends: Vec<usize>,
}

/// A leaf, a reduction of one earlier step, or a resolution of two followed by reduction. Steps
/// are numbered in the order of their replay.
pub(super) struct Step<'a> {
    pub(super) antecedents: &'a [usize],
    pub(super) result: &'a Resolvent,
    pub(super) reduced: &'a [Lit],
}

impl Proof {
    /// Shows every step to `visit`, the leaves first.
    ///
    /// Panics unless the chains derive the empty constraint: that is an engine's bug, and must not
    /// become an answer.
    pub(super) fn replay(
        &self,
        prefix: &Prefix,
        budget: &Budget,
        mut visit: impl FnMut(Step<'_>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let owner = !Quantifier::winner_of(self.value);
        let mut resolvent = Resolvent::default();
        let mut steps = 0;
        let mut step = |antecedents: &[usize], result: &Resolvent, reduced: &[Lit]| {
            steps += 1;
            visit(Step { antecedents, result, reduced }).map(|()| steps - 1)
        };
        for leaf in self.leaves.iter() {
            budget.spend(leaf.len() + resolvent.depth())?;
            resolvent.restart(owner, prefix, leaf);
            assert!(!leaf.iter().any(|&lit| resolvent.contains(!lit)), "a leaf is a tautology");
            step(&[], &resolvent, &[])?;
        }

        // Each constraint fully reduced, and the step that gives it.
        let (mut constraints, mut step_of) = (Clauses::default(), Vec::new());
        for (index, leaf) in self.leaves.iter().enumerate() {
            budget.spend(leaf.len() + resolvent.depth())?;
            resolvent.restart(owner, prefix, leaf);
            resolvent.reduce();
            step_of.push(match resolvent.reduced() {
                [] => index,
                reduced => step(&[index], &resolvent, reduced)?,
            });
            constraints.push(resolvent.lits());
        }
        let mut start = 0;
        for &end in &self.chain_ends {
            let first = self.links[start] as usize;
            resolvent.restart(owner, prefix, constraints.get(first));
            let mut latest = step_of[first];
            for &link in &self.links[start + 1..end] {
                let antecedent = constraints.get(link as usize);
                budget.spend(antecedent.len() + resolvent.depth())?;
                let mut clashes = antecedent.iter().filter(|&&lit| resolvent.contains(!lit));
                let Some(&pivot) = clashes.next() else { continue };
                let is_sound = clashes.next().is_none() && prefix.quantifier(pivot.var()) == owner;
                assert!(is_sound, "a chain is not a Q-resolution derivation");
                resolvent.resolve(pivot, antecedent, prefix, |_| {});
                latest = step(&[latest, step_of[link as usize]], &resolvent, resolvent.reduced())?;
            }
            step_of.push(latest);
            constraints.push(resolvent.lits());
            start = end;
        }
        assert!(resolvent.lits().next().is_none(), "a proof ends in the empty constraint");
        Ok(())
    }
}
