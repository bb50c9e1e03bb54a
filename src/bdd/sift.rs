//! Rudell's sifting: each variable in turn is moved through the order by swaps of neighbours, and
//! left where the dag was smallest.
//!
//! A swap rewrites nodes in place, so every node keeps its function. Reference counts and one
//! unique table for each variable exist only while sifting lasts.

use std::cmp::Reverse;

use super::tuning;
use super::{Bdd, Label, Manager, Node, hash, label_of};
use crate::limits::Stop;
use crate::stats::Counter;

impl Manager {
    /// Collects garbage and improves the order, for about `steps` at most. Handles that `roots` do
    /// not reach are void afterwards.
    pub(crate) fn sift(&mut self, roots: &[Bdd], steps: u64) -> Result<(), Stop> {
        self.collect(roots)?;
        self.budget.count(Counter::Reorderings, 1);
        let last_step = self.budget.steps().saturating_add(steps);
        let mut sifter = Sifter::new(self, roots);
        let result = sifter.sift_all(last_step);
        sifter.finish();
        result
    }
}

/// The unique table of one variable.
#[derive(Clone, Default)]
struct Row {
    buckets: Vec<u32>,
    len: usize,
}

impl Row {
    fn bucket(&mut self, low: Bdd, high: Bdd) -> &mut u32 {
        let mask = self.buckets.len() - 1;
        &mut self.buckets[hash(low.0, high.0, 0) & mask]
    }

    fn link(&mut self, nodes: &mut [Node], index: u32) {
        let node = &mut nodes[index as usize];
        node.next = std::mem::replace(self.bucket(node.low, node.high), index);
        self.len += 1;
    }

    fn unlink(&mut self, nodes: &mut [Node], index: u32) {
        let Node { low, high, next, .. } = nodes[index as usize];
        self.len -= 1;
        let first = self.bucket(low, high);
        if *first == index {
            *first = next;
            return;
        }
        let mut before = *first as usize;
        while nodes[before].next != index {
            before = nodes[before].next as usize;
        }
        nodes[before].next = next;
    }

    /// Resizes the table if it does not suit `len` nodes.
    fn fit(&mut self, nodes: &mut [Node], len: usize) {
        if len <= self.buckets.len() && self.buckets.len() <= 4 * len.max(1) {
            return;
        }
        self.len = 0;
        for mut index in std::mem::replace(&mut self.buckets, vec![0; len.next_power_of_two()]) {
            while index != 0 {
                let next = nodes[index as usize].next;
                self.link(nodes, index);
                index = next;
            }
        }
    }
}

struct Sifter<'a> {
    dag: &'a mut Manager,
    references: Vec<u32>,
    rows: Vec<Row>,
    /// The labels that have nodes, from the top down.
    order: Vec<Label>,
    moving: Vec<u32>,
}

