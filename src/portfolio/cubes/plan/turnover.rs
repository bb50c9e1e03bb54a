//! Handing jobs out, and calling them back.

use std::time::Duration;

use super::super::job::{Job, Method};
use super::super::tree::Tree;
use super::super::tuning;
use super::super::whole::{Lanes, Layout};
use super::state::{Plan, Running, Source};

impl Plan {
    /// The job for a free worker, if there is one of each. `now` is the time since the start.
    pub(crate) fn next_job(&mut self, now: Duration) -> Option<Job> {
        if self.tree.value().is_some() || self.books.running.len() >= self.workers {
            return None;
        }
        let next = self.next(now);
        self.books.is_stuck = next.is_none() && self.books.running.is_empty();
        let ((node, method), number) = (next?, self.books.next_number);
        let cube = if method.is_on_whole() { Vec::new() } else { self.tree.cube(node) };
        self.books.next_number += 1;
        let scouts = self.scouts();
        self.books.running.insert(number, Running { node, method, since: now, scouts });
        Some(Job { number, node, cube, method })
    }

    fn next(&mut self, now: Duration) -> Option<(usize, Method)> {
        if let Source::List(nodes) = &mut self.source {
            let place = nodes.iter().position(|&node| self.tree.matters(node))?;
            self.books.next_number += place;
            return Some((nodes.drain(..=place).next_back()?, Method::Cube(Lanes::ALL)));
        }
        let on_whole = |plan: &Plan, now| plan.next_on_whole(now).map(|it| (Tree::ROOT, it));
        if !self.is_scouted() {
            return on_whole(self, now);
        }
        // Lanes that take turns with the positions get the worker early if no position wants it.
        let is_idle = self.books.running.is_empty();
        on_whole(self, now)
            .or_else(|| self.next_on_cube(now))
            .or_else(|| on_whole(self, Duration::MAX).filter(|_| is_idle))
    }

    fn is_scouted(&self) -> bool {
        self.scouts() > 0
    }

    fn layout(&self) -> Layout {
        let Source::Lanes(whole) = &self.source else { return Layout::default() };
        let has_positions = self.books.has_positions != Some(false)
            && self.books.failures_in_a_row <= tuning::FAILURES.of(&self.tuning);
        whole.layout(self.workers, has_positions, &self.tuning)
    }

    fn methods(&self) -> impl Iterator<Item = Method> {
        self.books.running.values().map(|job| job.method)
    }

    fn next_on_whole(&self, now: Duration) -> Option<Method> {
        let (Source::Lanes(whole), Some(qbf)) = (&self.source, &self.qbf) else { return None };
        let scout = whole.scout(qbf.circuit.size(), &self.tuning).map(Method::Scout);
        let is_scouting = self.methods().any(|it| matches!(it, Method::Scout(_)));
        if !self.is_scouted() && !is_scouting {
            return scout;
        }
        // The first cubes should be there when the scout is back.
        if let Some(cut) =
            self.cut_of(Tree::ROOT).filter(|_| !self.is_scouted() && self.workers > 2)
        {
            return Some(cut);
        }
        let Layout { own, others, others_part } = self.layout();
        let covered = self.methods().fold(0, |all, method| match method {
            Method::Whole(lanes) => all | lanes.0,
            _ => all,
        });
        let had = self.books.others_time.as_secs_f64();
        let is_due = others_part.is_none_or(|part| had <= part * now.as_secs_f64());
        let others = others.map(|it| Lanes(it.0 & !covered)).filter(|it| is_due && it.0 != 0);
        let is_idle = |&lanes: &Lanes| !self.methods().any(|it| it == Method::Whole(lanes));
        // Where one worker has all lanes, starting them anew would delay the likeliest winner.
        let has_many = self.workers >= tuning::FEW_WORKERS.of(&self.tuning);
        if own.is_empty() && has_many && !whole.favours_game(&self.tuning) {
            return others.map(Method::Whole).or(scout.filter(|_| !is_scouting));
        }
        // A scout runs all lanes, so it stands in for the others.
        let others = others.filter(|_| !is_scouting).map(|it| scout.unwrap_or(Method::Whole(it)));
        others.or_else(|| own.into_iter().find(is_idle).map(Method::Whole))
    }

    /// The jobs that are to be stopped. They are no longer out, and their findings no longer wanted.
    pub(crate) fn needless(&mut self, now: Duration) -> Vec<usize> {
        let (layout, scouts, searches) = (self.layout(), self.scouts(), self.searches());
        let mut needless = Vec::new();
        self.books.running.retain(|&number, job| {
            let ran = now.saturating_sub(job.since);
            let has_news = std::mem::replace(&mut job.scouts, scouts) < scouts;
            let is_dropped = match (job.method, layout.others_part) {
                (Method::Whole(lanes), _) if has_news => !layout.has(lanes),
                (Method::Cube(lanes), _) if has_news => match &self.source {
                    Source::Lanes(whole) => searches || !whole.is_favourite_among(lanes),
                    _ => false,
                },
                // Its head start over its parts counts for less and less.
                (Method::Cube(_), _) => self.books.opened.get(&job.node).is_some_and(|opened| {
                    let head_start = opened.at.saturating_sub(job.since);
                    ran > head_start.mul_f64(1.0 + tuning::OVERLAP.of(&self.tuning))
                }),
                // Twice their due, since they start anew each time.
                (Method::Whole(_), Some(part)) => {
                    let had = self.books.others_time + ran;
                    let slice = tuning::SLICE.of(&self.tuning);
                    let is_enough =
                        had > now.mul_f64(2.0 * part.max(0.0)) && ran.as_secs_f64() > slice;
                    self.books.others_time = if is_enough { had } else { self.books.others_time };
                    is_enough
                }
                _ => false,
            };
            let is_needless = is_dropped || !self.tree.matters(job.node);
            needless.extend(is_needless.then_some(number));
            !is_needless
        });
        if self.books.running.len() <= self.workers {
            self.books.crowded_since = None;
        }
        while let Some(number) = self.job_in_the_way(&layout, now) {
            self.books.running.remove(&number);
            needless.push(number);
        }
        needless
    }

    /// A job whose worker is wanted for another.
    fn job_in_the_way(&mut self, layout: &Layout, now: Duration) -> Option<usize> {
        if self.books.running.len() < self.workers.max(1) || !self.is_scouted() {
            return None;
        }
        if self.books.running.len() > self.workers {
            // A worker that is lost is often soon replaced.
            let since = *self.books.crowded_since.get_or_insert(now);
            if now.saturating_sub(since).as_secs_f64() < tuning::GRACE.of(&self.tuning) {
                return None;
            }
        } else if layout.others_part.is_some() || self.next_on_whole(now).is_none() {
            return self.job_to_give_way();
        }
        let is_laid_out = |method| match method {
            Method::Whole(lanes) => layout.has(lanes),
            other => matches!(other, Method::Scout(_)),
        };
        let odd = self.books.running.iter().rev().find(|(_, job)| !is_laid_out(job.method));
        let odd = odd.map(|(&number, _)| number);
        self.least_job().map(|(number, _)| number).or(odd)
    }
}
