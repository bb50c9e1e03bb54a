//! Learning that leaves a proof: plain Q-resolution in prefix order, written to a log.

use super::analyze::{Analysis, Finding};
use super::propagate::Propagator;
use super::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{Lit, Quantifier, Var};
use crate::proof::{self, Derivation, Derived, Id, Log, Until};

pub(super) struct Recorder {
    pub(super) log: Log,
    /// The constraint derived last.
    pub(super) latest: Id,
    derivation: Derivation,
    /// Twice what the last collection left.
    collect_at: usize,
}

impl Recorder {
    /// The ids `0..inputs` are the clauses of the input.
    pub(super) fn new(inputs: usize) -> Recorder {
        let (log, derivation) = (Log::new(inputs), Derivation::default());
        Recorder { log, latest: 0, derivation, collect_at: 0 }
    }

    /// Analyses the falsified constraint `id` in `analysis`, and puts the result in its place.
    pub(super) fn analyze(
        &mut self,
        (owner, id): (Quantifier, Id),
        analysis: &mut Analysis,
        state: &mut Propagator,
        budget: &Budget,
    ) -> Result<Finding, Stop> {
        let Recorder { log, derivation, .. } = self;
        let falsified = (id, &analysis.lits[..]);
        let derived =
            derivation.derive(owner, falsified, Until::Asserting, state, &state.prefix, budget)?;
        self.latest = log.chain(&derivation.chain);
        analysis.lits.clone_from(&derivation.lits);
        analysis.pivots.clone_from(&derivation.pivots);
        for antecedent in analysis.pivots.iter().filter_map(|&pivot| state.trail.antecedent(pivot))
        {
            state.constraints.mark_used(antecedent);
        }
        Ok(match derived {
            Derived::Empty => Finding::Lost,
            Derived::Constraint(latest) => Finding::Asserting(latest),
        })
    }

    /// Frees what no constraint of `state` was derived from, each time that the log has doubled.
    pub(super) fn collect(&mut self, state: &Propagator, budget: &Budget) -> Result<(), Stop> {
        if self.log.bytes() >= self.collect_at.max(tuning::FIRST_COLLECTION_BYTES.of(budget)) {
            let live = state.constraints.refs().into_iter().map(|live| state.constraints.id(live));
            self.log.collect(live, budget)?;
            self.collect_at = 2 * self.log.bytes();
        }
        Ok(())
    }
}

impl proof::Trail for Propagator {
    fn value(&self, var: Var) -> Option<bool> {
        self.trail.is_assigned(var).then(|| self.trail.is_true(var.lit(true)))
    }

    fn position(&self, var: Var) -> u32 {
        self.trail.position(var)
    }

    fn decision_level(&self, var: Var) -> u32 {
        self.trail.depth_of(var)
    }

    fn antecedent(&self, var: Var) -> Option<(Id, &[Lit])> {
        let antecedent = self.trail.antecedent(var)?;
        Some((self.constraints.id(antecedent), self.constraints.lits(antecedent)))
    }
}
