//! What one call found, under the caller's numbers.

use rustc_hash::FxHashSet;

use super::store::{Group, Store};
use crate::api::{Reason, unplaced_warning};
use crate::format::Diagnostic;
use crate::logic::{Lit, Quantifier, Var};

/// What a call found, over the store's variables.
pub(super) struct Finding {
    pub(super) value: bool,
    /// The winner's next move makes these true, and its other variables false.
    pub(super) played: FxHashSet<Lit>,
    /// Includes the assumptions that the answer rests on.
    pub(super) used: FxHashSet<Lit>,
    pub(super) groups: Vec<Group>,
}

/// What one call of an [`IncrementalSolver`](crate::IncrementalSolver) found.
#[derive(Clone, Debug)]
#[must_use]
#[non_exhaustive]
pub struct Verdict {
    value: Result<bool, Reason>,
    witness: Option<Vec<i32>>,
    next_move: Option<Vec<i32>>,
    needed: Option<Vec<i32>>,
    has_failed: bool,
    groups: Option<Vec<Group>>,
    stats: Vec<(&'static str, u64)>,
    warning: Option<Diagnostic>,
}

impl Verdict {
    pub(super) fn new(
        found: Result<Finding, Reason>,
        store: &Store,
        assumptions: &[Lit],
        stats: Vec<(&'static str, u64)>,
    ) -> Verdict {
        let value = found.as_ref().map(|finding| finding.value).map_err(|&reason| reason);
        let mut verdict = Verdict {
            value,
            witness: None,
            next_move: None,
            needed: None,
            has_failed: false,
            groups: None,
            stats,
            warning: None,
        };
        let Ok(Finding { value, played, used, groups }) = found else { return verdict };
        let (winner, assumed) =
            (Quantifier::winner_of(value), FxHashSet::from_iter(assumptions.iter().copied()));
        let is_open =
            |var: &&Var| !assumed.contains(&var.lit(true)) && !assumed.contains(&var.lit(false));
        let number = |var: &Var| {
            let values = if is_open(&var) { &played } else { &assumed };
            store.number(var.lit(values.contains(&var.lit(true))))
        };

        let open_blocks = || {
            store
                .blocks
                .iter()
                .enumerate()
                .filter(|(_, block)| block.vars.iter().any(|var| is_open(&var)))
        };
        let next = open_blocks().take_while(|(_, block)| block.quantifier == winner);
        let is_shown = |var: &&Var| !store.is_auxiliary(**var);
        let next = next.flat_map(|(_, block)| &block.vars).filter(is_open).filter(is_shown);
        let next: Vec<i32> = next.map(number).collect();
        verdict.next_move = Some(next).filter(|next| !next.is_empty());

        // Left open, a variable of the loser could react to the winner's earlier moves.
        let first_open =
            open_blocks().find(|(_, block)| block.quantifier == winner).map(|(depth, _)| depth);
        let is_needed = |lit: &&Lit| {
            let is_inner =
                first_open.is_some_and(|depth| depth < store.variables[lit.var().index()].depth);
            used.contains(lit) || is_inner || store.quantifier(lit.var()) == winner
        };
        verdict.needed =
            Some(assumptions.iter().filter(is_needed).map(|&lit| store.number(lit)).collect());
        debug_assert!(
            value || groups.iter().all(|group| store.groups[group].is_on),
            "a group that is off has no part in a refutation"
        );
        verdict.groups = Some(groups).filter(|_| !value);
        match store.blocks.first() {
            Some(block) if block.quantifier == winner => {
                verdict.witness = Some(block.vars.iter().filter(is_shown).map(number).collect())
            }
            first => verdict.has_failed = first.is_some(),
        }
        verdict
    }

    /// The truth value, or why it is unknown.
    pub fn value(&self) -> Result<bool, Reason> {
        self.value
    }

    /// If the player of block 0 wins, the winning move: a literal for each variable of that block,
    /// in the order of their adding. The assumptions are among them.
    pub fn witness(&self) -> Option<&[i32]> {
        self.witness.as_deref()
    }

    /// If it is the winner's turn after the assumptions, a winning move: a literal for each variable
    /// that is not assumed and is bound before the loser's first such one.
    pub fn next_move(&self) -> Option<&[i32]> {
        self.next_move.as_deref()
    }

    /// If the player of block 0 loses, the assumptions to blame: that player also loses with only
    /// these assumed. They need not be as few as possible.
    pub fn failed_assumptions(&self) -> Option<&[i32]> {
        self.needed.as_deref().filter(|_| self.has_failed)
    }

    /// Whoever wins, assumptions that alone give the same truth value. Those on the winner's
    /// variables are always among them.
    pub fn needed_assumptions(&self) -> Option<&[i32]> {
        self.needed.as_deref()
    }

    /// If the formula is false, groups with which it stays false when all others are switched off.
    /// They need not be as few as possible.
    pub fn needed_groups(&self) -> Option<&[Group]> {
        self.groups.as_deref()
    }

    /// The counters of this call, by name. Which there are may change between versions.
    pub fn stats(&self) -> &[(&'static str, u64)] {
        &self.stats
    }

    /// What may not be as the caller meant: see
    /// [`with_free_variables`](crate::IncrementalSolver::with_free_variables).
    pub fn warnings(&self) -> &[Diagnostic] {
        self.warning.as_slice()
    }

    pub(super) fn warn_of_free(&mut self, store: &Store) {
        if store.blocks.iter().any(|block| !block.quantifier.goal() && !block.vars.is_empty()) {
            let free = store.variables.iter().filter(|variable| variable.is_free);
            self.warning = unplaced_warning(free.map(|variable| variable.number.unsigned_abs()));
        }
    }

    /// Frames are groups that the caller never sees.
    pub(super) fn hide_groups(&mut self, hidden: &[Group]) {
        self.groups
            .iter_mut()
            .for_each(|groups| groups.retain(|group| hidden.binary_search(group).is_err()));
    }
}
