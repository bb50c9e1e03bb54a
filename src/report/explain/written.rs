//! Any input as a formula that looks as it was written.

use crate::instance::Body;
use crate::limits::{Budget, Stop};
use crate::logic::{Cnf, Formula, OwnedFormula};
use crate::transform::to_formula::to_formula;

/// Hands `work` the body as a formula. Clauses stay as they were written.
pub(super) fn with_formula<T>(
    body: &Body,
    budget: &Budget,
    work: impl FnOnce(&OwnedFormula) -> Result<T, Stop>,
) -> Result<T, Stop> {
    match body {
        Body::Formula(formula) => work(formula),
        Body::Circuit(qbf) => work(&to_formula(qbf, budget)?),
        Body::Cnf(cnf) => work(&clauses_as_formula(cnf, budget)?),
    }
}

fn clauses_as_formula(cnf: &Cnf, budget: &Budget) -> Result<OwnedFormula, Stop> {
    OwnedFormula::build(|formulas| {
        let mut clauses = Vec::new();
        for clause in cnf.clauses.iter() {
            budget.spend(4 * clause.len())?;
            let literals = clause.iter().map(|lit| {
                let atom = formulas.atom(lit.var());
                if lit.is_positive() { atom } else { formulas.not(atom) }
            });
            let literals: Vec<Formula> = literals.collect();
            clauses.push(formulas.or(&literals));
        }
        let matrix = formulas.and(&clauses);
        let blocks = cnf.prefix.blocks().into_iter().rev();
        Ok(blocks
            .fold(matrix, |body, block| formulas.quantified(block.quantifier, &block.vars, body)))
    })
}
