//! Reading diagrams: size, support, paths, and the same function as a circuit.

use rustc_hash::FxHashMap;

use super::{Bdd, Label, Manager, var_of};
use crate::limits::{Stop, deeper};
use crate::logic::{Circuit, Edge, Lit, Var};

impl Manager {
    /// Calls `reached` with the label of each inner node below `roots`, once a node.
    pub(super) fn visit(&mut self, roots: &[Bdd], mut reached: impl FnMut(Label)) {
        if self.traversal == u32::MAX {
            self.visits.clear();
            self.traversal = 0;
        }
        self.traversal += 1;
        self.visits.resize(self.nodes.len(), 0);
        self.visits[0] = self.traversal;
        let mut open = roots.to_vec();
        while let Some(mut f) = open.pop() {
            while std::mem::replace(&mut self.visits[f.node()], self.traversal) != self.traversal {
                let node = self.nodes[f.node()];
                reached(node.label);
                open.push(node.low);
                f = node.high;
            }
        }
    }

    /// The number of inner nodes below `roots`.
    pub(crate) fn size(&mut self, roots: &[Bdd]) -> Result<usize, Stop> {
        let mut size = 0;
        self.visit(roots, |_| size += 1);
        self.budget.spend(1 + size / 4)?;
        Ok(size)
    }

    /// The size of `f`, and the variables that it depends on.
    pub(crate) fn measure(&mut self, f: Bdd) -> Result<(usize, Vec<Var>), Stop> {
        let tag = self.cache.fresh_tag().ok_or(Stop::Spent("cache tags"))?;
        let mut marks = std::mem::take(&mut self.marks);
        let (mut size, mut support) = (0, Vec::new());
        self.visit(&[f], |label| {
            size += 1;
            if std::mem::replace(&mut marks[label as usize], tag) != tag {
                support.push(var_of(label));
            }
        });
        self.marks = marks;
        self.budget.spend(1 + size / 4)?;
        Ok((size, support))
    }

    /// Literals that together make `f` true, unless it is the constant false.
    pub(crate) fn implicant(&self, mut f: Bdd) -> Vec<Lit> {
        let mut lits = Vec::new();
        while let Some((var, halves)) = self.branch(f) {
            let value = halves[0] == Bdd::FALSE;
            lits.push(var.lit(value));
            f = halves[usize::from(value)];
        }
        lits
    }

    /// `f` as one multiplexer a node. `made` holds the nodes that `circuit` has already.
    pub(crate) fn to_circuit(
        &self,
        f: Bdd,
        circuit: &mut Circuit,
        made: &mut FxHashMap<Bdd, Edge>,
    ) -> Result<Edge, Stop> {
        let plain = f.negate_if(f.is_negated());
        let edge = match (self.branch(plain), made.get(&plain)) {
            (None, _) => Edge::TRUE,
            (_, Some(&known)) => known,
            (Some((var, halves)), None) => {
                self.budget.spend(8)?;
                let [low, high] =
                    halves.map(|half| deeper(|| self.to_circuit(half, circuit, made)));
                let condition = circuit.input(var);
                let edge = circuit.ite(condition, high?, low?);
                made.insert(plain, edge);
                edge
            }
        };
        Ok(edge.negate_if(f.is_negated()))
    }
}
