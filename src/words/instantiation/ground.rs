//! A SAT solver for terms, to which a quantifier is one more variable.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::limits::{Budget, Stop};
use crate::logic::{Lit, Var};
use crate::sat::{Calls, Sat};
use crate::transform::encode::{Encoder, Target};
use crate::words::blast::Blaster;
use crate::words::evaluate::Valuation;
use crate::words::store::Terms;
use crate::words::term::{Op, Term};
use crate::words::tuning;

pub(super) struct Ground {
    blaster: Blaster,
    encoder: Encoder,
    clauses: Clauses,
    /// For each input of the blaster, whether it is a quantifier.
    are_binders: Vec<bool>,
}

struct Clauses {
    sat: Sat,
    budget: Budget,
    /// The solver's variable for each input that the clauses have.
    inputs: FxHashMap<Var, Var>,
}

impl Target for Clauses {
    fn variable(&mut self, input: Option<Var>) -> Var {
        let own = self.sat.new_var();
        self.inputs.extend(input.map(|input| (input, own)));
        own
    }

    fn add(&mut self, clause: &[Lit]) -> Result<(), Stop> {
        self.sat.add(clause.iter().copied());
        self.budget.spend(20 * clause.len())
    }
}

impl Ground {
    pub(super) fn new(calls: Calls, budget: &Budget) -> Ground {
        let (blaster, encoder, inputs, are_binders) = Default::default();
        let clauses = Clauses { sat: Sat::new(calls, budget), budget: budget.clone(), inputs };
        Ground { blaster, encoder, clauses, are_binders }
    }

    pub(super) fn bytes(&self) -> usize {
        self.clauses.sat.bytes() + 20 * self.blaster.circuit.size()
    }

    pub(super) fn require(&mut self, terms: &Terms, fact: Term) -> Result<(), Stop> {
        let edge = self.blaster.edge(terms, fact, &self.clauses.budget)?;
        let new = &self.blaster.inputs[self.are_binders.len()..];
        self.are_binders.extend(new.iter().map(|&(node, _)| terms.op(node) == Op::Exists));
        self.encoder.require(&self.blaster.circuit, edge, &mut self.clauses)
    }

    /// With `rng`, bits that are open get random values, so that terms seldom agree by chance.
    pub(super) fn model(
        &mut self,
        mut rng: Option<&mut fastrand::Rng>,
    ) -> Result<Option<Valuation>, Stop> {
        let Ground { blaster, clauses: Clauses { sat, inputs, budget }, are_binders, .. } = self;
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
