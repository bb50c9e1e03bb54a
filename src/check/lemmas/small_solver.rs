//! A SAT solver for very many very small questions, where starting the oracle would cost more than the
//! answer. It is conflict-driven clause learning with watched literals, and nothing else.
//!
//! Invariant: between calls there is no decision, and all units are propagated.

use std::cmp::Reverse;

use crate::limits::{Budget, Stop};
use crate::logic::{Lit, Var};
use crate::sat::{Calls, Sat};

/// A question that takes more conflicts goes to the oracle.
const MOST_CONFLICTS: u32 = 500;
const NO_REASON: u32 = u32::MAX;

struct Clause {
    start: u32,
    len: u32,
    /// Where the last search for a new watch ended.
    searched: u32,
}

#[derive(Clone, Copy, Default)]
struct Variable {
    level: u32,
    reason: u32,
    /// The last conflict in which it took part, and the end of its last entry among those involved.
    conflict: u32,
    rank: u32,
    phase: bool,
}

#[derive(Default)]
pub(super) struct SmallSolver {
    variables: Vec<Variable>,
    /// By literal.
    is_true: Vec<bool>,
    watchers: Vec<Vec<u32>>,
    /// The first two literals of each are watched.
    clauses: Vec<Clause>,
    lits: Vec<Lit>,
    trail: Vec<Lit>,
    propagated: usize,
    /// Where each decision stands in the trail.
    decisions: Vec<usize>,
    /// The variables of all conflicts. The latest are decided first, and then the others in their order.
    involved: Vec<Var>,
    /// Those from this rank on have values, and so have the variables before `first_open`.
    open_ranks: usize,
    first_open: usize,
    conflicts: u32,
    is_refuted: bool,
}

impl SmallSolver {
    /// Forgets all, but keeps the memory.
    pub(super) fn clear(&mut self) {
        self.watchers[..self.is_true.len()].iter_mut().for_each(Vec::clear);
        self.variables.clear();
        self.is_true.clear();
        self.clauses.clear();
        self.lits.clear();
        self.trail.clear();
        self.decisions.clear();
        self.involved.clear();
        (self.propagated, self.conflicts, self.is_refuted) = (0, 0, false);
    }

    pub(super) fn new_var(&mut self) -> Var {
        self.variables.push(Variable::default());
        self.is_true.extend([false; 2]);
        self.watchers.resize_with(self.watchers.len().max(self.is_true.len()), Vec::new);
        Var::new(self.variables.len() - 1)
    }

    pub(super) fn is_refuted(&self) -> bool {
        self.is_refuted
    }

    fn holds(&self, lit: Lit) -> bool {
        self.is_true[lit.index()]
    }

    pub(super) fn add(&mut self, clause: &[Lit]) {
        if self.is_refuted || clause.iter().any(|&lit| self.holds(lit)) {
            return;
        }
        let start = self.lits.len();
        self.lits.extend(clause.iter().filter(|&&lit| !self.is_true[(!lit).index()]));
        match self.lits[start..] {
            [] => self.is_refuted = true,
            [unit] => {
                self.assign(unit, NO_REASON);
                self.is_refuted = self.propagate().is_some();
            }
            _ => _ = self.watch(start),
        }
    }

    /// Makes a clause of the literals from `start` on.
    fn watch(&mut self, start: usize) -> u32 {
        let (id, len) = (self.clauses.len() as u32, (self.lits.len() - start) as u32);
        self.clauses.push(Clause { start: start as u32, len, searched: 2 });
        self.lits[start..][..2].iter().for_each(|lit| self.watchers[lit.index()].push(id));
        id
    }

    fn assign(&mut self, lit: Lit, reason: u32) {
        let (variable, level) =
            (&mut self.variables[lit.var().index()], self.decisions.len() as u32);
        *variable = Variable { level, reason, phase: lit.is_positive(), ..*variable };
        self.is_true[lit.index()] = true;
        self.trail.push(lit);
    }

