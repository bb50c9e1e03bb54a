//! Boolean functional synthesis: outputs that satisfy a matrix on every input for which any do.
//!
//! If `∀x ∃y φ(x, y)` is true, its Skolem functions serve. Otherwise the outputs that are gates, defined or
//! unate are taken out, and four methods race for the rest: elimination on diagrams, splitting, and two kinds of repair by
//! counterexamples. Invariant: no step changes which inputs can be served.

mod cover;
mod forcing;
mod moves;
mod specification;
mod splitting;
#[cfg(test)]
mod tests;
pub(crate) mod tuning;
mod unate;

use std::sync::Arc;

use crate::engine::bdd;
use crate::instance::{Body, Instance};
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{
    Cnf, Edge, Extent, Level, Names, Outcome, Prefix, PrenexCircuit, Strategy, Var,
};
use crate::portfolio::{self, Settings};
use crate::preprocess::circuit::simplify;
use crate::transform::{recover::recover, to_circuit::to_circuit};
use specification::Specification;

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
    (settings.request.evidence, settings.lemmas) = (Extent::Strategy, true);
    let (_, outcome) = portfolio::solve(body, settings, budget.limits())?;
    if outcome.value && outcome.evidence < Extent::Strategy {
        return Err(Stop::Unfit("the functions are too large"));
    } else if outcome.value {
        return Ok((outcome, true));
    }
    let outcome = match body {
        Body::Cnf(cnf) => {
            let recovered = recover(cnf, budget)?;
            let mut outcome = wherever_possible(&recovered.qbf, settings, budget)?;
            recovered.carry_back(&mut outcome);
            outcome
        }
        Body::Circuit(qbf) => wherever_possible(qbf, settings, budget)?,
        Body::Formula(_) => unreachable!("a specification is prenex"),
    };
    Ok((outcome, false))
}

fn wherever_possible(
    qbf: &PrenexCircuit,
    settings: Settings,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let inputs = Vec::from_iter(qbf.prefix.vars().filter(|&var| !qbf.prefix.is_existential(var)));
    let simplified = simplify(qbf, &inputs, Extent::Strategy, budget)?;
    let specification = Specification::new(simplified.qbf.under(qbf.prefix.clone()));
    let unates = unate::find(&specification, budget)?;
    log::debug!(
        "synthesis: {} outputs left, of which {} are unate",
        specification.outputs.len(),
        unates.len()
    );
    let mut outcome = if unates.is_empty() {
        race(specification, settings, budget)?
    } else {
        deeper(|| wherever_possible(&specification.given(&unates), settings, budget))?
    };
    unates
        .iter()
        .for_each(|lit| outcome.strategy.set(lit.var(), Edge::constant(lit.is_positive())));
    simplified.carry_back(&mut outcome);
    Ok(outcome)
}

type Method = fn(&Specification, &Budget) -> Result<Strategy, Stop>;

const METHODS: [(&str, Method); 4] = [
    ("diagrams", |specification, budget| bdd::synthesize(&specification.qbf, budget)),
    ("splitting", splitting::synthesize),
    ("whole-moves", cover::synthesize),
    ("single-outputs", forcing::synthesize),
];

fn race(
    specification: Specification,
    settings: Settings,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    log::debug!("synthesis: started on {}", specification.qbf.trimmed().0.summary());
    let specification = Arc::new(specification);
    let chosen = (0..METHODS.len()).filter(|place| tuning::METHODS.of(budget) >> place & 1 == 1);
    let lanes = chosen.map(|place| {
        let ((name, method), specification) = (METHODS[place], specification.clone());
        (name, move |budget: &Budget| {
            Ok(Outcome::with_strategy(true, method(&specification, budget)?))
        })
    });
    portfolio::first_of(lanes, settings.threads, budget.limits())
}
