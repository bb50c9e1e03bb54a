//! Hash-consed circuits of n-ary and-gates with negated edges.
//!
//! Invariant: a gate's operands are older nodes, sorted, at least two, none constant and no two on
//! the same node. Node order is therefore topological, and no two nodes have the same operands.

use std::hash::BuildHasher;
use std::ops::Not;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::prefix::{kept, renaming};
use super::{AnyPrefix, Formula, Lit, Prefix, Shape, Var};

/// A node of a [`Circuit`] or its negation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub(crate) struct Edge(u32);

impl Edge {
    pub(crate) const TRUE: Edge = Edge(0);
    pub(crate) const FALSE: Edge = Edge(1);

    pub(crate) const fn constant(value: bool) -> Edge {
        Edge(!value as u32)
    }

    /// The plain edge to `node`.
    pub(crate) const fn to(node: usize) -> Edge {
        Edge((node as u32) << 1)
    }

    pub(crate) const fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// The inverse of [`Edge::index`].
    pub(crate) const fn from_index(index: usize) -> Edge {
        Edge(index as u32)
    }

    /// Dense over both edges of all nodes.
    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) const fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) const fn negate_if(self, negate: bool) -> Edge {
        Edge(self.0 ^ negate as u32)
    }

    /// The values of this edge under 64 assignments, given those of its node.
    pub(crate) const fn signed(self, word: u64) -> u64 {
        if self.is_negated() { !word } else { word }
    }

    /// This edge in a copy of its circuit, given what became of each node.
    pub(crate) fn image(self, copies: &[Edge]) -> Edge {
        copies[self.node()].negate_if(self.is_negated())
    }

    pub(crate) const fn as_constant(self) -> Option<bool> {
        if self.node() == 0 { Some(!self.is_negated()) } else { None }
    }
}

impl Not for Edge {
    type Output = Edge;

    fn not(self) -> Edge {
        self.negate_if(true)
    }
}

/// What a node computes. Node 0 is the empty conjunction, true.
#[derive(Clone, Copy, Hash, Debug)]
pub(crate) enum Gate<'a> {
    Input(Var),
    And(&'a [Edge]),
}

/// A range of operands or, with `len == INPUT`, the variable `start`.
#[derive(Clone, Copy, Debug)]
struct Node {
    start: u32,
    len: u32,
}

const INPUT: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Circuit {
    nodes: Vec<Node>,
    operands: Vec<Edge>,
    /// The node of each variable, or 0 if it has none yet.
    inputs: Vec<u32>,
    gates: HashTable<u32>,
}

impl Default for Circuit {
    fn default() -> Circuit {
        let nodes = vec![Node { start: 0, len: 0 }];
        Circuit { nodes, operands: Vec::new(), inputs: Vec::new(), gates: HashTable::new() }
    }
}

impl Circuit {
    /// An empty one, with room for so many gates.
    pub(crate) fn with_capacity(gates: usize) -> Circuit {
        Circuit { gates: HashTable::with_capacity(gates), ..Circuit::default() }
    }

