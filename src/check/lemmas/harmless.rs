//! Shows that giving a variable some value keeps a formula true: `F(y) → F(value)`, whatever all variables
//! and names are. Such steps can be taken one after another, each checked on `F` as it is.
//!
//! Mostly the conjuncts next to `y` force it to have that value. Or they force one direction, say
//! `y → value`, which is enough wherever a true `y` helps `F`. The other gates that read `y` are copied with
//! the value put in, upwards until the conjuncts or a single gate show that nothing is lost.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::copy::Images;
use super::window::{Ground, Window};
use crate::check::oracle::Oracle;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge};

/// The room for a try that may well fail, for each literal of what it is about.
const EFFORT: usize = 16;

pub(super) struct Formula<'a> {
    circuit: &'a mut Circuit,
    window: &'a mut Window,
    /// Node `n` is read by `readers[starts[n]..starts[n + 1]]`.
    readers: Vec<u32>,
    starts: Vec<u32>,
    /// By edge: whether it is a conjunct, and whether making it true can help one.
    is_conjunct: Vec<bool>,
    helps: Vec<bool>,
    /// Clauses that follow from the formula, each under its last node.
    helpers: FxHashMap<usize, Vec<Edge>>,
    images: Images,
    root: Edge,
    /// One in which the formula is true, once it is needed.
    oracle: Option<Oracle>,
    budget: &'a Budget,
}

