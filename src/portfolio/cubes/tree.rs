//! The tree of splits, and what the values of its leaves settle by the ∃/∀ case table.
//!
//! A leaf may *lead to* another node, which then stands for it: one with the same position, or the root of its
//! own parts. Invariant: no node can be reached from itself.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Lit, Quantifier, Var};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Split {
    pub(crate) var: Var,
    pub(crate) quantifier: Quantifier,
    /// The nodes where `var` is false and true.
    pub(crate) branches: [usize; 2],
    /// If its player wins: how likely that is by making it true.
    pub(crate) odds: f64,
}

#[derive(Clone, Default, Debug)]
pub(crate) struct Node {
    parent: Option<usize>,
    /// What this node adds to its parent's cube: its branch's literal, then the forced ones.
    pub(crate) lits: Vec<Lit>,
    pub(crate) split: Option<Split>,
    pub(crate) leads_to: Option<usize>,
    pub(crate) value: Option<bool>,
    /// Its value, where that is known but the evidence is not.
    pub(crate) forecast: Option<bool>,
    /// If it is worth a job: a hash of the formula that its cube leaves.
    pub(crate) position: Option<u64>,
}

impl Node {
    /// The nodes that its value comes from.
    pub(super) fn below(&self) -> impl Iterator<Item = usize> + use<> {
        self.split.into_iter().flat_map(|split| split.branches).chain(self.leads_to)
    }
}

/// Nodes are numbered so that each comes after its parent.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    nodes: Vec<Node>,
    /// For some nodes, those that lead to them.
    led_from: FxHashMap<usize, Vec<usize>>,
}

impl Default for Tree {
    /// The whole formula as one job.
    fn default() -> Tree {
        Tree { nodes: vec![Node::default()], led_from: FxHashMap::default() }
    }
}

impl Tree {
    pub(crate) const ROOT: usize = 0;

    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The value of the whole formula, once it is settled.
    pub(crate) fn value(&self) -> Option<bool> {
        self.nodes[Tree::ROOT].value
    }

    /// Gives the leaf `node` its two branches.
    pub(crate) fn split(
        &mut self,
        node: usize,
        var: Var,
        quantifier: Quantifier,
        odds: f64,
    ) -> [usize; 2] {
        let branches = [false, true].map(|value| {
            let lits = vec![var.lit(value)];
            self.nodes.push(Node { parent: Some(node), lits, ..Node::default() });
            self.nodes.len() - 1
        });
        self.nodes[node].split = Some(Split { var, quantifier, branches, odds });
        branches
    }

    pub(crate) fn force(&mut self, node: usize, lits: &[Lit]) {
        self.nodes[node].lits.extend(lits);
    }

    pub(crate) fn set_forecast(&mut self, node: usize, forecast: Option<bool>) {
        self.nodes[node].forecast = forecast;
    }

    pub(crate) fn set_position(&mut self, node: usize, position: Option<u64>) {
        self.nodes[node].position = position;
    }

    /// Lets `target` stand for `node`, in place of any split. False if `node` is below `target`.
    pub(crate) fn lead(&mut self, node: usize, target: usize) -> bool {
        if self.is_any_above(node, |_| true, |above| above == target) {
            return false;
        }
        (self.nodes[node].split, self.nodes[node].leads_to) = (None, Some(target));
        self.led_from.entry(target).or_default().push(node);
        if let Some(value) = self.nodes[target].value {
            self.record(node, value);
        }
        true
    }

    /// Puts `parts`, which are of the formula that the cube of the leaf `node` leaves, below it. Returns what is
    /// added to their numbers.
    pub(super) fn graft(&mut self, node: usize, parts: &Tree) -> usize {
        assert!(parts.led_from.is_empty(), "parts are a plain tree");
        let offset = self.nodes.len();
        self.nodes.extend(parts.nodes.iter().map(|own| Node {
            parent: Some(own.parent.map_or(node, |parent| offset + parent)),
            split: own.split.map(|it| Split { branches: it.branches.map(|at| offset + at), ..it }),
            ..own.clone()
        }));
        self.lead(node, offset);
        offset
    }

    /// The same tree under other names, with only the literals of the variables to `keep`.
    pub(crate) fn renamed(&self, name: impl Fn(Var) -> Var, keep: impl Fn(Var) -> bool) -> Tree {
        let rename = |node: &Node| {
            let kept = node.lits.iter().filter(|lit| keep(lit.var()));
            Node {
                lits: kept.map(|lit| name(lit.var()).lit(lit.is_positive())).collect(),
                split: node.split.map(|split| Split { var: name(split.var), ..split }),
                ..*node
            }
        };
        Tree { nodes: self.nodes.iter().map(rename).collect(), led_from: self.led_from.clone() }
    }

