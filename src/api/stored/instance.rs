//! How a formula is stored: its format and header, its names, its free variables and its body.

use super::bytes::{Loaded, Reader, Writer, damage, require};
use crate::instance::{Body, Format, Header, Instance};
use crate::limits::Budget;
use crate::logic::{Cnf, Names, OwnedFormula, PrenexCircuit};
use crate::transform::rectify::rectify;

// The first number of a body.
const CLAUSES: usize = 0;
const CIRCUIT: usize = 1;
const FORMULA: usize = 2;

pub(super) fn write(out: &mut Writer, instance: &Instance) {
    let Instance { body, names, free, format, header } = instance;
    out.text(format.name());
    out.wide(header.vars);
    out.wide(header.clauses);
    out.names(names);
    out.vars(free);
    match &**body {
        Body::Cnf(cnf) => {
            out.number(CLAUSES);
            out.prefix(&cnf.prefix);
            out.clauses(&cnf.clauses);
        }
        Body::Circuit(qbf) => {
            out.number(CIRCUIT);
            out.prefix(&qbf.prefix);
            out.circuit(&qbf.circuit);
            out.edge(qbf.output);
        }
        Body::Formula(formula) => {
            out.number(FORMULA);
            out.formula(formula.root());
        }
    }
}

pub(super) fn read(from: &mut Reader) -> Loaded<Instance> {
    let Some(format) = Format::named(from.text()?) else { return damage("its format is unknown") };
    let header = Header::from((from.wide()?, from.wide()?));
    let names = from.names()?;
    let vars = names.len();
    let free = from.distinct_vars(vars)?;
    let body = match from.below(usize::MAX)? {
        CLAUSES => Body::Cnf(Cnf { prefix: from.prefix(vars)?, clauses: from.clauses(vars)? }),
        CIRCUIT => {
            let (prefix, nodes) = (from.prefix(vars)?, from.circuit(vars)?);
            let output = from.edge(&nodes)?;
            Body::Circuit(PrenexCircuit { prefix, circuit: nodes.circuit, output })
        }
        FORMULA => {
            let formula = from.formula(vars)?;
            require(is_rectified_and_closed(&formula, &names), "a variable lacks its one binder")?;
            Body::Formula(formula)
        }
        _ => return damage("its kind of body is unknown"),
    };
    let mut may_be_free = vec![false; vars];
    let first = body.outermost_block().filter(|block| block.quantifier.goal());
    first.iter().flat_map(|block| &block.vars).for_each(|var| may_be_free[var.index()] = true);
    require(free.iter().all(|var| may_be_free[var.index()]), "a free variable is not outermost")?;
    Ok(Instance { header, ..Instance::new(body, names, free, format) })
}

/// Rectifying such a formula makes no copy, and so takes a few steps for each operand.
fn is_rectified_and_closed(formula: &OwnedFormula, names: &Names) -> bool {
    const STEPS_PER_OPERAND: u64 = 64;
    let size: usize = formula.root().subformulas().iter().map(|f| 1 + f.children().len()).sum();
    let budget = Budget::unlimited();
    let again = budget.within(STEPS_PER_OPERAND * size as u64, || {
        rectify(formula.root(), names.clone(), &budget)
    });
    matches!(again, Ok(Some(again)) if again.free.is_empty() && again.names.len() == names.len())
}
