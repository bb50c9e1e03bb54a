//! How a formula is stored: its format and header, its names, its free variables, its body, and
//! the dependency sets that its prefix does not tell.

use super::bytes::{Loaded, Reader, Writer, damage, require};
use crate::instance::{Body, Format, Header, Instance};
use crate::limits::Budget;
use crate::logic::{Cnf, Names, OwnedFormula, PrenexCircuit, VarSet};
use crate::problem::Problem;
use crate::transform::rectify::rectify;

// The first number of a body.
const CLAUSES: usize = 0;
const CIRCUIT: usize = 1;
const FORMULA: usize = 2;

pub(super) fn write_problem(out: &mut Writer, problem: &Problem) {
    let (instance, stated) = problem.declared();
    write(out, &instance);
    out.list(&stated, |out, (var, set)| {
        out.number(var.index());
        out.vars(&Vec::from_iter(set.iter()));
    });
}

pub(super) fn read_problem(from: &mut Reader) -> Loaded<Problem> {
    let instance = read(from)?;
    let vars = instance.names.len();
    let entry =
        |from: &mut Reader| Ok((from.var(vars)?, VarSet::from_iter(from.distinct_vars(vars)?)));
    let stated = if from.version() >= 3 { from.list(entry)? } else { Vec::new() };
    let fits = match &*instance.body {
        Body::Cnf(Cnf { prefix, .. }) | Body::Circuit(PrenexCircuit { prefix, .. }) => {
            let free = VarSet::from_iter(instance.free.iter().copied());
            stated.iter().all(|(var, set)| {
                prefix.is_existential(*var)
                    && !free.contains(*var)
                    && !set.iter().any(|other| prefix.is_existential(other))
            })
        }
        Body::Formula(_) => stated.is_empty(),
    };
    require(fits, "a dependency is wrong").map(|()| Problem::new(instance, &stated))
}

fn write(out: &mut Writer, instance: &Instance) {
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

fn read(from: &mut Reader) -> Loaded<Instance> {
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
