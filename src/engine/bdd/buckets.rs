//! Removing a block from the factors.
//!
//! ∀ distributes over the conjunction, so it is applied to each factor alone. For ∃, the factors of
//! one variable, its *bucket*, are conjoined, and every variable of the block that occurs nowhere
//! else goes in the same pass. The lightest bucket is taken first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::attempt::attempt;
use super::inference::Inference;
use super::matrix::FactoredMatrix;
use super::tuning;
use crate::bdd::Bdd;
use crate::limits::Stop;
use crate::logic::Var;

impl FactoredMatrix {
    /// Eliminates `block`, which is universal and innermost.
    pub(super) fn eliminate_universal(&mut self, block: &[Var]) -> Result<(), Stop> {
        for &var in block {
            for f in self.bucket(var) {
                if self.is_false() {
                    return Ok(());
                }
                let support = self.remove(f).support;
                let reduced = self.reduce(f, &support, self.prefix.level(var))?;
                self.add(reduced)?;
            }
        }
        Ok(())
    }

    /// Eliminates `block`, which is existential and innermost.
    pub(super) fn eliminate_existential(&mut self, block: &[Var]) -> Result<(), Stop> {
        let Some(level) = block.first().map(|&var| self.prefix.level(var)) else { return Ok(()) };
        self.eliminate_cheap(block, 0, usize::MAX)?;
        // A variable has an entry that is at most its cost, which doubles with each failure.
        let mut failures: FxHashMap<Var, u32> = FxHashMap::default();
        let mut queue: BinaryHeap<_> = block.iter().map(|&var| Reverse((0, var))).collect();
        let mut queued: FxHashMap<Var, usize> = block.iter().map(|&var| (var, 0)).collect();
        let mut least_steps = tuning::BUCKET_STEPS.of(&self.budget);
        while let Some(Reverse((entry, var))) = queue.pop() {
            self.budget.spend(1)?;
            if self.is_false() {
                break;
            }
            if self.count(var) == 0 || queued[&var] != entry {
                continue;
            }
            let cost = |matrix: &FactoredMatrix, failures: &FxHashMap<Var, u32>, var: Var| {
                let weight = if matrix.count(var) == 1 { 0 } else { matrix.weight(var) };
                (weight + 1) << failures.get(&var).copied().unwrap_or(0).min(24)
            };
            if entry >= cost(self, &failures, var) {
                let steps = least_steps.max(2 * self.weight(var) as u64);
                if !self.eliminate_bucket(var, steps, usize::MAX)? {
                    *failures.entry(var).or_default() += 1;
                    if !self.sift(&[])? {
                        least_steps = steps.saturating_mul(2);
                    }
                }
                self.tidy(&[])?;
            }
            queued.insert(var, usize::MAX);
            for var in std::mem::take(&mut self.touched).into_iter().chain([var]) {
                if self.prefix.level(var) == level && self.count(var) > 0 {
                    let cost = cost(self, &failures, var);
                    if cost < queued[&var] {
                        queued.insert(var, cost);
                        queue.push(Reverse((cost, var)));
                    }
                }
            }
        }
        Ok(())
    }

    /// Tries once each of the existential `vars` whose weight is at most `heaviest`, and eliminates
    /// it if the result is no larger than its bucket or than `small`. Tells whether any went.
    pub(super) fn eliminate_cheap(
        &mut self,
        vars: &[Var],
        small: usize,
        heaviest: usize,
    ) -> Result<bool, Stop> {
        let mut weighed: Vec<(usize, Var)> = vars.iter().map(|&v| (self.weight(v), v)).collect();
        weighed.sort_unstable();
        let growth = tuning::CHEAP_GROWTH.of(&self.budget);
        let mut progress = false;
        for (first_weight, var) in weighed {
            let weight = self.weight(var);
            // Skipping buckets that have grown keeps the whole pass linear.
            if weight > 0
                && weight <= small.max(growth * first_weight).min(heaviest)
                && !self.is_false()
            {
                let steps = tuning::CHEAP_STEPS_PER_NODE.of(&self.budget) * weight + small;
                progress |= self.eliminate_bucket(var, steps as u64, weight.max(small))?;
                self.touched.clear();
                self.tidy(&[])?;
            }
        }
        Ok(progress)
    }

