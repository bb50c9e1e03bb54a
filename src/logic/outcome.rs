//! What an engine returns: the truth value, and the evidence for it.

use super::{AnyPrefix, Circuit, Cnf, Edge, Lit, Quantifier, Strategy, Var, VarSet};

/// How much of the winner's strategy is wanted, or known. Each includes the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum Extent {
    /// Only the truth value.
    Value,
    /// The winning values of the outermost block, if that block is the winner's.
    Move,
    /// A winning function for every variable of the winner, or the moves that refute a DQBF.
    Strategy,
}

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub(crate) value: bool,
    /// How far `strategy` can be trusted.
    pub(crate) evidence: Extent,
    pub(crate) strategy: Strategy,
}

impl Outcome {
    /// An outcome whose first move makes `lits` true and the rest of the outermost block false.
    pub(crate) fn with_move(value: bool, lits: impl IntoIterator<Item = Lit>) -> Outcome {
        Outcome { value, evidence: Extent::Move, strategy: Strategy::constant(lits) }
    }

    pub(crate) fn with_strategy(value: bool, strategy: Strategy) -> Outcome {
        Outcome { value, evidence: Extent::Strategy, strategy }
    }

    /// A DQBF is false, as `moves` show if there are any. Its ∀ has no first move to tell.
    pub(crate) fn refuted(moves: Option<Vec<VarSet>>) -> Outcome {
        let mut outcome = Outcome::with_move(false, []);
        outcome.evidence = if moves.is_some() { Extent::Strategy } else { Extent::Move };
        outcome.strategy.moves = moves;
        outcome
    }

    /// What `var` stands for in a function of the strategy: its own function if it is the
    /// winner's, else an input. A first move reads nothing, so there the loser plays false.
    pub(crate) fn reading(&mut self, var: Var, prefix: &impl AnyPrefix) -> Edge {
        if prefix.quantifier(var) == self.winner() {
            self.strategy.function(var)
        } else if self.evidence == Extent::Strategy {
            self.strategy.circuit.input(var)
        } else {
            Edge::FALSE
        }
    }

    /// The same for each variable.
    pub(crate) fn readings(&mut self, prefix: &impl AnyPrefix) -> Vec<Edge> {
        prefix.vars().map(|var| self.reading(var, prefix)).collect()
    }

    /// The matrix of `cnf` in the strategy's circuit, with the functions put in.
    pub(crate) fn played(&mut self, cnf: &Cnf<impl AnyPrefix>) -> Edge {
        let (readings, circuit) = (self.readings(&cnf.prefix), &mut self.strategy.circuit);
        let edge = |lit: &Lit| readings[lit.var().index()].negate_if(!lit.is_positive());
        let clauses = Vec::from_iter(cnf.clauses.iter().map(|it| circuit.or(it.iter().map(edge))));
        circuit.and(clauses)
    }

    /// Gives variables the functions that edges of `source` compute from the strategy so far.
    pub(crate) fn define(
        &mut self,
        source: &Circuit,
        gates: &[(Var, Edge)],
        prefix: &impl AnyPrefix,
    ) {
        let readings = self.readings(prefix);
        let roots: Vec<Edge> = gates.iter().map(|&(_, edge)| edge).collect();
        let functions =
            self.strategy.circuit.import(source, &roots, |_, var| readings[var.index()]);
        for (&(var, _), function) in gates.iter().zip(functions) {
            self.strategy.set(var, function);
        }
    }

    pub(crate) fn winner(&self) -> Quantifier {
        Quantifier::winner_of(self.value)
    }
}