    /// The number of nodes, the constant and the inputs among them.
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Nodes plus operands: what a pass over the circuit costs.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.operands.len()
    }

    pub(crate) fn gate(&self, node: usize) -> Gate<'_> {
        match self.nodes[node] {
            Node { start, len: INPUT } => Gate::Input(Var::new(start as usize)),
            Node { start, len } => Gate::And(&self.operands[start as usize..][..len as usize]),
        }
    }

    /// The variable of `node`, if it is an input.
    pub(crate) fn variable(&self, node: usize) -> Option<Var> {
        if let Gate::Input(var) = self.gate(node) { Some(var) } else { None }
    }

    /// The operands of `node`; none for an input or the constant.
    pub(crate) fn operands(&self, node: usize) -> &[Edge] {
        match self.gate(node) {
            Gate::Input(_) => &[],
            Gate::And(operands) => operands,
        }
    }

    /// `[c, t, e]` if `node` is "if c then t else e".
    pub(crate) fn as_ite(&self, node: usize) -> Option<[Edge; 3]> {
        let &[p, q] = self.operands(node) else { return None };
        let (&[a, b], &[c, d]) = (self.operands(p.node()), self.operands(q.node())) else {
            return None;
        };
        let pairings = [[a, b, c, d], [a, b, d, c], [b, a, c, d], [b, a, d, c]];
        let [condition, then, _, otherwise] = pairings.into_iter().find(|e| e[0] == !e[2])?;
        (p.is_negated() && q.is_negated()).then_some([condition, !then, !otherwise])
    }

    /// `[a, b]` if `node` is `¬(a ∧ b) ∧ ¬(¬a ∧ ¬b)`, which says that they differ.
    pub(crate) fn as_xor(&self, node: usize) -> Option<[Edge; 2]> {
        let &[p, q] = self.operands(node) else { return None };
        let &[a, b] = self.operands(p.node()) else { return None };
        (p.is_negated() && q.is_negated() && self.operands(q.node()) == [!a, !b]).then_some([a, b])
    }

    pub(crate) fn input(&mut self, var: Var) -> Edge {
        if self.inputs.len() <= var.index() {
            self.inputs.resize(var.index() + 1, 0);
        }
        if self.inputs[var.index()] == 0 {
            self.inputs[var.index()] = self.nodes.len() as u32;
            self.nodes.push(Node { start: var.index() as u32, len: INPUT });
        }
        Edge::to(self.inputs[var.index()] as usize)
    }

    pub(crate) fn lit(&mut self, lit: Lit) -> Edge {
        self.input(lit.var()).negate_if(!lit.is_positive())
    }

    pub(crate) fn and(&mut self, operands: impl IntoIterator<Item = Edge>) -> Edge {
        let start = self.operands.len();
        self.operands.extend(operands.into_iter().filter(|&edge| edge != Edge::TRUE));
        let trivial = match sort_and_dedup(&mut self.operands[start..]) {
            None => Edge::FALSE,
            Some(0) => Edge::TRUE,
            Some(1) => self.operands[start],
            Some(len) => return self.intern(start, len),
        };
        self.operands.truncate(start);
        trivial
    }

    pub(crate) fn or(&mut self, operands: impl IntoIterator<Item = Edge>) -> Edge {
        !self.and(operands.into_iter().map(Edge::not))
    }

    pub(crate) fn ite(&mut self, condition: Edge, then: Edge, otherwise: Edge) -> Edge {
        match (then, otherwise) {
            _ if then == otherwise => then,
            (Edge::TRUE, _) => self.or([condition, otherwise]),
            (_, Edge::TRUE) => self.or([!condition, then]),
            _ => {
                let cases = [self.and([condition, then]), self.and([!condition, otherwise])];
                self.or(cases)
            }
        }
    }

    pub(crate) fn xor(&mut self, a: Edge, b: Edge) -> Edge {
        // Signs move to the output, so that all four spellings share their gates.
        let negate = a.is_negated() != b.is_negated();
        let (a, b) = (Edge::to(a.node()), Edge::to(b.node()));
        self.ite(a, !b, b).negate_if(negate)
    }

    /// The gate for a constant or a connective, given the `edge` of each of its subformulas.
    pub(crate) fn connective(
        &mut self,
        formula: Formula<'_>,
        edge: impl Fn(&Formula) -> Edge,
    ) -> Edge {
        match formula.shape() {
            Shape::Constant(value) => Edge::constant(value),
            Shape::Not(body) => !edge(&body),
            Shape::And(operands) => self.and(operands.iter().map(edge)),
            Shape::Or(operands) => self.or(operands.iter().map(edge)),
            Shape::Implies([left, right]) => self.or([!edge(&left), edge(&right)]),
            Shape::Iff([left, right]) => !self.xor(edge(&left), edge(&right)),
            Shape::Atom(_) | Shape::Quantified(..) => unreachable!("these are no connectives"),
        }
    }

    /// The disjunction of `lits`.
    pub(crate) fn clause(&mut self, lits: &[Lit]) -> Edge {
        for lit in lits {
            self.input(lit.var());
        }
        let inputs = std::mem::take(&mut self.inputs);
        let edge =
            |lit: &Lit| Edge::to(inputs[lit.var().index()] as usize).negate_if(!lit.is_positive());
        let clause = self.or(lits.iter().map(edge));
        self.inputs = inputs;
        clause
    }

    /// The gate whose `len` operands were just appended at `start`.
    fn intern(&mut self, start: usize, len: usize) -> Edge {
        let Circuit { nodes, operands, gates, .. } = self;
        operands.truncate(start + len);
        let operands_of = |&node: &u32| {
            let Node { start, len } = nodes[node as usize];
            &operands[start as usize..][..len as usize]
        };
        let hash = FxBuildHasher.hash_one(&operands[start..]);
        if let Some(&node) = gates.find(hash, |node| operands_of(node) == &operands[start..]) {
            operands.truncate(start);
            return Edge::to(node as usize);
        }
        let node = nodes.len();
        gates.insert_unique(hash, node as u32, |node| FxBuildHasher.hash_one(operands_of(node)));
        nodes.push(Node { start: start as u32, len: len as u32 });
        Edge::to(node)
    }

    /// The nodes that `roots` depend on, operands first. Takes a pass over all older nodes.
    pub(crate) fn cone(&self, roots: &[Edge]) -> Vec<usize> {
        let mut needed = vec![false; roots.iter().map(|root| root.node() + 1).max().unwrap_or(0)];
        for root in roots {
            needed[root.node()] = true;
        }
        for node in (0..needed.len()).rev() {
            if needed[node] {
                self.operands(node).iter().for_each(|operand| needed[operand.node()] = true);
            }
        }
        (0..needed.len()).filter(|&node| needed[node]).collect()
    }

    /// Copies the cones of `roots` from `source`, putting `replace(self, var)` for each input.
    pub(crate) fn import(
        &mut self,
        source: &Circuit,
        roots: &[Edge],
        replace: impl FnMut(&mut Circuit, Var) -> Edge,
    ) -> Vec<Edge> {
        let copies = self.import_nodes(source, roots, replace);
        roots.iter().map(|&root| root.image(&copies)).collect()
    }

    /// The same, but returns what each node has become. Those outside the cones become true.
    pub(crate) fn import_nodes(
        &mut self,
        source: &Circuit,
        roots: &[Edge],
        mut replace: impl FnMut(&mut Circuit, Var) -> Edge,
    ) -> Vec<Edge> {
        let mut copies = vec![Edge::TRUE; source.len()];
        for node in source.cone(roots) {
            copies[node] = match source.gate(node) {
                Gate::Input(var) => replace(self, var),
                Gate::And(operands) => self.and(operands.iter().map(|&edge| edge.image(&copies))),
            };
        }
        copies
    }

    /// The values of `roots` when each variable has `value(var)`.
    pub(crate) fn evaluate(&self, roots: &[Edge], mut value: impl FnMut(Var) -> bool) -> Vec<bool> {
        let mut values = vec![true; self.len()];
        let holds = |values: &[bool], edge: Edge| values[edge.node()] != edge.is_negated();
        for node in self.cone(roots) {
            values[node] = match self.gate(node) {
                Gate::Input(var) => value(var),
                Gate::And(operands) => operands.iter().all(|&edge| holds(&values, edge)),
            };
        }
        roots.iter().map(|&root| holds(&values, root)).collect()
    }

    /// The largest set of edges whose conjunction is `root`, found by opening plain and-gates.
    pub(crate) fn conjuncts(&self, root: Edge) -> Vec<Edge> {
        let mut seen = rustc_hash::FxHashSet::default();
        let (mut conjuncts, mut open) = (Vec::new(), vec![root]);
        while let Some(edge) = open.pop() {
            match self.gate(edge.node()) {
                _ if !seen.insert(edge) => {}
                Gate::And(operands) if !edge.is_negated() => open.extend(operands.iter().rev()),
                _ => conjuncts.push(edge),
            }
        }
        conjuncts
    }
}

