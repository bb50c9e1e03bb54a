//! Which cube a free worker gets, and which job is worth the least.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::job::Method;
use super::super::need::needs;
use super::super::tree::Tree;
use super::super::tuning;
use super::super::whole::Lanes;
use super::state::{Opened, Outlook, Plan, Running, Source};

/// For each node that has a job to decide it, when that was started.
type Starts = FxHashMap<usize, Duration>;

impl Plan {
    /// Whether the cubes are positions for [`Method::Search`].
    pub(super) fn searches(&self) -> bool {
        self.books.has_positions == Some(true)
            && match &self.source {
                Source::Lanes(whole) => whole.favours_game(&self.tuning),
                _ => true,
            }
    }

    fn outlook(&mut self) -> Arc<Outlook> {
        if let Some(outlook) = &self.books.outlook {
            return outlook.clone();
        }
        let (tree, order, mut frontier) = (&self.tree, self.tree.open_nodes(), Vec::new());
        // What search has left of a position is in its parts.
        let is_closed = |node| !self.searches() && !self.is_opened(node);
        let mut is_reached = vec![false; tree.nodes().len()];
        is_reached[Tree::ROOT] = true;
        for &node in order.iter().rev() {
            let own = &tree.nodes()[node];
            let is_job = own.position.is_some() && !self.is_transposition(node) && is_closed(node);
            match is_reached[node] {
                true if is_job || !tree.has_parts(node) => frontier.push(node),
                true => own.below().for_each(|below| is_reached[below] = true),
                false => {}
            }
        }
        let needs = needs(tree, &order, tuning::ALSO_WINS.of(&self.tuning));
        self.books.outlook.insert(Arc::new(Outlook { needs, frontier })).clone()
    }

    fn is_opened(&self, node: usize) -> bool {
        let is_first_split = node < self.books.first_cut && self.tree.nodes()[node].split.is_some();
        self.books.opened.contains_key(&node)
            || matches!(self.source, Source::Cubes(_)) && is_first_split
    }

    /// Whether another node with the same position stands for it.
    fn is_transposition(&self, node: usize) -> bool {
        self.tree.nodes()[node].leads_to.is_some_and(|it| self.tree.nodes()[it].position.is_some())
    }

    fn starts(&self) -> Starts {
        let deciding = self.books.running.values();
        let deciding =
            deciding.filter(|job| matches!(job.method, Method::Cube(_) | Method::Search(_)));
        deciding.map(|job| (job.node, job.since)).collect()
    }

    fn is_waiting(&self, node: usize, starts: &Starts) -> bool {
        // The lanes have the root. Without them it gets a job only if it cannot be cut.
        let is_due = node != Tree::ROOT
            || matches!(self.source, Source::Cubes(_)) && self.books.uncut.contains(&node);
        is_due && !starts.contains_key(&node) && !self.books.unsolved.contains(&node)
    }

    /// The job that cuts `node`, unless that is done or under way.
    pub(super) fn cut_of(&self, node: usize) -> Option<Method> {
        let is_cutting = |job: &Running| {
            job.node == node && matches!(job.method, Method::Cut(_) | Method::Search(_))
        };
        let least = tuning::LEAST_PARTS.of(&self.tuning);
        let count = match self.source {
            Source::Cubes(count) if node == Tree::ROOT => count,
            _ => least.max(self.workers / if node == Tree::ROOT { 1 } else { 4 }),
        };
        let is_due = !self.tree.has_parts(node) && !self.books.uncut.contains(&node);
        (is_due && !self.books.running.values().any(is_cutting)).then_some(Method::Cut(count))
    }

    fn slice(&self, now: Duration, part: f64) -> Duration {
        Duration::from_secs_f64(tuning::SLICE.of(&self.tuning)).max(now.mul_f64(part))
    }

    /// Since when `node` has withstood solving, if its own job began at `start`. When the other branch
    /// of a split is done, what made the split node hard is in this one.
    fn hard_since(&self, node: usize, start: Duration) -> Duration {
        let nodes = self.tree.nodes();
        let above = || self.tree.path_to_root(node).skip(1);
        let split = above().next().and_then(|parent| nodes[parent].split);
        let is_last = split.is_some_and(|it| it.branches.iter().any(|&b| nodes[b].value.is_some()));
        // The first split of a cut is one step below the node that was cut.
        let opened = above().take(2).find_map(|it| self.books.opened.get(&it));
        opened.filter(|_| is_last).map_or(start, |it| it.hard_since)
    }

