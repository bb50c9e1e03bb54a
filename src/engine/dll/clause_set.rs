//! The clause set `S` under a partial assignment, as counters over clauses that never move.
//!
//! A clause's literals are sorted outermost first, so universal reduction only shortens it from
//! the end. Invariant: what is left of a clause is the unassigned literals among its first `len`,
//! and the last of those is existential. Every change of a counter is logged, to be undone.

use std::collections::VecDeque;

use crate::engine::selection::Selection;
use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Cnf, Lit, Prefix, Quantifier, Var};
use crate::stats::Counter;
use crate::transform::polarity::Polarity;
use crate::transform::replace::PureCase;

/// Watches a run, and may stop it.
pub(crate) trait DllTrace {
    fn event(&mut self, _event: Event, _set: &ClauseSet<'_>) -> Result<(), Stop> {
        Ok(())
    }

    /// A universal literal leaves a clause, on the way to the next [`Event::Changed`].
    fn reduced(&mut self, _clause: usize, _lit: Lit) {}
}

impl DllTrace for () {}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    /// The clause set was loaded, or a literal was made true in it.
    Changed,
    Unit(Lit),
    Pure(Lit, PureCase),
    /// The set is empty, or holds the empty clause.
    Leaf(bool),
    Split(Quantifier, Lit),
    /// A branch of the split. It lasts until the matching `Return`.
    Branch(Lit),
    Return(bool),
    /// The row of the case table for the value of the first branch.
    Case(bool, Quantifier),
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Rest {
    len: u32,
    unassigned: u32,
}

/// The clause has left the set.
const SATISFIED: Rest = Rest { len: 0, unassigned: u32::MAX };

/// A moment to come back to, at which there was nothing left to propagate.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    trail: usize,
    changes: usize,
}

pub(crate) struct ClauseSet<'c> {
    prefix: &'c Prefix,
    /// The variables, outermost first.
    order: Vec<Var>,
    /// Numbered as in the input. A tautology has no literals here, and is satisfied.
    clauses: Clauses,
    /// For each literal, its clauses and its place in them.
    places: Vec<Vec<(u32, u32)>>,
    rests: Vec<Rest>,
    /// For each literal, the clauses that have it among their first `len`.
    occurrences: Vec<u32>,
    unsatisfied: usize,
    empty_clause: Option<usize>,
    values: Vec<Option<bool>>,
    /// For each assigned variable, its place on the trail and the unit clause that put it there.
    origins: Vec<(u32, Option<u32>)>,
    trail: Vec<Lit>,
    changes: Vec<(u32, Rest)>,
    units: VecDeque<u32>,
    /// `None` if the pure-literal rule is off.
    maybe_pure: Option<Vec<Var>>,
}

impl<'c> ClauseSet<'c> {
    pub(super) fn new(
        cnf: &'c Cnf,
        pure_literals: bool,
        trace: &mut impl DllTrace,
        budget: &Budget,
    ) -> Result<ClauseSet<'c>, Stop> {
        let prefix = &cnf.prefix;
        let mut order: Vec<Var> = prefix.vars().collect();
        order.sort_by_key(|&var| prefix.level(var));
        let mut set = ClauseSet {
            prefix,
            maybe_pure: pure_literals.then(|| order.iter().rev().copied().collect()),
            order,
            clauses: Clauses::default(),
            places: vec![Vec::new(); 2 * prefix.len()],
            rests: Vec::new(),
            occurrences: vec![0; 2 * prefix.len()],
            unsatisfied: 0,
            empty_clause: None,
            values: vec![None; prefix.len()],
            origins: vec![(0, None); prefix.len()],
            trail: Vec::new(),
            changes: Vec::new(),
            units: VecDeque::new(),
        };
        for written in cnf.clauses.iter() {
            budget.spend(4 * written.len())?;
            set.add(written.to_vec());
        }
        for clause in 0..set.rests.len() {
            if set.rests[clause] != SATISFIED {
                set.reduce(clause, set.rests[clause], trace);
            }
        }

