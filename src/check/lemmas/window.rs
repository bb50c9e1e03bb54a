//! Refutes some edges by what lies near them.
//!
//! The *window* begins with those edges, and grows downwards: by the clauses that define a gate, and by the
//! lemmas filed under it. Whenever it has doubled, a SAT solver has a try. So a step that is short costs
//! little, however large the circuit is.
//!
//! Invariant: every clause of the window is true wherever the edges are. The order of growth only steers.

use std::collections::VecDeque;

use super::facts::Facts;
use super::small_solver::SmallSolver;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Lit, Var};

/// The literals of the first window.
const FIRST_SIZE: usize = 64;
/// It also has room for so many operands of each edge that it begins with.
const FIRST_OPERANDS: usize = 32;

/// What a window may use.
#[derive(Clone, Copy)]
pub(super) struct Ground<'a> {
    pub(super) circuit: &'a Circuit,
    /// Without them, what is refuted is false whatever the names are.
    pub(super) facts: Option<&'a Facts>,
    /// The window stops growing at about so many literals.
    pub(super) most: usize,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The last window that had the node. The other fields are about that one.
    window: u32,
    var: u32,
    is_defined: bool,
    has_lemmas: bool,
}

#[derive(Clone, Copy)]
enum Step {
    Lemmas(usize),
    Definition(usize),
}

#[derive(Default)]
pub(super) struct Window {
    solver: SmallSolver,
    slots: Vec<Slot>,
    number: u32,
    size: usize,
    /// Breadth first.
    steps: VecDeque<Step>,
    /// Gates that no other lemma has had a use for. They are likely what this one is about, however deep
    /// they lie, so they get half of the room.
    fresh: VecDeque<usize>,
    fresh_size: usize,
    /// The node of each variable.
    nodes: Vec<usize>,
    /// Gates that are too wide for now.
    deferred: Vec<usize>,
    /// Unless a name is cited, it is looked into only when nothing else is left.
    names: Vec<usize>,
    clause: Vec<Lit>,
}

impl Window {
    /// Whether it is shown that `edges` are not all true. The gates `cited` are in the window too.
    pub(super) fn refutes(
        &mut self,
        ground: Ground<'_>,
        edges: impl IntoIterator<Item = Edge>,
        cited: &[Edge],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        self.begin(ground.circuit);
        let mut roots = Vec::new();
        for edge in edges {
            let lit = self.lit(edge, ground);
            self.solver.add(&[lit]);
            roots.push(edge.node());
        }
        cited.iter().for_each(|&edge| _ = self.lit(edge, ground));
        roots.extend(cited.iter().map(|edge| edge.node()));
        self.fresh.clear();
        self.steps.extend(roots.iter().map(|&node| Step::Definition(node)));
        let room = |&node: &usize| 8 + 6 * ground.circuit.operands(node).len().min(FIRST_OPERANDS);
        let (mut limit, mut tried) = (FIRST_SIZE + roots.iter().map(room).sum::<usize>(), 0);
        let mut far = ground.facts;
        loop {
            while !self.solver.is_refuted() && self.size < limit && self.grow(ground, limit) {}
            self.add_parts_of_deferred(ground);
            budget.spend(16 + 8 * (self.size - tried))?;
            if self.solver.is_refuted() || self.size > tried && self.solver.refute(budget)? {
                return Ok(true);
            }
            if self.steps.is_empty() && self.deferred.is_empty() {
                self.steps.extend(self.names.drain(..).map(Step::Definition));
            }
            let is_whole = self.steps.is_empty() && self.deferred.is_empty();
            (tried, limit) = (self.size, 2 * limit.max(self.size));
            match far.take_if(|_| is_whole) {
                // Where two gates have turned out to be one, a lemma may be filed out of sight.
                Some(facts) => facts.subjects().for_each(|edge| _ = self.lit(edge, ground)),
                None if is_whole || limit / 2 >= ground.most => return Ok(false),
                None => {}
            }
            self.deferred
                .drain(..)
                .rev()
                .for_each(|node| self.steps.push_front(Step::Definition(node)));
        }
    }

    fn begin(&mut self, circuit: &Circuit) {
        self.solver.clear();
        self.steps.clear();
        self.nodes.clear();
        self.deferred.clear();
        self.names.clear();
        self.slots.resize(circuit.len(), Slot::default());
        self.number = self.number.checked_add(1).expect("no file has so many lemmas");
        (self.size, self.fresh_size) = (0, 0);
    }

