//! A SAT solver for terms, to which a quantifier is one more variable.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::limits::{Budget, Stop};
use crate::logic::Var;
use crate::sat::Calls;
use crate::transform::gate_solver::{Encoded, GateSolver};
use crate::words::blast::Blaster;
use crate::words::evaluate::Valuation;
use crate::words::store::Terms;
use crate::words::term::{Op, Term};
use crate::words::tuning;

pub(super) struct Ground {
    blaster: Blaster,
    solver: GateSolver,
    /// For each input of the blaster, whether it is a quantifier.
    are_binders: Vec<bool>,
}

impl Ground {
    pub(super) fn new(calls: Calls, budget: &Budget) -> Ground {
        let solver = GateSolver::new(calls, budget);
        Ground { blaster: Blaster::default(), solver, are_binders: Vec::new() }
    }

    pub(super) fn bytes(&self) -> usize {
        self.solver.clauses.sat.bytes() + 20 * self.blaster.circuit.size()
    }

    pub(super) fn require(&mut self, terms: &Terms, fact: Term) -> Result<(), Stop> {
        let edge = self.blaster.edge(terms, fact, &self.solver.clauses.budget)?;
        let new = &self.blaster.inputs[self.are_binders.len()..];
        self.are_binders.extend(new.iter().map(|&(node, _)| terms.op(node) == Op::Exists));
        self.solver.require(&self.blaster.circuit, edge)
    }

    /// With `rng`, bits that are open get random values, so that terms seldom agree by chance.
    pub(super) fn model(
        &mut self,
        mut rng: Option<&mut fastrand::Rng>,
    ) -> Result<Option<Valuation>, Stop> {
        let Ground { blaster, solver, are_binders } = self;
        let Encoded { sat, inputs, budget, .. } = &mut solver.clauses;
        budget.spend(10 * blaster.inputs.len())?;
        let wish = |&is_binder: &bool| !is_binder && rng.as_mut().is_some_and(|rng| rng.bool());
        let wishes = Vec::from_iter(are_binders.iter().map(wish));
        let mut wished = None;
        if rng.is_some() {
            // Wishes keep the solver from its own heuristics, so they get only a short try.
            inputs.iter().for_each(|(input, own)| sat.prefer(own.lit(wishes[input.index()])));
            let steps = tuning::RANDOM_STEPS.of(budget) + blaster.circuit.len() as u64;
            wished = budget.within(steps, || sat.solve(&[]))?;
        }
        if wished.is_none() {
            inputs.values().for_each(|&own| sat.prefer_neither(own));
        }
        if !wished.map_or_else(|| sat.solve(&[]), Ok)? {
            return Ok(None);
        }
        let mut values = FxHashMap::<Term, BigUint>::default();
        for (input, &(node, bit)) in blaster.inputs.iter().enumerate() {
            let own = inputs.get(&Var::new(input));
            let is_one = own.map_or(wishes[input], |own| sat.holds(own.lit(true)));
            values.entry(node).or_default().set_bit(bit as u64, is_one);
        }
        let mut model = Valuation::default();
        values.into_iter().for_each(|(node, value)| model.set(node, value));
        Ok(Some(model))
    }
}
