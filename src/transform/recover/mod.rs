//! Gate recovery: turns clauses back into the circuit that they encode.
//!
//! An existential variable that its clauses define from variables bound no later is replaced by
//! its function. The clauses that this makes true are dropped; the rest are the output's conjuncts.
//! Carried back, ∃ plays each function, and ∀ needs no change: if ∃ plays anything else, a dropped
//! clause is false.

mod full;
mod guards;
mod one_sided;
mod order;
mod peel;

use super::definition::lit_of;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Clauses, Cnf, Edge, Lit, Outcome, Prefix, PrenexCircuit, Var};
use crate::stats::Counter;

/// `output` is true exactly when each of `clauses`, which all contain its negation, is true
/// without that literal.
struct FoundGate {
    output: Lit,
    clauses: Vec<u32>,
}

/// The normalised clauses, and those of each literal.
struct Indexed<'a> {
    prefix: &'a Prefix,
    clauses: Clauses,
    /// Those of literal `l` are `occurrences[starts[l]..starts[l + 1]]`.
    occurrences: Vec<u32>,
    starts: Vec<u32>,
    /// The guard of each variable, and the one that each clause has lost. Empty if there are none.
    guards: Vec<Option<Lit>>,
    removed: Vec<Option<Lit>>,
}

pub(crate) struct Recovered {
    /// Over the same variables; those that became gates no longer occur.
    pub(crate) qbf: PrenexCircuit,
    gates: Vec<(Var, Edge)>,
}

pub(crate) fn recover(cnf: &Cnf, budget: &Budget) -> Result<Recovered, Stop> {
    let indexed = Indexed::new(cnf, budget)?;
    let unguarded = guards::without_guards(&indexed, budget)?;
    let mut best = Reading::of(&indexed, &indexed, budget)?;
    if let Some(unguarded) = &unguarded {
        // A gate of which only one direction is stated can look like a guarded one.
        let other = Reading::of(&indexed, unguarded, budget)?;
        best = if other.found.len() > best.found.len() { other } else { best };
    }
    let Reading { found, full_gates, unguarded, dropped } = best;
    budget.count(Counter::RecoveredGates, found.len());

    let mut circuit = Circuit::default();
    let mut edges: Vec<Edge> = cnf.prefix.vars().map(|var| circuit.input(var)).collect();
    let edge = |edges: &[Edge], lit: &Lit| edges[lit.var().index()].negate_if(!lit.is_positive());
    let mut gates = Vec::new();
    for (index, FoundGate { output, clauses }) in found.into_iter().enumerate() {
        let indexed = if index < full_gates { unguarded } else { &indexed };
        let mut operands = Vec::new();
        for id in clauses {
            budget.spend(10 * indexed.clause(id).len())?;
            let rest = indexed.clause(id).iter().filter(|&&lit| lit != !output);
            operands.push(circuit.or(rest.map(|lit| edge(&edges, lit))));
        }
        let function = circuit.and(operands).negate_if(!output.is_positive());
        edges[output.var().index()] = function;
        gates.push((output.var(), function));
    }
    let mut conjuncts = Vec::new();
    for (clause, _) in indexed.clauses.iter().zip(dropped).filter(|&(_, dropped)| !dropped) {
        budget.spend(10 * clause.len())?;
        conjuncts.push(circuit.or(clause.iter().map(|lit| edge(&edges, lit))));
    }
    let output = circuit.and(conjuncts);
    Ok(Recovered { qbf: PrenexCircuit { prefix: cnf.prefix.clone(), circuit, output }, gates })
}

/// One way to see gates in the clauses.
struct Reading<'a> {
    found: Vec<FoundGate>,
    /// So many of them come first, and are defined by the clauses `unguarded`.
    full_gates: usize,
    unguarded: &'a Indexed<'a>,
    dropped: Vec<bool>,
}

impl<'a> Reading<'a> {
    fn of(cnf: &Indexed, unguarded: &'a Indexed<'a>, budget: &Budget) -> Result<Reading<'a>, Stop> {
        let mut dropped = vec![false; cnf.clauses.len()];
        let mut found = full::find(unguarded, &mut dropped, budget)?;
        let full_gates = found.len();
        found.extend(one_sided::find(cnf, &found, &mut dropped, budget)?);
        Ok(Reading { found, full_gates, unguarded, dropped })
    }
}

impl Recovered {
    /// Turns an outcome for the circuit into one for the clauses.
    pub(crate) fn carry_back(&self, outcome: &mut Outcome) {
        if outcome.value {
            outcome.define(&self.qbf.circuit, &self.gates, &self.qbf.prefix);
        }
    }
}

