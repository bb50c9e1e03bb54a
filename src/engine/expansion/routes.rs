//! The winner's way through a tree of several depths, from a resolution refutation of that tree.
//!
//! Each clause of the refutation gets a *route*: a circuit that picks a branch on each depth (Schlaipfer,
//! Slivovsky, Weissenbacher and Zuleger). The winner follows the route of the empty clause.
//!
//! Invariant: if the play takes a clause's route and the loser wins it, a literal of the clause on that route
//! is true. That is the clause's lemma.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::refuted::Refuted;
use crate::engine::decision_list::{Builder, Values};
use crate::limits::Stop;
use crate::logic::{Circuit, Clauses, Edge, Gate, Lit, Rule, Var};
use crate::sat::{Refutation, Step, refute};
use crate::transform::encode::{Encoder, Target};

/// For each depth after the root, the bits of the rank of a branch among those of that depth.
type Route = Rc<[Vec<Edge>]>;

pub(super) struct Routes<'a> {
    tree: &'a Refuted<'a>,
    /// The branches of each depth.
    layers: Vec<Vec<usize>>,
    refutation: Refutation,
    /// For each variable of the refutation, its value in the play, and its *home*: the deepest branch that it
    /// reads a copy of.
    values: Vec<(Edge, usize)>,
    /// For each leaf, whether the loser wins its copy of the matrix, and where its clauses end.
    instances: Vec<(Edge, usize)>,
    /// For each step.
    routes: Vec<Route>,
    /// Names for the route that is taken.
    taken: Vec<Vec<Edge>>,
    names: Names,
    /// For some branches, whether the play comes by them.
    arrives: FxHashMap<usize, Edge>,
}

/// The lemma of one clause reads the routes of others and the values of literals by name, so that a checker
/// does not look into them.
#[derive(Default)]
struct Names(FxHashMap<Edge, Edge>);

