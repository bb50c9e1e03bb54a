//! Gates whose clauses fix their value, found from the inputs upwards.
//!
//! A variable is settled when it is an input or a gate over settled variables, so the gates have
//! no cycle. When nothing more can be settled, the variable least like a gate becomes an input.

use super::indexed::{FoundGate, Indexed};
use super::order::{TieBreak, inputs_first};
use super::patterns::Patterns;
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Lit, Var};
use crate::transform::definition::{Definitions, by_oracle};
use crate::transform::tuning;

struct Search<'a, P: AnyPrefix> {
    cnf: &'a Indexed<'a, P>,
    dropped: &'a mut [bool],
    budget: &'a Budget,
    definitions: Definitions,
    patterns: &'a Patterns,
    settled: Vec<bool>,
    /// For a gate, what it comes down to; for any other variable, its own.
    views: Vec<P::View>,
    unsettled_in_clause: Vec<u32>,
    /// For each variable, the clauses in which it alone is unsettled.
    waiting: Vec<Vec<u32>>,
    /// How many clauses have to wait for a variable before it is tried again.
    next_try: Vec<usize>,
    agenda: std::collections::VecDeque<Var>,
    gates: Vec<FoundGate>,
}

/// The gates, each after its operands. Marks the clauses that they make true.
pub(super) fn find(
    cnf: &Indexed<impl AnyPrefix>,
    patterns: &Patterns,
    tie_break: TieBreak,
    dropped: &mut [bool],
    budget: &Budget,
) -> Result<Vec<FoundGate>, Stop> {
    let vars = cnf.prefix.len();
    let mut search = Search {
        cnf,
        dropped,
        budget,
        definitions: Definitions::new(budget),
        patterns,
        settled: vec![false; vars],
        views: cnf.prefix.vars().map(|var| cnf.prefix.view(var)).collect(),
        unsettled_in_clause: cnf.clauses.iter().map(|clause| clause.len() as u32).collect(),
        waiting: vec![Vec::new(); vars],
        next_try: vec![2; vars],
        agenda: Default::default(),
        gates: Vec::new(),
    };
    for var in inputs_first(cnf, patterns, tie_break, budget)? {
        if !search.settled[var.index()] {
            let core = match search.cheap_core(var)? {
                None if search.waiting[var.index()].len() >= tuning::ORACLE_CLAUSES.of(budget) => {
                    by_oracle(var, &search.waiting_clauses(var), budget)?
                }
                core => core,
            };
            search.settle(var, core)?;
        }
        while let Some(var) = search.agenda.pop_front() {
            let waiting = search.waiting[var.index()].len();
            if !search.settled[var.index()] && waiting >= search.next_try[var.index()] {
                // Spacing the tries keeps wide gates linear.
                search.next_try[var.index()] =
                    waiting + 1 + waiting / tuning::RETRY_PARTS.of(budget);
                if let Some(core) = search.cheap_core(var)? {
                    search.settle(var, Some(core))?;
                }
            }
        }
    }
    Ok(search.gates)
}

impl<'a, P: AnyPrefix> Search<'a, P> {
    fn waiting_clauses(&self, var: Var) -> Vec<&'a [Lit]> {
        self.waiting[var.index()].iter().map(|&id| self.cnf.clause(id)).collect()
    }

    fn cheap_core(&mut self, var: Var) -> Result<Option<Vec<usize>>, Stop> {
        let clauses = self.waiting_clauses(var);
        self.budget.spend(10 * clauses.len())?;
        let place = |id: &u32| self.waiting[var.index()].iter().position(|other| other == id);
        let known = || self.patterns.cores.get(&var)?.iter().map(place).collect();
        Ok(self.definitions.find(var, &clauses).or_else(known))
    }

    /// Makes `var` the gate that `core` defines, or else an input.
    fn settle(&mut self, var: Var, core: Option<Vec<usize>>) -> Result<(), Stop> {
        let cnf = self.cnf;
        let waiting = std::mem::take(&mut self.waiting[var.index()]);
        if let Some(core) = core {
            self.add_gate(var, core.into_iter().map(|position| waiting[position]));
        }
        self.settled[var.index()] = true;
        for id in cnf.on(var) {
            self.budget.spend(2)?;
            self.unsettled_in_clause[id as usize] -= 1;
            if self.unsettled_in_clause[id as usize] == 1 {
                let mut vars = cnf.clause(id).iter().map(|lit| lit.var());
                let last = vars.find(|var| !self.settled[var.index()]).expect("one is unsettled");
                let view = cnf.prefix.view(last);
                let is_seen = |lit: &Lit| P::includes(&view, &self.views[lit.var().index()]);
                if cnf.prefix.is_existential(last)
                    && cnf.binds(id, last)
                    && cnf.clause(id).iter().all(is_seen)
                {
                    self.waiting[last.index()].push(id);
                    self.agenda.push_back(last);
                }
            }
        }
        Ok(())
    }

    fn add_gate(&mut self, var: Var, core: impl Iterator<Item = u32>) {
        let cnf = self.cnf;
        let (positive, negative): (Vec<u32>, Vec<u32>) =
            core.partition(|&id| cnf.lit_in(id, var).is_positive());
        let (output, clauses, others) = if positive.len() < negative.len() {
            (var.lit(false), positive, negative)
        } else {
            (var.lit(true), negative, positive)
        };
        // A clause of the other sign follows from the function if all its resolvents are
        // tautologies.
        let clashes = |a: u32, b: u32| {
            let clashing = |&lit: &Lit| cnf.clause(b).binary_search(&!lit).is_ok();
            cnf.clause(a).iter().filter(|lit| lit.var() != var).any(clashing)
        };
        let affordable = clauses.len() == 1
            || clauses.len() * others.len() <= tuning::BLOCKED_PAIRS.of(self.budget);
        for other in others {
            self.dropped[other as usize] =
                affordable && clauses.iter().all(|&id| clashes(other, id));
        }
        clauses.iter().for_each(|&id| self.dropped[id as usize] = true);
        let gate = FoundGate { output, clauses };
        debug_assert!(
            cnf.operands(&gate).all(|var| self.settled[var.index()]),
            "there is no cycle"
        );
        let read = cnf.operands(&gate).map(|var| self.views[var.index()].clone());
        self.views[var.index()] = P::join_all(read);
        self.gates.push(gate);
    }
}