impl<'a> Indexed<'a> {
    fn new(cnf: &'a Cnf, budget: &Budget) -> Result<Indexed<'a>, Stop> {
        let mut clauses = Clauses::default();
        let mut lits = Vec::new();
        for clause in cnf.clauses.iter() {
            budget.spend(4 * clause.len())?;
            clause.clone_into(&mut lits);
            if Cnf::normalize(&mut lits) {
                clauses.push(lits.iter().copied());
            }
        }
        Indexed::of_normal(&cnf.prefix, clauses, budget)
    }

    fn of_normal(
        prefix: &'a Prefix,
        clauses: Clauses,
        budget: &Budget,
    ) -> Result<Indexed<'a>, Stop> {
        let mut starts = vec![0; 2 * prefix.len() + 1];
        clauses.lits().iter().for_each(|lit| starts[lit.index()] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut occurrences = vec![0; clauses.lits().len()];
        for (id, clause) in clauses.iter().enumerate().rev() {
            budget.spend(2 * clause.len())?;
            for lit in clause {
                starts[lit.index()] -= 1;
                occurrences[starts[lit.index()] as usize] = id as u32;
            }
        }
        Ok(Indexed {
            prefix,
            clauses,
            occurrences,
            starts,
            guards: Vec::new(),
            removed: Vec::new(),
        })
    }

    /// Whether the clause as it stands holds wherever `var` matters.
    fn binds(&self, id: u32, var: Var) -> bool {
        self.removed
            .get(id as usize)
            .copied()
            .flatten()
            .is_none_or(|guard| self.guards[var.index()] == Some(guard))
    }

    fn clause(&self, id: u32) -> &[Lit] {
        self.clauses.get(id as usize)
    }

    fn with(&self, lit: Lit) -> &[u32] {
        &self.occurrences[self.starts[lit.index()] as usize..self.starts[lit.index() + 1] as usize]
    }

    fn on(&self, var: Var) -> impl Iterator<Item = u32> {
        self.with(var.lit(true)).iter().chain(self.with(var.lit(false))).copied()
    }

    /// Whether the clause could be part of a function for `var`: nothing in it is bound later.
    fn may_define(&self, id: u32, var: Var) -> bool {
        self.clause(id).iter().all(|lit| self.prefix.level(lit.var()) <= self.prefix.level(var))
    }

    fn lit_in(&self, id: u32, var: Var) -> Lit {
        lit_of(var, self.clause(id))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::Extent;
    use crate::testing::{brute, for_seeds, random};
    use crate::transform::encode::encode;

    #[test]
    fn keeps_value_and_strategy() {
        let budget = Budget::unlimited();
        for_seeds(3000, |rng| {
            let cnf = random::cnf(rng, 10);
            let recovered = recover(&cnf, &budget).unwrap();
            let mut outcome = brute::solve(&recovered.qbf);
            recovered.carry_back(&mut outcome);
            brute::assert_wins(&(&cnf).into(), &outcome, Extent::Strategy);
        });
        assert!(budget.limits().stats.get(Counter::RecoveredGates) > 1000);
    }

    /// Gates of three operands with random truth tables, numbered and listed at random.
    fn shuffled_circuit(rng: &mut fastrand::Rng, inputs: usize, gates: usize) -> Cnf {
        let mut vars: Vec<Var> = (0..inputs + gates).map(Var::new).collect();
        rng.shuffle(&mut vars);
        let mut clauses = vec![vec![vars[inputs + gates - 1].lit(true)]];
        for gate in inputs..inputs + gates {
            let mut operands = rng.choose_multiple(vars[..gate - 1].iter().copied(), 2);
            operands.push(vars[gate - 1]);
            let table = [0xe8, 0xca, 0x96, 0x1e][rng.usize(..4)];
            for row in 0..8 {
                let others = (0..3).map(|bit| operands[bit].lit(row >> bit & 1 == 0));
                clauses.push(others.chain([vars[gate].lit(table >> row & 1 == 1)]).collect());
            }
        }
        rng.shuffle(&mut clauses);
        let mut cnf = Cnf { prefix: Prefix::from_levels(vec![0; vars.len()]), ..Cnf::default() };
        clauses.into_iter().for_each(|clause| cnf.clauses.push(clause));
        cnf
    }

    #[test]
    fn neither_numbering_nor_order_hides_a_circuit() {
        for_seeds(100, |rng| {
            let recovered = recover(&shuffled_circuit(rng, 5, 40), &Budget::unlimited()).unwrap();
            assert!(recovered.gates.len() >= 40, "{}", recovered.gates.len());
        });
    }

    #[test]
    fn guarded_gates_keep_value_and_strategy() {
        let mut limits = crate::limits::Limits::default();
        let knob = super::super::tuning::KNOBS.iter().find(|knob| knob.name == "GUARD_CLAUSES");
        limits.tuning.set(knob.unwrap(), 1.0);
        let (budget, mut guarded) = (Budget::new(limits), 0);
        for_seeds(3000, |rng| {
            let plain = random::cnf(rng, 8);
            let mut cnf = Cnf { prefix: plain.prefix.clone(), ..Cnf::default() };
            let guards = [(); 2].map(|()| cnf.prefix.push(rng.u32(..5)).lit(rng.bool()));
            for (index, clause) in plain.clauses.iter().enumerate() {
                cnf.clauses.push(clause.iter().copied().chain([guards[usize::from(index > 8)]]));
            }
            if rng.bool() {
                cnf.clauses.push([!guards[0], guards[1]]);
            }
            cnf.clauses.push([!guards[1], Var::new(0).lit(rng.bool())]);
            let indexed = Indexed::new(&cnf, &budget).unwrap();
            guarded += usize::from(guards::without_guards(&indexed, &budget).unwrap().is_some());
            let recovered = recover(&cnf, &budget).unwrap();
            let mut outcome = brute::solve(&recovered.qbf);
            recovered.carry_back(&mut outcome);
            brute::assert_wins(&(&cnf).into(), &outcome, Extent::Strategy);
        });
        assert!(guarded > 300, "{guarded}");
    }

    #[test]
    fn undoes_the_encoding() {
        let budget = Budget::unlimited();
        let (mut encoded, mut left) = (0, 0);
        for_seeds(500, |rng| {
            let qbf = random::circuit(rng, 10);
            if qbf.prefix.innermost_level() == 0 {
                return;
            }
            let cnf = encode(&qbf, &budget).unwrap();
            let used = recover(&cnf, &budget).unwrap().qbf.used_vars();
            encoded += cnf.prefix.len() - qbf.prefix.len();
            left += used[qbf.prefix.len()..].iter().filter(|&&used| used).count();
        });
        assert!(encoded > 1000 && left * 50 < encoded, "{left} of {encoded} gates were not found");
    }
}