/// Moves the distinct operands to the front and counts them; `None` if their conjunction is false.
fn sort_and_dedup(operands: &mut [Edge]) -> Option<usize> {
    operands.sort_unstable();
    let mut len = 0;
    let mut previous = Edge::TRUE;
    for index in 0..operands.len() {
        let operand = operands[index];
        if operand == !previous {
            return None;
        }
        if operand != previous {
            operands[len] = operand;
            len += 1;
        }
        previous = operand;
    }
    Some(len)
}

/// A closed prenex formula whose matrix is `output`. A variable need not occur.
#[derive(Clone, Debug)]
pub(crate) struct PrenexCircuit<P = Prefix> {
    pub(crate) prefix: P,
    pub(crate) circuit: Circuit,
    pub(crate) output: Edge,
}

impl<P: AnyPrefix> PrenexCircuit<P> {
    /// The same matrix under another prefix.
    pub(crate) fn under<Q>(&self, prefix: Q) -> PrenexCircuit<Q> {
        PrenexCircuit { prefix, circuit: self.circuit.clone(), output: self.output }
    }

    /// For each variable, whether the output reads it.
    pub(crate) fn used_vars(&self) -> Vec<bool> {
        let mut used = vec![false; self.prefix.len()];
        for node in self.circuit.cone(&[self.output]) {
            if let Gate::Input(var) = self.circuit.gate(node) {
                used[var.index()] = true;
            }
        }
        used
    }

    /// Its size, in words.
    pub(crate) fn summary(&self) -> String {
        let gates = (0..self.circuit.len()).filter(|&node| !self.circuit.operands(node).is_empty());
        format!("{}, {} gates", self.prefix.summary(), gates.count())
    }

    /// The same formula over only the variables that occur, and what each of those was before.
    pub(crate) fn trimmed(&self) -> (PrenexCircuit<P>, Vec<Var>) {
        let kept = kept(&self.used_vars());
        let prefix = self.prefix.selected(&kept);
        let (renamed, mut circuit) = (renaming(&kept, self.prefix.len()), Circuit::default());
        let input = |circuit: &mut Circuit, var: Var| circuit.input(renamed[var.index()]);
        let output = circuit.import(&self.circuit, &[self.output], input)[0];
        (PrenexCircuit { prefix, circuit, output }, kept)
    }
}

impl<P: Clone> From<&super::Cnf<P>> for PrenexCircuit<P> {
    /// One gate for each clause, and their conjunction.
    fn from(cnf: &super::Cnf<P>) -> PrenexCircuit<P> {
        let mut circuit = Circuit::default();
        let clauses: Vec<Edge> = cnf.clauses.iter().map(|lits| circuit.clause(lits)).collect();
        let output = circuit.and(clauses);
        PrenexCircuit { prefix: cnf.prefix.clone(), circuit, output }
    }
}
