//! The gates near one gate, as functions of a few *leaves*: a reconvergence-driven cut (Mishchenko and
//! Brayton, 2006), the gates between it and the root, and those beside them that read nothing else.

use super::graph::Graph;
use super::table::{LEAVES, Table};
use crate::logic::Edge;

/// The most gates between the leaves and the root.
const MOST_INNER: usize = 40;
const MOST_DIVISORS: usize = 64;
/// A node may have very many readers, of which only the newest are looked at.
const MOST_READERS: usize = 24;

/// A node from which the root may be made anew.
#[derive(Clone, Copy)]
pub(super) struct Divisor {
    pub(super) edge: Edge,
    pub(super) table: Table,
    /// How many gates it would keep in use, or more.
    pub(super) cost: u32,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The last window that had the node.
    window: u32,
    /// Its place among the divisors of that window.
    place: u32,
}

#[derive(Default)]
pub(super) struct Window {
    pub(super) leaves: Vec<usize>,
    pub(super) divisors: Vec<Divisor>,
    inner: Vec<usize>,
    slots: Vec<Slot>,
    number: u32,
}

impl Window {
    /// Finds the leaves for the gate `root`.
    pub(super) fn cut(&mut self, graph: &Graph, root: usize) {
        self.number += 1;
        self.slots.resize(graph.circuit.len(), Slot::default());
        self.leaves.clear();
        self.inner.clear();
        self.open(graph, root);
        while self.inner.len() < MOST_INNER {
            let growth = |(place, &leaf): (usize, &usize)| {
                let new = graph.operands(leaf)?.iter().filter(|it| !self.has(it.node())).count();
                // One that nothing else reads can be saved.
                Some((new, graph.holders(leaf) > 1, place))
            };
            match self.leaves.iter().enumerate().filter_map(growth).min() {
                Some((new, _, place)) if self.leaves.len() + new <= LEAVES + 1 => {
                    let leaf = self.leaves.remove(place);
                    self.inner.push(leaf);
                    self.open(graph, leaf);
                }
                _ => break,
            }
        }
    }

    fn has(&self, node: usize) -> bool {
        self.slots[node].window == self.number
    }

    fn open(&mut self, graph: &Graph, gate: usize) {
        for node in graph.circuit.operands(gate).iter().map(|operand| operand.node()) {
            if std::mem::replace(&mut self.slots[node].window, self.number) != self.number {
                self.leaves.push(node);
            }
        }
    }

    /// Lists the divisors, once the leaves are held and the root is not. Returns the root's table.
    pub(super) fn fill(&mut self, graph: &Graph, root: usize) -> Table {
        self.divisors.clear();
        for place in 0..self.leaves.len() {
            let edge = Edge::to(self.leaves[place]);
            self.add(Divisor { edge, table: Table::of_leaf(place), cost: 0 });
        }
        self.inner.sort_unstable();
        for place in 0..self.inner.len() {
            self.add(self.of_gate(graph, self.inner[place]));
        }
        let mut next = 0;
        while let Some(node) = self.divisors.get(next).map(|it| it.edge.node()) {
            for reader in graph.readers(node).take(MOST_READERS) {
                if graph.holders(reader) > 0
                    && !self.has(reader)
                    && self.divisors.len() < MOST_DIVISORS
                    && graph.circuit.operands(reader).iter().all(|it| self.has(it.node()))
                {
                    self.add(self.of_gate(graph, reader));
                }
            }
            next += 1;
        }
        self.of_gate(graph, root).table
    }

    fn add(&mut self, divisor: Divisor) {
        let place = self.divisors.len() as u32;
        self.slots[divisor.edge.node()] = Slot { window: self.number, place };
        self.divisors.push(divisor);
    }

    fn of_gate(&self, graph: &Graph, gate: usize) -> Divisor {
        let [a, b] = graph.operands(gate).expect("it is a gate").map(|operand| {
            let own = self.divisors[self.slots[operand.node()].place as usize];
            (own.table.negate_if(operand.is_negated()), own.cost)
        });
        let cost = if graph.holders(gate) > 0 { 0 } else { (1 + a.1 + b.1).min(MOST_INNER as u32) };
        Divisor { edge: Edge::to(gate), table: a.0 & b.0, cost }
    }
}
