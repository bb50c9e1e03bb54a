//! From a netlist to a circuit or, if a gate quantifies, to a formula.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::netlist::{Meaning, Netlist, Wire};
use super::syntax::Connective;
use crate::format::ReadError;
use crate::instance::{Body, Format, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{
    Circuit, Edge, Formula, Formulas, Level, Names, OwnedFormula, Prefix, PrenexCircuit,
    Quantifier, Var,
};
use crate::problem::Problem;
use crate::transform::rectify::{Rectified, rectify};

pub(super) fn instance(netlist: &Netlist, budget: &Budget) -> Result<Problem, ReadError> {
    let names = names(netlist)?;
    let quantifies = |&gate: &u32| matches!(connective(netlist, gate), Connective::Quantified(_));
    if !netlist.order.iter().any(quantifies) {
        let body = Body::Circuit(circuit(netlist, budget)?);
        let var = |&(symbol, _): &(u32, _)| variable(netlist, symbol).0;
        let stated = |line: &Vec<_>| (var(&line[0]), line[1..].iter().map(var).collect());
        let stated = Vec::from_iter(netlist.dependent.iter().map(stated));
        let instance = Instance::new(body, names, netlist.free.clone(), Format::Qcir);
        return Ok(Problem::new(instance, &stated));
    }
    if let Some(line) = netlist.dependent.first() {
        let cause = "a file with `depend` must be prenex, but this one has a quantifier gate";
        return Err(netlist.source.error(netlist.source.offset_of(line[0].1), cause));
    }
    let written = OwnedFormula::build(|formulas| formula(netlist, formulas, budget))?;
    // A variable that is used outside the gate that binds it is free there.
    let Rectified { formula, names, mut free } = rectify(written.root(), names, budget)?;
    free.extend(&netlist.free);
    Ok(Problem::Linear(Instance::new(Body::Formula(formula), names, free, Format::Qcir)))
}

fn names(netlist: &Netlist) -> Result<Names, ReadError> {
    let source = netlist.source;
    let word = |&symbol: &u32| {
        let name = netlist.name(symbol);
        let fault = |_| source.error(source.offset_of(name), "this name is not UTF-8");
        String::from_utf8(name.to_vec()).map_err(fault)
    };
    Ok(Names::text(netlist.variables.iter().map(word).collect::<Result<_, _>>()?))
}

fn connective(netlist: &Netlist, gate: u32) -> Connective {
    let Meaning::Gate { connective, .. } = *netlist.meaning(gate) else {
        unreachable!("the order holds only gates")
    };
    connective
}

fn variable(netlist: &Netlist, symbol: u32) -> (Var, Option<Level>) {
    let Meaning::Variable { var, level, .. } = *netlist.meaning(symbol) else {
        unreachable!("whatever is bound was declared")
    };
    (var, level)
}

fn circuit(netlist: &Netlist, budget: &Budget) -> Result<PrenexCircuit, Stop> {
    let mut circuit = Circuit::default();
    let mut edges = vec![Edge::TRUE; netlist.symbols.len()];
    let edge = |edges: &[Edge], wire: Wire| edges[wire.symbol as usize].negate_if(wire.negated);
    for &symbol in &netlist.variables {
        edges[symbol as usize] = circuit.input(variable(netlist, symbol).0);
    }
    for &gate in &netlist.order {
        let wires = netlist.operands(gate);
        budget.spend(8 + wires.len())?;
        let operands = wires.iter().map(|&wire| edge(&edges, wire));
        edges[gate as usize] = match connective(netlist, gate) {
            Connective::And => circuit.and(operands),
            Connective::Or => circuit.or(operands),
            Connective::Xor => operands.fold(Edge::FALSE, |sum, next| circuit.xor(sum, next)),
            Connective::Ite => {
                let [condition, then, otherwise] = [0, 1, 2].map(|at| edge(&edges, wires[at]));
                circuit.ite(condition, then, otherwise)
            }
            Connective::Quantified(_) => unreachable!("the netlist is prenex"),
        };
    }
    let levels = netlist.variables.iter().filter_map(|&symbol| variable(netlist, symbol).1);
    let prefix = Prefix::from_levels(levels.collect());
    Ok(PrenexCircuit { prefix, circuit, output: edge(&edges, netlist.output) })
}

fn formula<'a>(
    netlist: &Netlist,
    formulas: &mut Formulas<'a>,
    budget: &Budget,
) -> Result<Formula<'a>, Stop> {
    let mut built = vec![formulas.constant(true); netlist.symbols.len()];
    let operand = |formulas: &mut Formulas<'a>, built: &[Formula<'a>], wire: Wire| {
        let plain = built[wire.symbol as usize];
        if wire.negated { formulas.not(plain) } else { plain }
    };
    for &symbol in &netlist.variables {
        built[symbol as usize] = formulas.atom(variable(netlist, symbol).0);
    }
    for &gate in &netlist.order {
        let wires = netlist.operands(gate);
        budget.spend(8 + wires.len())?;
        let operands: Vec<_> = wires.iter().map(|&wire| operand(formulas, &built, wire)).collect();
        built[gate as usize] = match connective(netlist, gate) {
            Connective::And => formulas.and(&operands),
            Connective::Or => formulas.or(&operands),
            Connective::Xor => {
                let sum = operands.into_iter().reduce(|sum, next| {
                    let equal = formulas.iff(sum, next);
                    formulas.not(equal)
                });
                sum.unwrap_or_else(|| formulas.constant(false))
            }
            Connective::Ite => {
                let then = formulas.implies(operands[0], operands[1]);
                let otherwise = formulas.or(&[operands[0], operands[2]]);
                formulas.and(&[then, otherwise])
            }
            Connective::Quantified(quantifier) => {
                let body = wires.len() - 1;
                let bound = wires[..body].iter().map(|wire| variable(netlist, wire.symbol).0);
                let bound: Vec<Var> = IndexSet::<Var>::from_iter(bound).into_iter().collect();
                formulas.quantified(quantifier, &bound, operands[body])
            }
        };
    }

    let is_free: FxHashSet<Var> = netlist.free.iter().copied().collect();
    let declared = netlist.variables.iter().map(|&symbol| variable(netlist, symbol));
    let bound: Vec<(Level, Var)> = declared
        .filter_map(|(var, level)| Some((level.filter(|_| !is_free.contains(&var))?, var)))
        .collect();
    let mut closed = operand(formulas, &built, netlist.output);
    for block in bound.chunk_by(|a, b| a.0 == b.0).rev() {
        let vars: Vec<Var> = block.iter().map(|&(_, var)| var).collect();
        closed = formulas.quantified(Prefix::quantifier_at(block[0].0), &vars, closed);
    }
    Ok(formulas.quantified(Quantifier::Exists, &netlist.free, closed))
}