    /// Returns a clause that is false.
    fn propagate(&mut self) -> Option<u32> {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut place = 0;
            while let Some(&id) = self.watchers[(!lit).index()].get(place) {
                let Clause { start, len, searched } = &mut self.clauses[id as usize];
                let lits = &mut self.lits[*start as usize..][..*len as usize];
                if lits[0] == !lit {
                    lits.swap(0, 1);
                }
                let other = lits[0];
                let is_open = |&at: &u32| !self.is_true[(!lits[at as usize]).index()];
                if self.is_true[other.index()] {
                    place += 1;
                } else if let Some(at) = (*searched..*len).chain(2..*searched).find(is_open) {
                    *searched = at;
                    lits.swap(1, at as usize);
                    self.watchers[lits[1].index()].push(id);
                    self.watchers[(!lit).index()].swap_remove(place);
                } else if self.holds(!other) {
                    return Some(id);
                } else {
                    self.assign(other, id);
                    place += 1;
                }
            }
        }
        None
    }

    /// Whether the clauses have no model.
    pub(super) fn refute(&mut self, budget: &Budget) -> Result<bool, Stop> {
        (self.open_ranks, self.first_open) = (self.involved.len(), 0);
        let last_conflict = self.conflicts + MOST_CONFLICTS;
        while !self.is_refuted {
            let before = self.trail.len();
            let conflict = self.propagate();
            budget.spend(4 + 8 * (self.trail.len() - before))?;
            match conflict {
                Some(_) if self.decisions.is_empty() => self.is_refuted = true,
                Some(_) if self.conflicts == last_conflict => return self.ask_oracle(budget),
                Some(conflict) => self.learn(conflict),
                None if self.decide() => {}
                None => {
                    self.backtrack(0);
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn decide(&mut self) -> bool {
        let is_open =
            |var: &Var| self.is_true[var.lit(true).index()] == self.is_true[var.lit(false).index()];
        self.open_ranks =
            self.involved[..self.open_ranks].iter().rposition(is_open).map_or(0, |at| at + 1);
        let latest = self.involved[..self.open_ranks].last().copied();
        let mut others = (self.first_open..self.variables.len()).map(Var::new);
        let Some(var) =
            latest.or_else(|| others.find(is_open).inspect(|it| self.first_open = it.index()))
        else {
            return false;
        };
        self.decisions.push(self.trail.len());
        self.assign(var.lit(self.variables[var.index()].phase), NO_REASON);
        true
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&kept) = self.decisions.get(level) else { return };
        for lit in self.trail.drain(kept..) {
            self.is_true[lit.index()] = false;
            self.open_ranks = self.open_ranks.max(self.variables[lit.var().index()].rank as usize);
            self.first_open = self.first_open.min(lit.var().index());
        }
        self.decisions.truncate(level);
        self.propagated = kept;
    }

    /// Resolves back to the first literal that implies the conflict alone on its level.
    fn learn(&mut self, mut id: u32) {
        self.conflicts += 1;
        let (start, level) = (self.lits.len(), self.decisions.len() as u32);
        let (mut open, mut place) = (0, self.trail.len());
        let asserted = loop {
            let Clause { start, len, .. } = self.clauses[id as usize];
            for at in start..start + len {
                let lit = self.lits[at as usize];
                let variable = &mut self.variables[lit.var().index()];
                if variable.level > 0 && variable.conflict != self.conflicts {
                    self.involved.push(lit.var());
                    (variable.conflict, variable.rank) =
                        (self.conflicts, self.involved.len() as u32);
                    if variable.level == level { open += 1 } else { self.lits.push(lit) }
                }
            }
            let is_met = |lit: &Lit| self.variables[lit.var().index()].conflict == self.conflicts;
            place = self.trail[..place].iter().rposition(is_met).expect("a literal is open");
            open -= 1;
            if open == 0 {
                break !self.trail[place];
            }
            id = self.variables[self.trail[place].var().index()].reason;
        };
        self.lits.push(asserted);
        let level_of = |lit: &Lit| self.variables[lit.var().index()].level as usize;
        self.lits[start..].sort_unstable_by_key(|lit| Reverse(level_of(lit)));
        let second = self.lits.get(start + 1).map(level_of);
        self.backtrack(second.unwrap_or(0));
        let reason = second.map_or(NO_REASON, |_| self.watch(start));
        self.assign(asserted, reason);
    }

    fn ask_oracle(&mut self, budget: &Budget) -> Result<bool, Stop> {
        self.backtrack(0);
        budget.spend(20 * self.lits.len())?;
        let mut sat = Sat::new(Calls::Long, budget);
        sat.declare(self.variables.len());
        self.trail.iter().for_each(|&unit| sat.add([unit]));
        for &Clause { start, len, .. } in &self.clauses {
            sat.add(self.lits[start as usize..][..len as usize].iter().copied());
        }
        Ok(!sat.solve(&[])?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::for_seeds;

    #[test]
    fn agrees_with_the_oracle_as_clauses_are_added() {
        let (budget, mut solver, mut verdicts) =
            (Budget::unlimited(), SmallSolver::default(), [0; 2]);
        let mut most_conflicts = 0;
        for_seeds(1500, |rng| {
            let (vars, least) = if rng.u32(..100) == 0 { (150, 3) } else { (rng.usize(1..30), 1) };
            let mut sat = Sat::new(Calls::Short, &budget);
            solver.clear();
            (0..vars).for_each(|_| assert_eq!(solver.new_var(), sat.new_var()));
            for _ in 0..5 {
                for _ in 0..vars {
                    // A literal may be there twice, or in both signs.
                    let len = if rng.u32(..8) == 0 { rng.usize(least..7) } else { 3 };
                    let lit = |_| Var::new(rng.usize(..vars)).lit(rng.bool());
                    let clause = Vec::from_iter((0..len).map(lit));
                    solver.add(&clause);
                    sat.add(clause);
                }
                let is_refuted = solver.refute(&budget).unwrap();
                assert_eq!(is_refuted, !sat.solve(&[]).unwrap());
                verdicts[usize::from(is_refuted)] += 1;
            }
            most_conflicts = most_conflicts.max(solver.conflicts);
        });
        assert!(verdicts.iter().all(|&count| count > 500), "{verdicts:?}");
        assert!(most_conflicts >= MOST_CONFLICTS, "the oracle was never asked");
    }
}
