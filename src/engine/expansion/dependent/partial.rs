//! A move of ∀, perhaps unfinished, and what it leaves open of the matrix.

use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Dqbf, Edge, Gate, Var, VarSet};

pub(super) struct Partial<'a> {
    dqbf: &'a Dqbf,
    /// By variable. Only universal ones get a value.
    pub(super) values: Vec<Option<bool>>,
    /// By node, as of the last evaluation.
    gates: Vec<Option<bool>>,
    /// For each node, the last walk that reached it.
    walks: Vec<u64>,
    walk: u64,
}

impl<'a> Partial<'a> {
    pub(super) fn new(dqbf: &'a Dqbf) -> Partial<'a> {
        let (vars, nodes) = (dqbf.prefix.len(), dqbf.circuit.len());
        Partial {
            dqbf,
            values: vec![None; vars],
            gates: vec![None; nodes],
            walks: vec![0; nodes],
            walk: 0,
        }
    }

    /// An open variable counts as false.
    pub(super) fn is_true(&self, var: Var) -> bool {
        self.values[var.index()] == Some(true)
    }

    pub(super) fn ones(&self, among: &[Var]) -> VarSet {
        among.iter().copied().filter(|&var| self.is_true(var)).collect()
    }

    pub(super) fn value(&self, edge: Edge) -> Option<bool> {
        self.gates[edge.node()].map(|value| value != edge.is_negated())
    }

    /// Ternary simulation of `nodes`, which are a cone.
    pub(super) fn evaluate(&mut self, nodes: &[usize], budget: &Budget) -> Result<(), Stop> {
        for &node in nodes {
            self.gates[node] = match self.dqbf.circuit.gate(node) {
                Gate::Input(var) => self.values[var.index()],
                Gate::And(operands) => {
                    let mut all = Some(true);
                    for &operand in operands {
                        match self.value(operand) {
                            Some(true) => {}
                            None => all = None,
                            Some(false) => {
                                all = Some(false);
                                break;
                            }
                        }
                    }
                    all
                }
            };
        }
        budget.spend(2 * nodes.len())
    }

    /// The open nodes that `root` still reads, in the order of a depth-first walk.
    pub(super) fn open_nodes(&mut self, root: Edge) -> Vec<usize> {
        self.walk += 1;
        let (mut reached, mut ahead) = (Vec::new(), vec![root.node()]);
        while let Some(node) = ahead.pop() {
            if self.gates[node].is_none()
                && std::mem::replace(&mut self.walks[node], self.walk) != self.walk
            {
                reached.push(node);
                ahead.extend(self.dqbf.circuit.operands(node).iter().rev().map(|e| e.node()));
            }
        }
        reached
    }
}
