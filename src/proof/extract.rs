//! The winner's strategy from a proof (Balabanov and Jiang).
//!
//! Resolution keeps constraints true, so in any play the first false constraint is a leaf or the
//! result of a reduction. The winner looks for the first reduction whose result is false, and makes
//! the dropped literals false too; then a leaf is false. The result of a reduction mentions only
//! variables bound before what it drops, so each level can follow the reductions that concern it.
//!
//! All variables of a level share one decision list, which keeps the strategy linear in the proof.

use super::Proof;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Outcome, Prefix, Quantifier, Strategy};

impl Proof {
    /// The value that this proves, and a whole strategy for the winner.
    pub(crate) fn outcome(&self, prefix: &Prefix, budget: &Budget) -> Result<Outcome, Stop> {
        let mut circuit = Circuit::default();
        let edges: Vec<Edge> = prefix.vars().map(|var| circuit.input(var)).collect();
        // For each level: no reduction so far applies. For each literal: when to make it false.
        let mut undecided = vec![Edge::TRUE; prefix.innermost_level() as usize + 1];
        let mut cases: Vec<Vec<Edge>> = vec![Vec::new(); 2 * prefix.len()];
        self.replay(prefix, budget, |step| {
            if step.reduced.is_empty() {
                return Ok(());
            }
            let size = circuit.size();
            let negations =
                step.result.lits().map(|lit| edges[lit.var().index()].negate_if(lit.is_positive()));
            let is_false = circuit.and(negations);
            for lits in step.reduced.chunk_by(|a, b| prefix.level(a.var()) == prefix.level(b.var()))
            {
                let undecided = &mut undecided[prefix.level(lits[0].var()) as usize];
                let is_first = circuit.and([*undecided, is_false]);
                *undecided = circuit.and([*undecided, !is_false]);
                lits.iter().for_each(|lit| cases[lit.index()].push(is_first));
            }
            budget.spend(step.reduced.len() + 4 * (circuit.size() - size))
        })?;

        let winner = Quantifier::winner_of(self.value);
        let mut definitions = Vec::new();
        for var in prefix.vars_of(winner) {
            // Cases exclude each other, so the shorter of the two lists says it all.
            let [to_false, to_true] = [true, false].map(|sign| &cases[var.lit(sign).index()]);
            let value = to_true.len() <= to_false.len();
            let listed = if value { to_true } else { to_false };
            budget.spend(1 + listed.len())?;
            definitions.push((var, circuit.or(listed.iter().copied()).negate_if(!value)));
        }
        let strategy = Strategy::from_definitions(circuit, &definitions, prefix, winner);
        Ok(Outcome::with_strategy(self.value, strategy))
    }
}
