//! The winner's strategy, from the loser's refuted tree.
//!
//! The winner has to steer the play into a leaf whose copy of the matrix the loser fails. If only
//! one block is left, that is the first such leaf. Otherwise each clause of a resolution refutation
//! of the tree gets a *route*: a circuit that picks a branch on each depth (Schlaipfer, Slivovsky,
//! Weissenbacher and Zuleger). Invariant: if the loser wins the leaf of a clause's route, a literal
//! of the clause on that route is true. So the loser never wins the route of the empty clause.

use std::rc::Rc;

use super::branch::Branch;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Clauses, Edge, Gate, Lit, Prefix, Quantifier, Strategy, Var};
use crate::sat::refutation::{Step, refute};
use crate::transform::encode::{Encoder, Target};

/// For each depth after the root, the bits of the rank of a branch among those of that depth.
type Route = Rc<[Vec<Edge>]>;

struct Extraction<'a> {
    branches: &'a [Branch],
    budget: &'a Budget,
    /// The strategy's gates, over the formula's own variables.
    circuit: Circuit,
    /// The branches of each depth.
    layers: Vec<Vec<usize>>,
}

/// A tree whose leaves the loser cannot all win.
pub(super) struct Refuted<'a> {
    pub(super) circuit: &'a Circuit,
    /// With the copies.
    pub(super) prefix: &'a Prefix,
    pub(super) branches: &'a [Branch],
    /// The loser's first block and all after it.
    pub(super) blocks: &'a [Vec<Var>],
}

/// `opening` is the winner's move before the tree, sorted.
pub(super) fn extract(
    Refuted { circuit: source, prefix, branches, blocks }: Refuted<'_>,
    opening: &[Lit],
    winner: Quantifier,
    budget: &Budget,
) -> Result<Strategy, Stop> {
    let mut layers = vec![Vec::new(); blocks.len() / 2 + 1];
    branches.iter().enumerate().for_each(|(index, branch)| layers[branch.depth].push(index));
    let mut extraction = Extraction { branches, budget, circuit: Circuit::default(), layers };
    let mut originals: Vec<Var> = prefix.vars().collect();
    let mut homes = vec![0; originals.len()];
    for (index, branch) in branches.iter().enumerate().skip(1) {
        for (copy, &var) in
            branch.copies.iter().zip(blocks.get(2 * branch.depth).into_iter().flatten())
        {
            (originals[copy.index()], homes[copy.index()]) = (var, index);
        }
    }
    let after_opening = |circuit: &mut Circuit, var: Var| match opening
        .binary_search_by_key(&var, |lit| lit.var())
    {
        Ok(place) => Edge::constant(opening[place].is_positive()),
        Err(_) => circuit.input(var),
    };

    let leaves = extraction.layers[extraction.layers.len() - 1].clone();
    let instances: Vec<Edge> = leaves.iter().map(|&leaf| branches[leaf].instance).collect();
    let taken = match blocks.len() {
        0 | 1 => Vec::new(),
        2 => {
            let instances = extraction.circuit.import(source, &instances, after_opening);
            vec![extraction.first_failing(&instances)]
        }
        _ => {
            let mut expanded = Circuit::default();
            let instances = expanded.import(source, &instances, after_opening);
            extraction.by_refutation(&expanded, &instances, &originals, &homes)?
        }
    };

    let mut definitions: Vec<(Var, Edge)> =
        opening.iter().map(|lit| (lit.var(), Edge::constant(lit.is_positive()))).collect();
    for ((taken, layer), block) in
        taken.iter().zip(&extraction.layers[1..]).zip(blocks.iter().skip(1).step_by(2))
    {
        let replies: Vec<Edge> = layer.iter().flat_map(|&b| &branches[b].reply).copied().collect();
        let replies = extraction.circuit.import(source, &replies, after_opening);
        for (position, &var) in block.iter().enumerate() {
            budget.spend(10 * layer.len())?;
            let cases = taken.iter().zip(replies.chunks(block.len()));
            let cases: Vec<Edge> = cases
                .map(|(&taken, reply)| extraction.circuit.and([taken, reply[position]]))
                .collect();
            definitions.push((var, extraction.circuit.or(cases)));
        }
    }
    Ok(Strategy::from_definitions(&extraction.circuit, &definitions, prefix, winner))
}

#[derive(Default)]
struct Collected {
    clauses: Clauses,
    vars: usize,
}

impl Target for Collected {
    fn variable(&mut self, _: Option<Var>) -> Var {
        self.vars += 1;
        Var::new(self.vars - 1)
    }

    fn add(&mut self, clause: &[Lit]) -> Result<(), Stop> {
        self.clauses.push(clause.iter().copied());
        Ok(())
    }
}

