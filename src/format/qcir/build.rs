//! From a netlist to a circuit or, if a gate quantifies, to a formula.

use std::sync::Arc;

use super::netlist::{Meaning, Netlist, Wire};
use super::syntax::Connective;
use crate::format::ReadError;
use crate::instance::{Body, Format, Header, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Level, Names, Prefix, PrenexCircuit, Var};

pub(super) fn instance(netlist: &Netlist, budget: &Budget) -> Result<Instance, ReadError> {
    let names = names(netlist)?;
    let quantifies = |&gate: &u32| matches!(connective(netlist, gate), Connective::Quantified(_));
    let (body, names) = if netlist.order.iter().any(quantifies) {
        return Err(netlist.source.error(0, "quantifier gates are not read"));
    } else {
        (Body::Circuit(circuit(netlist, budget)?), names)
    };
    let free = netlist.free.clone();
    Ok(Instance {
        body: Arc::new(body),
        names,
        free,
        format: Format::Qcir,
        header: Header::default(),
    })
}

fn names(netlist: &Netlist) -> Result<Names, ReadError> {
    let source = netlist.source;
    let word = |&symbol: &u32| {
        let name = netlist.name(symbol);
        let fault = |_| source.error(source.offset_of(name), "this name is not UTF-8");
        String::from_utf8(name.to_vec()).map_err(fault)
    };
    Ok(Names::Words(netlist.variables.iter().map(word).collect::<Result<_, _>>()?))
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

/// A variable that only gates bind is put on level 0.
fn prefix(netlist: &Netlist) -> Prefix {
    let levels = netlist.variables.iter().map(|&symbol| variable(netlist, symbol).1.unwrap_or(0));
    Prefix::from_levels(levels.collect())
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
    Ok(PrenexCircuit { prefix: prefix(netlist), circuit, output: edge(&edges, netlist.output) })
}
