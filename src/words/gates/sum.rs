//! Weighted sums of truth values, and the gates that compare one with a bound. A count is a sum whose
//! weights are 1.
//!
//! While that is small, the gates are the comparison's BDD, whose nodes serve intervals of bounds (Abío
//! and others, 2012). For a count this is the sequential counter. Unit propagation then finds all that
//! the bound implies. Else the summands go through adders (Warners, 1998), which takes gates in
//! proportion to the digits of the weights.

use std::collections::{BTreeMap, VecDeque};

use indexmap::IndexMap;
use num_bigint::{BigInt, BigUint, Sign};

use super::arithmetic::{STEPS_PER_BIT, constant, full_adder, less};
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Circuit, Edge};
use crate::words::tuning;

/// `least`, plus the weights of the summands that are true.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct WeightedSum {
    least: BigInt,
    /// On distinct nodes, with positive weights, the lightest first and else as they were given.
    summands: Vec<(Edge, BigUint)>,
}

impl WeightedSum {
    pub(crate) fn new(summands: impl IntoIterator<Item = (Edge, BigInt)>) -> WeightedSum {
        let (mut least, mut by_node) = (BigInt::ZERO, IndexMap::<usize, BigInt>::default());
        for (edge, weight) in summands {
            if edge.is_negated() {
                least += &weight;
            }
            *by_node.entry(edge.node()).or_default() +=
                if edge.is_negated() { -weight } else { weight };
        }
        least += by_node.shift_remove(&Edge::TRUE.node()).unwrap_or_default();
        let mut summands = Vec::new();
        for (node, weight) in by_node.into_iter().filter(|(_, weight)| *weight != BigInt::ZERO) {
            let is_negative = weight.sign() == Sign::Minus;
            if is_negative {
                least += &weight;
            }
            summands.push((Edge::to(node).negate_if(is_negative), weight.into_parts().1));
        }
        summands.sort_by(|a, b| a.1.cmp(&b.1));
        WeightedSum { least, summands }
    }

    /// No value is smaller.
    pub(crate) fn least(&self) -> &BigInt {
        &self.least
    }

    pub(crate) fn summands(&self) -> &[(Edge, BigUint)] {
        &self.summands
    }

    pub(crate) fn edges(&self) -> Vec<Edge> {
        self.summands.iter().map(|&(edge, _)| edge).collect()
    }

    /// The same sum in a copy of its circuit, in which its [`WeightedSum::edges`] are `copies`.
    pub(crate) fn moved(&self, copies: Vec<Edge>) -> WeightedSum {
        let weights = self.summands.iter().map(|(_, weight)| weight.clone().into());
        WeightedSum::new(copies.into_iter().zip(weights).chain([(Edge::TRUE, self.least.clone())]))
    }

    pub(crate) fn negated(&self) -> WeightedSum {
        let summands =
            self.summands.iter().map(|(edge, weight)| (*edge, -BigInt::from(weight.clone())));
        WeightedSum::new(summands.chain([(Edge::TRUE, -&self.least)]))
    }

    /// Its value when its [`WeightedSum::edges`] have `values`.
    pub(crate) fn value(&self, values: &[bool]) -> BigInt {
        let counted = self.summands.iter().zip(values).filter(|&(_, &value)| value);
        &self.least + BigInt::from(counted.map(|((_, weight), _)| weight).sum::<BigUint>())
    }

    pub(crate) fn at_most(
        &self,
        bound: &BigInt,
        circuit: &mut Circuit,
        budget: &Budget,
    ) -> Result<Edge, Stop> {
        let Some(room) = (bound - &self.least).to_biguint() else { return Ok(Edge::FALSE) };
        let total: BigUint = self.summands.iter().map(|(_, weight)| weight).sum();
        if total <= room {
            return Ok(Edge::TRUE);
        }
        let diagram = Diagram::of(&self.summands, &room, budget)?;
        if let Some(diagram) = diagram {
            return Ok(diagram.build(circuit));
        }
        let sum = self.added_up(circuit, budget)?;
        Ok(!less(circuit, &constant(&room, sum.len()), &sum, false))
    }

