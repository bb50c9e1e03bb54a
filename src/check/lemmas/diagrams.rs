//! Decides a clause by the binary decision diagrams of its gates (Bryant, 1986).
//!
//! This is as little of a BDD package as that takes, and shares nothing with the engine's. A diagram is
//! an [`Edge`] to a node, so negation is free.
//!
//! Invariant: a node's branches differ and are on lower levels, and its high one is not negated. No two
//! nodes are alike, so a function has one diagram.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Circuit, Edge};

const LAST_LEVEL: u32 = u32::MAX;
const LEAST_CACHE: usize = 1 << 10;
const MOST_CACHE: usize = 1 << 22;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    level: u32,
    /// The low one, and the high one.
    branches: [Edge; 2],
}

pub(super) struct Diagrams {
    nodes: Vec<Node>,
    unique: HashTable<u32>,
    /// Two diagrams and their conjunction. An entry may be overwritten at any time.
    conjunctions: Vec<[Edge; 3]>,
    /// Three diagrams that are never all true.
    disjoint: Vec<[Edge; 3]>,
    /// The calls that missed that cache since it last grew.
    misses: usize,
    /// For each node of the circuit, its diagram.
    known: Vec<Option<Edge>>,
    budget: Budget,
}

fn slot(key: impl std::hash::Hash, len: usize) -> usize {
    FxBuildHasher.hash_one(key) as usize & (len - 1)
}

impl Diagrams {
    /// Whatever is in `order` is taken for a variable, which can only make a clause harder to prove.
    pub(super) fn new(order: &[Edge], circuit: &Circuit, budget: &Budget) -> Diagrams {
        let mut own = Diagrams {
            nodes: vec![Node { level: LAST_LEVEL, branches: [Edge::TRUE; 2] }],
            unique: HashTable::with_capacity(circuit.len()),
            conjunctions: vec![[Edge::TRUE; 3]; LEAST_CACHE],
            disjoint: vec![[Edge::FALSE; 3]; LEAST_CACHE],
            misses: 0,
            known: vec![None; circuit.len()],
            budget: budget.clone(),
        };
        for (level, edge) in (0..).zip(order) {
            own.known[edge.node()] = Some(own.node(level, [Edge::FALSE, Edge::TRUE]));
        }
        own.known[Edge::TRUE.node()] = Some(Edge::TRUE);
        own
    }

    /// Whether `clause` is true where the conditions of `steps` are, each of which follows its variable. False
    /// too if they read a variable that is not in the order.
    pub(super) fn is_valid(
        &mut self,
        clause: &[Edge],
        steps: &[Edge],
        circuit: &Circuit,
    ) -> Result<bool, Stop> {
        let mut diagrams = Vec::new();
        for edge in clause.iter().map(|&edge| !edge).chain(steps.iter().copied()) {
            let Some(diagram) = self.of(edge, circuit)? else { return Ok(false) };
            diagrams.push(diagram);
        }
        let (steps, mut negations) = (diagrams.split_off(clause.len()), diagrams);
        negations.resize(negations.len().max(2), Edge::TRUE);
        for step in steps.chunks_exact(2) {
            // Any diagram would do in place of this one, since it is shown to imply the first edge.
            let weaker =
                self.exists(self.level(step[0]), !negations[0], &mut FxHashMap::default())?;
            if !self.are_disjoint([weaker, step[1], negations[0]])? {
                return Ok(false);
            }
            negations[0] = !weaker;
        }
        // The first two are mostly the largest, and their conjunction is never made.
        let rest = self.and_all(negations.split_off(2))?;
        self.are_disjoint([negations[0], negations[1], rest])
    }

    fn exists(
        &mut self,
        level: u32,
        f: Edge,
        known: &mut FxHashMap<Edge, Edge>,
    ) -> Result<Edge, Stop> {
        let (top, [low, high]) = (self.level(f), self.cases(f, self.level(f)));
        if top >= level {
            return Ok(if top == level { !self.and(!low, !high)? } else { f });
        } else if let Some(&result) = known.get(&f) {
            return Ok(result);
        }
        self.budget.spend(8)?;
        let branches =
            deeper(|| Ok([self.exists(level, low, known)?, self.exists(level, high, known)?]))?;
        Ok(*known.entry(f).or_insert(self.node(top, branches)))
    }

    fn of(&mut self, root: Edge, circuit: &Circuit) -> Result<Option<Edge>, Stop> {
        let known = |own: &Diagrams, edge: Edge| {
            own.known.get(edge.node())?.map(|diagram| diagram.negate_if(edge.is_negated()))
        };
        let mut open = vec![root.node()];
        while let Some(node) = open.pop() {
            if known(self, Edge::to(node)).is_some() {
                continue;
            }
            let mux = circuit.as_ite(node);
            let operands = mux.as_ref().map_or(circuit.operands(node), |it| &it[..]);
            self.budget.spend(4 * operands.len())?;
            if operands.is_empty() || node >= self.known.len() {
                return Ok(None);
            }
            let Some(diagrams) = operands.iter().map(|&edge| known(self, edge)).collect() else {
                open.push(node);
                open.extend(operands.iter().map(|edge| edge.node()));
                continue;
            };
            let diagrams: Vec<Edge> = diagrams;
            self.known[node] = Some(match (mux, &diagrams[..]) {
                (Some(_), &[condition, then, otherwise]) => self.ite(condition, then, otherwise)?,
                _ => self.and_all(diagrams)?,
            });
        }
        Ok(known(self, root))
    }