impl Extraction<'_> {
    /// For each instance, whether it is the first false one.
    fn first_failing(&mut self, instances: &[Edge]) -> Vec<Edge> {
        let mut all_hold = Edge::TRUE;
        let first_failing = instances.iter().map(|&instance| {
            let is_first = self.circuit.and([all_hold, !instance]);
            all_hold = self.circuit.and([all_hold, instance]);
            is_first
        });
        first_failing.collect()
    }

    /// For each depth and each of its branches, whether the winner takes it. A copy of a variable
    /// stands for its entry in `originals`, and belongs to the branch in `homes`.
    fn by_refutation(
        &mut self,
        expanded: &Circuit,
        instances: &[Edge],
        originals: &[Var],
        homes: &[usize],
    ) -> Result<Vec<Vec<Edge>>, Stop> {
        let (mut encoder, mut collected) = (Encoder::default(), Collected::default());
        let mut ends = Vec::new();
        for &instance in instances {
            let before = collected.clauses.len();
            encoder.require(expanded, instance, &mut collected)?;
            self.budget.spend(20 * (collected.clauses.len() - before))?;
            ends.push(collected.clauses.len());
        }
        let steps = refute(&collected.clauses, collected.vars, self.budget)?;

        // The copies below a gate lie on one path, on which later branches are deeper.
        let mut node_homes = vec![0; expanded.len()];
        for node in 1..expanded.len() {
            node_homes[node] = match expanded.gate(node) {
                Gate::Input(var) => homes[var.index()],
                Gate::And(operands) => {
                    operands.iter().map(|e| node_homes[e.node()]).fold(0, usize::max)
                }
            };
        }
        let mut nodes = vec![Edge::TRUE; collected.vars];
        encoder.variables().for_each(|(node, var)| nodes[var.index()] = Edge::to(node));
        let values =
            self.circuit.import(expanded, &nodes, |c, var| c.input(originals[var.index()]));

        let leaves = &self.layers[self.layers.len() - 1];
        let leaf_routes: Vec<Route> =
            leaves.iter().map(|&leaf| self.route_to(leaf).into()).collect();
        let mut routes: Vec<Route> = Vec::new();
        for step in steps.expect("the loser's tree has no model") {
            let route = match step {
                Step::Input(clause) => {
                    leaf_routes[ends.partition_point(|&end| end <= clause)].clone()
                }
                Step::Chain { first, rest } => {
                    rest.into_iter().try_fold(routes[first].clone(), |route, (pivot, other)| {
                        let value = values[pivot.var().index()].negate_if(!pivot.is_positive());
                        let home = node_homes[nodes[pivot.var().index()].node()];
                        self.combine(&routes[other], &route, value, home)
                    })?
                }
            };
            routes.push(route);
        }
        let route = &routes[routes.len() - 1];
        let taken = (1..self.layers.len()).map(|depth| {
            let ranks: Vec<_> =
                self.layers[depth].iter().map(|&branch| self.rank(branch)).collect();
            ranks.iter().map(|rank| self.equal(&route[depth - 1], rank)).collect()
        });
        Ok(taken.collect())
    }

    /// The route of a resolvent. The clause of `with` holds the pivot, which belongs to the branch
    /// `home`. A route that leaves the way there does not need the pivot, so the first to leave is
    /// followed; if both arrive, the one whose pivot literal is false.
    fn combine(
        &mut self,
        with: &Route,
        without: &Route,
        pivot: Edge,
        home: usize,
    ) -> Result<Route, Stop> {
        self.budget.spend(4)?;
        if with == without {
            return Ok(with.clone());
        }
        let way = self.route_to(home);
        let (mut both_on_way, mut follows_with) = (Edge::TRUE, Edge::FALSE);
        let mut route = Vec::new();
        for (depth, (with, without)) in with.iter().zip(without.iter()).enumerate() {
            self.budget.spend(100 * with.len())?;
            let (leaves, stays) = match way.get(depth) {
                Some(rank) => (!self.equal(with, rank), self.equal(without, rank)),
                None => (!pivot, Edge::FALSE),
            };
            let leaves_first = self.circuit.and([both_on_way, leaves]);
            follows_with = self.circuit.or([follows_with, leaves_first]);
            both_on_way = self.circuit.and([both_on_way, !leaves, stays]);
            let bits = with.iter().zip(without);
            route.push(bits.map(|(&a, &b)| self.circuit.ite(follows_with, a, b)).collect());
        }
        self.budget.hold(20 * self.circuit.size());
        Ok(route.into())
    }

    fn route_to(&self, branch: usize) -> Vec<Vec<Edge>> {
        let upwards = std::iter::successors(Some(branch), |&b| Some(self.branches[b].parent));
        let mut route: Vec<_> =
            upwards.take(self.branches[branch].depth).map(|b| self.rank(b)).collect();
        route.reverse();
        route
    }

    fn rank(&self, branch: usize) -> Vec<Edge> {
        let layer = &self.layers[self.branches[branch].depth];
        let rank = layer.partition_point(|&other| other < branch);
        let bits = layer.len().next_power_of_two().ilog2();
        (0..bits).map(|bit| Edge::constant(rank >> bit & 1 == 1)).collect()
    }

    /// Whether `bits` spell the constant `rank`.
    fn equal(&mut self, bits: &[Edge], rank: &[Edge]) -> Edge {
        self.circuit
            .and(bits.iter().zip(rank).map(|(bit, &wanted)| bit.negate_if(wanted == Edge::FALSE)))
    }
}
