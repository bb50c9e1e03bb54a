//! Boolean functional synthesis: outputs that satisfy a matrix on every input for which any do.
//!
//! If `∀x ∃y φ(x, y)` is true, its Skolem functions serve. Otherwise those of
//! `∀x ∃y ∀z (φ(x, z) → φ(x, y))` do, which is always true.

use std::sync::Arc;

use crate::instance::{Body, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{
    Circuit, Cnf, Extent, Level, Names, Outcome, Prefix, PrenexCircuit, Quantifier, Var,
};
use crate::portfolio::{self, Settings};
use crate::transform::{recover::recover, to_circuit::to_circuit};

const INPUTS: Level = 1;
const OUTPUTS: Level = 2;

/// `instance` as a closed prenex formula ∀ inputs ∃ outputs, its free variables among the inputs.
/// `None` if its prefix is another.
pub(crate) fn specification(
    instance: &Instance,
    budget: &Budget,
) -> Result<Option<Instance>, Stop> {
    let (mut body, names): (Body, Names) = match &*instance.body {
        Body::Cnf(cnf) => (Body::Cnf(cnf.clone()), instance.names.clone()),
        _ => to_circuit(instance, budget)
            .map(|(qbf, names)| (Body::Circuit(qbf.into_owned()), names.into_owned()))?,
    };
    let (Body::Cnf(Cnf { prefix, .. }) | Body::Circuit(PrenexCircuit { prefix, .. })) = &mut body
    else {
        unreachable!("it is prenex")
    };
    let mut is_output: Vec<bool> = prefix.vars().map(|var| prefix.is_existential(var)).collect();
    instance.free.iter().for_each(|var| is_output[var.index()] = false);
    let first_output =
        prefix.vars().filter(|var| is_output[var.index()]).map(|var| prefix.level(var)).min();
    let is_too_late = |var: Var| {
        !prefix.is_existential(var) && first_output.is_some_and(|level| level < prefix.level(var))
    };
    if prefix.vars().any(is_too_late) {
        return Ok(None);
    }
    *prefix = Prefix::from_levels(
        is_output.iter().map(|&is_output| if is_output { OUTPUTS } else { INPUTS }).collect(),
    );
    Ok(Some(Instance { body: Arc::new(body), names, free: Vec::new(), ..instance.clone() }))
}

/// The functions for a [`specification`], and whether they serve every input.
pub(crate) fn synthesize(
    body: &Body,
    mut settings: Settings,
    budget: &Budget,
) -> Result<(Outcome, bool), Stop> {
    settings.request.evidence = Extent::Strategy;
    let solve = |body: &Body| {
        let (_, outcome) = portfolio::solve(body, settings, budget.limits())?;
        if outcome.evidence < Extent::Strategy {
            Err(Stop::Unfit("the functions are too large"))
        } else {
            Ok(outcome)
        }
    };
    let outcome = solve(body)?;
    if outcome.value {
        return Ok((outcome, true));
    }
    let outcome = match body {
        Body::Cnf(cnf) => {
            let recovered = recover(cnf, budget)?;
            let mut outcome = solve(&wherever_possible(&recovered.qbf))?;
            recovered.carry_back(&mut outcome);
            outcome
        }
        Body::Circuit(qbf) => solve(&wherever_possible(qbf))?,
        Body::Formula(_) => unreachable!("a specification is prenex"),
    };
    assert_eq!(outcome.winner(), Quantifier::Exists, "the best outputs are as good as any");
    Ok((outcome, false))
}

fn wherever_possible(qbf: &PrenexCircuit) -> Body {
    let (mut prefix, mut circuit) = (qbf.prefix.clone(), Circuit::default());
    let served = circuit.import(&qbf.circuit, &[qbf.output], |circuit, var| circuit.input(var))[0];
    let rival = |circuit: &mut Circuit, var: Var| {
        circuit.input(if prefix.is_existential(var) { prefix.push(OUTPUTS + 1) } else { var })
    };
    let possible = circuit.import(&qbf.circuit, &[qbf.output], rival)[0];
    Body::Circuit(PrenexCircuit { output: circuit.or([served, !possible]), prefix, circuit })
}
