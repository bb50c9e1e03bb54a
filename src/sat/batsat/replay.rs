//! Finds the antecedents of learned clauses again, by reverse unit propagation (Goldberg and
//! Novikov, 2003): with a learned clause false, the clauses before it propagate to a conflict.
//!
//! Invariant: between two clauses all units are propagated, and the reason of each is a unit clause.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit};
use crate::sat::trace::{Origin, Trace};

#[derive(Default)]
struct Replay {
    trace: Trace,
    /// As numbered in the trace, with the two watched literals first.
    clauses: Vec<Vec<Lit>>,
    watches: Vec<Vec<u32>>,
    is_true: Vec<bool>,
    trail: Vec<Lit>,
    /// For each variable with a value, its place on the trail, and the clause that forced it.
    reasons: Vec<(usize, Option<u32>)>,
    is_seen: Vec<bool>,
    steps: usize,
}

/// `learned` are the clauses of a run that refuted `inputs`, in their order.
pub(super) fn trace(
    inputs: &Clauses,
    learned: &Clauses,
    vars: usize,
    budget: &Budget,
) -> Result<Trace, Stop> {
    let mut replay = Replay {
        watches: vec![Vec::new(); 2 * vars],
        is_true: vec![false; 2 * vars],
        reasons: vec![(0, None); vars],
        is_seen: vec![false; vars],
        ..Replay::default()
    };
    for (index, clause) in inputs.iter().chain(learned.iter()).enumerate() {
        budget.spend(10 * clause.len() + std::mem::take(&mut replay.steps))?;
        let flow =
            if index < inputs.len() { replay.add(clause, Ok(index)) } else { replay.learn(clause) };
        if flow.is_break() {
            return Ok(replay.trace);
        }
    }
    unreachable!("the learned clauses end in a conflict")
}

impl Replay {
    fn is_false(&self, lit: Lit) -> bool {
        self.is_true[(!lit).index()]
    }

    fn record(&mut self, clause: &[Lit], origin: Origin) -> u32 {
        let mut lits = clause.to_vec();
        lits.sort_unstable_by_key(|&lit| (self.is_false(lit), lit.index()));
        lits.dedup();
        self.clauses.push(lits);
        self.trace.push(clause.iter().copied(), origin)
    }

    fn assign(&mut self, lit: Lit, reason: Option<u32>) {
        self.is_true[lit.index()] = true;
        self.reasons[lit.var().index()] = (self.trail.len(), reason);
        self.trail.push(lit);
    }

    fn learn(&mut self, clause: &[Lit]) -> ControlFlow<()> {
        if clause.iter().any(|lit| self.is_true[lit.index()]) {
            return Continue(());
        }
        let open = Vec::from_iter(clause.iter().copied().filter(|&lit| !self.is_false(lit)));
        let start = self.trail.len();
        open.iter().for_each(|&lit| self.assign(!lit, None));
        let conflict = self.propagate(start).expect("a learned clause follows by propagation");
        let antecedents = self.antecedents(conflict);
        self.trail.drain(start..).for_each(|lit| self.is_true[lit.index()] = false);
        self.add(&open, Err(antecedents))
    }

    /// Breaks once the trace has the empty clause.
    fn add(&mut self, clause: &[Lit], origin: Origin) -> ControlFlow<()> {
        let (number, start) = (self.record(clause, origin), self.trail.len());
        let conflict = match self.clauses[number as usize][..] {
            [first, second, ..] if !self.is_false(second) => {
                [first, second].iter().for_each(|lit| self.watches[lit.index()].push(number));
                None
            }
            [only, ..] if self.is_true[only.index()] => None,
            [only, ..] if !self.is_false(only) => {
                self.assign(only, Some(number));
                self.propagate(start)
            }
            _ => Some(number),
        };
        for place in start..self.trail.len() {
            let (unit, var) = (self.trail[place], self.trail[place].var().index());
            let reason = self.reasons[var].1.take().expect("nothing is assumed");
            let antecedents = self.antecedents(reason);
            self.reasons[var].1 = Some(self.record(&[unit], Err(antecedents)));
        }
        let Some(conflict) = conflict else { return Continue(()) };
        let antecedents = self.antecedents(conflict);
        self.record(&[], Err(antecedents));
        Break(())
    }

    /// Takes up the trail from `next`, and returns a clause that has become false.
    fn propagate(&mut self, mut next: usize) -> Option<u32> {
        while let Some(&lit) = self.trail.get(next) {
            let (falsified, mut conflict) = (!lit, None);
            let mut watchers = std::mem::take(&mut self.watches[falsified.index()]);
            self.steps += 4 * watchers.len();
            watchers.retain(|&number| {
                let lits = &mut self.clauses[number as usize];
                if lits[0] == falsified {
                    lits.swap(0, 1);
                }
                let other = lits[0];
                if conflict.is_some() || self.is_true[other.index()] {
                    return true;
                }
                if let Some(at) = (2..lits.len()).find(|&at| !self.is_true[(!lits[at]).index()]) {
                    lits.swap(1, at);
                    self.watches[lits[1].index()].push(number);
                    return false;
                }
                match self.is_false(other) {
                    true => conflict = Some(number),
                    false => self.assign(other, Some(number)),
                }
                true
            });
            self.watches[falsified.index()] = watchers;
            if conflict.is_some() {
                return conflict;
            }
            next += 1;
        }
        None
    }

    /// The reasons that `conflict` rests on, in the order of the trail, and then itself.
    fn antecedents(&mut self, conflict: u32) -> Vec<u32> {
        let (mut seen, mut open) = (Vec::new(), vec![conflict]);
        while let Some(number) = open.pop() {
            for var in self.clauses[number as usize].iter().map(|lit| lit.var().index()) {
                if !std::mem::replace(&mut self.is_seen[var], true) {
                    seen.push(var);
                    open.extend(self.reasons[var].1);
                }
            }
        }
        seen.iter().for_each(|&var| self.is_seen[var] = false);
        seen.sort_unstable_by_key(|&var| self.reasons[var].0);
        seen.into_iter().filter_map(|var| self.reasons[var].1).chain([conflict]).collect()
    }
}
