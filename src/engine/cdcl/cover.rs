//! Initial cubes: few literals of a model that between them satisfy the clauses.
//!
//! Existential literals are taken first, the innermost before the others, since reduction drops
//! those again. Blocked clauses are skipped: ∃ can always satisfy the guards of a literal `l` (see
//! `guards`), so they need covering only if the cube asks for `¬l`. A cube thus justifies only the
//! gates that it needs.

use super::guards;
use super::propagate::Propagator;
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit, Prefix};

pub(super) struct Cover {
    clauses: Clauses,
    is_dropped: Vec<bool>,
    /// The clauses that guard nothing, last first.
    roots: Vec<u32>,
    /// The guards of literal `l` are `guards[first_guard[l]..first_guard[l + 1]]`.
    guards: Vec<u32>,
    first_guard: Vec<u32>,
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
        let guarded = match skip_blocked {
            true => guards::find(&clauses, prefix, budget)?,
            false => vec![None; clauses.len()],
        };
        let (mut roots, mut guards): (Vec<u32>, Vec<u32>) =
            (0..clauses.len() as u32).partition(|&index| guarded[index as usize].is_none());
        roots.reverse();
        guards.sort_unstable_by_key(|&index| (guarded[index as usize], index));
        let mut first_guard = vec![0; 2 * prefix.len() + 1];
        guarded.iter().flatten().for_each(|lit| first_guard[lit.index() + 1] += 1);
        for index in 1..first_guard.len() {
            first_guard[index] += first_guard[index - 1];
        }
        Ok(Cover {
            is_dropped: vec![false; clauses.len()],
            clauses,
            roots,
            guards,
            first_guard,
            innermost: prefix.innermost_level(),
            is_chosen: vec![false; 2 * prefix.len()],
            open: Default::default(),
        })
    }

    /// Stops covering these clauses.
    pub(super) fn drop_clauses(&mut self, indices: std::ops::Range<usize>) {
        self.is_dropped[indices].fill(true);
    }

    fn guards_of(&self, lit: Lit) -> std::ops::Range<usize> {
        self.first_guard[lit.index()] as usize..self.first_guard[lit.index() + 1] as usize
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
                true if self.guards_of(!lit).is_empty() => {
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
            let guards = self.guards_of(!lit);
            self.open[0].extend(&self.guards[guards]);
        }
        negated.iter().for_each(|&lit| self.is_chosen[(!lit).index()] = false);
        steps
    }

    pub(super) fn bytes(&self) -> usize {
        4 * self.clauses.lits().len() + 12 * self.clauses.len()
    }
}
