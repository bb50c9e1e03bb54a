//! Any input as a prenex circuit with no gates but those written.

use std::borrow::Cow;

use super::prenex::prenex;
use crate::instance::{Body, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{Names, PrenexCircuit};

/// The circuit, and a name for each of its variables. Those of `instance` keep their numbers.
pub(crate) fn to_circuit<'a>(
    instance: &'a Instance,
    budget: &Budget,
) -> Result<(Cow<'a, PrenexCircuit>, Cow<'a, Names>), Stop> {
    let names = &instance.names;
    Ok(match &*instance.body {
        Body::Cnf(cnf) => (Cow::Owned(cnf.into()), Cow::Borrowed(names)),
        Body::Circuit(qbf) => (Cow::Borrowed(qbf), Cow::Borrowed(names)),
        Body::Formula(formula) => {
            let prenexed = prenex(formula, budget)?;
            let names = prenexed.names(names);
            (Cow::Owned(prenexed.qbf), Cow::Owned(names))
        }
    })
}
