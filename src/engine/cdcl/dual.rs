//! The dual encoding of a circuit (Goultiaeva, Seidl and Biere): clauses for ∃ that say that the
//! output is true, and clauses for ∀ that say that it is false.
//!
//! Each player has its own copy of each gate, bound just after the gate's innermost input, so that
//! the gate holds back no reduction that its inputs would not. A copy gets only the direction of
//! its definition that its polarity needs, and is never decided.
//!
//! Invariant: once all inputs have values, propagation falsifies a constraint of the loser.

use super::search::Search;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Gate, Level, Lit, Prefix, PrenexCircuit, Quantifier, Var};

/// The variables that stand for gates, each with the literals that it is the conjunction of.
pub(super) type Copies = Vec<(Var, Vec<Lit>)>;

/// Gives `search`, which is empty, the variables and axioms of `qbf`. Returns the gates if the
/// search records a proof, operands first.
pub(super) fn encode(
    qbf: &PrenexCircuit,
    search: &mut Search,
    budget: &Budget,
) -> Result<Copies, Stop> {
    let circuit = &qbf.circuit;
    let cone = circuit.cone(&[qbf.output]);
    let is_used = qbf.used_vars();
    let prefix = qbf.prefix.compacted(|var| is_used[var.index()]);
    for var in prefix.vars() {
        search.add_var(prefix.level(var), false);
    }
    let mut copies = Copies::new();
    for owner in [Quantifier::Exists, Quantifier::Forall] {
        let lits = vec![Lit::from_index(0); circuit.len()];
        let mut encoder = Encoder { circuit, owner, search, copies: &mut copies, lits, budget };
        encoder.require(qbf.output.negate_if(!owner.goal()), &cone)?;
    }
    Ok(copies)
}

struct Encoder<'a> {
    circuit: &'a Circuit,
    owner: Quantifier,
    search: &'a mut Search,
    copies: &'a mut Copies,
    /// The literal of each node encoded so far.
    lits: Vec<Lit>,
    budget: &'a Budget,
}

impl Encoder<'_> {
    /// Adds the owner's axioms that say that `root` is true.
    fn require(&mut self, root: Edge, cone: &[usize]) -> Result<(), Stop> {
        let circuit = self.circuit;
        let conjuncts = circuit.conjuncts(root);
        // An edge is needed if its literal must imply its function.
        let mut needed = vec![false; 2 * circuit.len()];
        for conjunct in &conjuncts {
            circuit
                .operands(conjunct.node())
                .iter()
                .for_each(|&edge| needed[(!edge).index()] = true);
        }
        for &node in cone.iter().rev() {
            for edge in [Edge::to(node), !Edge::to(node)] {
                if needed[edge.index()] {
                    for operand in circuit.operands(node) {
                        needed[operand.negate_if(edge.is_negated()).index()] = true;
                    }
                }
            }
        }
        for &node in cone {
            let directions = [Edge::to(node), !Edge::to(node)].map(|edge| needed[edge.index()]);
            match circuit.gate(node) {
                Gate::Input(var) => self.lits[node] = var.lit(true),
                Gate::And(operands) if directions != [false; 2] => {
                    let operands = self.grouped(operands, directions)?;
                    self.lits[node] = self.define(operands, directions)?;
                }
                Gate::And(_) => {}
            }
        }
        for conjunct in conjuncts {
            let clause = match circuit.gate(conjunct.node()) {
                Gate::Input(_) => vec![self.lit(conjunct)],
                Gate::And(operands) => {
                    self.grouped(operands, [false, true])?.into_iter().map(|lit| !lit).collect()
                }
            };
            self.add(&clause)?;
        }
        Ok(())
    }

    fn lit(&self, edge: Edge) -> Lit {
        self.lits[edge.node()].negate_if(edge.is_negated())
    }

    /// The outermost level on which the owner can bind a gate that reads `lit`.
    fn level_after(&self, lit: Lit) -> Level {
        Prefix::level_for(self.owner, self.search.prefix().level(lit.var()))
    }

    /// Literals with the same conjunction as `operands`. Those that are known before the innermost
    /// get a gate of their own, so that a learned constraint can speak of all of them at once.
    fn grouped(&mut self, operands: &[Edge], directions: [bool; 2]) -> Result<Vec<Lit>, Stop> {
        let mut lits: Vec<Lit> = operands.iter().map(|&edge| self.lit(edge)).collect();
        lits.sort_by_key(|&lit| self.level_after(lit));
        let mut group: Vec<Lit> = Vec::new();
        for (index, &lit) in lits.iter().enumerate() {
            if group.len() > 1 && self.level_after(lits[index - 1]) < self.level_after(lit) {
                group = vec![self.define(group, directions)?];
            }
            group.push(lit);
        }
        Ok(group)
    }

    /// A new gate that implies the conjunction of `operands`, is implied by it, or both.
    fn define(&mut self, operands: Vec<Lit>, [implies, implied]: [bool; 2]) -> Result<Lit, Stop> {
        let level = operands.iter().map(|&lit| self.level_after(lit)).max().unwrap_or(0);
        let gate = self.search.add_var(level, true).lit(true);
        if implies {
            operands.iter().try_for_each(|&lit| self.add(&[!gate, lit]))?;
        }
        if implied {
            self.add(&operands.iter().map(|&lit| !lit).chain([gate]).collect::<Vec<Lit>>())?;
        }
        if self.search.recorder.is_some() {
            self.copies.push((gate.var(), operands));
        }
        Ok(gate)
    }

    fn add(&mut self, clause: &[Lit]) -> Result<(), Stop> {
        self.budget.spend(4 + clause.len())?;
        let recorder = self.search.recorder.as_mut();
        let id = recorder.map_or(0, |recorder| recorder.log.leaf(clause.iter().copied()));
        self.search.add_axiom(self.owner, clause, id)
    }
}
