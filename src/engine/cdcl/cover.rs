//! Initial cubes: few literals of a model that between them satisfy the clauses.
//!
//! Existential literals are taken first, the innermost before the others, since reduction drops
//! those again. Blocked clauses are skipped: ∃ can always satisfy those blocked on `l` (see
//! `blocked`), so they need covering only if the cube asks for `¬l`. A cube thus justifies only the
//! gates that it needs.

use super::blocked;
use super::propagate::Propagator;
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit, Prefix};

pub(super) struct Cover {
    clauses: Clauses,
    is_dropped: Vec<bool>,
    /// The clauses that are not blocked, last first.
    roots: Vec<u32>,
    /// Those blocked on `l` are `blocked[starts[l]..starts[l + 1]]`.
    blocked: Vec<u32>,
    starts: Vec<u32>,
    innermost: u32,
    is_chosen: Vec<bool>,
    /// The clauses still to cover: unseen, with a choice that includes an existential literal, and
    /// with a choice of universal ones.
    open: [Vec<u32>; 3],
}

impl Cover {
    /// `clauses` are reduced, and none is a tautology. A cube that skips blocked clauses is no
    /// axiom of Q-resolution, but still gives the value and the first move.
    pub(super) fn new(
        clauses: Clauses,
        prefix: &Prefix,
        skip_blocked: bool,
        budget: &Budget,
    ) -> Result<Cover, Stop> {
        let blocked_on = match skip_blocked {
            true => blocked::find(&clauses, prefix, budget)?,
            false => vec![None; clauses.len()],
        };
        let (mut roots, mut blocked): (Vec<u32>, Vec<u32>) =
            (0..clauses.len() as u32).partition(|&index| blocked_on[index as usize].is_none());
        roots.reverse();
        blocked.sort_unstable_by_key(|&index| (blocked_on[index as usize], index));
        let mut starts = vec![0; 2 * prefix.len() + 1];
        blocked_on.iter().flatten().for_each(|lit| starts[lit.index() + 1] += 1);
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        Ok(Cover {
            is_dropped: vec![false; clauses.len()],
            clauses,
            roots,
            blocked,
            starts,
            innermost: prefix.innermost_level(),
            is_chosen: vec![false; 2 * prefix.len()],
            open: Default::default(),
        })
    }

    /// Stops covering these clauses.
    pub(super) fn drop_clauses(&mut self, indices: std::ops::Range<usize>) {
        self.is_dropped[indices].fill(true);
    }

    fn blocked_by(&self, lit: Lit) -> std::ops::Range<usize> {
        self.starts[lit.index()] as usize..self.starts[lit.index() + 1] as usize
    }

    /// Puts into `negated` the negation of a cube within the trail, which satisfies every clause.
    /// Returns the steps taken.
    pub(super) fn cube(&mut self, state: &Propagator, negated: &mut Vec<Lit>) -> usize {
        let Propagator { prefix, trail, .. } = state;
        let mut steps = 0;
        negated.clear();
        self.open[0].extend(&self.roots);
        while let Some((stage, index)) = (0..3).find_map(|s| Some((s, self.open[s].pop()?))) {
            let clause = self.clauses.get(index as usize);
            steps += 2 + clause.len();
            if self.is_dropped[index as usize]
                || clause.iter().any(|lit| self.is_chosen[lit.index()])
            {
                continue;
            }
            let cost = |lit: Lit| match prefix.is_existential(lit.var()) {
                true if self.blocked_by(!lit).is_empty() => {
                    (0, self.innermost - prefix.level(lit.var()))
                }
                true => (1, trail.position(lit.var())),
                false => (2, trail.position(lit.var())),
            };
            let mut choices = 0;
            let (cost, lit) = (clause.iter().filter(|&&lit| trail.is_true(lit)))
                .inspect(|_| choices += 1)
                .map(|&lit| (cost(lit), lit))
                .min()
                .expect("the trail satisfies every clause");
            // A choice waits, since what has to be taken anyway may cover the clause.
            if stage == 0 && choices > 1 && cost != (0, 0) {
                self.open[cost.0.max(1)].push(index);
                continue;
            }
            self.is_chosen[lit.index()] = true;
            negated.push(!lit);
            let blocked = self.blocked_by(!lit);
            self.open[0].extend(&self.blocked[blocked]);
        }
        negated.iter().for_each(|&lit| self.is_chosen[(!lit).index()] = false);
        steps
    }

    pub(super) fn bytes(&self) -> usize {
        4 * self.clauses.lits().len() + 12 * self.clauses.len()
    }
}