impl<'a> Sifter<'a> {
    fn new(dag: &'a mut Manager, roots: &[Bdd]) -> Sifter<'a> {
        let mut references = vec![0; dag.nodes.len()];
        let mut rows = vec![Row::default(); dag.depths.len()];
        roots.iter().for_each(|root| references[root.node()] += 1);
        for index in 1..dag.nodes.len() {
            let Node { label, low, high, .. } = dag.nodes[index];
            if label != 0 {
                references[low.node()] += 1;
                references[high.node()] += 1;
                let row = &mut rows[label as usize];
                row.fit(&mut dag.nodes, row.len + 1);
                row.link(&mut dag.nodes, index as u32);
            }
        }
        let labels = dag.order.iter().map(|&var| label_of(var));
        let order = labels.filter(|&label| rows[label as usize].len > 0).collect();
        Sifter { dag, references, rows, order, moving: Vec::new() }
    }

    /// Sifts the variables with the most nodes first.
    fn sift_all(&mut self, last_step: u64) -> Result<(), Stop> {
        let mut labels = self.order.clone();
        labels.sort_by_key(|&label| Reverse(self.rows[label as usize].len));
        for label in labels {
            if self.dag.budget.steps() >= last_step {
                break;
            }
            let place = self.order.iter().position(|&other| other == label);
            self.sift_one(place.expect("a swap keeps every variable in use"))?;
        }
        Ok(())
    }

    fn sift_one(&mut self, start: usize) -> Result<(), Stop> {
        let (last, tolerance) = (self.order.len() - 1, tuning::SIFT_TOLERANCE.of(&self.dag.budget));
        let (mut place, mut best, mut least) = (start, start, self.dag.used);
        for end in if 2 * start > last { [last, 0] } else { [0, last] } {
            while place != start {
                place = self.step(place, start)?;
            }
            let mut floor = self.dag.used;
            while place != end && self.dag.used <= floor + floor / tolerance {
                place = self.step(place, end)?;
                floor = floor.min(self.dag.used);
                if self.dag.used < least {
                    (best, least) = (place, self.dag.used);
                }
            }
        }
        while place != best {
            place = self.step(place, best)?;
        }
        Ok(())
    }

    /// Moves the variable at `place` one place towards `goal`.
    fn step(&mut self, place: usize, goal: usize) -> Result<usize, Stop> {
        let next = if goal < place { place - 1 } else { place + 1 };
        self.swap(place.min(next))?;
        Ok(next)
    }

    /// Exchanges the variables at `place` and below it.
    fn swap(&mut self, place: usize) -> Result<(), Stop> {
        let (upper, lower) = (self.order[place], self.order[place + 1]);
        self.order.swap(place, place + 1);
        let mut moving = std::mem::take(&mut self.moving);
        self.take_parents(upper, lower, &mut moving);
        let steps = 1 + self.rows[upper as usize].len / 4 + 2 * moving.len();
        if !moving.is_empty() {
            for (label, more) in [(upper, 2 * moving.len()), (lower, moving.len())] {
                let row = &mut self.rows[label as usize];
                row.fit(&mut self.dag.nodes, row.len + more);
            }
        }
        for index in moving.drain(..) {
            let Node { low, high, .. } = self.dag.nodes[index as usize];
            let ([f00, f01], [f10, f11]) =
                (self.dag.cofactors(low, lower), self.dag.cofactors(high, lower));
            let (new_low, new_high) = (self.node(f00, upper, f10), self.node(f01, upper, f11));
            self.dag.nodes[index as usize] =
                Node { label: lower, low: new_low, high: new_high, next: 0 };
            self.rows[lower as usize].link(&mut self.dag.nodes, index);
            self.drop_reference(low);
            self.drop_reference(high);
        }
        self.moving = moving;
        self.dag.budget.spend(steps)
    }

    /// Moves the nodes of `upper` that have a child of `lower` from their table to `parents`.
    fn take_parents(&mut self, upper: Label, lower: Label, parents: &mut Vec<u32>) {
        let (row, nodes) = (&mut self.rows[upper as usize], &mut self.dag.nodes);
        for first in &mut row.buckets {
            let mut index = std::mem::take(first);
            while index != 0 {
                let Node { low, high, next, .. } = nodes[index as usize];
                if nodes[low.node()].label == lower || nodes[high.node()].label == lower {
                    parents.push(index);
                } else {
                    nodes[index as usize].next = std::mem::replace(first, index);
                }
                index = next;
            }
        }
        row.len -= parents.len();
    }

    /// As [`Manager::integrate`], and counts one more reference to the result.
    fn node(&mut self, low: Bdd, label: Label, high: Bdd) -> Bdd {
        let negate = high.is_negated();
        let (low, high) = (low.negate_if(negate), high.negate_if(negate));
        let row = &mut self.rows[label as usize];
        let plain = if low == high {
            low
        } else if let Some(known) = self.dag.find(*row.bucket(low, high), label, low, high) {
            known
        } else {
            let index = self.dag.allocate(Node { label, low, high, next: 0 });
            row.link(&mut self.dag.nodes, index);
            self.references.resize(self.dag.nodes.len(), 0);
            self.references[low.node()] += 1;
            self.references[high.node()] += 1;
            Bdd::to(index)
        };
        self.references[plain.node()] += 1;
        plain.negate_if(negate)
    }

    /// Only a node of the lower variable can die: the new nodes hold on to its children.
    fn drop_reference(&mut self, f: Bdd) {
        self.references[f.node()] -= 1;
        if self.references[f.node()] == 0 && !f.is_constant() {
            let Node { label, low, high, .. } = self.dag.nodes[f.node()];
            self.rows[label as usize].unlink(&mut self.dag.nodes, f.node() as u32);
            self.references[low.node()] -= 1;
            self.references[high.node()] -= 1;
            self.dag.release(f.node());
        }
    }

    /// Hands the order back. A variable without nodes stays behind the one that it followed.
    fn finish(self) {
        let Sifter { dag, rows, order, .. } = self;
        let mut rank = vec![0; rows.len()];
        (1..).zip(order).for_each(|(place, label)| rank[label as usize] = place);
        let mut leader = 0;
        for &var in &dag.order {
            let rank = &mut rank[label_of(var) as usize];
            leader = if *rank == 0 { leader } else { *rank };
            *rank = leader;
        }
        dag.order.sort_by_key(|&var| rank[label_of(var) as usize]);
        dag.number_from(0);
        dag.survivors = dag.used;
        dag.buckets.fill(0);
        dag.rehash();
    }
}
