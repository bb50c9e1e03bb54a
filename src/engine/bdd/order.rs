//! First variable orders, read off the structure of the circuit.

use std::cmp::Reverse;

use super::problem::Problem;
use super::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{Gate, Var};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Order {
    /// Outer variables on top.
    Prefix,
    /// As a depth-first walk meets them.
    DepthFirst,
    /// The same, with each new variable behind the node met just before, new or not, so that the bits
    /// of words that meet stand together (Fujii, Ootomo and Hori, 1993).
    Interleaved,
    /// FORCE: every node moves to the centre of the gates that it is part of, again and again.
    Force,
}

impl Order {
    /// All variables, from the top down.
    pub(super) fn of(self, problem: &Problem<'_>, budget: &Budget) -> Result<Vec<Var>, Stop> {
        let mut vars: Vec<Var> = problem.prefix.vars().collect();
        let nodes = match self {
            Order::Prefix => {
                vars.sort_by_key(|&var| problem.prefix.level(var));
                return Ok(vars);
            }
            Order::DepthFirst => walk(problem, false, budget)?,
            Order::Interleaved => walk(problem, true, budget)?,
            Order::Force => force(problem, walk(problem, true, budget)?, budget)?,
        };
        let mut places = vec![usize::MAX; vars.len()];
        for (place, node) in nodes.into_iter().enumerate() {
            if let Gate::Input(var) = problem.circuit.gate(node) {
                // What the circuit reads last goes on top, where adding it costs least.
                places[var.index()] = problem.circuit.len() - place;
            }
        }
        vars.sort_by_key(|var| places[var.index()]);
        Ok(vars)
    }
}

/// The nodes of the cone, each gate after its operands, the deepest operand first.
fn walk(problem: &Problem<'_>, interleave: bool, budget: &Budget) -> Result<Vec<usize>, Stop> {
    let circuit = problem.circuit;
    budget.spend(circuit.size())?;
    let mut heights = vec![0u32; circuit.len()];
    for &node in &problem.cone {
        let operands = circuit.operands(node).iter();
        heights[node] = operands.map(|edge| heights[edge.node()] + 1).max().unwrap_or(0);
    }
    let mut roots: Vec<usize> = problem.conjuncts.iter().map(|edge| edge.node()).collect();
    // A short clause says more about which variables belong together than a long one.
    roots.sort_by_key(|&node| (Reverse(heights[node]), circuit.operands(node).len()));

    let (mut list, mut seen) = (List::new(circuit.len()), vec![false; circuit.len()]);
    seen[0] = true;
    for root in roots {
        let (mut open, mut cursor) = (vec![(root, false)], list.last);
        while let Some((node, finished)) = open.pop() {
            budget.spend(1)?;
            if finished {
                // A gate goes behind all its operands. Behind the one met last, it would leave the
                // others after it, and all that follows would push them on to the end.
                let operands = circuit.operands(node).iter().map(|edge| edge.node());
                let latest = operands.max_by_key(|&operand| list.ranks[operand]);
                list.insert(node, latest.filter(|_| interleave).unwrap_or(cursor));
                cursor = node;
            } else if std::mem::replace(&mut seen[node], true) {
                cursor = if interleave { node } else { cursor };
            } else {
                open.push((node, true));
                let first = open.len();
                open.extend(circuit.operands(node).iter().rev().map(|edge| (edge.node(), false)));
                open[first..].sort_by_key(|&(node, _)| (heights[node], seen[node]));
            }
        }
    }
    Ok(list.nodes().collect())
}

/// A linked list of nodes that starts and ends at node 0, the constant.
struct List {
    next: Vec<usize>,
    last: usize,
    len: u32,
    /// About the order of the list: when the stretch that a node is in was begun at the end, and when
    /// the node came.
    ranks: Vec<(u32, u32)>,
}

impl List {
    fn new(nodes: usize) -> List {
        List { next: vec![0; nodes], last: 0, len: 0, ranks: vec![(0, 0); nodes] }
    }

    fn insert(&mut self, node: usize, behind: usize) {
        self.len += 1;
        self.next[node] = std::mem::replace(&mut self.next[behind], node);
        self.ranks[node] = (self.ranks[behind].0, self.len);
        if behind == self.last {
            (self.last, self.ranks[node].0) = (node, self.len);
        }
    }

    fn nodes(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.next[0]), |&node| Some(self.next[node]))
            .take_while(|&node| node != 0)
    }
}

fn force(
    problem: &Problem<'_>,
    mut nodes: Vec<usize>,
    budget: &Budget,
) -> Result<Vec<usize>, Stop> {
    let circuit = problem.circuit;
    let mut places = vec![0.0f64; circuit.len()];
    for _ in 0..tuning::FORCE_ROUNDS.of(budget) {
        budget.spend(circuit.size())?;
        (0u32..).zip(&nodes).for_each(|(place, &node)| places[node] = f64::from(place));
        let mut pulls = vec![(0.0, f64::MIN_POSITIVE); circuit.len()];
        for &gate in nodes.iter().filter(|&&node| !circuit.operands(node).is_empty()) {
            let members = circuit.operands(gate).iter().map(|edge| edge.node()).chain([gate]);
            let weight = 1.0 / (circuit.operands(gate).len() + 1) as f64;
            let centre = members.clone().map(|node| places[node]).sum::<f64>() * weight;
            for node in members {
                pulls[node] = (pulls[node].0 + centre * weight, pulls[node].1 + weight);
            }
        }
        nodes.iter().for_each(|&node| places[node] = pulls[node].0 / pulls[node].1);
        nodes.sort_by(|&a, &b| places[a].total_cmp(&places[b]));
    }
    Ok(nodes)
}
