//! Gates of which the clauses state one direction only, found from the output downwards.
//!
//! Plaisted and Greenbaum's encoding (1986) writes `y → a ∧ b` and not the converse, if every use of
//! `y` wants it true. So here the clauses with `¬y` become the definition of `y`: it is true whenever
//! they allow. In `(y ∨ c) (¬y ∨ a) (¬y ∨ b)`, taking the first clause as a conjunct leaves no other use
//! of `y`, so `y` is the gate `a ∧ b`.
//!
//! A clause is *open* until it becomes a conjunct or a part of a gate. A literal is defined once no open
//! clause has it, and no closed one has its negation. When none is ready, an open clause is taken as a
//! conjunct. Which one is a guess, so several orders are tried.
//!
//! Invariant: a gate's clauses are all that have its negation, and only conjuncts and gates found before
//! it read it. So the gates have no cycle.

use std::cmp::Reverse;

use super::indexed::{FoundGate, Indexed};
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Level, Lit, Var};

/// A prefix that goes deeper than this level may be a game, with a state from turn to turn.
const SHALLOW_LEVEL: Level = 3;
/// Reading such a formula from the past may find as few as this part of the gates,
const LEAST_GATES_KEPT: f64 = 0.98;
/// if it brings the sum of the variables' levels below this part.
const MOST_DEPTH_KEPT: f64 = 0.9;
/// Gates that no encoder meant are taken only if there are so many times as many.
const FAR_MORE_GATES: f64 = 1.25;

/// The gates, each after its operands. Marks their clauses as dropped.
pub(super) fn find<P: AnyPrefix>(
    cnf: &Indexed<P>,
    full_gates: &[FoundGate],
    dropped: &mut [bool],
    budget: &Budget,
) -> Result<Vec<FoundGate>, Stop> {
    let open: Vec<u32> =
        (0..cnf.clauses.len() as u32).filter(|&id| !dropped[id as usize]).collect();
    let start = Peeling::new(cnf, full_gates, &open);

    // Encoders write the conjuncts first or last.
    let units = open.iter().filter(|&&id| cnf.clause(id).len() == 1);
    let forwards = start.clone().peel(units.clone().chain(&open), budget)?;
    let backwards = start.clone().peel(units.clone().chain(open.iter().rev()), budget)?;
    let mut gates = if forwards.len() > backwards.len() { forwards } else { backwards };
    // Wherever they are written, they are far from the moves of ∀.
    let farthest = farthest_first(cnf, &open, budget)?;
    let by_distance = start.clone().peel(units.chain(&farthest), budget)?;
    if by_distance.len() > gates.len() {
        gates = by_distance;
    }

    // A chain of implications can be read from either end. In a game the state should follow from
    // the moves so far, and then the conjuncts are the clauses on the last moves.
    if P::IS_LINEAR && innermost_rank(cnf) > SHALLOW_LEVEL {
        budget.spend(4 * cnf.clauses.lits().len())?;
        let from_the_past =
            start.clone().peel(latest_first(cnf, full_gates, open).iter(), budget)?;
        let depth = |gates: &[FoundGate]| {
            let levels = gate_levels(cnf, full_gates.iter().chain(gates));
            levels.into_iter().map(f64::from).sum::<f64>()
        };
        if from_the_past.len() as f64 >= LEAST_GATES_KEPT * gates.len() as f64
            && depth(&from_the_past) < MOST_DEPTH_KEPT * depth(&gates)
        {
            gates = from_the_past;
        }
    }
    // No order of the clauses helps with counters and ladders that are written in any order.
    if innermost_rank(cnf) <= SHALLOW_LEVEL {
        let by_literals = start.peel_by_literals(budget)?;
        if by_literals.len() as f64 > FAR_MORE_GATES * gates.len() as f64 {
            gates = by_literals;
        }
    }
    gates.iter().flat_map(|gate| &gate.clauses).for_each(|&id| dropped[id as usize] = true);
    Ok(gates)
}

fn innermost_rank(cnf: &Indexed<impl AnyPrefix>) -> Level {
    cnf.prefix.vars().map(|var| cnf.prefix.rank(var)).max().unwrap_or(0)
}

