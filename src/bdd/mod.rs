//! Reduced ordered binary decision diagrams with complement edges.
//!
//! Invariant: no node has two equal children, no two nodes have the same variable and children,
//! and no high edge is complemented. Two [`Bdd`]s of one [`Manager`] are therefore equal exactly
//! when their functions are.
//!
//! Nodes carry no reference counts. They die only in [`Manager::collect`] and [`Manager::sift`],
//! which are told the roots, and a root keeps its handle and its function through both.

mod apply;
mod cache;
mod collect;
mod compact;
mod compose;
mod diagram;
mod edge;
mod ex_elim;
mod inspect;
mod models;
mod sift;
#[cfg(test)]
mod tests;
pub(crate) mod tuning;
#[cfg(feature = "internals")]
pub(crate) mod workloads;

use cache::Cache;
pub(crate) use diagram::{Decision, PlainDiagram, Target};
pub(crate) use edge::Bdd;
use edge::hash;
pub(crate) use models::Assignments;

use crate::limits::{Budget, Stop};
use crate::logic::{Lit, Var};

/// A variable's index plus one; the leaf has label 0.
type Label = u32;

fn label_of(var: Var) -> Label {
    var.index() as Label + 1
}

fn var_of(label: Label) -> Var {
    Var::new(label as usize - 1)
}

#[derive(Clone, Copy)]
struct Node {
    label: Label,
    low: Bdd,
    high: Bdd,
    /// The next node of the same hash bucket or of the free list; 0 ends both.
    next: u32,
}

const FIRST_BUCKETS: usize = 1 << 8;
/// An edge must fit 32 bits.
const MOST_NODES: usize = (1 << 31) - 1;

/// The dag that holds all diagrams, with its variable order.
pub(crate) struct Manager {
    nodes: Vec<Node>,
    /// The unique table: the first node of each chain.
    buckets: Vec<u32>,
    free: u32,
    /// Nodes not on the free list, the leaf aside.
    used: usize,
    /// How many nodes the last collection left.
    survivors: usize,
    node_limit: usize,
    cache: Cache,
    /// The distance from the top of each label; the leaf is below all.
    depths: Vec<u32>,
    order: Vec<Var>,
    /// For each label, the last operation that singled it out.
    marks: Vec<u32>,
    /// For each node, the last traversal that reached it.
    visits: Vec<u32>,
    traversal: u32,
    budget: Budget,
}

impl Manager {
    /// A dag over the variables `0..order.len()`, the first of `order` on top. An operation that
    /// needs more than `node_limit` nodes ends in [`Stop::Spent`], and leaves the dag usable.
    pub(crate) fn new(order: Vec<Var>, node_limit: usize, budget: &Budget) -> Manager {
        let mut manager = Manager {
            nodes: vec![Node { label: 0, low: Bdd::TRUE, high: Bdd::TRUE, next: 0 }],
            buckets: vec![0; FIRST_BUCKETS],
            free: 0,
            used: 0,
            survivors: 0,
            node_limit: node_limit.min(MOST_NODES),
            cache: Cache::new(FIRST_BUCKETS),
            depths: vec![u32::MAX; order.len() + 1],
            marks: vec![0; order.len() + 1],
            order,
            visits: Vec::new(),
            traversal: 0,
            budget: budget.clone(),
        };
        manager.number_from(0);
        manager
    }

    /// Adds the next variable at `depth`.
    pub(crate) fn insert_var(&mut self, depth: usize) -> Result<Var, Stop> {
        self.budget.spend((self.order.len() - depth) / 4)?;
        let var = Var::new(self.order.len());
        self.order.insert(depth, var);
        self.depths.push(0);
        self.marks.push(0);
        self.number_from(depth);
        Ok(var)
    }

    fn number_from(&mut self, first: usize) {
        for (depth, &var) in self.order.iter().enumerate().skip(first) {
            self.depths[label_of(var) as usize] = depth as u32;
        }
    }

    /// The variables from the top down.
    pub(crate) fn order(&self) -> &[Var] {
        &self.order
    }

    pub(crate) fn depth_of(&self, var: Var) -> usize {
        self.depths[label_of(var) as usize] as usize
    }

    /// The depth of the top variable of `f`; a constant is below every variable.
    #[inline]
    pub(crate) fn depth(&self, f: Bdd) -> usize {
        self.depths[self.nodes[f.node()].label as usize] as usize
    }