        budget.hold(28 * cnf.clauses.lits().len() + 80 * prefix.len());
        trace.event(Event::Changed, &set)?;
        Ok(set)
    }

    fn add(&mut self, mut lits: Vec<Lit>) {
        if !Cnf::normalize(&mut lits) {
            self.clauses.push([]);
            self.rests.push(SATISFIED);
            return;
        }
        lits.sort_by_key(|lit| self.prefix.level(lit.var()));
        for (place, lit) in (0..).zip(&lits) {
            self.places[lit.index()].push((self.rests.len() as u32, place));
            self.occurrences[lit.index()] += 1;
        }
        self.rests.push(Rest { len: lits.len() as u32, unassigned: lits.len() as u32 });
        self.clauses.push(lits);
        self.unsatisfied += 1;
    }

    /// Applies the unit and pure-literal rules. Gives the value if that leaves no clause, or the
    /// empty one.
    pub(super) fn propagate(
        &mut self,
        trace: &mut impl DllTrace,
        budget: &Budget,
    ) -> Result<Option<bool>, Stop> {
        loop {
            if self.empty_clause.is_some() || self.unsatisfied == 0 {
                return Ok(Some(self.empty_clause.is_none()));
            }
            if let Some(clause) = self.units.pop_front() {
                let rest = self.rests[clause as usize];
                if rest != SATISFIED {
                    let lit = self.clauses.get(clause as usize)[rest.len as usize - 1];
                    debug_assert!(rest.unassigned == 1 && self.prefix.is_existential(lit.var()));
                    budget.count(Counter::Propagations, 1);
                    trace.event(Event::Unit(lit), self)?;
                    self.assign(lit, Some(clause), trace, budget)?;
                }
            } else if let Some(var) = self.maybe_pure.as_mut().and_then(Vec::pop) {
                if let Some(case) = PureCase::of(self.prefix.quantifier(var), self.polarity(var)) {
                    budget.count(Counter::PureLiterals, 1);
                    trace.event(Event::Pure(var.lit(case.value()), case), self)?;
                    self.assign(var.lit(case.value()), None, trace, budget)?;
                }
            } else {
                return Ok(None);
            }
        }
    }

    /// Drops the clauses that hold `lit`, and its negation from the others.
    pub(super) fn assign(
        &mut self,
        lit: Lit,
        unit_clause: Option<u32>,
        trace: &mut impl DllTrace,
        budget: &Budget,
    ) -> Result<(), Stop> {
        debug_assert!(self.value(lit.var()).is_none(), "a variable is assigned once");
        self.values[lit.var().index()] = Some(lit.is_positive());
        self.origins[lit.var().index()] = (self.trail.len() as u32, unit_clause);
        self.trail.push(lit);
        let mut steps = 1;
        for side in [lit, !lit] {
            steps += self.places[side.index()].len();
            for index in 0..self.places[side.index()].len() {
                let (clause, place) = self.places[side.index()][index];
                let (clause, rest) = (clause as usize, self.rests[clause as usize]);
                if place >= rest.len {
                    continue;
                }
                if side == lit {
                    steps += 2 * rest.len as usize;
                    self.unsatisfied -= 1;
                    self.change(clause, SATISFIED);
                } else {
                    self.reduce(clause, Rest { unassigned: rest.unassigned - 1, ..rest }, trace);
                }
            }
        }
        budget.spend(steps)?;
        trace.event(Event::Changed, self)
    }

    /// Universal reduction: shortens `rest` to its last unassigned existential literal.
    fn reduce(&mut self, clause: usize, mut rest: Rest, trace: &mut impl DllTrace) {
        for &lit in self.clauses.get(clause)[..rest.len as usize].iter().rev() {
            if self.value(lit.var()).is_none() {
                if self.prefix.is_existential(lit.var()) {
                    break;
                }
                trace.reduced(clause, lit);
                rest.unassigned -= 1;
            }
            rest.len -= 1;
        }
        match rest.unassigned {
            0 => self.empty_clause = self.empty_clause.or(Some(clause)),
            1 => self.units.push_back(clause as u32),
            _ => {}
        }
        self.change(clause, rest);
    }

    fn change(&mut self, clause: usize, rest: Rest) {
        let old = std::mem::replace(&mut self.rests[clause], rest);
        if !self.trail.is_empty() {
            self.changes.push((clause as u32, old));
        }
        debug_assert!(rest.len <= old.len, "until it is undone, a clause only shrinks");
        if rest.len == old.len {
            return;
        }
        for lit in &self.clauses.get(clause)[rest.len as usize..old.len as usize] {
            self.occurrences[lit.index()] -= 1;
            if self.occurrences[lit.index()] == 0
                && let Some(maybe_pure) = &mut self.maybe_pure
            {
                maybe_pure.push(lit.var());
            }
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { trail: self.trail.len(), changes: self.changes.len() }
    }

    pub(super) fn undo(&mut self, mark: Mark) {
        for (clause, old) in self.changes.drain(mark.changes..).rev() {
            let rest = std::mem::replace(&mut self.rests[clause as usize], old);
            self.unsatisfied += usize::from(rest == SATISFIED);
            if rest.len != old.len {
                let restored =
                    &self.clauses.get(clause as usize)[rest.len as usize..old.len as usize];
                restored.iter().for_each(|lit| self.occurrences[lit.index()] += 1);
            }
        }
        self.trail.drain(mark.trail..).for_each(|lit| self.values[lit.var().index()] = None);
        self.empty_clause = None;
        self.units.clear();
        self.maybe_pure.iter_mut().for_each(Vec::clear);
    }

    /// Chooses from the outermost block that still occurs. The first `gone` variables of the prefix
    /// are known not to occur, and the new such count is returned too.
    pub(super) fn select_literal(
        &self,
        selection: Selection<'_>,
        gone: usize,
        budget: &Budget,
    ) -> Result<(Quantifier, Lit, usize), Stop> {
        debug_assert!(self.empty_clause.is_none() && self.units.is_empty(), "propagation is done");
        let skipped = self.order[gone..].iter().take_while(|&&var| !self.occurs(var)).count();
        let rest = &self.order[gone + skipped..];
        let level = self.prefix.level(rest[0]);
        let block = &rest[..rest.partition_point(|&var| self.prefix.level(var) == level)];
        budget.spend(skipped + 2 * block.len())?;
        let block: Vec<Var> = block.iter().copied().filter(|&var| self.occurs(var)).collect();
        let quantifier = Prefix::quantifier_at(level);
        let lit = selection.select_literal(quantifier, &block, |lit| self.occurrences[lit.index()]);
        Ok((quantifier, lit, gone + skipped))
    }

    fn polarity(&self, var: Var) -> Polarity {
        let occurs =
            |sign| self.value(var).is_none() && self.occurrences[var.lit(sign).index()] > 0;
        Polarity::of(occurs(true), occurs(false))
    }

    pub(crate) fn occurs(&self, var: Var) -> bool {
        self.polarity(var) != Polarity::Absent
    }

    pub(crate) fn value(&self, var: Var) -> Option<bool> {
        self.values[var.index()]
    }

    /// What is left of `clause`, unless it has left the set.
    pub(crate) fn rest_of(&self, clause: usize) -> Option<impl Iterator<Item = Lit>> {
        let lits = self.clauses.get(clause)[..self.rests[clause].len as usize].iter().copied();
        (self.rests[clause] != SATISFIED)
            .then(|| lits.filter(|lit| self.value(lit.var()).is_none()))
    }

    /// The distinct literals of an input clause that is no tautology, outermost first.
    pub(super) fn as_written(&self, clause: usize) -> &[Lit] {
        self.clauses.get(clause)
    }

    pub(super) fn empty_clause(&self) -> Option<usize> {
        self.empty_clause
    }

    pub(super) fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// The place of an assigned variable on the trail, and the unit clause that put it there.
    pub(super) fn origin(&self, var: Var) -> (u32, Option<u32>) {
        self.origins[var.index()]
    }
}
