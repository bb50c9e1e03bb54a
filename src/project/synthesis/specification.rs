//! A specification, as the methods of synthesis take it.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::logic::{Circuit, Edge, Gate, Lit, PrenexCircuit, Var};

pub(super) struct Specification {
    /// ∀ inputs ∃ outputs.
    pub(super) qbf: PrenexCircuit,
    /// Those that the matrix reads, sorted.
    pub(super) outputs: Vec<Var>,
}

/// The matrix with a new variable for each of its *borders*: the gates of inputs alone that it needs.
pub(super) struct Cut {
    pub(super) circuit: Circuit,
    pub(super) matrix: Edge,
    /// In the specification's circuit. Their variables come after those of the prefix.
    pub(super) borders: Vec<Edge>,
}

impl Specification {
    pub(super) fn new(qbf: PrenexCircuit) -> Specification {
        let used = qbf.used_vars();
        let is_output = |&var: &Var| used[var.index()] && qbf.prefix.is_existential(var);
        Specification { outputs: qbf.prefix.vars().filter(is_output).collect(), qbf }
    }

    /// The formula with `lits` made true.
    pub(super) fn given(&self, lits: &[Lit]) -> PrenexCircuit {
        let (PrenexCircuit { prefix, circuit: source, output }, mut circuit) =
            (&self.qbf, Circuit::default());
        let mut values = vec![None; prefix.len()];
        lits.iter().for_each(|lit| values[lit.var().index()] = Some(lit.is_positive()));
        let value = |it: &mut Circuit, var: Var| {
            values[var.index()].map_or_else(|| it.input(var), Edge::constant)
        };
        let output = circuit.import(source, &[*output], value)[0];
        PrenexCircuit { prefix: prefix.clone(), circuit, output }
    }

    pub(super) fn cut(&self) -> Cut {
        let Specification { qbf: PrenexCircuit { prefix, circuit: source, output }, outputs } =
            self;
        let (mut circuit, mut borders) =
            (Circuit::default(), IndexSet::<Edge, FxBuildHasher>::default());
        let mut copy = |edge: Edge, copies: &[Option<Edge>], circuit: &mut Circuit| {
            let own = copies[edge.node()].unwrap_or_else(|| {
                circuit.input(Var::new(prefix.len() + borders.insert_full(Edge::to(edge.node())).0))
            });
            own.negate_if(edge.is_negated())
        };
        // Of the nodes that read an output.
        let mut copies = vec![None; source.len()];
        for node in source.cone(&[*output]) {
            copies[node] = match source.gate(node) {
                Gate::Input(var) => outputs.binary_search(&var).is_ok().then(|| circuit.input(var)),
                Gate::And(operands) if operands.iter().any(|it| copies[it.node()].is_some()) => {
                    let own =
                        Vec::from_iter(operands.iter().map(|&it| copy(it, &copies, &mut circuit)));
                    Some(circuit.and(own))
                }
                Gate::And(_) => None,
            };
        }
        let matrix = copy(*output, &copies, &mut circuit);
        Cut { circuit, matrix, borders: borders.into_iter().collect() }
    }

    /// Its circuit with a new variable for each output, its *rival*. Also returns those, and the matrix over them.
    pub(super) fn with_rivals(&self) -> (Circuit, Vec<Edge>, Edge) {
        let Specification { qbf, outputs } = self;
        let mut circuit = qbf.circuit.clone();
        let rival = |place| circuit.input(Var::new(qbf.prefix.len() + place));
        let rivals = Vec::from_iter((0..outputs.len()).map(rival));
        let reading = |circuit: &mut Circuit, var| {
            outputs.binary_search(&var).map_or_else(|_| circuit.input(var), |place| rivals[place])
        };
        let matrix = circuit.import(&qbf.circuit, &[qbf.output], reading)[0];
        (circuit, rivals, matrix)
    }
}