/// Sorts `clauses` by how many variables lie on the shortest way to a universal one, not counting ways
/// through the outermost block. Long ones come first among equals.
fn farthest_first(
    cnf: &Indexed<impl AnyPrefix>,
    clauses: &[u32],
    budget: &Budget,
) -> Result<Vec<u32>, Stop> {
    let mut is_reached = Vec::from_iter(
        cnf.prefix.vars().map(|var| !cnf.prefix.is_existential(var) || cnf.prefix.rank(var) == 0),
    );
    let mut distances = vec![u32::MAX; cnf.clauses.len()];
    let mut queue = Vec::from_iter(
        cnf.prefix.vars().filter(|&var| !cnf.prefix.is_existential(var)).map(|var| (var, 0)),
    );
    let mut next = 0;
    while let Some(&(var, distance)) = queue.get(next) {
        next += 1;
        for id in cnf.on(var) {
            if distances[id as usize] == u32::MAX {
                distances[id as usize] = distance;
                budget.spend(4 * cnf.clause(id).len())?;
                let vars = cnf.clause(id).iter().map(|lit| lit.var());
                let new = vars.filter(|var| !std::mem::replace(&mut is_reached[var.index()], true));
                queue.extend(new.map(|var| (var, distance + 1)));
            }
        }
    }
    let mut clauses = clauses.to_vec();
    clauses.sort_by_key(|&id| Reverse((distances[id as usize], cnf.clause(id).len())));
    Ok(clauses)
}

/// Sorts `clauses` by the last move that they read, and short ones first. The innermost block is no
/// move: it is where encoders put the state.
fn latest_first(
    cnf: &Indexed<impl AnyPrefix>,
    full_gates: &[FoundGate],
    mut clauses: Vec<u32>,
) -> Vec<u32> {
    let (levels, innermost) = (gate_levels(cnf, full_gates.iter()), innermost_rank(cnf));
    clauses.sort_by_cached_key(|&id| {
        let read = cnf.clause(id).iter().map(|lit| levels[lit.var().index()]);
        (Reverse(read.filter(|&level| level < innermost).max()), cnf.clause(id).len())
    });
    clauses
}

/// For each variable its level or, if it is among `gates`, the innermost level that it reads.
fn gate_levels<'a>(
    cnf: &Indexed<impl AnyPrefix>,
    gates: impl Iterator<Item = &'a FoundGate>,
) -> Vec<Level> {
    let mut levels: Vec<Level> = cnf.prefix.vars().map(|var| cnf.prefix.rank(var)).collect();
    for gate in gates {
        // A guard is still in these clauses, and may be bound later than the gate.
        let own = cnf.prefix.rank(gate.output.var());
        let read = cnf.operands(gate).map(|var| levels[var.index()].min(own));
        levels[gate.output.var().index()] = read.max().unwrap_or(0);
    }
    levels
}

#[derive(Clone)]
struct Peeling<'a, P: AnyPrefix> {
    cnf: &'a Indexed<'a, P>,
    is_open: Vec<bool>,
    /// For each literal, how many open clauses have it.
    open_uses: Vec<u32>,
    /// The literals that cannot become gates: a closed clause has their negation, or their variable
    /// is taken.
    is_barred: Vec<bool>,
    /// The literals whose last open clause has been closed.
    ready: Vec<Lit>,
}