    pub(super) fn next_on_cube(&mut self, now: Duration) -> Option<(usize, Method)> {
        let (starts, worth) = (self.starts(), tuning::PARTS_WORTH.of(&self.tuning));
        let slice = self.slice(now, tuning::SLICE_PART.of(&self.tuning));
        // The workers' memory is likely too small for any part.
        let is_hopeless = self.books.failures_in_a_row > tuning::FAILURES.of(&self.tuning);
        loop {
            let Outlook { needs, frontier } = &*self.outlook();
            // Among equals, the job that has run longest looks hardest.
            let score = |&node: &usize| {
                let may_open = || self.tree.has_parts(node) || self.cut_of(node).is_some();
                match starts.get(&node).map(|&it| now.saturating_sub(self.hard_since(node, it))) {
                    None if self.is_waiting(node, &starts) || !is_hopeless && may_open() => {
                        Some((needs[node], Duration::ZERO, node))
                    }
                    Some(ran) if ran >= slice && may_open() => {
                        Some((worth * needs[node], ran, node))
                    }
                    _ => None,
                }
            };
            let scores = frontier.iter().filter_map(score);
            let (best, _, node) = scores.max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))?;
            if self.is_waiting(node, &starts) {
                let waiting =
                    || frontier.iter().copied().filter(|&it| self.is_waiting(it, &starts));
                let work = waiting().map(|it| needs[it] / best.max(f64::MIN_POSITIVE)).sum::<f64>();
                if self.searches() && !self.books.uncut.contains(&node) {
                    return Some(self.search_among(waiting(), needs, best, now));
                }
                let free = self.workers - self.books.running.len();
                if !self.tree.has_parts(node)
                    || (free as f64) < tuning::SPARE.of(&self.tuning) * work
                {
                    return Some((node, Method::Cube(self.lanes_on_cubes())));
                }
            } else if let Some(cut) = self.cut_of(node) {
                return Some((node, cut));
            }
            let hard_since = self.hard_since(node, starts.get(&node).copied().unwrap_or(now));
            self.books.opened.insert(node, Opened { at: now, hard_since });
            self.books.outlook = None;
        }
    }

    /// The worker that is free has most likely made the last finding, and knows the positions near it.
    fn search_among(
        &self,
        waiting: impl Iterator<Item = usize>,
        needs: &[f64],
        best: f64,
        now: Duration,
    ) -> (usize, Method) {
        let path = FxHashSet::from_iter(self.tree.path_to_root(self.books.last_node));
        // Nodes come after their parents, so the lowest common one has the largest number.
        let nearness = |node| self.tree.path_to_root(node).find(|it| path.contains(it));
        let least = best * tuning::NEARNESS.of(&self.tuning);
        let good = waiting.filter(|it| needs[*it] >= least && !self.books.uncut.contains(it));
        let good = Vec::from_iter(good.map(|node| (nearness(node), node)));
        let order = |a: &&(Option<usize>, usize), b: &&(_, usize)| {
            a.0.cmp(&b.0).then(needs[a.1].total_cmp(&needs[b.1]))
        };
        let (_, node) = *good.iter().max_by(order).expect("the best one is good");
        // Where work is short, others are waiting for the parts.
        let is_short = good.len() < self.workers / 4 || best < 0.5;
        let part = if is_short { tuning::SLICE_PART } else { tuning::SEARCH_PART };
        (node, Method::Search(self.slice(now, part.of(&self.tuning))))
    }

    fn lanes_on_cubes(&self) -> Lanes {
        match &self.source {
            Source::Lanes(whole) => whole.on_cubes(&self.tuning),
            _ => Lanes::ALL,
        }
    }

    /// The job on a cube that is worth the least, and that worth. The parts of a job share it.
    pub(super) fn least_job(&mut self) -> Option<(usize, f64)> {
        let Outlook { needs, .. } = &*self.outlook();
        let mut helpers = FxHashMap::<usize, f64>::default();
        let on_cubes = || self.books.running.iter().filter(|(_, job)| !job.method.is_on_whole());
        for (_, job) in on_cubes() {
            for above in self.tree.path_to_root(job.node).skip(1) {
                *helpers.entry(above).or_default() += 1.0;
            }
        }
        let worth = |job: &Running| needs[job.node] / helpers.get(&job.node).unwrap_or(&1.0);
        // Among equals, the youngest has the least to lose.
        on_cubes()
            .rev()
            .map(|(&number, job)| (number, worth(job)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// A job that should give way to a waiting one. One that is about to end by itself does not.
    pub(super) fn job_to_give_way(&mut self) -> Option<usize> {
        let (Outlook { needs, frontier }, starts) = (&*self.outlook(), self.starts());
        let waiting = frontier.iter().filter(|&&node| self.is_waiting(node, &starts));
        let best = waiting.map(|&node| needs[node]).max_by(f64::total_cmp)?;
        let (number, worth) = self.least_job()?;
        let is_endless = matches!(self.books.running[&number].method, Method::Cube(_));
        (is_endless && best > tuning::URGENCY.of(&self.tuning) * worth).then_some(number)
    }
}
