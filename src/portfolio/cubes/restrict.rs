//! The formula that a cube leaves: its *position*.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::logic::{Circuit, Clauses, Cnf, Edge, Gate, Lit, PrenexCircuit};

/// The value that `cube` gives each of `vars` variables.
fn values_of(cube: &[Lit], vars: usize) -> Vec<Option<bool>> {
    let mut values = vec![None; vars];
    for lit in cube {
        values[lit.var().index()] = Some(lit.is_positive());
    }
    values
}

/// The job of `cube`. It has the same prefix, but the cube's variables no longer occur.
pub(crate) fn restrict(qbf: &PrenexCircuit, cube: &[Lit]) -> PrenexCircuit {
    let mut circuit = Circuit::default();
    let output = copy(qbf, cube, &mut circuit);
    PrenexCircuit { prefix: qbf.prefix.clone(), circuit, output }
}

fn copy(qbf: &PrenexCircuit, cube: &[Lit], circuit: &mut Circuit) -> Edge {
    let values = values_of(cube, qbf.prefix.len());
    circuit.import(&qbf.circuit, &[qbf.output], |circuit, var| {
        values[var.index()].map_or_else(|| circuit.input(var), Edge::constant)
    })[0]
}

/// Whether both cubes leave the same gates.
pub(super) fn is_same_position(qbf: &PrenexCircuit, a: &[Lit], b: &[Lit]) -> bool {
    let mut circuit = Circuit::default();
    copy(qbf, a, &mut circuit) == copy(qbf, b, &mut circuit)
}

/// A number that is the same for such cubes, and seldom for others.
pub(super) fn position(qbf: &PrenexCircuit, cube: &[Lit]) -> u64 {
    let (mut circuit, mut hashes) = (Circuit::default(), Vec::<u64>::new());
    let output = copy(qbf, cube, &mut circuit);
    let of = |hashes: &[u64], edge: Edge| {
        hashes[edge.node()].rotate_left(32 * u32::from(edge.is_negated()))
    };
    // Under a linear hash, sums of sums would be the same for a gate and its dual.
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    for node in 0..circuit.len() {
        hashes.push(hasher.hash_one(match circuit.gate(node) {
            Gate::Input(var) => 1 + var.index() as u64,
            // A sum, since the order of the operands depends on the cube.
            Gate::And(operands) => {
                operands.iter().fold(0, |sum, &it| of(&hashes, it).wrapping_add(sum))
            }
        }));
    }
    of(&hashes, output)
}

/// The same for clauses, of which none is left a tautology or with a literal twice.
pub(crate) fn restrict_clauses(cnf: &Cnf, cube: &[Lit]) -> Cnf {
    let values = values_of(cube, cnf.prefix.len());
    let value = |lit: &Lit| values[lit.var().index()].map(|value| value == lit.is_positive());
    let (mut clauses, mut rest) = (Clauses::default(), Vec::new());
    for clause in cnf.clauses.iter().filter(|lits| lits.iter().all(|l| value(l) != Some(true))) {
        rest.clear();
        rest.extend(clause.iter().filter(|lit| value(lit).is_none()));
        if Cnf::normalize(&mut rest) {
            clauses.push(rest.iter().copied());
        }
    }
    Cnf { prefix: cnf.prefix.clone(), clauses }
}
