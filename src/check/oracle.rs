//! Asks the SAT solver about gates of a circuit, which it gets as they are needed (Tseitin's encoding).

use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Lit, Var};
use crate::sat::{Calls, Sat};

pub(super) struct Oracle {
    sat: Sat,
    budget: Budget,
    /// By node.
    vars: Vec<Option<Var>>,
    /// By edge: whether its literal implies it.
    is_encoded: Vec<bool>,
    /// Whether a gate gets only the clauses that its polarity needs (Plaisted and Greenbaum).
    is_one_sided: bool,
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
        let (vars, is_encoded, is_joined, inputs) = Default::default();
        Oracle { sat, budget, vars, is_encoded, is_one_sided: false, is_joined, inputs, len: 0 }
    }

    /// For questions under `context`, which has few gates that are equal.
    pub(super) fn under(circuit: &Circuit, context: Edge, budget: &Budget) -> Result<Oracle, Stop> {
        let mut oracle = Oracle { is_one_sided: true, ..Oracle::new(Calls::Long, budget) };
        for conjunct in circuit.conjuncts(context) {
            let is_clause = conjunct.is_negated() && circuit.as_ite(conjunct.node()).is_none();
            match circuit.operands(conjunct.node()) {
                operands @ [_, ..] if is_clause => {
                    let lits =
                        oracle.lits(circuit, &Vec::from_iter(operands.iter().map(|&it| !it)))?;
                    oracle.sat.add(lits);
                }
                _ => oracle.require(circuit, conjunct)?,
            }
        }
        Ok(oracle)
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

    /// A gate gets its clauses after those of its operands, so a stop leaves nothing half done.
    fn lits(&mut self, circuit: &Circuit, roots: &[Edge]) -> Result<Vec<Lit>, Stop> {
        self.vars.resize(circuit.len(), None);
        self.is_encoded.resize(2 * circuit.len(), false);
        let mut open: Vec<_> = roots.iter().map(|&root| (root, false)).collect();
        while let Some((edge, is_ready)) = open.pop() {
            if self.is_encoded[edge.index()] {
                continue;
            }
            let (node, signs) =
                (edge.node(), &[edge, !edge][..if self.is_one_sided { 1 } else { 2 }]);
            let mux = circuit.as_ite(node).filter(|_| self.is_one_sided);
            let operands = mux.map_or_else(|| self.operands(circuit, node), Vec::from);
            if !is_ready {
                open.push((edge, true));
                open.extend(operands.iter().map(|it| (it.negate_if(edge.is_negated()), false)));
                open.extend(
                    mux.map(|[condition, ..]| (condition.negate_if(!edge.is_negated()), false)),
                );
                continue;
            }
            self.budget.spend(16 * operands.len())?;
            if self.vars[node].is_none() {
                (self.vars[node], self.len) = (Some(self.sat.new_var()), self.len + 1);
                let lit = self.known(Edge::to(node));
                self.inputs.extend(circuit.variable(node).map(|var| (var, lit)));
            }
            let lits: Vec<Lit> = operands.iter().map(|&edge| self.known(edge)).collect();
            for &sign in signs {
                self.is_encoded[sign.index()] = true;
                let (unless, signed) =
                    (!self.known(sign), |lit: Lit| lit.negate_if(sign.is_negated()));
                match lits[..] {
                    _ if circuit.variable(node).is_some() => {}
                    [condition, then, otherwise] if mux.is_some() => {
                        self.sat.add([unless, !condition, signed(then)]);
                        self.sat.add([unless, condition, signed(otherwise)]);
                    }
                    _ if sign.is_negated() => {
                        self.sat.add(lits.iter().map(|&it| !it).chain([unless]))
                    }
                    _ => lits.iter().for_each(|&lit| self.sat.add([unless, lit])),
                }
            }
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
