//! The tree of splits, and what the values of its leaves settle by the ∃/∀ case table.

use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Circuit, Edge, Extent, Lit, Outcome, Prefix, Quantifier, Strategy, Var};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Split {
    pub(crate) var: Var,
    pub(crate) quantifier: Quantifier,
    /// The nodes where `var` is false and true.
    pub(crate) branches: [usize; 2],
}

#[derive(Clone, Default, Debug)]
pub(crate) struct Node {
    parent: Option<usize>,
    /// What this node adds to its parent's cube: its branch's literal, then the forced ones.
    pub(crate) lits: Vec<Lit>,
    pub(crate) split: Option<Split>,
    pub(crate) value: Option<bool>,
}

/// Nodes are numbered so that each comes after its parent.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    nodes: Vec<Node>,
}

impl Default for Tree {
    /// The whole formula as one job.
    fn default() -> Tree {
        Tree { nodes: vec![Node::default()] }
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
    pub(crate) fn split(&mut self, node: usize, var: Var, quantifier: Quantifier) -> [usize; 2] {
        let branches = [false, true].map(|value| {
            let lits = vec![var.lit(value)];
            self.nodes.push(Node { parent: Some(node), lits, ..Node::default() });
            self.nodes.len() - 1
        });
        self.nodes[node].split = Some(Split { var, quantifier, branches });
        branches
    }

    pub(crate) fn force(&mut self, node: usize, lits: &[Lit]) {
        self.nodes[node].lits.extend(lits);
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
        Tree { nodes: self.nodes.iter().map(rename).collect() }
    }

    fn path_to_root(&self, node: usize) -> impl Iterator<Item = &Node> {
        let parent = |node: &&Node| node.parent.map(|parent| &self.nodes[parent]);
        std::iter::successors(Some(&self.nodes[node]), parent)
    }

    pub(crate) fn cube(&self, node: usize) -> Vec<Lit> {
        self.path_to_root(node).flat_map(|node| node.lits.iter().copied()).collect()
    }

    /// Whether the value of `node` is unknown and could still change the whole.
    pub(crate) fn matters(&self, node: usize) -> bool {
        self.path_to_root(node).all(|node| node.value.is_none())
    }

    /// The leaves that matter, from left to right.
    pub(crate) fn jobs(&self) -> Vec<usize> {
        let (mut jobs, mut open) = (Vec::new(), vec![Tree::ROOT]);
        while let Some(node) = open.pop() {
            match self.nodes[node] {
                Node { value: Some(_), .. } => {}
                Node { split: Some(split), .. } => open.extend(split.branches.iter().rev()),
                Node { split: None, .. } => jobs.push(node),
            }
        }
        jobs
    }

    /// Gives `solved` its value, and tells whether that settles a split.
    pub(crate) fn record(&mut self, solved: usize, value: bool) -> bool {
        let mut node = solved;
        self.nodes[node].value = Some(value);
        while let Some(parent) = self.nodes[node].parent
            && let Node { value: None, split: Some(split), .. } = self.nodes[parent]
            && (split.quantifier.settle(value).is_some()
                || split.branches.iter().all(|&branch| self.nodes[branch].value.is_some()))
        {
            self.nodes[parent].value = Some(value);
            node = parent;
        }
        node != solved
    }

    /// The branch of the winner's own `split` that wins.
    fn winning_branch(&self, split: Split) -> usize {
        let first_wins = self.nodes[split.branches[0]].value == Some(split.quantifier.goal());
        split.branches[usize::from(!first_wins)]
    }

    /// Follows the splits of `winner`, who has won, to a node that `is_solved` as a job, to a leaf or
    /// to the loser's first split. The first move is that node's cube and the job's own first move.
    pub(crate) fn end_of_first_move(
        &self,
        winner: Quantifier,
        is_solved: impl Fn(usize) -> bool,
    ) -> usize {
        let mut node = Tree::ROOT;
        while let Some(split) = self.nodes[node].split
            && split.quantifier == winner
            && !is_solved(node)
        {
            node = self.winning_branch(split);
        }
        node
    }

    /// Joins the `outcomes` of the jobs, by node, which have settled the tree at `value`.
    pub(super) fn outcome(
        &self,
        value: bool,
        outcomes: &[Option<Outcome>],
        prefix: &Prefix,
        evidence: Extent,
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        let winner = Quantifier::winner_of(value);
        let mut strategy = Strategy::default();
        match evidence {
            Extent::Value => {}
            Extent::Move => {
                let node = self.end_of_first_move(winner, |node| outcomes[node].is_some());
                if let Some(outcome) = &outcomes[node] {
                    strategy = outcome.strategy.clone();
                }
                for lit in self.cube(node) {
                    strategy.set(lit.var(), Edge::constant(lit.is_positive()));
                }
            }
            Extent::Strategy => {
                let vars: Vec<Var> =
                    prefix.vars().filter(|&var| prefix.quantifier(var) == winner).collect();
                let joiner = Joiner { tree: self, outcomes, prefix, winner, vars: &vars, budget };
                let functions = joiner.functions(Tree::ROOT, &mut strategy.circuit)?;
                vars.iter().zip(functions).for_each(|(&var, edge)| strategy.set(var, edge));
            }
        }
        Ok(Outcome { value, evidence, strategy })
    }
}

/// Joins whole strategies.
struct Joiner<'a> {
    tree: &'a Tree,
    outcomes: &'a [Option<Outcome>],
    prefix: &'a Prefix,
    winner: Quantifier,
    /// The winner's variables, in increasing order.
    vars: &'a [Var],
    budget: &'a Budget,
}

impl Joiner<'_> {
    /// A function for each of `vars` that wins at `node`.
    fn functions(&self, node: usize, circuit: &mut Circuit) -> Result<Vec<Edge>, Stop> {
        self.budget.spend(self.vars.len())?;
        let Node { lits, split, .. } = &self.tree.nodes[node];
        let mut below = |branch| deeper(|| self.functions(branch, circuit));
        let mut functions = match (*split, &self.outcomes[node]) {
            (Some(split), _) if split.quantifier == self.winner => {
                below(self.tree.winning_branch(split))?
            }
            (Some(split), _) => {
                let (low, high) = (below(split.branches[0])?, below(split.branches[1])?);
                let condition = circuit.input(split.var);
                let join = |(&var, (low, high))| {
                    // A variable bound earlier may not read the split's, and no longer occurs.
                    let may_read = self.prefix.level(var) > self.prefix.level(split.var);
                    if may_read { circuit.ite(condition, high, low) } else { Edge::FALSE }
                };
                self.vars.iter().zip(low.into_iter().zip(high)).map(join).collect()
            }
            (None, Some(Outcome { strategy, .. })) => {
                self.budget.spend(strategy.circuit.size())?;
                let roots: Vec<Edge> = self.vars.iter().map(|&v| strategy.function(v)).collect();
                circuit.import(&strategy.circuit, &roots, Circuit::input)
            }
            (None, None) => vec![Edge::FALSE; self.vars.len()],
        };
        for lit in lits {
            if let Ok(index) = self.vars.binary_search(&lit.var()) {
                functions[index] = Edge::constant(lit.is_positive());
            }
        }
        Ok(functions)
    }
}