    /// The weights of the true summands, in binary. Each adder takes three bits of one column.
    fn added_up(&self, circuit: &mut Circuit, budget: &Budget) -> Result<Vec<Edge>, Stop> {
        let (mut digits, mut column) = (Vec::new(), VecDeque::new());
        let mut left = Vec::from_iter(&self.summands);
        while !left.is_empty() || !column.is_empty() {
            let place = digits.len() as u64;
            budget.spend(left.len())?;
            column
                .extend(left.iter().filter(|(_, weight)| weight.bit(place)).map(|(edge, _)| edge));
            left.retain(|(_, weight)| weight.bits() > place + 1);
            let mut carries = VecDeque::new();
            while column.len() > 1 {
                budget.spend(STEPS_PER_BIT)?;
                let [a, b, c] = [(); 3].map(|()| column.pop_front().unwrap_or(Edge::FALSE));
                let (sum, carry) = full_adder(circuit, a, b, c);
                column.push_back(sum);
                carries.push_back(carry);
            }
            digits.push(column.pop_front().unwrap_or(Edge::FALSE));
            column = carries;
        }
        Ok(digits)
    }
}

/// The BDD of "the first summands weigh at most so much", before it is built.
struct Diagram<'a> {
    summands: &'a [(Edge, BigUint)],
    /// The weight of the first summands, for each number of them.
    totals: Vec<i128>,
    /// For each number of summands, by the least bound that a node serves: the greatest, and the node.
    served: Vec<BTreeMap<i128, (i128, usize)>>,
    /// A summand, and the nodes for when it is false and true. Nodes 0 and 1 are false and true.
    nodes: Vec<(Edge, usize, usize)>,
    most_nodes: usize,
    root: usize,
}

/// Beyond any sum of weights of 64 bits.
const UNBOUNDED: i128 = 1 << 120;

impl<'a> Diagram<'a> {
    /// `None` if it is too large.
    fn of(
        summands: &'a [(Edge, BigUint)],
        bound: &BigUint,
        budget: &Budget,
    ) -> Result<Option<Diagram<'a>>, Stop> {
        let mut totals = vec![0];
        for (_, weight) in summands {
            let Ok(weight) = u64::try_from(weight) else { return Ok(None) };
            totals.push(totals[totals.len() - 1] + i128::from(weight));
        }
        let mut diagram = Diagram {
            summands,
            served: vec![BTreeMap::new(); totals.len()],
            totals,
            nodes: vec![(Edge::TRUE, 0, 0); 2],
            most_nodes: tuning::COUNTER_NODES_EACH.of(budget).saturating_mul(summands.len()),
            root: 0,
        };
        diagram.most_nodes =
            diagram.most_nodes.min(tuning::COUNTER_NODES.of(budget).max(2 * summands.len()));
        let bound = i128::try_from(bound).expect("it is less than the total");
        let found = diagram.node(summands.len(), bound);
        budget.spend(STEPS_PER_BIT * diagram.nodes.len())?;
        Ok(found.map(|(root, _)| Diagram { root, ..diagram }))
    }

    /// The node for the first `count` summands and `bound`, and all the bounds that it serves.
    fn node(&mut self, count: usize, bound: i128) -> Option<(usize, [i128; 2])> {
        if bound < 0 {
            return Some((0, [-UNBOUNDED, -1]));
        }
        if bound >= self.totals[count] {
            return Some((1, [self.totals[count], UNBOUNDED]));
        }
        if let Some((&from, &(to, node))) = self.served[count].range(..=bound).next_back()
            && bound <= to
        {
            return Some((node, [from, to]));
        }
        let weight = self.totals[count] - self.totals[count - 1];
        let (without, low) = deeper(|| self.node(count - 1, bound))?;
        let (with, high) = deeper(|| self.node(count - 1, bound - weight))?;
        let [from, to] = [low[0].max(high[0] + weight), low[1].min(high[1] + weight)];
        debug_assert!((from..=to).contains(&bound), "a node serves its own bound");
        self.nodes.push((self.summands[count - 1].0, without, with));
        self.served[count].insert(from, (to, self.nodes.len() - 1));
        (self.nodes.len() - 2 <= self.most_nodes).then_some((self.nodes.len() - 1, [from, to]))
    }

    /// The function is monotone, so a node takes two gates, and each summand has one polarity.
    fn build(&self, circuit: &mut Circuit) -> Edge {
        let mut edges = vec![Edge::FALSE, Edge::TRUE];
        for &(summand, without, with) in &self.nodes[2..] {
            let if_counted = circuit.or([!summand, edges[with]]);
            let is_idle = without == with;
            edges.push(if is_idle {
                edges[with]
            } else {
                circuit.and([edges[without], if_counted])
            });
        }
        edges[self.root]
    }
}