    /// The top variable of `f`, and what `f` is when that is false and when it is true.
    #[inline]
    pub(crate) fn branch(&self, f: Bdd) -> Option<(Var, [Bdd; 2])> {
        let label = self.nodes[f.node()].label;
        (label != 0).then(|| (var_of(label), self.cofactors(f, label)))
    }

    /// The two halves of `f`, whose top variable is not above `label`.
    #[inline]
    fn cofactors(&self, f: Bdd, label: Label) -> [Bdd; 2] {
        let node = &self.nodes[f.node()];
        if node.label == label {
            [node.low.negate_if(f.is_negated()), node.high.negate_if(f.is_negated())]
        } else {
            [f, f]
        }
    }

    /// The number of nodes, among them those that are garbage by now.
    pub(crate) fn len(&self) -> usize {
        self.used
    }

    pub(crate) fn bytes(&self) -> usize {
        let words = self.buckets.len() + self.visits.len();
        size_of_val(&self.nodes[..]) + words * size_of::<u32>() + self.cache.bytes()
    }

    pub(crate) fn lit(&mut self, lit: Lit) -> Result<Bdd, Stop> {
        Ok(self.integrate(Bdd::FALSE, lit.var(), Bdd::TRUE)?.negate_if(!lit.is_positive()))
    }

    /// The one node labelled `var` with these children, made if need be; `low` if they are equal.
    /// `var` must be above both.
    #[inline]
    pub(crate) fn integrate(&mut self, low: Bdd, var: Var, high: Bdd) -> Result<Bdd, Stop> {
        if low == high {
            return Ok(low);
        }
        debug_assert!(self.depth_of(var) < self.depth(low).min(self.depth(high)));
        let (label, negate) = (label_of(var), high.is_negated());
        let (low, high) = (low.negate_if(negate), high.negate_if(negate));
        let bucket = hash(low.0, high.0, label) & (self.buckets.len() - 1);
        let first = self.buckets[bucket];
        if let Some(known) = self.find(first, label, low, high) {
            return Ok(known.negate_if(negate));
        }
        if self.used >= self.node_limit {
            return Err(Stop::Spent("nodes"));
        }
        let index = self.allocate(Node { label, low, high, next: first });
        self.buckets[bucket] = index;
        if 2 * self.used > self.buckets.len() {
            self.grow()?;
        }
        Ok(Bdd::to(index).negate_if(negate))
    }

    /// Looks for a node in the chain that starts at `index`.
    #[inline]
    fn find(&self, mut index: u32, label: Label, low: Bdd, high: Bdd) -> Option<Bdd> {
        while index != 0 {
            let node = &self.nodes[index as usize];
            if node.low == low && node.high == high && node.label == label {
                return Some(Bdd::to(index));
            }
            index = node.next;
        }
        None
    }

    #[inline]
    fn allocate(&mut self, node: Node) -> u32 {
        self.used += 1;
        if self.free == 0 {
            self.nodes.push(node);
            return self.nodes.len() as u32 - 1;
        }
        let index = self.free;
        self.free = std::mem::replace(&mut self.nodes[index as usize], node).next;
        index
    }

    fn release(&mut self, index: usize) {
        self.nodes[index] = Node { next: self.free, ..self.nodes[0] };
        self.free = index as u32;
        self.used -= 1;
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Stop> {
        self.budget.reserve(self.bytes() >> 20 << 20)?;
        self.buckets = vec![0; 2 * self.buckets.len()];
        self.rehash();
        self.cache.grow(self.buckets.len() >> tuning::CACHE_SHIFT.of(&self.budget));
        self.budget.hold(self.bytes());
        self.budget.spend(self.nodes.len() / 4)
    }

    /// Enters every node into the empty unique table.
    fn rehash(&mut self) {
        let mask = self.buckets.len() - 1;
        for (index, node) in (0..).zip(&mut self.nodes).filter(|(_, node)| node.label != 0) {
            let bucket = &mut self.buckets[hash(node.low.0, node.high.0, node.label) & mask];
            node.next = std::mem::replace(bucket, index);
        }
    }
}

impl Drop for Manager {
    fn drop(&mut self) {
        self.budget.peak(crate::stats::Counter::PeakNodes, self.nodes.len() - 1);
    }
}