    fn lit(&mut self, edge: Edge, Ground { circuit, facts, .. }: Ground<'_>) -> Lit {
        let (node, slot) = (edge.node(), &mut self.slots[edge.node()]);
        if slot.window != self.number {
            let is_fresh = slot.window == 0 || facts.is_some_and(|facts| facts.is_private(node));
            let var = self.solver.new_var();
            *slot = Slot { window: self.number, var: var.index() as u32, ..Slot::default() };
            let value = facts.map_or(Edge::to(node).as_constant(), |it| it.value(Edge::to(node)));
            value.into_iter().for_each(|value| self.solver.add(&[var.lit(value)]));
            self.nodes.push(node);
            self.steps.push_back(Step::Lemmas(node));
            if is_fresh && !circuit.operands(node).is_empty() {
                self.fresh.push_back(node);
            }
        }
        Var::new(slot.var as usize).lit(!edge.is_negated())
    }

    /// False if there is nothing to add.
    fn grow(&mut self, ground: Ground<'_>, limit: usize) -> bool {
        let before = self.size;
        if 2 * self.fresh_size < self.size
            && let Some(node) = self.fresh.pop_front()
        {
            self.add_lemmas(node, ground);
            self.add_definition(node, ground, limit);
            self.fresh_size += self.size - before;
            return true;
        }
        match self.steps.pop_front() {
            Some(Step::Lemmas(node)) => {
                self.add_lemmas(node, ground);
                match ground.facts.and_then(|facts| facts.definition(node)) {
                    Some(_) => self.names.push(node),
                    None => self.steps.push_back(Step::Definition(node)),
                }
            }
            Some(Step::Definition(node)) => self.add_definition(node, ground, limit),
            None => return false,
        }
        true
    }

    fn add_lemmas(&mut self, node: usize, ground: Ground<'_>) {
        if !std::mem::replace(&mut self.slots[node].has_lemmas, true) {
            for clause in ground.facts.into_iter().flat_map(|facts| facts.filed(node)) {
                self.add(clause.iter().copied(), ground);
            }
        }
    }

    /// Tseitin's clauses. A name is a gate of one operand.
    fn add_definition(&mut self, node: usize, ground: Ground<'_>, limit: usize) {
        let (gate, definition) = (Edge::to(node), ground.facts.and_then(|it| it.definition(node)));
        let operands = if definition.is_some() {
            definition.as_slice()
        } else {
            ground.circuit.operands(node)
        };
        if self.slots[node].is_defined || operands.is_empty() {
            return;
        } else if 3 * operands.len() > limit {
            return self.deferred.push(node);
        }
        self.slots[node].is_defined = true;
        operands.iter().for_each(|&operand| self.add([!gate, operand], ground));
        self.add(operands.iter().map(|&operand| !operand).chain([gate]), ground);
    }

    /// A wide gate implies those of its operands that are in the window anyway.
    fn add_parts_of_deferred(&mut self, ground: Ground<'_>) {
        self.deferred.sort_unstable();
        self.deferred.dedup();
        for place in 0..self.deferred.len() {
            let (gate, operands) =
                (Edge::to(self.deferred[place]), ground.circuit.operands(self.deferred[place]));
            let is_there = |edge: &&Edge| self.slots[edge.node()].window == self.number;
            let look_up = |&node: &usize| {
                operands.binary_search_by_key(&node, |edge| edge.node()).ok().map(|at| operands[at])
            };
            let present = match operands.len() < 8 * self.nodes.len() {
                _ if self.solver.is_refuted() => return,
                true => Vec::from_iter(operands.iter().filter(is_there).copied()),
                false => self.nodes.iter().filter_map(look_up).collect(),
            };
            present.into_iter().for_each(|operand| self.add([!gate, operand], ground));
        }
    }

    fn add(&mut self, edges: impl IntoIterator<Item = Edge>, ground: Ground<'_>) {
        self.clause.clear();
        for edge in edges {
            let lit = self.lit(edge, ground);
            self.clause.push(lit);
        }
        self.size += self.clause.len();
        self.solver.add(&self.clause);
    }
}