    /// Eliminates the existential `var`, unless that takes more than `steps`, gives more than
    /// `most_nodes`, or its bucket has a variable that is bound further in.
    fn eliminate_bucket(&mut self, var: Var, steps: u64, most_nodes: usize) -> Result<bool, Stop> {
        let level = self.prefix.level(var);
        let mut bucket = self.bucket(var);
        let mut counts: FxHashMap<Var, usize> = FxHashMap::default();
        for &f in &bucket {
            let support = &self.factor(f).support;
            self.budget.spend(support.len())?;
            support.iter().for_each(|&var| *counts.entry(var).or_default() += 1);
        }
        if counts.keys().any(|&other| self.prefix.level(other) > level) {
            return Ok(false);
        }
        let is_local =
            |var: Var| self.prefix.level(var) == level && counts[&var] == self.count(var);
        let vars: Vec<Var> = counts.keys().copied().filter(|&var| is_local(var)).collect();

        bucket.sort_by_key(|&f| Reverse(self.factor(f).size));
        let (budget, start) = (self.budget.clone(), self.budget.steps());
        let result = attempt(&budget, steps, || {
            let rest = self.dag.and_all(bucket[1..].to_vec())?;
            self.exists(&vars, bucket[0], rest)
        })?;
        let result = match result {
            Ok(result) => result,
            // The dag is full, so another bucket would fare no better.
            Err(stop) if budget.steps() - start < steps => return Err(stop),
            Err(_) => return Ok(false),
        };
        if most_nodes < usize::MAX && self.dag.size(&[result])? > most_nodes {
            return Ok(false);
        }
        for &f in &bucket {
            self.remove(f);
        }
        self.touched.extend(counts.keys());
        self.record(var, || Inference::Exists { vars, bucket, result });
        self.add(result)?;
        self.propagate()?;
        Ok(true)
    }

    /// Replaces two factors by their conjunction, unless that has more than `most_nodes`.
    pub(super) fn conjoin(
        &mut self,
        f: Bdd,
        g: Bdd,
        most_nodes: usize,
    ) -> Result<Option<Bdd>, Stop> {
        if f == g || !self.has(f) || !self.has(g) {
            return Ok(None);
        }
        let most_nodes = most_nodes.max(self.factor(f).size + self.factor(g).size);
        let both = self.budget.within(2 * most_nodes as u64, || self.dag.and(f, g))?;
        let Some(both) = both else { return Ok(None) };
        if self.dag.size(&[both])? > most_nodes {
            return Ok(None);
        }
        self.remove(f);
        self.remove(g);
        self.restate(&[f, g], &[both], &[]);
        self.add(both)?;
        Ok(Some(both))
    }

    /// Conjoins the factors that read the same variables, which may bring units to light.
    pub(super) fn conjoin_same_support(&mut self) -> Result<(), Stop> {
        loop {
            let mut groups: FxHashMap<Vec<Var>, Bdd> = FxHashMap::default();
            let factors = self.factors();
            for &f in &factors {
                if self.has(f) && !self.is_false() {
                    let mut support = self.factor(f).support.clone();
                    self.budget.spend(support.len())?;
                    support.sort_unstable();
                    let group = groups.entry(support).or_insert(f);
                    *group = self.conjoin(*group, f, 0)?.unwrap_or(f);
                }
            }
            // A unit shortens other factors, and so can make more supports equal.
            if !self.propagate()? {
                return Ok(());
            }
        }
    }

    /// The conjunction of all factors.
    pub(super) fn conjunction(&mut self) -> Result<Bdd, Stop> {
        let mut factors = self.factors();
        factors.sort_by_key(|&f| self.dag.depth(f));
        factors.into_iter().try_rfold(Bdd::TRUE, |all, f| {
            let all = self.dag.and(all, f)?;
            self.tidy(&[all])?;
            Ok(all)
        })
    }
}