impl<'a, P: AnyPrefix> Peeling<'a, P> {
    fn new(cnf: &'a Indexed<'a, P>, full_gates: &[FoundGate], open: &[u32]) -> Peeling<'a, P> {
        let lits = 2 * cnf.prefix.len();
        let mut start = Peeling {
            cnf,
            is_open: vec![false; cnf.clauses.len()],
            open_uses: vec![0; lits],
            is_barred: vec![false; lits],
            ready: Vec::new(),
        };
        // A full gate reads its operands in both signs.
        for gate in full_gates {
            cnf.operands(gate).chain([gate.output.var()]).for_each(|var| start.bar(var));
        }
        // Outermost variables stay: they are the moves, and nothing is gained by hiding them.
        let is_move = |&var: &Var| cnf.prefix.rank(var) == 0 || !cnf.prefix.is_existential(var);
        cnf.prefix.vars().filter(is_move).for_each(|var| start.bar(var));
        for &id in open {
            start.is_open[id as usize] = true;
            cnf.clause(id).iter().for_each(|lit| start.open_uses[lit.index()] += 1);
        }
        let unused = (0..lits).filter(|&index| start.open_uses[index] == 0);
        start.ready = unused.map(Lit::from_index).collect();
        start
    }

    fn bar(&mut self, var: Var) {
        [true, false].into_iter().for_each(|sign| self.is_barred[var.lit(sign).index()] = true);
    }

    fn close(&mut self, id: u32) {
        if !std::mem::take(&mut self.is_open[id as usize]) {
            return;
        }
        for &lit in self.cnf.clause(id) {
            self.is_barred[(!lit).index()] = true;
            self.open_uses[lit.index()] -= 1;
            if self.open_uses[lit.index()] == 0 {
                self.ready.push(lit);
            }
        }
    }

    /// The gates, each after its operands, if open clauses become conjuncts in the given order.
    fn peel<'b>(
        mut self,
        conjuncts: impl Iterator<Item = &'b u32>,
        budget: &Budget,
    ) -> Result<Vec<FoundGate>, Stop> {
        let mut gates = Vec::new();
        for &conjunct in conjuncts {
            budget.spend(self.cnf.clause(conjunct).len())?;
            self.close(conjunct);
            self.define_ready(&mut gates, budget)?;
        }
        debug_assert!(!self.is_open.contains(&true), "every clause is a conjunct or in a gate");
        gates.reverse();
        Ok(gates)
    }

    /// The same, where the conjuncts are what keeps some literal from being a gate. A literal that a
    /// closed clause has goes first, since its negation can no longer be one.
    fn peel_by_literals(mut self, budget: &Budget) -> Result<Vec<FoundGate>, Stop> {
        let (cnf, mut gates) = (self.cnf, Vec::new());
        let lits = (0..self.open_uses.len()).map(Lit::from_index);
        let mut lits = Vec::from_iter(lits.filter(|lit| !self.is_barred[lit.index()]));
        lits.sort_by_key(|lit| Reverse(self.open_uses[lit.index()]));
        let mut is_tried = vec![false; self.open_uses.len()];
        while let Some(lit) = lits.pop() {
            if self.is_barred[lit.index()] || std::mem::replace(&mut is_tried[lit.index()], true) {
                continue;
            }
            let known = gates.len();
            cnf.with(lit).iter().for_each(|&id| self.close(id));
            self.define_ready(&mut gates, budget)?;
            let defining = gates[known..].iter().flat_map(|gate| &gate.clauses);
            for &id in cnf.with(lit).iter().chain(defining) {
                budget.spend(2 * cnf.clause(id).len())?;
                lits.extend(cnf.clause(id).iter().filter(|it| self.is_barred[(!**it).index()]));
            }
        }
        gates.reverse();
        Ok(gates)
    }

    fn define_ready(&mut self, gates: &mut Vec<FoundGate>, budget: &Budget) -> Result<(), Stop> {
        while let Some(output) = self.ready.pop() {
            if !self.is_barred[output.index()] {
                gates.extend(self.define(output, budget)?);
            }
        }
        Ok(())
    }

    /// `None` if a clause of `¬output` reads what `output` does not see.
    fn define(&mut self, output: Lit, budget: &Budget) -> Result<Option<FoundGate>, Stop> {
        debug_assert_eq!(self.open_uses[output.index()], 0, "no later gate reads it");
        // Those that are not open were dropped, since they follow from a full gate.
        let mut clauses = self.cnf.with(!output).to_vec();
        clauses.retain(|&id| self.is_open[id as usize]);
        budget.spend(clauses.iter().map(|&id| self.cnf.clause(id).len()).sum())?;
        if !clauses.iter().all(|&id| self.cnf.may_define(id, output.var())) {
            return Ok(None);
        }
        self.bar(output.var());
        clauses.iter().for_each(|&id| self.close(id));
        Ok(Some(FoundGate { output, clauses }))
    }
}