    /// `node`, its parent, and so on.
    pub(crate) fn path_to_root(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    pub(crate) fn cube(&self, node: usize) -> Vec<Lit> {
        self.path_to_root(node).flat_map(|node| self.nodes[node].lits.iter().copied()).collect()
    }

    /// The nodes whose value comes from that of `node`.
    fn above(&self, node: usize) -> impl Iterator<Item = usize> {
        let parent = self.nodes[node].parent.filter(|&it| self.nodes[it].split.is_some());
        parent.into_iter().chain(self.led_from.get(&node).into_iter().flatten().copied())
    }

    /// Whether a way up from `node`, through nodes that are `open`, comes to one that is `wanted`.
    fn is_any_above(
        &self,
        node: usize,
        open: impl Fn(&Node) -> bool,
        wanted: impl Fn(usize) -> bool,
    ) -> bool {
        let (mut ways, mut seen) = (vec![node], FxHashSet::default());
        while let Some(node) = ways.pop() {
            // Ways meet again only above where they have parted.
            if open(&self.nodes[node]) && (self.led_from.is_empty() || seen.insert(node)) {
                if wanted(node) {
                    return true;
                }
                ways.extend(self.above(node));
            }
        }
        false
    }

    /// Whether the value of `node` is unknown and could still change the whole.
    pub(crate) fn matters(&self, node: usize) -> bool {
        self.is_any_above(node, |node| node.value.is_none(), |node| node == Tree::ROOT)
    }

    /// The nodes that matter, each after all that its value comes from.
    pub(super) fn open_nodes(&self) -> Vec<usize> {
        let (mut order, mut is_seen) = (Vec::new(), vec![false; self.nodes.len()]);
        let mut open = vec![(Tree::ROOT, false)];
        while let Some((node, is_ready)) = open.pop() {
            if is_ready {
                order.push(node);
            } else if self.nodes[node].value.is_none()
                && !std::mem::replace(&mut is_seen[node], true)
            {
                let first = open.len() + 1;
                open.push((node, true));
                open.extend(self.nodes[node].below().map(|below| (below, false)));
                open[first..].reverse();
            }
        }
        order
    }

    /// The leaves that matter, from left to right.
    pub(crate) fn jobs(&self) -> Vec<usize> {
        let mut nodes = self.open_nodes();
        nodes.retain(|&node| !self.has_parts(node));
        nodes
    }

    /// Gives `solved` its value, and tells whether that settles a split.
    pub(crate) fn record(&mut self, solved: usize, value: bool) -> bool {
        let (mut settled, mut count) = (vec![solved], 0);
        while let Some(node) = settled.pop() {
            (self.nodes[node].value, count) = (Some(value), count + 1);
            let is_settled = |&above: &usize| {
                let is_all =
                    |it: Split| it.branches.iter().all(|&at| self.nodes[at].value == Some(value));
                let Node { value: known, split, .. } = self.nodes[above];
                known.is_none()
                    && split.is_none_or(|it| it.quantifier.settle(value).is_some() || is_all(it))
            };
            settled.extend(self.above(node).filter(is_settled));
        }
        count > 1
    }

    /// Whether `node` was split, or leads to another.
    pub(crate) fn has_parts(&self, node: usize) -> bool {
        self.nodes[node].below().next().is_some()
    }

    /// The part that is settled, if each branch counts for half.
    pub(crate) fn settled_part(&self) -> f64 {
        let mut parts = vec![1.0; self.nodes.len()];
        for node in self.open_nodes() {
            let below = Vec::from_iter(self.nodes[node].below().map(|below| parts[below]));
            parts[node] = below.iter().sum::<f64>() / below.len().max(1) as f64;
        }
        parts[Tree::ROOT].abs()
    }

    /// The branch of the winner's own `split` that wins.
    pub(super) fn winning_branch(&self, split: Split) -> usize {
        let first_wins = self.nodes[split.branches[0]].value == Some(split.quantifier.goal());
        split.branches[usize::from(!first_wins)]
    }

    /// Follows the splits of `winner`, who has won, to a node that `is_solved` as a job, to a leaf or to the loser's
    /// first split. Returns that node and the literals on the way, of which a later one overrules an earlier.
    /// The first move is the job's own, and then those.
    pub(crate) fn first_move(
        &self,
        winner: Quantifier,
        is_solved: impl Fn(usize) -> bool,
    ) -> (usize, Vec<Lit>) {
        let next = |&node: &usize| match self.nodes[node] {
            _ if is_solved(node) => None,
            Node { split: Some(split), .. } => {
                (split.quantifier == winner).then(|| self.winning_branch(split))
            }
            Node { leads_to, .. } => leads_to,
        };
        let way = Vec::from_iter(std::iter::successors(Some(Tree::ROOT), next));
        let lits = way.iter().rev().flat_map(|&node| self.nodes[node].lits.iter().copied());
        (way[way.len() - 1], lits.collect())
    }
}
