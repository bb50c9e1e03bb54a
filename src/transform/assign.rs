//! The formula after a move: constants take the places of some variables, which it then has no more.

use crate::instance::{Body, Header, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{
    AnyPrefix, Circuit, Clauses, Cnf, Edge, Lit, OwnedFormula, PrenexCircuit, Shape, Var,
};

/// `values` has an entry for each variable.
pub(crate) fn assign(
    instance: &Instance,
    values: &[Option<bool>],
    budget: &Budget,
) -> Result<Instance, Stop> {
    let kept =
        Vec::from_iter((0..values.len()).filter(|&index| values[index].is_none()).map(Var::new));
    // The new number, or else the value.
    let image = |var: Var| {
        values[var.index()].map_or_else(|| Ok(Var::new(kept.partition_point(|&k| k < var))), Err)
    };
    let mut header = Header::default();
    let body = match &*instance.body {
        Body::Cnf(cnf) => {
            let mut clauses = Clauses::default();
            for clause in cnf.clauses.iter() {
                budget.spend(10 * clause.len())?;
                if !clause.iter().any(|lit| image(lit.var()) == Err(lit.is_positive())) {
                    let open = |lit: &Lit| Some(image(lit.var()).ok()?.lit(lit.is_positive()));
                    clauses.push(clause.iter().filter_map(open));
                }
            }
            header = Header { clauses: clauses.len() as u64, ..instance.header };
            Body::Cnf(Cnf { prefix: cnf.prefix.selected(&kept), clauses })
        }
        Body::Circuit(qbf) => {
            budget.spend(10 * qbf.circuit.size())?;
            let mut circuit = Circuit::default();
            let input = |circuit: &mut Circuit, var| {
                image(var).map_or_else(Edge::constant, |new| circuit.input(new))
            };
            let output = circuit.import(&qbf.circuit, &[qbf.output], input)[0];
            Body::Circuit(PrenexCircuit { prefix: qbf.prefix.selected(&kept), circuit, output })
        }
        Body::Formula(formula) => Body::Formula(OwnedFormula::build(|formulas| {
            let root = formula.root();
            let mut copies = vec![formulas.constant(true); root.id() + 1];
            for formula in root.subformulas() {
                budget.spend(10 + formula.children().len())?;
                let children =
                    Vec::from_iter(formula.children().iter().map(|child| copies[child.id()]));
                copies[formula.id()] = match formula.shape() {
                    Shape::Atom(var) => match image(var) {
                        Ok(new) => formulas.atom(new),
                        Err(value) => formulas.constant(value),
                    },
                    Shape::Quantified(quantifier, vars, _) => {
                        let open = Vec::from_iter(vars.iter().filter_map(|&var| image(var).ok()));
                        formulas.quantified(quantifier, &open, children[0])
                    }
                    _ => formulas.like(formula, &children),
                };
            }
            Ok(copies[root.id()])
        })?),
    };
    let free = instance.free.iter().filter_map(|&var| image(var).ok()).collect();
    Ok(Instance {
        header,
        ..Instance::new(body, instance.names.selected(&kept), free, instance.format)
    })
}
