//! A proof as a graph of binary resolutions, in the form that compression rewrites.
//!
//! Invariant: a node is younger than its parents, and its constraint is their resolvent, sorted,
//! fully reduced and no tautology. Nodes are only ever made by [`Graph::resolve`], so a method can
//! fail to reach the empty constraint, but cannot make an unsound proof.

use std::hash::BuildHasher;

use fastrand::Rng;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::limits::{Budget, Stop};
use crate::logic::{Level, Lit, Prefix, Quantifier};

pub(super) type NodeId = u32;

#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    /// This step of the file, reduced.
    Leaf(u32),
    /// The first parent holds `pivot`, and the second its negation.
    Resolvent { pivot: Lit, parents: [NodeId; 2] },
}

#[derive(Clone, Copy, Debug)]
struct Node {
    start: u32,
    len: u32,
    origin: Origin,
    /// The outermost level that reduction dropped a literal from, or `Level::MAX`.
    reduced: Level,
}

/// What [`Graph::rebuild`] makes of a node.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Plan {
    /// The node as it is, whatever becomes of its parents.
    Keep,
    Resolve,
    /// What became of an older node, or a younger node as it is.
    Become(NodeId),
}

#[derive(Clone, Debug)]
pub(super) struct Graph<'a> {
    pub(super) prefix: &'a Prefix,
    owner: Quantifier,
    /// The most literals to store: it keeps memory linear in the input.
    capacity: usize,
    nodes: Vec<Node>,
    lits: Vec<Lit>,
    leaves: usize,
}

impl<'a> Graph<'a> {
    pub(super) fn new(prefix: &'a Prefix, owner: Quantifier, capacity: usize) -> Graph<'a> {
        let capacity = capacity.min(i32::MAX as usize);
        Graph { prefix, owner, capacity, nodes: Vec::new(), lits: Vec::new(), leaves: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn ids(&self) -> std::ops::Range<NodeId> {
        0..self.len() as NodeId
    }

    /// The empty constraint of a graph that is [`Graph::trimmed`].
    pub(super) fn root(&self) -> NodeId {
        self.ids().end - 1
    }

    pub(super) fn resolutions(&self) -> usize {
        self.len() - self.leaves
    }

    pub(super) fn lits(&self, node: NodeId) -> &[Lit] {
        let Node { start, len, .. } = self.nodes[node as usize];
        &self.lits[start as usize..][..len as usize]
    }

    pub(super) fn holds(&self, node: NodeId, lit: Lit) -> bool {
        self.lits(node).binary_search(&lit).is_ok()
    }

    pub(super) fn origin(&self, node: NodeId) -> Origin {
        self.nodes[node as usize].origin
    }

    pub(super) fn parents(&self, node: NodeId) -> &[NodeId] {
        match &self.nodes[node as usize].origin {
            Origin::Leaf(_) => &[],
            Origin::Resolvent { parents, .. } => parents,
        }
    }

    /// A literal of this level or a later one cannot be carried through `node`: it would block
    /// the reduction there.
    pub(super) fn barrier(&self, node: NodeId) -> Level {
        self.nodes[node as usize].reduced
    }

    /// How many children each node has.
    pub(super) fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.len()];
        self.ids()
            .flat_map(|node| self.parents(node))
            .for_each(|&parent| uses[parent as usize] += 1);
        uses
    }

    pub(super) fn leaf(&mut self, step: usize, lits: impl IntoIterator<Item = Lit>) -> NodeId {
        let mut lits: Vec<Lit> = lits.into_iter().collect();
        lits.sort_unstable();
        lits.dedup();
        self.leaves += 1;
        self.lits.extend(&lits);
        self.close(self.lits.len() - lits.len(), Origin::Leaf(step as u32))
    }

    /// A parent that has lost its pivot, or else the resolvent. `None` stands for a step that
    /// cannot be made, because it would be a tautology or needs such a step.
    pub(super) fn resolve(
        &mut self,
        pivot: Lit,
        parents: [Option<NodeId>; 2],
        budget: &Budget,
    ) -> Result<Option<NodeId>, Stop> {
        let lost = [(parents[0], pivot), (parents[1], !pivot)]
            .into_iter()
            .filter_map(|(parent, lit)| parent.filter(|&parent| !self.holds(parent, lit)));
        if let Some(shortest) = lost.min_by_key(|&parent| self.lits(parent).len()) {
            return Ok(Some(shortest));
        }
        let [Some(first), Some(second)] = parents else { return Ok(None) };
        let [mut left, mut right] = [first, second].map(|parent| {
            let Node { start, len, .. } = self.nodes[parent as usize];
            start as usize..(start + len) as usize
        });
        budget.spend(8 + left.len() + right.len())?;
        let start = self.lits.len();
        if start > self.capacity {
            return Err(Stop::Spent("literals"));
        }
        while !left.is_empty() && !right.is_empty() {
            let (a, b) = (self.lits[left.start], self.lits[right.start]);
            left.start += usize::from(a.var() <= b.var());
            right.start += usize::from(b.var() <= a.var());
            if a != !b {
                self.lits.push(a.min(b));
            } else if a != pivot {
                self.lits.truncate(start);
                return Ok(None);
            }
        }
        self.lits.extend_from_within(left);
        self.lits.extend_from_within(right);
        Ok(Some(self.close(start, Origin::Resolvent { pivot, parents: [first, second] })))
    }

    /// Reduces the literals from `start` on, and makes them a node.
    fn close(&mut self, start: usize, origin: Origin) -> NodeId {
        let level = |lit: &Lit| self.prefix.level(lit.var());
        let levels = self.lits[start..].iter().map(level);
        let (mut own, mut deepest) = (None, None);
        for level in levels {
            deepest = deepest.max(Some(level));
            own = own.max(Some(level).filter(|&level| Prefix::quantifier_at(level) == self.owner));
        }
        let mut reduced = Level::MAX;
        if deepest > own {
            let dropped = self.lits.extract_if(start.., |lit| Some(level(lit)) > own);
            reduced = dropped.map(|lit| level(&lit)).fold(reduced, Level::min);
        }
        let len = (self.lits.len() - start) as u32;
        self.nodes.push(Node { start: start as u32, len, origin, reduced });
        self.root()
    }

    /// Runs `work`, and then forgets the nodes that it added.
    pub(super) fn scratch<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (nodes, lits) = (self.nodes.len(), self.lits.len());
        let result = work(self);
        self.nodes.truncate(nodes);
        self.lits.truncate(lits);
        result
    }

