//! Gate recovery: turns clauses back into the circuit that they encode.
//!
//! Some existential variables become *gates*: each is replaced by a function of other variables. The
//! clauses that this makes true are dropped, and the rest are the output's conjuncts. The circuit has
//! the value of the clauses, for two reasons.
//!
//! **If ∃ wins the circuit, it wins the clauses** by playing each function too. It can, since a function
//! comes down to variables that its gate sees: those bound no later, or among its dependencies.
//!
//! **If ∀ wins the circuit, it wins the clauses** with no change, since every model of the clauses is
//! one of the circuit. Take a model, and give the gates their functions' values one by one, operands
//! first. Each step leaves a model, so that all conjuncts hold in the end:
//!
//! - A *full* gate (`full`) has clauses that leave it only one value. So the step changes nothing.
//! - A *guarded* gate (`guards`) has such clauses but for some more literals, its guards. If those are
//!   false, the step again changes nothing. If one is true, then in this model each clause on the gate is
//!   true without it, so the gate may take any value.
//! - A *one-sided* gate `y` (`one_sided`) is true where all clauses with `¬y` hold without it. If `y` is
//!   true in a model, they do. So the step can only turn `y` from false to true. That harms no clause
//!   with `y`, and those with `¬y` hold without it.
//!
//! The same steps work on the instances of a DQBF under a list of moves, so a list that refutes the
//! circuit refutes the clauses.

mod full;
mod guards;
mod indexed;
mod one_sided;
mod order;
mod patterns;
mod peel;
#[cfg(test)]
mod tests;

use crate::limits::{Budget, Stop};
use crate::logic::{
    AnyPrefix, Circuit, Clauses, Cnf, Edge, Lit, Outcome, PrenexCircuit, Rule, Var,
};
use crate::stats::Counter;
use indexed::{FoundGate, Indexed};
use order::TieBreak;
use patterns::Patterns;

pub(crate) struct Recovered<P> {
    /// Over the same variables; those that became gates no longer occur.
    pub(crate) qbf: PrenexCircuit<P>,
    gates: Vec<(Var, Edge)>,
    /// For each gate the literal that it defines, and how many of `clauses` are its own.
    outputs: Vec<(Lit, u32)>,
    /// Each without the negation of that literal.
    clauses: Clauses,
    /// Clauses that follow from the short ones, and make guards of some literals.
    implied: Clauses,
}

pub(crate) fn recover<P: AnyPrefix>(cnf: &Cnf<P>, budget: &Budget) -> Result<Recovered<P>, Stop> {
    let indexed = Indexed::new(cnf, budget)?;
    let (unguarded, implied) = guards::without_guards(&indexed, budget)?;
    let first_try = |clauses| {
        let patterns = Patterns::find(clauses, budget)?;
        let tie_breaks = order::tie_breaks(clauses, &patterns);
        let found = Netlist::find(&indexed, clauses, &patterns, tie_breaks[0], budget)?;
        Ok((found, patterns, &tie_breaks[1..]))
    };
    let mut tried = first_try(&indexed)?;
    if let Some(unguarded) = &unguarded {
        // A gate of which only one direction is stated can look like a guarded one.
        let other = first_try(unguarded)?;
        tried = if other.0.len() > tried.0.len() { other } else { tried };
    }
    let (mut best, patterns, tie_breaks) = tried;
    for &tie_break in tie_breaks {
        let other = Netlist::find(&indexed, best.unguarded, &patterns, tie_break, budget)?;
        best = if other.len() > best.len() { other } else { best };
    }
    budget.count(Counter::RecoveredGates, best.len());
    best.assert_playable(budget)?;
    let is_guarded = !std::ptr::eq(best.unguarded, &indexed);
    best.build(if is_guarded { implied } else { Clauses::default() }, budget)
}

/// One way to see gates in the clauses.
struct Netlist<'a, P: AnyPrefix> {
    cnf: &'a Indexed<'a, P>,
    /// The clauses that define the full gates: those of `cnf`, with or without their guards.
    unguarded: &'a Indexed<'a, P>,
    full: Vec<FoundGate>,
    one_sided: Vec<FoundGate>,
    /// The clauses that the functions make true.
    dropped: Vec<bool>,
}

