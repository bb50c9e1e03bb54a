//! The steps that turn a strategy for the simplified clauses into one for the original.
//!
//! Invariant: a step reads only variables that the one it changes can see. Undone from last
//! to first, the steps thus also carry back a first move: that of the outermost block reads
//! nothing else.

use crate::logic::{AnyPrefix, Clauses, Edge, Extent, Lit, Outcome, Var};

#[derive(Clone, Copy)]
enum UndoStep {
    /// The owner of the literal makes it true whenever the step's other literals are all false.
    Repair(Lit),
    /// `var` had the value of `copy` where `universal` is true.
    Merge { var: Var, copy: Var, universal: Var },
}

#[derive(Clone)]
pub(super) struct Undo {
    wanted: Extent,
    steps: Vec<UndoStep>,
    conditions: Clauses,
}

impl Undo {
    pub(super) fn new(wanted: Extent) -> Undo {
        Undo { wanted, steps: Vec::new(), conditions: Clauses::default() }
    }

    pub(super) fn wanted(&self) -> Extent {
        self.wanted
    }

    /// Records that `lit` must be made true whenever all of `unless` are false.
    pub(super) fn repair(&mut self, lit: Lit, unless: impl IntoIterator<Item = Lit>) {
        if self.wanted > Extent::Value {
            self.steps.push(UndoStep::Repair(lit));
            self.conditions.push(unless);
        }
    }

    pub(super) fn merge(&mut self, var: Var, copy: Var, universal: Var) {
        if self.wanted == Extent::Strategy {
            self.steps.push(UndoStep::Merge { var, copy, universal });
            self.conditions.push([]);
        }
    }

    pub(super) fn carry_back<P: AnyPrefix>(&self, outcome: &mut Outcome, prefix: &P) {
        if !P::IS_LINEAR && !outcome.value {
            // A reduced clause stands for instances under moves that the list may not have.
            *outcome = Outcome::refuted(None);
            return;
        }
        outcome.evidence = outcome.evidence.min(self.wanted);
        for (&step, unless) in self.steps.iter().zip(self.conditions.iter()).rev() {
            match step {
                UndoStep::Repair(lit) if prefix.quantifier(lit.var()) == outcome.winner() => {
                    let mut reading =
                        |lit: Lit| outcome.reading(lit.var(), prefix).negate_if(!lit.is_positive());
                    let held = reading(lit);
                    let all_false: Vec<Edge> = unless.iter().map(|&lit| reading(!lit)).collect();
                    let circuit = &mut outcome.strategy.circuit;
                    let needed = circuit.and(all_false);
                    let holds = circuit.or([held, needed]);
                    outcome.strategy.set(lit.var(), holds.negate_if(!lit.is_positive()));
                }
                UndoStep::Merge { var, copy, universal } if outcome.value => {
                    let [universal, high, low] =
                        [universal, copy, var].map(|var| outcome.reading(var, prefix));
                    let merged = outcome.strategy.circuit.ite(universal, high, low);
                    outcome.strategy.set(var, merged);
                }
                // A refutation of both copies does not tell ∀ which of them fails.
                UndoStep::Merge { .. } => outcome.evidence = Extent::Value,
                UndoStep::Repair(_) => {}
            }
        }
    }
}
