//! One call of the solver: the warm search alone for a while, and then beside all of `auto`.

use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHashSet;

use super::IncrementalSolver;
use super::verdict::Finding;
use super::warm::Warm;
use crate::api::Options;
use crate::engine::cdcl::Groups;
use crate::engine::{Engine, Request};
use crate::instance::Body;
use crate::limits::{Budget, Stop};
use crate::logic::{Extent, Lit, Outcome, Var};
use crate::portfolio::cubes::restrict_clauses;
use crate::portfolio::{self, Guest, Settings, tuning};

/// The warm search's time alone doubles when it wins a race, up to so many times.
const MOST_DOUBLINGS: u32 = 6;

impl IncrementalSolver {
    /// `assumptions` are on distinct variables.
    pub(super) fn find(
        &mut self,
        assumptions: &[Lit],
        options: &Options,
        budget: &Budget,
    ) -> Result<Finding, Stop> {
        if budget.limits().cancelled.load(Relaxed) {
            return Err(Stop::Cancelled);
        }
        let mut assumed: Vec<Var> = assumptions.iter().map(|lit| lit.var()).collect();
        assumed.sort_unstable();
        debug_assert!(assumed.is_sorted_by(|a, b| a < b), "no variable is assumed twice");
        let fixed = if self.are_outermost(&assumed) { Vec::new() } else { assumed.clone() };
        let slot = usize::from(!fixed.is_empty());
        // Taken out, so that a panic leaves no broken search behind.
        let kept = self.warm[slot].take().filter(|warm| warm.serves(&self.store, &fixed));
        let mut warm =
            kept.unwrap_or_else(|| Warm::new(self.new_search(budget), &self.store, fixed));

        let settings = options.settings();
        let steps = match settings.engine {
            Engine::Cdcl => u64::MAX,
            _ => tuning::WARM_STEPS.of(budget) << self.doublings,
        };
        let alone = budget.within(steps, || warm.solve(&self.store, assumptions, budget));
        if let Some(result) = alone.transpose() {
            self.warm[slot] = Some(warm);
            return result;
        }

        let body = Body::Cnf(restrict_clauses(&self.store.cnf(&assumed), assumptions));
        let request = Request { evidence: Extent::Move, ..settings.request };
        let (mut warm, mut own) = (Some(warm), None);
        let mut guest = |budget: &Budget| {
            let mut search = warm.take().expect("a lane runs once");
            let found = search.solve(&self.store, assumptions, budget);
            warm = Some(search);
            Ok((Engine::Cdcl, Outcome::with_move(own.insert(found?).value, [])))
        };
        let decided = portfolio::solve_beside(
            &body,
            Settings { request, ..settings },
            Guest { name: "guest", share: tuning::GUEST_SHARE.of(budget), run: &mut guest },
            budget.limits(),
        );
        self.warm[slot] = warm;
        if let Some(finding) = own {
            debug_assert!(
                !matches!(&decided, Ok((_, outcome)) if outcome.value != finding.value),
                "the warm search and the lanes decide one formula"
            );
            self.doublings = (self.doublings + 1).min(MOST_DOUBLINGS);
            return Ok(finding);
        }
        let (_, outcome) = decided?;
        self.doublings = self.doublings.saturating_sub(1);
        Ok(self.finding_of(&outcome, &body, assumptions))
    }

    fn new_search(&self, budget: &Budget) -> Groups {
        #[cfg(test)]
        if let Some(seed) = self.hasty {
            return Groups::hasty(seed);
        }
        Groups::new(budget)
    }

    /// Whether `assumed` leave the outermost variables the first to be chosen, and are among them.
    fn are_outermost(&self, assumed: &[Var]) -> bool {
        let (store, levels) = (&self.store, self.store.levels(&[]));
        let outermost = levels.iter().flatten().next().copied();
        let blocks = store.blocks.iter().zip(&levels).filter(|&(_, &level)| level == outermost);
        assumed.iter().all(|var| levels[store.variables[var.index()].depth] == outermost)
            && assumed.len() < blocks.map(|(block, _)| block.vars.len()).sum()
    }

    /// The lanes of `auto` do not tell what they used. An assumption is of no use to the winner if
    /// its variable occurs only with the sign that serves the loser.
    fn finding_of(&self, outcome: &Outcome, body: &Body, assumptions: &[Lit]) -> Finding {
        let first = body.outermost_block().filter(|block| block.quantifier == outcome.winner());
        let played = first.map_or(Vec::new(), |block| outcome.strategy.first_move(&block.vars));
        let mut occurs = vec![false; 2 * self.store.variables.len()];
        self.store.active_clauses().flatten().for_each(|lit| occurs[lit.index()] = true);
        let helps = |lit: &Lit| occurs[lit.negate_if(!outcome.value).index()];
        let is_needed =
            |(_, members): &(_, &super::store::Members)| members.is_on && members.clauses.len() > 0;
        Finding {
            value: outcome.value,
            played: FxHashSet::from_iter(played),
            used: assumptions.iter().copied().filter(helps).collect(),
            groups: self.store.groups.iter().filter(is_needed).map(|(&group, _)| group).collect(),
        }
    }
}
