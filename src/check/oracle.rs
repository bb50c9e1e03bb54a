//! Asks the SAT solver about gates of a circuit, which it gets as they are needed (Tseitin's encoding).

use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Gate, Lit, Var};
use crate::sat::{Calls, Sat};

pub(super) struct Oracle {
    sat: Sat,
    budget: Budget,
    /// By node.
    vars: Vec<Option<Var>>,
    /// AIGER spells a wide gate as many narrow ones. These are joined to their one user again.
    is_joined: Vec<bool>,
    inputs: Vec<(Var, Lit)>,
    /// How many nodes it has.
    pub(super) len: usize,
}

impl Oracle {
    /// For a circuit that is still growing.
    pub(super) fn new(calls: Calls, budget: &Budget) -> Oracle {
        let (sat, budget) = (Sat::new(calls, budget), budget.clone());
        Oracle { sat, budget, vars: Vec::new(), is_joined: Vec::new(), inputs: Vec::new(), len: 0 }
    }

    /// For questions about `roots`.
    pub(super) fn about(circuit: &Circuit, roots: &[Edge], budget: &Budget) -> Oracle {
        let mut uses = vec![0usize; circuit.len()];
        for edge in circuit.cone(roots).into_iter().flat_map(|node| circuit.operands(node)) {
            uses[edge.node()] += if edge.is_negated() { 2 } else { 1 };
        }
        roots.iter().for_each(|root| uses[root.node()] += 2);
        let is_joined = |node: usize| uses[node] == 1 && !circuit.operands(node).is_empty();
        let is_joined = (0..circuit.len()).map(is_joined).collect();
        Oracle { is_joined, ..Oracle::new(Calls::Long, budget) }
    }

    /// Values of inputs under which all `edges` are true, if there are any.
    pub(super) fn satisfy(
        &mut self,
        circuit: &Circuit,
        edges: &[Edge],
    ) -> Result<Option<Vec<Lit>>, Stop> {
        let lits = self.lits(circuit, edges)?;
        if !self.sat.solve(&lits)? {
            return Ok(None);
        }
        Ok(Some(self.inputs.iter().map(|&(var, lit)| var.lit(self.sat.holds(lit))).collect()))
    }

    /// From now on only values count under which `edge` is true.
    pub(super) fn require(&mut self, circuit: &Circuit, edge: Edge) -> Result<(), Stop> {
        let lits = self.lits(circuit, &[edge])?;
        self.sat.add(lits);
        Ok(())
    }

    /// A gate gets its variable together with its clauses, so a stop leaves nothing half done.
    fn lits(&mut self, circuit: &Circuit, roots: &[Edge]) -> Result<Vec<Lit>, Stop> {
        self.vars.resize(circuit.len(), None);
        let mut open: Vec<_> = roots.iter().map(|root| (root.node(), false)).collect();
        while let Some((node, is_ready)) = open.pop() {
            if self.vars[node].is_some() {
                continue;
            }
            let operands = self.operands(circuit, node);
            if !is_ready {
                open.push((node, true));
                open.extend(operands.iter().map(|edge| (edge.node(), false)));
                continue;
            }
            self.budget.spend(16 * operands.len())?;
            let gate = self.sat.new_var().lit(true);
            (self.vars[node], self.len) = (Some(gate.var()), self.len + 1);
            if let Gate::Input(var) = circuit.gate(node) {
                self.inputs.push((var, gate));
                continue;
            }
            let lits: Vec<Lit> = operands.iter().map(|&edge| self.known(edge)).collect();
            lits.iter().for_each(|&lit| self.sat.add([!gate, lit]));
            self.sat.add(lits.iter().map(|&lit| !lit).chain([gate]));
        }
        Ok(roots.iter().map(|&root| self.known(root)).collect())
    }

    fn known(&self, edge: Edge) -> Lit {
        self.vars[edge.node()].expect("operands come first").lit(!edge.is_negated())
    }

    fn operands(&self, circuit: &Circuit, node: usize) -> Vec<Edge> {
        let (mut operands, mut open) = (Vec::new(), circuit.operands(node).to_vec());
        while let Some(edge) = open.pop() {
            match self.is_joined.get(edge.node()) {
                Some(true) => open.extend(circuit.operands(edge.node())),
                _ => operands.push(edge),
            }
        }
        operands
    }
}