    /// Follows `plans`, one for each of the first nodes, and tells what became of each.
    pub(super) fn rebuild(
        &mut self,
        plans: &[Plan],
        budget: &Budget,
    ) -> Result<Vec<Option<NodeId>>, Stop> {
        let mut new: Vec<Option<NodeId>> = Vec::with_capacity(plans.len());
        for (node, &plan) in (0..).zip(plans) {
            budget.spend(2)?;
            new.push(match (plan, self.origin(node)) {
                (Plan::Become(other), _) => *new.get(other as usize).unwrap_or(&Some(other)),
                (Plan::Keep, _) | (_, Origin::Leaf(_)) => Some(node),
                (Plan::Resolve, Origin::Resolvent { pivot, parents }) => {
                    match parents.map(|parent| new[parent as usize]) {
                        same if same == parents.map(Some) => Some(node),
                        changed => self.resolve(pivot, changed, budget)?,
                    }
                }
            });
        }
        Ok(new)
    }

    /// The proof of `root` alone, its leaves first, with one node for each constraint. `rng`
    /// orders the steps, and so decides which of two can stand in for the other.
    pub(super) fn trimmed(
        &self,
        root: NodeId,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Graph<'a>, Stop> {
        let mut first_equal: Vec<NodeId> = self.ids().collect();
        let mut order = self.ancestors(root, &first_equal, rng);
        let mut seen: HashTable<(u64, NodeId)> = HashTable::with_capacity(order.len());
        for &node in &order {
            budget.spend(16 + self.lits(node).len())?;
            let hash = FxBuildHasher.hash_one(self.lits(node));
            let is_equal =
                |&(h, other): &(u64, NodeId)| h == hash && self.lits(other) == self.lits(node);
            let entry = seen.entry(hash, is_equal, |&(hash, _)| hash).or_insert((hash, node));
            first_equal[node as usize] = entry.get().1;
        }
        if seen.len() < order.len() {
            order = self.ancestors(root, &first_equal, rng);
        }
        drop(seen);

        let mut trimmed = Graph::new(self.prefix, self.owner, self.capacity);
        trimmed.nodes.reserve(order.len());
        trimmed.lits.reserve(order.iter().map(|&node| self.lits(node).len()).sum());
        let mut renumbered = vec![0; self.len()];
        for old in order {
            let mut node = Node { start: trimmed.lits.len() as u32, ..self.nodes[old as usize] };
            budget.spend(8 + node.len as usize / 4)?;
            match &mut node.origin {
                Origin::Leaf(_) => trimmed.leaves += 1,
                Origin::Resolvent { parents, .. } => {
                    *parents = parents.map(|old| renumbered[first_equal[old as usize] as usize]);
                }
            }
            renumbered[old as usize] = trimmed.len() as NodeId;
            trimmed.lits.extend(self.lits(old));
            trimmed.nodes.push(node);
        }
        Ok(trimmed)
    }

    /// What `root` rests on if each node is replaced by its `stand_in`: the leaves, and then the
    /// resolvents, each after its parents.
    fn ancestors(&self, root: NodeId, stand_in: &[NodeId], rng: &mut Rng) -> Vec<NodeId> {
        let (mut leaves, mut resolvents) = (Vec::new(), Vec::new());
        let mut is_entered = vec![false; self.len()];
        let mut open = vec![(stand_in[root as usize], false)];
        while let Some((node, is_ready)) = open.pop() {
            if is_ready {
                resolvents.push(node);
            } else if !std::mem::replace(&mut is_entered[node as usize], true) {
                let &[a, b] = self.parents(node) else {
                    leaves.push(node);
                    continue;
                };
                let parents = if rng.bool() { [a, b] } else { [b, a] };
                open.push((node, true));
                open.extend(parents.map(|parent| (stand_in[parent as usize], false)));
            }
        }
        leaves.extend(resolvents);
        leaves
    }
}
