//! A growing circuit of two operands a gate, which knows who reads each node.
//!
//! Invariant: a gate holds its operands if, and only if, it is held itself. One that is not held stays, and
//! may be held again.

use crate::logic::{Circuit, Edge, Var};

#[derive(Clone, Copy, Default)]
struct Links {
    holders: u32,
    /// The newest gate that reads this node, or 0.
    reader: u32,
    /// For each operand, the gate that read it before this one, or 0.
    earlier: [u32; 2],
}

pub(super) struct Graph {
    pub(super) circuit: Circuit,
    links: Vec<Links>,
    open: Vec<Edge>,
}

impl Graph {
    pub(super) fn new(gates: usize) -> Graph {
        let circuit = Circuit::with_capacity(gates);
        Graph { circuit, links: vec![Links::default()], open: Vec::new() }
    }

    pub(super) fn input(&mut self, var: Var) -> Edge {
        let input = self.circuit.input(var);
        self.links.resize(self.circuit.len(), Links::default());
        input
    }

    pub(super) fn and(&mut self, a: Edge, b: Edge) -> Edge {
        let gate = self.circuit.and([a, b]);
        if let Some(operands) =
            self.operands(gate.node()).filter(|_| gate.node() == self.links.len())
        {
            let link =
                |it: Edge| std::mem::replace(&mut self.links[it.node()].reader, gate.node() as u32);
            let earlier = operands.map(link);
            self.links.push(Links { earlier, ..Links::default() });
        }
        gate
    }

    pub(super) fn operands(&self, node: usize) -> Option<[Edge; 2]> {
        self.circuit.operands(node).try_into().ok()
    }

    pub(super) fn holders(&self, node: usize) -> u32 {
        self.links[node].holders
    }

    /// The gates that read `node`, the newest first.
    pub(super) fn readers(&self, node: usize) -> impl Iterator<Item = usize> {
        let gate = |number: u32| (number > 0).then_some(number as usize);
        std::iter::successors(gate(self.links[node].reader), move |&reader| {
            let side = usize::from(self.circuit.operands(reader)[0].node() != node);
            gate(self.links[reader].earlier[side])
        })
    }

    /// Holds `edge` so many more `times`. Returns how many gates this has brought into use.
    pub(super) fn hold(&mut self, edge: Edge, times: u32) -> u32 {
        self.pass_down(edge, times, |holders, times| std::mem::replace(holders, *holders + times))
    }

    /// Undoes that. Returns how many gates have gone out of use.
    pub(super) fn release(&mut self, edge: Edge, times: u32) -> u32 {
        self.pass_down(edge, times, |holders, times| {
            *holders -= times;
            *holders
        })
    }

    /// Makes `change` to the holders of `root`, and to those of the operands wherever it returns 0.
    fn pass_down(&mut self, root: Edge, times: u32, change: impl Fn(&mut u32, u32) -> u32) -> u32 {
        let (mut next, mut gates) = (Some((root, times)), 0);
        while let Some((edge, times)) = next {
            if change(&mut self.links[edge.node()].holders, times) == 0
                && let Some(operands) = self.operands(edge.node())
            {
                gates += 1;
                self.open.extend(operands);
            }
            next = self.open.pop().map(|operand| (operand, 1));
        }
        gates
    }
}
