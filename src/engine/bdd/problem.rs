//! The input as both methods want it: a conjunction, under a prefix without empty levels.
//!
//! A disjunction has no factors but its negation has, so then the negation is decided, with the
//! quantifiers swapped. A strategy for that is one for the input as it is.

use crate::engine::Call;
use crate::logic::{
    Block, Circuit, Edge, Extent, Level, Outcome, Prefix, PrenexCircuit, Quantifier, Strategy, Var,
};

/// The level of the variables that are never eliminated.
pub(super) const FREE: Level = 0;
/// No bound variable is further out.
pub(super) const OUTERMOST: Level = 2;

pub(super) struct Problem<'a> {
    pub(super) qbf: &'a PrenexCircuit,
    /// That of `qbf`, unless the problem is rewritten.
    pub(super) circuit: &'a Circuit,
    pub(super) conjuncts: Vec<Edge>,
    /// The nodes below the conjuncts, operands first.
    pub(super) cone: Vec<usize>,
    pub(super) negated: bool,
    pub(super) prefix: Prefix,
    /// The blocks as the input has them, outermost first, each with its level in `prefix`.
    pub(super) blocks: Vec<(Level, Block)>,
    pub(super) call: Call<'a>,
}

impl<'a> Problem<'a> {
    pub(super) fn new(qbf: &'a PrenexCircuit, call: Call<'a>) -> Problem<'a> {
        Problem::with_free(qbf, &[], call)
    }

    pub(super) fn with_free(qbf: &'a PrenexCircuit, free: &[Var], call: Call<'a>) -> Problem<'a> {
        let circuit = &qbf.circuit;
        let negated = qbf.output.is_negated() && !circuit.operands(qbf.output.node()).is_empty();
        let conjuncts = circuit.conjuncts(qbf.output.negate_if(negated));
        let mut levels = vec![FREE; qbf.prefix.len()];
        let mut level = OUTERMOST;
        let mut blocks = Vec::new();
        for block in qbf.prefix.blocks() {
            let quantifier = Quantifier::winner_of(block.quantifier.goal() != negated);
            level = Prefix::level_for(quantifier, level);
            block.vars.iter().for_each(|var| levels[var.index()] = level);
            blocks.push((level, block));
        }
        free.iter().for_each(|var| levels[var.index()] = FREE);
        let (cone, prefix) = (circuit.cone(&conjuncts), Prefix::from_levels(levels));
        Problem { qbf, circuit, conjuncts, cone, negated, prefix, blocks, call }
    }

    /// The same problem, with its matrix written in another way.
    pub(super) fn rewritten<'b>(
        &'b self,
        circuit: &'b Circuit,
        conjuncts: Vec<Edge>,
    ) -> Problem<'b> {
        let Problem { qbf, negated, call, .. } = *self;
        let (cone, prefix, blocks) =
            (circuit.cone(&conjuncts), self.prefix.clone(), self.blocks.clone());
        Problem { qbf, circuit, conjuncts, cone, negated, prefix, blocks, call }
    }

    /// For each universal block that the conjuncts read, how many of its variables they do.
    pub(super) fn universal_widths(&self) -> Vec<usize> {
        let mut widths = vec![0; self.prefix.innermost_level() as usize + 1];
        for var in self.used_vars().filter(|&var| !self.prefix.is_existential(var)) {
            widths[self.prefix.level(var) as usize] += 1;
        }
        widths.retain(|&width| width > 0);
        widths
    }

    /// The variables that the conjuncts read.
    pub(super) fn used_vars(&self) -> impl Iterator<Item = Var> {
        self.cone.iter().filter_map(|&node| self.circuit.variable(node))
    }

    pub(super) fn evidence(&self) -> Extent {
        self.call.request.evidence
    }

    /// The level of the first move.
    pub(super) fn first_level(&self) -> Level {
        self.blocks.first().map_or(OUTERMOST, |&(level, _)| level)
    }

    /// The outcome for the input, given the `value` of the conjunction.
    pub(super) fn outcome(&self, value: bool, strategy: Strategy) -> Outcome {
        Outcome { value: value != self.negated, evidence: self.evidence(), strategy }
    }
}
