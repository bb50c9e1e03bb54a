//! A formula as a function of its outermost variables: quantifier elimination, winning moves, and
//! synthesis.

pub(crate) mod moves;
pub(crate) mod synthesis;
pub(crate) mod written;

use crate::instance::{Body, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{Cnf, Prefix, PrenexCircuit, Var};
use crate::transform::{prenex::prenex, recover::recover};

/// A circuit that has the value of `instance` under every assignment to `outer`, which are of its
/// outermost block.
pub(crate) fn circuit_over(
    instance: &Instance,
    outer: &[Var],
    budget: &Budget,
) -> Result<PrenexCircuit, Stop> {
    Ok(match &*instance.body {
        Body::Circuit(qbf) => qbf.clone(),
        Body::Formula(formula) => prenex(formula, budget)?.qbf,
        Body::Cnf(cnf) => {
            // As universal variables they cannot be taken for gates.
            let mut levels: Vec<_> =
                cnf.prefix.vars().map(|var| cnf.prefix.level(var) + 2).collect();
            outer.iter().for_each(|var| levels[var.index()] = 1);
            let pinned = Cnf { prefix: Prefix::from_levels(levels), clauses: cnf.clauses.clone() };
            PrenexCircuit { prefix: cnf.prefix.clone(), ..recover(&pinned, budget)?.qbf }
        }
    })
}
