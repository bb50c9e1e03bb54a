//! The circuit that cubes are cubes of: the formula's gates, recovered and simplified.
//!
//! The way back to the formula is data, and no list of steps. So it can be stored with the results, which then
//! hold whatever another version would have made of the formula.

use std::sync::Arc;

use super::super::form::Input;
use crate::instance::Body;
use crate::limits::{Budget, Stop};
use crate::logic::{Extent, Outcome, PrenexCircuit, Quantifier, Strategy};

#[derive(Clone, Debug)]
pub(crate) struct Base {
    /// Over the variables of the formula's prenex form.
    pub(crate) qbf: Arc<PrenexCircuit>,
    /// For ∀ and for ∃: what each of its variables plays in the formula, given what all play in `qbf`.
    pub(crate) ways_back: [Strategy; 2],
}

impl Base {
    pub(crate) fn of(body: &Body, simplify: bool, budget: &Budget) -> Result<Base, Stop> {
        let mut gates = Input::of(body, budget)?.gates(budget)?;
        if simplify {
            gates = gates.simplified(Extent::Strategy, budget)?;
        }
        // A variable that does not occur may have been moved to another block, so it stays constant.
        let is_used = gates.used_vars();
        let [lost, won] = [false, true].map(|value| {
            let mut itself = Strategy::default();
            let winners = gates.prefix.vars_of(Quantifier::winner_of(value));
            for var in winners.filter(|var| is_used[var.index()]) {
                let input = itself.circuit.input(var);
                itself.set(var, input);
            }
            gates.decide(|_| Ok(Outcome::with_strategy(value, itself)))
        });
        Ok(Base { qbf: Arc::new((*gates).clone()), ways_back: [lost?.strategy, won?.strategy] })
    }

    /// Turns an outcome for the circuit into one for the formula.
    pub(crate) fn carry_back(&self, outcome: &mut Outcome) {
        let (way, prefix) = (&self.ways_back[usize::from(outcome.value)], &self.qbf.prefix);
        let functions =
            Vec::from_iter(prefix.vars_of(outcome.winner()).map(|it| (it, way.function(it))));
        outcome.define(&way.circuit, &functions, prefix);
    }
}
