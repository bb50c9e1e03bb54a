//! Random formulas small enough for brute force.

use fastrand::Rng;

use crate::logic::{Circuit, Clauses, Cnf, Edge, Level, Lit, Prefix, PrenexCircuit, Var};

/// Up to `max_vars` variables on up to six levels, some of which may be empty.
pub(crate) fn prefix(rng: &mut Rng, max_vars: usize) -> Prefix {
    let innermost: Level = rng.u32(0..6);
    let vars = rng.usize(max_vars / 3 + 1..=max_vars);
    Prefix::from_levels((0..vars).map(|_| rng.u32(0..=innermost)).collect())
}

pub(super) fn lit(rng: &mut Rng, vars: usize) -> Lit {
    Var::new(rng.usize(..vars)).lit(rng.bool())
}

/// Adds the clauses of some gate, or of one direction of it.
pub(super) fn define(gate: Lit, [a, b, c]: [Lit; 3], rng: &mut Rng, clauses: &mut Clauses) {
    let definition: &[&[Lit]] = match rng.u32(..5) {
        0 => &[&[!gate, a], &[!gate, b], &[gate, !a, !b]],
        1 => &[&[!gate, a, b], &[!gate, !a, !b], &[gate, !a, b], &[gate, a, !b]],
        2 => &[&[!gate, !a, b], &[!gate, a, c], &[gate, !a, !b], &[gate, a, !c]],
        3 => &[&[!gate, a], &[gate, !a]],
        _ => &[&[!gate, a, b], &[!gate, c]],
    };
    definition.iter().for_each(|clause| clauses.push(clause.iter().copied()));
}

/// Clauses as awkward as files have them, some of which define gates. About half are true.
pub(crate) fn cnf(rng: &mut Rng, max_vars: usize) -> Cnf {
    let gates = if rng.bool() { rng.usize(..=max_vars / 2) } else { 0 };
    let mut prefix = prefix(rng, max_vars - gates);
    let mut clauses = Clauses::default();
    let inner = (prefix.innermost_level() + 1) & !1;
    for _ in 0..gates {
        let [a, b, c] = [(); 3].map(|()| lit(rng, prefix.len()));
        let gate = prefix.push(inner).lit(rng.bool());
        define(gate, [a, b, c], rng, &mut clauses);
    }
    let existentials: Vec<Var> = prefix.vars().filter(|&var| prefix.is_existential(var)).collect();
    let width = rng.usize(2..=4);
    for _ in 0..rng.usize(..=(existentials.len() - gates + 1) * (2 * width - 1)) {
        let mut clause: Vec<Lit> =
            (0..rng.usize(..width)).map(|_| lit(rng, prefix.len())).collect();
        // Without existential literals nearly every formula would be trivially false.
        let wanted = if rng.u32(..30) == 0 { rng.usize(..2) } else { 2 };
        for _ in 0..wanted {
            clause.extend(rng.choice(&existentials).map(|var| var.lit(rng.bool())));
        }
        clauses.push(clause);
    }
    Cnf { prefix, clauses }
}

/// And, or, xor and ite gates with much sharing.
pub(crate) fn circuit(rng: &mut Rng, max_vars: usize) -> PrenexCircuit {
    let prefix = prefix(rng, max_vars);
    let mut circuit = Circuit::default();
    let mut edges: Vec<Edge> = prefix.vars().map(|var| circuit.input(var)).collect();
    for _ in 0..rng.usize(..4 * max_vars) {
        let [a, b, c] = [(); 3].map(|()| {
            let oldest = if rng.bool() { edges.len().saturating_sub(5) } else { 0 };
            edges[rng.usize(oldest..edges.len())].negate_if(rng.bool())
        });
        let gate = match rng.u32(..6) {
            0 => circuit.xor(a, b),
            1 | 2 => circuit.ite(a, b, c),
            3 => circuit.and([a, b, c]),
            _ => circuit.and([a, b]),
        };
        edges.push(gate);
    }
    let last = edges.iter().rev().take(rng.usize(1..4)).map(|edge| edge.negate_if(rng.bool()));
    let output = circuit.and(last).negate_if(rng.u32(..3) == 0);
    PrenexCircuit { prefix, circuit, output }
}