impl<'a> Formula<'a> {
    /// `None` if one of the `helpers` does not follow from `root`.
    pub(super) fn new(
        root: Edge,
        helpers: &[Edge],
        circuit: &'a mut Circuit,
        window: &'a mut Window,
        budget: &'a Budget,
    ) -> Result<Option<Formula<'a>>, Stop> {
        budget.spend(4 * circuit.size())?;
        let conjuncts = circuit.conjuncts(root);
        let (cone, mut is_conjunct) = (circuit.cone(&conjuncts), vec![false; 2 * circuit.len()]);
        conjuncts.iter().for_each(|edge| is_conjunct[edge.index()] = true);
        let (mut helps, mut starts) = (is_conjunct.clone(), vec![0; circuit.len() + 1]);
        for &node in cone.iter().rev() {
            for &operand in circuit.operands(node) {
                starts[operand.node()] += 1;
                helps[operand.index()] |= helps[Edge::to(node).index()];
                helps[(!operand).index()] |= helps[(!Edge::to(node)).index()];
            }
        }
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut readers = vec![0; starts[circuit.len()] as usize];
        for &node in &cone {
            for operand in circuit.operands(node) {
                starts[operand.node()] -= 1;
                readers[starts[operand.node()] as usize] = node as u32;
            }
        }
        let (images, oracle, filed) = Default::default();
        let mut formula = Formula {
            circuit,
            window,
            readers,
            starts,
            is_conjunct,
            helps,
            helpers: filed,
            images,
            root,
            oracle,
            budget,
        };
        for &helper in helpers {
            if !formula.implies(helper)? {
                return Ok(None);
            }
            let last = formula.circuit.operands(helper.node()).last().unwrap_or(&helper).node();
            formula.helpers.entry(last).or_default().push(helper);
        }
        Ok(Some(formula))
    }

    /// By all conjuncts, and not only those nearby.
    fn implies(&mut self, edge: Edge) -> Result<bool, Stop> {
        let oracle = match self.oracle.take() {
            Some(oracle) => oracle,
            None => Oracle::under(self.circuit, self.root, self.budget)?,
        };
        Ok(self.oracle.insert(oracle).satisfy(self.circuit, &[!edge])?.is_none())
    }

    fn readers(&self, node: usize) -> impl Iterator<Item = usize> {
        let range = self.starts[node] as usize..self.starts[node + 1] as usize;
        self.readers[range].iter().map(|&reader| reader as usize)
    }

    fn conjuncts_on(&self, node: usize) -> impl Iterator<Item = Edge> {
        [Edge::to(node), !Edge::to(node)].into_iter().filter(|edge| self.is_conjunct[edge.index()])
    }

    fn width(&self, edge: Edge) -> usize {
        1 + self.circuit.operands(edge.node()).len()
    }

    fn refutes(&mut self, edges: &[Edge], most: usize) -> Result<bool, Stop> {
        let ground = Ground { circuit: self.circuit, facts: None, most };
        self.window.refutes(ground, edges.iter().copied(), &[], self.budget)
    }

    /// `var` is a plain edge to a variable.
    pub(super) fn is_kept_by(&mut self, var: Edge, value: Edge) -> Result<bool, Stop> {
        // The signs in which the variable may turn from true to false, and the readers that it cannot harm.
        let (mut falling, mut safe) = (vec![(var, value), (!var, !value)], Vec::new());
        falling.retain(|&(old, new)| self.definition(old, new).map(|it| safe.extend(it)).is_none());
        safe.sort_unstable();
        let mut harmed = self.harmed(var, &falling, &safe);
        let is_conjunct = |own: &Formula, falling: &[(Edge, Edge)]| {
            falling.iter().any(|(old, _)| own.is_conjunct[old.index()])
        };
        if harmed.is_empty() && !is_conjunct(self, &falling) {
            return Ok(true);
        }
        let operands = self.circuit.operands(value.node());
        let size = 8 + operands.iter().map(|&edge| self.width(edge)).sum::<usize>();
        let above = self.readers(var.node()).flat_map(|it| self.readers(it).chain([it]));
        let near = above.chain([var.node()]).flat_map(|node| self.conjuncts_on(node));
        let near = Vec::from_iter(near.filter(|&conjunct| self.width(conjunct) <= size));
        let most = EFFORT * (size + near.iter().map(|&edge| self.width(edge)).sum::<usize>());
        for (old, new) in std::mem::take(&mut falling) {
            // A clause that has `old` is true, and so says nothing.
            let binds =
                |it: &&Edge| !it.is_negated() || !self.circuit.operands(it.node()).contains(&!old);
            let edges =
                Vec::from_iter([old, !new].iter().chain(near.iter().filter(binds)).copied());
            if near.is_empty() || !self.refutes(&edges, most)? {
                falling.push((old, new));
            }
        }
        harmed = self.harmed(var, &falling, &safe);
        Ok(!is_conjunct(self, &falling) && self.copies_hold(var, value, harmed, near)?)
    }

    /// If each conjunct `c` of `new` has the conjunct `old → c` in the formula, the nodes of those. They are
    /// true with `new` in place of `old`.
    fn definition(&mut self, old: Edge, new: Edge) -> Option<Vec<usize>> {
        let whole = [new];
        let is_conjunction = !new.is_negated() && self.circuit.variable(new.node()).is_none();
        let parts =
            if is_conjunction { self.circuit.operands(new.node()) } else { &whole }.to_vec();
        let clause = |part: Edge| {
            let is_clause = part.is_negated() && self.circuit.variable(part.node()).is_none();
            let rest =
                if is_clause { self.circuit.operands(part.node()).to_vec() } else { vec![!part] };
            let clause = !self.circuit.and(rest.into_iter().chain([old]));
            (self.is_conjunct.get(clause.index()) == Some(&true)).then_some(clause.node())
        };
        parts.into_iter().map(clause).collect()
    }

    /// The readers of `var` that may change for the worse.
    fn harmed(&self, var: Edge, falling: &[(Edge, Edge)], safe: &[usize]) -> BTreeSet<usize> {
        let is_harmed = |&reader: &usize| {
            let operands = self.circuit.operands(reader);
            let gate = Edge::to(reader).negate_if(operands.binary_search(&var).is_err());
            falling.iter().any(|(old, _)| self.helps[gate.negate_if(old.is_negated()).index()])
        };
        self.readers(var.node())
            .filter(|it| is_harmed(it) && safe.binary_search(it).is_err())
            .collect()
    }

    /// Whether the conjuncts stay true if the gates `open` read `value` in place of `var`. The `premises`
    /// are conjuncts.
    fn copies_hold(
        &mut self,
        var: Edge,
        value: Edge,
        mut open: BTreeSet<usize>,
        mut premises: Vec<Edge>,
    ) -> Result<bool, Stop> {
        self.images.clear();
        self.images.set(var, value);
        let (mut copies, mut size) = (Vec::new(), self.width(value));
        while let Some(node) = open.pop_first() {
            let (gate, operands) = (Edge::to(node), self.circuit.operands(node).iter());
            let operands = Vec::from_iter(operands.map(|&it| self.images.get(it).unwrap_or(it)));
            self.budget.spend(16 * operands.len())?;
            size += operands.len();
            let copy = self.circuit.and(operands);
            self.images.set(gate, copy);
            // All that has changed now leads through this gate. It is enough that it changes for the better.
            let sign = self.helps[(!gate).index()];
            if open.is_empty()
                && copies.is_empty()
                && self.helps[gate.index()] != sign
                && self.refutes(&[gate.negate_if(sign), copy.negate_if(!sign)], EFFORT * size)?
            {
                return Ok(true);
            }
            for conjunct in Vec::from_iter(self.conjuncts_on(node)) {
                premises.push(conjunct);
                copies.push(copy.negate_if(conjunct.is_negated()));
            }
            open.extend(self.readers(node));
        }
        if copies.is_empty() {
            return Ok(true);
        }
        let helpers = self.helpers_for(&premises);
        let all_hold = self.circuit.and(copies);
        let edges = [&[!all_hold], &premises[..], &helpers].concat();
        Ok(self.refutes(&edges, usize::MAX)? || self.implies(all_hold)?)
    }

    /// Those that read only what `conjuncts` read.
    fn helpers_for(&self, conjuncts: &[Edge]) -> Vec<Edge> {
        if self.helpers.is_empty() {
            return Vec::new();
        }
        let nodes = |edge: &Edge| self.circuit.operands(edge.node()).iter().map(|it| it.node());
        let read = FxHashSet::from_iter(conjuncts.iter().flat_map(nodes));
        let helpers = read.iter().filter_map(|node| self.helpers.get(node)).flatten();
        helpers.filter(|helper| nodes(helper).all(|node| read.contains(&node))).copied().collect()
    }
}