impl<'a, P: AnyPrefix> Netlist<'a, P> {
    fn find(
        cnf: &'a Indexed<'a, P>,
        unguarded: &'a Indexed<'a, P>,
        patterns: &Patterns,
        tie_break: TieBreak,
        budget: &Budget,
    ) -> Result<Netlist<'a, P>, Stop> {
        let mut dropped = vec![false; cnf.clauses.len()];
        let full = full::find(unguarded, patterns, tie_break, &mut dropped, budget)?;
        let one_sided = one_sided::find(cnf, &full, &mut dropped, budget)?;
        Ok(Netlist { cnf, unguarded, full, one_sided, dropped })
    }

    fn len(&self) -> usize {
        self.full.len() + self.one_sided.len()
    }

    /// Each gate after its operands, with the clauses that its numbers refer to.
    fn gates(&self) -> impl Iterator<Item = (&FoundGate, &Indexed<'a, P>)> {
        let full = self.full.iter().map(|gate| (gate, self.unguarded));
        full.chain(self.one_sided.iter().map(|gate| (gate, self.cnf)))
    }

    /// What the argument above asks of the order. A fault here would be a wrong answer.
    fn assert_playable(&self, budget: &Budget) -> Result<(), Stop> {
        let prefix = self.cnf.prefix;
        // What each variable comes down to; `None` for a gate that is yet to come.
        let mut views = Vec::from_iter(prefix.vars().map(|var| Some(prefix.view(var))));
        for var in self.gates().map(|(gate, _)| gate.output.var()) {
            assert!(prefix.is_existential(var), "only ∃ has gates");
            assert!(views[var.index()].take().is_some(), "a variable has one function");
        }
        for (gate, cnf) in self.gates() {
            budget.spend(4 * gate.clauses.len())?;
            let view = |var: Var| views[var.index()].clone().expect("a gate follows its operands");
            let (var, read) = (gate.output.var(), P::join_all(cnf.operands(gate).map(view)));
            assert!(prefix.admits(var, &read), "a function reads only what its variable sees");
            views[var.index()] = Some(read);
        }
        Ok(())
    }

    fn build(&self, implied: Clauses, budget: &Budget) -> Result<Recovered<P>, Stop> {
        let (prefix, mut circuit, mut gates) = (self.cnf.prefix, Circuit::default(), Vec::new());
        let mut edges: Vec<Edge> = prefix.vars().map(|var| circuit.input(var)).collect();
        let edge =
            |edges: &[Edge], lit: &Lit| edges[lit.var().index()].negate_if(!lit.is_positive());
        let (mut outputs, mut rests) = (Vec::new(), Clauses::default());
        for (&FoundGate { output, ref clauses }, cnf) in self.gates() {
            outputs.push((output, clauses.len() as u32));
            let mut operands = Vec::new();
            for &id in clauses {
                debug_assert!(
                    cnf.clause(id).contains(&!output),
                    "a gate's clauses are of one sign"
                );
                debug_assert!(self.dropped[id as usize], "a function makes its clauses true");
                budget.spend(10 * cnf.clause(id).len())?;
                let rest = cnf.clause(id).iter().filter(|&&lit| lit != !output);
                rests.push(rest.clone().copied());
                operands.push(circuit.or(rest.map(|lit| edge(&edges, lit))));
            }
            let function = circuit.and(operands).negate_if(!output.is_positive());
            edges[output.var().index()] = function;
            gates.push((output.var(), function));
        }
        let mut conjuncts = Vec::new();
        for (clause, _) in self.cnf.clauses.iter().zip(&self.dropped).filter(|&(_, &gone)| !gone) {
            budget.spend(10 * clause.len())?;
            conjuncts.push(circuit.or(clause.iter().map(|lit| edge(&edges, lit))));
        }
        let output = circuit.and(conjuncts);
        let qbf = PrenexCircuit { prefix: prefix.clone(), circuit, output };
        Ok(Recovered { qbf, gates, outputs, clauses: rests, implied })
    }
}

impl<P: AnyPrefix> Recovered<P> {
    /// Turns an outcome for the circuit into one for the clauses.
    pub(crate) fn carry_back(&self, outcome: &mut Outcome) {
        if outcome.value {
            outcome.define(&self.qbf.circuit, &self.gates, &self.qbf.prefix);
        }
    }

    /// Extends the argument of an outcome that has been carried back to the clauses `source`. It is the
    /// one at the top of this file.
    pub(crate) fn argue(&self, source: &Cnf<P>, outcome: &mut Outcome) {
        let Some(mut argument) = outcome.strategy.argument.take() else { return };
        let (matrix, readings) = (outcome.played(source), outcome.readings(&source.prefix));
        if !outcome.value && !self.gates.is_empty() {
            let edge = |lit: &Lit| readings[lit.var().index()].negate_if(!lit.is_positive());
            let (circuit, mut clauses) = (&mut outcome.strategy.circuit, self.clauses.iter());
            let mut steps = Vec::new();
            for &(output, count) in &self.outputs {
                let own = clauses.by_ref().take(count as usize);
                let operands = Vec::from_iter(own.map(|lits| circuit.or(lits.iter().map(edge))));
                let function = circuit.and(operands).negate_if(!output.is_positive());
                steps.extend([readings[output.var().index()], function]);
            }
            let helpers =
                Vec::from_iter(self.implied.iter().map(|it| circuit.or(it.iter().map(edge))));
            argument.state(Rule::Let, &[&[matrix, argument.matrix()], &steps, &helpers]);
        }
        argument.reach(matrix);
        outcome.strategy.argument = Some(argument);
    }
}
