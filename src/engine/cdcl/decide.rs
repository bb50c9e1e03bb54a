//! Decisions: the most active variable that waits for nothing (VSIDS), with the value it had last.
//!
//! In prefix order there is a heap for each level; with learned dependencies, one for all.
//!
//! Invariant: an unassigned candidate is in its heap, or parked with a variable that it waits for.

use super::dependencies::Order;
use super::propagate::Propagator;
use crate::logic::{Lit, Var};

const ABSENT: u32 = u32::MAX;
/// The heap of a variable that is never decided.
const NO_HEAP: u32 = u32::MAX;
const RESCALE_AT: f64 = 1e100;

#[derive(Clone, Copy)]
struct Entry {
    activity: f64,
    heap: u32,
    slot: u32,
}

#[derive(Default)]
pub(super) struct Decider {
    entries: Vec<Entry>,
    phases: Vec<Option<bool>>,
    increment: f64,
    heaps: Vec<Vec<Var>>,
    /// The heaps before this one are empty.
    first_heap: usize,
    parked: Vec<Vec<Var>>,
    parked_with: Vec<Option<Var>>,
    /// Nothing is parked with the trail's variables before this position.
    released: usize,
}

impl Decider {
    /// `tie_break` is below 1, and orders the variables until they are first bumped.
    pub(super) fn add_var(&mut self, tie_break: f64) {
        self.increment = self.increment.max(1.0);
        self.entries.push(Entry { activity: tie_break, heap: NO_HEAP, slot: ABSENT });
        self.phases.push(None);
        self.parked.push(Vec::new());
        self.parked_with.push(None);
    }

    /// Queues the variables that occur in a constraint. Nothing may be assigned.
    pub(super) fn queue_all(&mut self, state: &Propagator) {
        let Propagator { prefix, constraints, dependencies, .. } = state;
        // What making each literal true does for its player (Jeroslow and Wang).
        let mut gains = vec![0f32; 2 * prefix.len()];
        let mut occurs = vec![false; prefix.len()];
        for constraint in constraints.refs() {
            let (owner, lits) = (constraints.owner(constraint), constraints.lits(constraint));
            let weight = 0.5f32.powi(lits.len().min(30) as i32);
            for &lit in lits {
                occurs[lit.var().index()] = true;
                gains[lit.negate_if(!state.owns(owner, lit)).index()] += weight;
            }
        }
        self.heaps = vec![Vec::new(); prefix.innermost_level() as usize + 1];
        self.parked.iter_mut().for_each(Vec::clear);
        self.parked_with.fill(None);
        for var in prefix.vars() {
            let heap = match dependencies.order {
                _ if !occurs[var.index()] || dependencies.is_gate(var) => NO_HEAP,
                Order::Prefix => prefix.level(var),
                Order::Learned => 0,
            };
            let entry = &mut self.entries[var.index()];
            (entry.heap, entry.slot) = (heap, ABSENT);
            self.queue(var);
            let [positive, negative] = [true, false].map(|value| gains[var.lit(value).index()]);
            self.phases[var.index()].get_or_insert(positive > negative);
        }
    }

    /// The next decision, or `None` if all candidates have values.
    pub(super) fn pick(&mut self, state: &Propagator, steps: &mut usize) -> Option<Lit> {
        let Propagator { dependencies, trail, .. } = state;
        if dependencies.order == Order::Learned {
            trail.lits()[self.released..].iter().for_each(|lit| self.release(lit.var()));
            self.released = trail.lits().len();
        }
        loop {
            let var = self.pop()?;
            *steps += 8;
            if trail.is_assigned(var) {
                continue;
            }
            let awaited = match dependencies.order {
                Order::Prefix => &[],
                Order::Learned => dependencies.learned(var),
            };
            *steps += awaited.len() / 4;
            match awaited.iter().rfind(|&&awaited| !trail.is_assigned(awaited)) {
                None => return Some(var.lit(self.phases[var.index()] == Some(true))),
                Some(&awaited) => {
                    self.parked_with[var.index()] = Some(awaited);
                    self.parked[awaited.index()].push(var);
                }
            }
        }
    }

    fn release(&mut self, awaited: Var) {
        while let Some(var) = self.parked[awaited.index()].pop() {
            self.parked_with[var.index()] = None;
            self.queue(var);
        }
    }

    /// To be called before all of `trail` but the first `len` literals is taken back.
    pub(super) fn backtrack(&mut self, trail: &[Lit], len: usize) {
        self.released = self.released.min(len);
        for &lit in &trail[len..] {
            let var = lit.var();
            self.phases[var.index()] = Some(lit.is_positive());
            if self.entries[var.index()].heap != NO_HEAP && self.parked_with[var.index()].is_none()
            {
                self.queue(var);
            }
        }
    }

    #[inline]
    pub(super) fn bump(&mut self, var: Var) {
        let entry = &mut self.entries[var.index()];
        entry.activity += self.increment;
        if entry.slot != ABSENT {
            self.sift_up(var);
        }
    }

    pub(super) fn decay(&mut self, factor: f64) {
        self.increment /= factor;
        if self.increment > RESCALE_AT {
            self.increment /= RESCALE_AT;
            self.entries.iter_mut().for_each(|entry| entry.activity /= RESCALE_AT);
        }
    }

    fn queue(&mut self, var: Var) {
        let entry = &mut self.entries[var.index()];
        if entry.heap != NO_HEAP && entry.slot == ABSENT {
            let heap = &mut self.heaps[entry.heap as usize];
            entry.slot = heap.len() as u32;
            heap.push(var);
            self.first_heap = self.first_heap.min(entry.heap as usize);
            self.sift_up(var);
        }
    }

    fn sift_up(&mut self, var: Var) {
        let Entry { activity, heap, slot } = self.entries[var.index()];
        let (heap, mut slot) = (&mut self.heaps[heap as usize], slot as usize);
        while slot > 0 {
            let parent = heap[(slot - 1) / 2];
            if self.entries[parent.index()].activity >= activity {
                break;
            }
            heap[slot] = parent;
            self.entries[parent.index()].slot = slot as u32;
            slot = (slot - 1) / 2;
        }
        heap[slot] = var;
        self.entries[var.index()].slot = slot as u32;
    }

    fn pop(&mut self) -> Option<Var> {
        while self.heaps.get(self.first_heap)?.is_empty() {
            self.first_heap += 1;
        }
        let (heap, entries) = (&mut self.heaps[self.first_heap], &mut self.entries);
        let top = heap.swap_remove(0);
        entries[top.index()].slot = ABSENT;
        if let Some(&sinking) = heap.first() {
            let mut slot = 0;
            while 2 * slot + 1 < heap.len() {
                let activity = |var: Var| entries[var.index()].activity;
                let left = 2 * slot + 1;
                let is_right =
                    heap.get(left + 1).is_some_and(|&v| activity(v) > activity(heap[left]));
                let child = left + usize::from(is_right);
                if activity(heap[child]) <= activity(sinking) {
                    break;
                }
                heap[slot] = heap[child];
                entries[heap[slot].index()].slot = slot as u32;
                slot = child;
            }
            heap[slot] = sinking;
            entries[sinking.index()].slot = slot as u32;
        }
        Some(top)
    }
}