impl Names {
    fn of(&mut self, edge: Edge, to: &mut Builder<'_>) -> Edge {
        if to.circuit.operands(edge.node()).is_empty() {
            return edge;
        }
        let gate = Edge::to(edge.node());
        let name = self.0.entry(gate).or_insert_with(|| to.argument.name(gate, to.circuit));
        name.negate_if(edge.is_negated())
    }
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

impl<'a> Routes<'a> {
    /// Defines the winner's variables in the tree.
    pub(super) fn new(tree: &'a Refuted<'a>, to: &mut Builder<'_>) -> Result<Routes<'a>, Stop> {
        let mut layers = vec![Vec::new(); tree.blocks.len() / 2 + 1];
        tree.branches.iter().enumerate().for_each(|(index, it)| layers[it.depth].push(index));
        let (refutation, values, instances, routes, taken, names, arrives) = Default::default();
        let mut own =
            Routes { tree, layers, refutation, values, instances, routes, taken, names, arrives };
        own.refute(to)?;
        for step in 0..own.refutation.steps.len() {
            let route = own.route_of(step, to)?;
            own.routes.push(route);
        }
        for (bits, layer) in own.routes[own.routes.len() - 1].iter().zip(&own.layers[1..]) {
            own.taken.push(bits.iter().map(|&bit| to.argument.name(bit, to.circuit)).collect());
            let mut replies = tree.replies(layer, to.circuit);
            for &bit in &own.taken[own.taken.len() - 1] {
                let mut pairs = std::mem::take(&mut replies).into_iter();
                while let Some(even) = pairs.next() {
                    replies.push(to.select(!bit, even, pairs.next().unwrap_or_default())?);
                }
            }
            replies[0].iter().for_each(|&(var, function)| to.argument.define(var, function));
        }
        Ok(own)
    }

    fn leaves(&self) -> &[usize] {
        &self.layers[self.layers.len() - 1]
    }

    /// The branches from the root, which is left out, to `branch`.
    fn way_to(&self, branch: usize) -> Vec<usize> {
        let branches = self.tree.branches;
        let upwards = std::iter::successors(Some(branch), |&it| Some(branches[it].parent));
        let mut way = Vec::from_iter(upwards.take(branches[branch].depth));
        way.reverse();
        way
    }

    /// Makes the copies of the matrix anew, plainly, so that a checker can make them too.
    fn refute(&mut self, to: &mut Builder<'_>) -> Result<(), Stop> {
        let (Refuted { qbf, branches, blocks, .. }, mut expanded) = (self.tree, Circuit::default());
        let mut replies = FxHashMap::<usize, Values>::default();
        for layer in &self.layers[1..] {
            replies.extend(layer.iter().copied().zip(self.tree.replies(layer, &mut expanded)));
        }
        let (mut readings, mut originals) =
            (self.tree.readings(&mut expanded), FxHashMap::default());
        let (mut encoder, mut collected, mut instances) =
            (Encoder::default(), Collected::default(), Vec::new());
        for &leaf in self.leaves() {
            for branch in self.way_to(leaf) {
                replies[&branch].iter().for_each(|&(var, value)| readings[var.index()] = value);
                let block = blocks.get(2 * branches[branch].depth).into_iter().flatten();
                for (&var, &copy) in block.zip(&branches[branch].copies) {
                    readings[var.index()] = expanded.input(copy);
                    originals.insert(copy, (var, branch));
                }
            }
            let (instance, before) =
                (!self.tree.wins(&readings, &mut expanded), collected.clauses.len());
            encoder.require(&expanded, instance, &mut collected)?;
            to.budget.spend(4 * qbf.circuit.size() + 20 * (collected.clauses.len() - before))?;
            instances.push((instance, collected.clauses.len()));
        }
        let refutation = refute(&collected.clauses, collected.vars, to.budget)?;
        self.refutation = refutation.expect("the loser's tree has no model");

        // The copies below a gate lie on one path, on which later branches are deeper.
        let original = |var: Var| originals.get(&var).copied().unwrap_or((var, 0));
        let mut homes = vec![0; expanded.len()];
        for node in 1..expanded.len() {
            homes[node] = match expanded.gate(node) {
                Gate::Input(var) => original(var).1,
                Gate::And(operands) => {
                    operands.iter().map(|it| homes[it.node()]).fold(0, usize::max)
                }
            };
        }
        let roots = Vec::from_iter(instances.iter().map(|it| it.0));
        let copies =
            to.circuit.import_nodes(&expanded, &roots, |it, var| it.input(original(var).0));
        self.values = vec![(Edge::TRUE, 0); collected.vars];
        let mut nodes = vec![0; collected.vars];
        encoder.variables().for_each(|(node, var)| nodes[var.index()] = node);
        for var in self.refutation.clauses.lits().iter().map(|lit| lit.var().index()) {
            self.values[var] = (self.names.of(copies[nodes[var]], to), homes[nodes[var]]);
        }
        self.instances = instances.iter().map(|&(edge, end)| (edge.image(&copies), end)).collect();
        Ok(())
    }

    fn value(&self, lit: Lit) -> (Edge, usize) {
        let (value, home) = self.values[lit.var().index()];
        (value.negate_if(!lit.is_positive()), home)
    }

    /// The place of the leaf that an input clause is of.
    fn leaf_of(&self, clause: usize) -> usize {
        self.instances.partition_point(|&(_, end)| end <= clause)
    }

    fn route_of(&mut self, step: usize, to: &mut Builder<'_>) -> Result<Route, Stop> {
        match &self.refutation.steps[step] {
            &Step::Input(clause) => Ok(self.route_to(self.leaves()[self.leaf_of(clause)]).into()),
            Step::Chain { first, rest } => rest.clone().into_iter().try_fold(
                self.routes[*first].clone(),
                |route, (pivot, other)| {
                    self.combine(&self.routes[other].clone(), &route, pivot, to)
                },
            ),
        }
    }

    /// The route of a resolvent. The clause of `with` holds the pivot. A route that leaves the way to the
    /// pivot's home does not need it, so the first to leave is followed; if both arrive, the one whose pivot
    /// literal is false.
    fn combine(
        &mut self,
        with: &Route,
        without: &Route,
        pivot: Lit,
        to: &mut Builder<'_>,
    ) -> Result<Route, Stop> {
        let Builder { circuit, budget, .. } = to;
        budget.spend(4)?;
        if with == without {
            return Ok(with.clone());
        }
        let (pivot, home) = self.value(pivot);
        let (way, mut route) = (self.route_to(home), Vec::new());
        let (mut both_on_way, mut follows_with) = (Edge::TRUE, Edge::FALSE);
        for (depth, (with, without)) in with.iter().zip(without.iter()).enumerate() {
            budget.spend(100 * with.len())?;
            let (leaves, stays) = match way.get(depth) {
                Some(rank) => (!equal(with, rank, circuit), equal(without, rank, circuit)),
                None => (!pivot, Edge::FALSE),
            };
            let leaves_first = circuit.and([both_on_way, leaves]);
            follows_with = circuit.or([follows_with, leaves_first]);
            both_on_way = circuit.and([both_on_way, !leaves, stays]);
            route.push(
                with.iter().zip(without).map(|(&a, &b)| circuit.ite(follows_with, a, b)).collect(),
            );
        }
        budget.hold(20 * circuit.size());
        let named = |bits: Vec<Edge>| bits.into_iter().map(|bit| self.names.of(bit, to)).collect();
        Ok(route.into_iter().map(named).collect())
    }

    fn route_to(&self, branch: usize) -> Vec<Vec<Edge>> {
        let rank = |branch: usize| {
            let layer = &self.layers[self.tree.branches[branch].depth];
            let (rank, bits) =
                (layer.partition_point(|&it| it < branch), layer.len().next_power_of_two().ilog2());
            (0..bits).map(|bit| Edge::constant(rank >> bit & 1 == 1)).collect()
        };
        self.way_to(branch).into_iter().map(rank).collect()
    }

    /// Whether the play takes `route`, as far as that goes.
    fn takes(&self, route: &[Vec<Edge>], circuit: &mut Circuit) -> Edge {
        let bits = self.taken.iter().flatten().zip(route.iter().flatten());
        let agreeing = Vec::from_iter(bits.map(|(&taken, &bit)| !circuit.xor(taken, bit)));
        circuit.and(agreeing)
    }

    /// The same by name.
    fn is_taken(&mut self, route: &[Vec<Edge>], to: &mut Builder<'_>) -> Edge {
        let takes = self.takes(route, to.circuit);
        self.names.of(takes, to)
    }

    /// Whether the play comes by the home of `lit`, and whether `lit` is true then.
    fn holds(&mut self, lit: Lit, to: &mut Builder<'_>) -> [Edge; 2] {
        let (value, home) = self.value(lit);
        let arrives = self
            .arrives
            .get(&home)
            .copied()
            .unwrap_or_else(|| self.is_taken(&self.route_to(home), to));
        self.arrives.insert(home, arrives);
        [arrives, to.circuit.and([arrives, value])]
    }

    /// States of each resolution in a chain that changes the route: it follows one of its two clauses, in
    /// which the pivot does not hold. Returns those lemmas.
    fn argue_chain(
        &mut self,
        first: usize,
        rest: &[(Lit, usize)],
        to: &mut Builder<'_>,
    ) -> Result<Vec<Edge>, Stop> {
        let (mut route, mut lemmas) = (self.routes[first].clone(), Vec::new());
        for &(pivot, other) in rest {
            let with = self.routes[other].clone();
            if with == route {
                continue;
            }
            let new = self.combine(&with, &route, pivot, to)?;
            let taken = [&new, &with, &route].map(|route| self.is_taken(route, to));
            let ([arrives, holds], [_, fails]) = (self.holds(pivot, to), self.holds(!pivot, to));
            let cases = [[taken[1], !holds], [taken[2], !fails]].map(|case| to.circuit.and(case));
            let lemma = to.circuit.or([!taken[0], cases[0], cases[1]]);
            let old =
                FxHashSet::from_iter(with.iter().chain(&*route).flatten().map(|bit| bit.node()));
            let bits =
                new.iter().flatten().filter(|bit| bit.node() > 0 && !old.contains(&bit.node()));
            to.argument
                .near(&[lemma], &Vec::from_iter(bits.chain(&taken).chain([&arrives]).copied()));
            lemmas.push(lemma);
            route = new;
        }
        Ok(lemmas)
    }

    pub(super) fn argue(mut self, matrix: Edge, to: &mut Builder<'_>) -> Result<(), Stop> {
        let (won, vars) =
            (to.argument.won(matrix), self.tree.blocks.iter().skip(1).step_by(2).flatten());
        to.argument.state(Rule::Assume, &[&[!won]]);
        to.argument.state(Rule::Open, &[&Vec::from_iter(vars.map(|&var| to.circuit.input(var)))]);
        let (mut is_copied, mut lemmas) = (vec![false; self.instances.len()], Vec::<Edge>::new());
        let Refutation { steps, clauses } = std::mem::take(&mut self.refutation);
        for (index, (step, lits)) in steps.iter().zip(clauses.iter()).enumerate() {
            to.budget.spend(100 + 20 * lits.len())?;
            let route = self.routes[index].clone();
            let (is_taken, parts) =
                (self.is_taken(&route, to), lits.iter().map(|&it| self.holds(it, to)));
            let (arrivals, cases): (Vec<Edge>, Vec<Edge>) = parts.map(<(Edge, Edge)>::from).unzip();
            let lemma = to.circuit.or(cases.into_iter().chain([!is_taken]));
            let cited = match step {
                &Step::Input(clause) => {
                    let leaf = self.leaf_of(clause);
                    let (instance, _) = self.instances[leaf];
                    if !std::mem::replace(&mut is_copied[leaf], true) {
                        to.argument.state(
                            Rule::Copy,
                            &[&[self.takes(&route, to.circuit), !instance, won]],
                        );
                    }
                    let values = lits.iter().map(|&lit| self.value(lit).0);
                    values.chain(arrivals).chain([is_taken, instance]).collect()
                }
                Step::Chain { first, rest } => {
                    let premises =
                        rest.iter().map(|it| it.1).chain([*first]).map(|step| lemmas[step]);
                    [self.argue_chain(*first, rest, to)?, premises.collect()].concat()
                }
            };
            to.argument.near(&[lemma], &cited);
            lemmas.push(lemma);
        }
        // The route of the empty clause is the one that is taken.
        let last = self.takes(&self.routes[self.routes.len() - 1], to.circuit);
        to.argument.near(&[last], &self.taken.concat());
        to.argument.state(Rule::Conclude, &[]);
        to.argument.reach(matrix);
        Ok(())
    }
}

/// Whether `bits` spell the constant `rank`.
fn equal(bits: &[Edge], rank: &[Edge], circuit: &mut Circuit) -> Edge {
    circuit.and(bits.iter().zip(rank).map(|(bit, &wanted)| bit.negate_if(wanted == Edge::FALSE)))
}