    fn level(&self, f: Edge) -> u32 {
        self.nodes[f.node()].level
    }

    /// `f` with the variable of `level`, which is not below its top, false and true.
    fn cases(&self, f: Edge, level: u32) -> [Edge; 2] {
        let node = self.nodes[f.node()];
        if node.level == level {
            node.branches.map(|it| it.negate_if(f.is_negated()))
        } else {
            [f; 2]
        }
    }

    fn node(&mut self, level: u32, [low, high]: [Edge; 2]) -> Edge {
        if low == high {
            return low;
        }
        let Diagrams { nodes, unique, conjunctions, disjoint, known, budget, .. } = self;
        let node = Node { level, branches: [low, high].map(|it| it.negate_if(high.is_negated())) };
        let hash = |&index: &u32| FxBuildHasher.hash_one(nodes[index as usize]);
        let entry =
            unique.entry(FxBuildHasher.hash_one(node), |&it| nodes[it as usize] == node, hash);
        let index = *entry.or_insert(nodes.len() as u32).get() as usize;
        if index == nodes.len() {
            nodes.push(node);
            if nodes.len().is_multiple_of(LEAST_CACHE) {
                conjunctions
                    .resize(nodes.len().next_power_of_two().min(MOST_CACHE), [Edge::TRUE; 3]);
                budget.hold(
                    24 * nodes.len() + 12 * (conjunctions.len() + disjoint.len() + known.len()),
                );
            }
        }
        Edge::to(index).negate_if(high.is_negated())
    }

    fn ite(&mut self, condition: Edge, then: Edge, otherwise: Edge) -> Result<Edge, Stop> {
        let level = self.level(condition);
        let cases = self.cases(condition, level);
        if level < self.level(then).min(self.level(otherwise))
            && cases.iter().all(|case| case.as_constant().is_some())
        {
            return Ok(
                self.node(level, cases.map(|it| if it == Edge::TRUE { then } else { otherwise }))
            );
        }
        let (a, b) = (self.and(condition, then)?, self.and(!condition, otherwise)?);
        Ok(!self.and(!a, !b)?)
    }

    /// From the bottom up, so that little is copied.
    fn and_all(&mut self, mut operands: Vec<Edge>) -> Result<Edge, Stop> {
        operands.sort_by_key(|&f| self.level(f));
        operands.into_iter().try_rfold(Edge::TRUE, |all, f| self.and(all, f))
    }

    fn and(&mut self, f: Edge, g: Edge) -> Result<Edge, Stop> {
        let (f, g) = (f.min(g), f.max(g));
        if f == Edge::TRUE || f == g {
            return Ok(g);
        } else if f == Edge::FALSE || f == !g {
            return Ok(Edge::FALSE);
        }
        let [a, b, both] = self.conjunctions[slot([f, g], self.conjunctions.len())];
        if [a, b] == [f, g] {
            return Ok(both);
        }
        self.budget.spend(8)?;
        let level = self.level(f).min(self.level(g));
        let ([f0, f1], [g0, g1]) = (self.cases(f, level), self.cases(g, level));
        let branches = deeper(|| Ok([self.and(f0, g0)?, self.and(f1, g1)?]))?;
        let (both, place) = (self.node(level, branches), slot([f, g], self.conjunctions.len()));
        self.conjunctions[place] = [f, g, both];
        Ok(both)
    }

    fn are_disjoint(&mut self, mut three: [Edge; 3]) -> Result<bool, Stop> {
        three.sort_unstable();
        let [f, g, h] = three;
        if three.contains(&Edge::FALSE) || f == !g || g == !h {
            return Ok(true);
        } else if g == Edge::TRUE {
            return Ok(false);
        } else if self.disjoint[slot(three, self.disjoint.len())] == three {
            return Ok(true);
        }
        self.budget.spend(8)?;
        self.misses += 1;
        if self.misses > 2 * self.disjoint.len() && self.disjoint.len() < MOST_CACHE {
            self.disjoint.resize(2 * self.disjoint.len(), [Edge::FALSE; 3]);
            self.misses = 0;
        }
        let level = self.level(f).min(self.level(g)).min(self.level(h));
        let cases = three.map(|it| self.cases(it, level));
        let [low, high] = [0, 1].map(|value| cases.map(|it| it[value]));
        let holds = deeper(|| Ok(self.are_disjoint(low)? && self.are_disjoint(high)?))?;
        if holds {
            let place = slot(three, self.disjoint.len());
            self.disjoint[place] = three;
        }
        Ok(holds)
    }
}
