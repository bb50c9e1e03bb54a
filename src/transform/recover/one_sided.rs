//! Gates of which the clauses state one direction only, found from the output downwards.
//!
//! If every use of `y` so far wants it true, ∃ does best to make it true whenever the clauses with
//! `¬y` allow, so those clauses are its definition. A variable is defined only once no open clause
//! uses it, so the gates have no cycle. When none is ready, an open clause becomes a conjunct.

use super::{FoundGate, Indexed};
use crate::limits::{Budget, Stop};
use crate::logic::{Level, Lit};

#[derive(Clone)]
struct Peeling<'a> {
    cnf: &'a Indexed<'a>,
    closed: Vec<bool>,
    /// For each literal, the open clauses with it.
    open: Vec<u32>,
    /// The literals that occur in a conjunct or a gate.
    used: Vec<bool>,
    ready: Vec<Lit>,
}

/// The gates, each after its operands. Marks their clauses as dropped.
pub(super) fn find(
    cnf: &Indexed,
    full_gates: &[FoundGate],
    dropped: &mut [bool],
    budget: &Budget,
) -> Result<Vec<FoundGate>, Stop> {
    let lits = 2 * cnf.prefix.len();
    let mut start = Peeling {
        cnf,
        closed: dropped.to_vec(),
        open: vec![0; lits],
        used: vec![false; lits],
        ready: Vec::new(),
    };
    let in_gates = full_gates.iter().flat_map(|gate| &gate.clauses).flat_map(|&id| cnf.clause(id));
    let gate_vars = in_gates.chain(full_gates.iter().map(|gate| &gate.output)).map(|lit| lit.var());
    // Outermost variables stay: they are the moves, and nothing is gained by hiding them.
    let players =
        cnf.prefix.vars().filter(|&v| cnf.prefix.level(v) == 0 || !cnf.prefix.is_existential(v));
    gate_vars.chain(players).for_each(|var| start.exclude(var.lit(true)));
    let open: Vec<u32> =
        (0..cnf.clauses.len() as u32).filter(|&id| !dropped[id as usize]).collect();
    open.iter().flat_map(|&id| cnf.clause(id)).for_each(|lit| start.open[lit.index()] += 1);
    start.ready =
        (0..lits).map(Lit::from_index).filter(|lit| start.open[lit.index()] == 0).collect();

    // Encoders write the conjuncts first or last.
    let units = open.iter().filter(|&&id| cnf.clause(id).len() == 1);
    let forwards = start.clone().peel(units.clone().chain(&open), budget)?;
    let backwards = start.clone().peel(units.chain(open.iter().rev()), budget)?;
    let mut gates = if forwards.len() > backwards.len() { forwards } else { backwards };

    // A chain of implications can be read from either end. In a game the state should follow from
    // the moves so far, and then the conjuncts are the clauses on the last moves.
    let innermost = cnf.prefix.innermost_level();
    if innermost > 3 {
        let levels = gate_levels(cnf, full_gates.iter());
        let mut by_level = open;
        by_level.sort_by_cached_key(|&id| {
            let moves = cnf
                .clause(id)
                .iter()
                .map(|lit| levels[lit.var().index()])
                .filter(|&level| level < innermost);
            (std::cmp::Reverse(moves.max()), cnf.clause(id).len())
        });
        budget.spend(4 * cnf.clauses.lits().len())?;
        let from_the_past = start.peel(by_level.iter(), budget)?;
        let depth = |gates: &[FoundGate]| {
            gate_levels(cnf, full_gates.iter().chain(gates.iter().rev()))
                .into_iter()
                .map(u64::from)
                .sum::<u64>()
        };
        if 50 * from_the_past.len() >= 49 * gates.len()
            && 10 * depth(&from_the_past) < 9 * depth(&gates)
        {
            gates = from_the_past;
        }
    }
    gates.iter().flat_map(|gate| &gate.clauses).for_each(|&id| dropped[id as usize] = true);
    gates.reverse();
    Ok(gates)
}

/// For each variable its level or, if it is among `gates`, the innermost level that it reads.
fn gate_levels<'a>(cnf: &Indexed, gates: impl Iterator<Item = &'a FoundGate>) -> Vec<Level> {
    let mut levels: Vec<Level> = cnf.prefix.vars().map(|var| cnf.prefix.level(var)).collect();
    for FoundGate { output, clauses } in gates {
        let operands =
            clauses.iter().flat_map(|&id| cnf.clause(id)).filter(|lit| lit.var() != output.var());
        let own = cnf.prefix.level(output.var());
        levels[output.var().index()] =
            operands.map(|lit| levels[lit.var().index()].min(own)).max().unwrap_or(0);
    }
    levels
}

impl Peeling<'_> {
    fn exclude(&mut self, lit: Lit) {
        self.used[lit.index()] = true;
        self.used[(!lit).index()] = true;
    }

    fn close(&mut self, id: u32) {
        if std::mem::replace(&mut self.closed[id as usize], true) {
            return;
        }
        for &lit in self.cnf.clause(id) {
            self.used[lit.index()] = true;
            self.open[lit.index()] -= 1;
            if self.open[lit.index()] == 0 {
                self.ready.push(lit);
            }
        }
    }

    fn peel<'b>(
        mut self,
        conjuncts: impl Iterator<Item = &'b u32>,
        budget: &Budget,
    ) -> Result<Vec<FoundGate>, Stop> {
        let mut gates = Vec::new();
        for &conjunct in conjuncts {
            budget.spend(self.cnf.clause(conjunct).len())?;
            self.close(conjunct);
            while let Some(output) = self.ready.pop() {
                if self.used[(!output).index()] {
                    continue;
                }
                let mut clauses = self.cnf.with(!output).to_vec();
                clauses.retain(|&id| !self.closed[id as usize]);
                budget.spend(clauses.iter().map(|&id| self.cnf.clause(id).len()).sum())?;
                if clauses.iter().all(|&id| self.cnf.may_define(id, output.var())) {
                    self.exclude(output);
                    clauses.iter().for_each(|&id| self.close(id));
                    gates.push(FoundGate { output, clauses });
                }
            }
        }
        Ok(gates)
    }
}
