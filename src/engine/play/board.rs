//! A growing circuit with a layer for each quantifier level, and a current value for every variable.

use std::ops::RangeInclusive;

use crate::engine::layered::LayeredCircuit;
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Circuit, Edge, Gate, Level, Outcome, Prefix, PrenexCircuit, Var};
use crate::stats::Counter;

pub(crate) struct Board {
    pub(crate) circuit: LayeredCircuit,
    pub(crate) prefix: Prefix,
    pub(crate) output: Edge,
    pub(crate) budget: Budget,
    values: Vec<bool>,
    /// For each node: twice the time at which it was evaluated, plus its value.
    evaluated: Vec<u64>,
    /// For each level, the time of its last move.
    moved: Vec<u64>,
    time: u64,
    /// For each node, the pass that last rewrote it and the result.
    images: Vec<(u32, Edge)>,
    pass: u32,
    operands: Vec<Edge>,
}

impl Board {
    pub(crate) fn new(qbf: &PrenexCircuit, budget: &Budget) -> Result<Board, Stop> {
        let used = qbf.used_vars();
        let prefix = qbf.prefix.compacted(|var| used[var.index()]);
        let mut board = Board {
            circuit: LayeredCircuit::new(2),
            output: Edge::TRUE,
            budget: budget.clone(),
            values: vec![false; prefix.len()],
            evaluated: Vec::new(),
            moved: vec![1; prefix.innermost_level() as usize + 3],
            time: 1,
            images: Vec::new(),
            pass: 0,
            operands: Vec::new(),
            prefix,
        };
        board.output = board.import(&qbf.circuit, &[qbf.output])?[0];
        Ok(board)
    }

    /// Copies of `roots`, whose circuit is over the same variables.
    pub(crate) fn import(&mut self, source: &Circuit, roots: &[Edge]) -> Result<Vec<Edge>, Stop> {
        let mut copies = vec![Edge::TRUE; source.len()];
        for node in source.cone(roots) {
            self.budget.spend(10 * source.operands(node).len())?;
            copies[node] = match source.gate(node) {
                Gate::Input(var) => self.input(var),
                Gate::And(operands) => self.and(operands.iter().map(|&e| e.image(&copies))),
            };
        }
        Ok(roots.iter().map(|root| root.image(&copies)).collect())
    }

    pub(crate) fn level(&self, edge: Edge) -> Level {
        self.circuit.layer(edge)
    }

    pub(crate) fn levels(&self) -> &[Level] {
        self.circuit.layers()
    }

    pub(crate) fn bytes(&self) -> usize {
        20 * self.circuit.size()
    }

    pub(crate) fn new_var(&mut self, level: Level) -> Var {
        debug_assert!((level as usize) < self.moved.len(), "a copy adds no level");
        self.values.push(false);
        self.prefix.push(level)
    }

    pub(crate) fn input(&mut self, var: Var) -> Edge {
        self.circuit.input(var, self.prefix.level(var))
    }

    pub(crate) fn and(&mut self, operands: impl IntoIterator<Item = Edge>) -> Edge {
        let start = self.operands.len();
        self.operands.extend(operands);
        self.and_from(start)
    }

    pub(crate) fn ite(&mut self, condition: Edge, then: Edge, otherwise: Edge) -> Edge {
        let cases = [!self.and([condition, then]), !self.and([!condition, otherwise])];
        !self.and(cases)
    }

    /// The conjunction of the operands stacked from `start`, which it pops.
    fn and_from(&mut self, start: usize) -> Edge {
        let conjunction = self.circuit.and(&mut self.operands[start..]);
        self.operands.truncate(start);
        conjunction
    }

    pub(crate) fn value(&self, var: Var) -> bool {
        self.values[var.index()]
    }

    /// The outcome in which ∃ wins by the move on level 0. Copies of variables can be on that level too.
    pub(crate) fn won_by_first_move(&self) -> Outcome {
        let vars = self.prefix.vars().filter(|&var| self.prefix.level(var) == 0);
        Outcome::with_move(true, vars.map(|var| var.lit(self.value(var))))
    }

    /// Plays `moves`. Moves on later levels have to follow before their nodes are evaluated.
    pub(crate) fn play(
        &mut self,
        levels: RangeInclusive<Level>,
        moves: impl Iterator<Item = (Var, bool)>,
    ) {
        self.time += 1;
        self.moved[*levels.start() as usize..=*levels.end() as usize].fill(self.time);
        let is_change = |&(var, value): &(Var, bool)| {
            std::mem::replace(&mut self.values[var.index()], value) != value
        };
        self.budget.count(Counter::ChangedValues, moves.filter(is_change).count());
    }

    /// The value of `edge` after the moves so far.
    #[inline]
    pub(crate) fn holds(&mut self, edge: Edge) -> bool {
        let value = match self.evaluated.get(edge.node()) {
            Some(&known) if known >> 1 >= self.moved[self.level(edge) as usize] => known & 1 == 1,
            _ => self.evaluate(edge.node()),
        };
        value != edge.is_negated()
    }

    fn evaluate(&mut self, node: usize) -> bool {
        self.evaluated.resize(self.circuit.len(), 0);
        let value = match self.circuit.gate(node) {
            Gate::Input(var) => self.value(var),
            Gate::And(operands) => {
                let len = operands.len();
                deeper(|| (0..len).all(|index| self.holds(self.circuit.operands(node)[index])))
            }
        };
        self.evaluated[node] = self.time << 1 | u64::from(value);
        value
    }

    /// `root` with `replace(var)` for every variable on level `from` or later.
    pub(crate) fn substitute(
        &mut self,
        root: Edge,
        from: Level,
        mut replace: impl FnMut(&mut Board, Var) -> Edge,
    ) -> Result<Edge, Stop> {
        self.pass += 1;
        self.images.resize(self.circuit.len(), (0, Edge::TRUE));
        self.image(root, from, &mut replace)
    }

    fn image(
        &mut self,
        edge: Edge,
        from: Level,
        replace: &mut impl FnMut(&mut Board, Var) -> Edge,
    ) -> Result<Edge, Stop> {
        let node = edge.node();
        if self.level(edge) < from {
            return Ok(edge);
        }
        if self.images[node].0 != self.pass {
            let image = match self.circuit.gate(node) {
                Gate::Input(var) => replace(self, var),
                Gate::And(_) => {
                    self.map_operands(node, |board, edge| board.image(edge, from, replace))?
                }
            };
            self.images[node] = (self.pass, image);
        }
        Ok(self.images[node].1.negate_if(edge.is_negated()))
    }

    /// Right after [`Board::substitute`] with the same arguments: each gate whose image is not the plain
    /// conjunction of its operands' images, followed by that image.
    pub(crate) fn regrouped(&self, root: Edge, from: Level) -> Vec<Edge> {
        let image = |edge: Edge| match self.images[edge.node()] {
            _ if self.level(edge) < from => Some(edge),
            (pass, image) => (pass == self.pass).then_some(image.negate_if(edge.is_negated())),
        };
        let (mut regrouped, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        let mut open = vec![root];
        while let Some(gate) = open.pop().map(|edge| Edge::to(edge.node())) {
            let Some(own) = image(gate).filter(|_| self.level(gate) >= from && seen.insert(gate))
            else {
                continue;
            };
            let operands = self.circuit.operands(gate.node());
            open.extend(operands);
            let is_gathered =
                |edge: &Edge| *edge != Edge::TRUE && self.level(*edge) < self.level(own);
            if operands.iter().filter_map(|&edge| image(edge)).filter(is_gathered).count() > 1 {
                regrouped.extend([gate, own]);
            }
        }
        regrouped
    }

    /// The conjunction of the images of the operands of `node`.
    fn map_operands(
        &mut self,
        node: usize,
        mut image: impl FnMut(&mut Board, Edge) -> Result<Edge, Stop>,
    ) -> Result<Edge, Stop> {
        let (start, len) = (self.operands.len(), self.circuit.operands(node).len());
        self.budget.spend(4 * len)?;
        deeper(|| {
            for index in 0..len {
                match image(self, self.circuit.operands(node)[index])? {
                    Edge::TRUE => {}
                    Edge::FALSE => {
                        self.operands.truncate(start);
                        return Ok(Edge::FALSE);
                    }
                    operand => self.operands.push(operand),
                }
            }
            Ok(self.and_from(start))
        })
    }

    /// What `root` asks of the levels up to `last`, if every later literal turns out as wanted.
    pub(crate) fn optimistic(&mut self, root: Edge, last: Level) -> Result<Edge, Stop> {
        self.best_case(root, last, &mut rustc_hash::FxHashMap::default())
    }

    /// The gates that [`Board::optimistic`] meets, operands first, each with what it makes of them.
    pub(crate) fn best_cases(
        &mut self,
        root: Edge,
        last: Level,
    ) -> Result<Vec<(Edge, Edge)>, Stop> {
        let mut known = rustc_hash::FxHashMap::default();
        self.best_case(root, last, &mut known)?;
        let mut cases = Vec::from_iter(known);
        cases.sort_unstable();
        Ok(cases)
    }

    fn best_case(
        &mut self,
        edge: Edge,
        last: Level,
        known: &mut rustc_hash::FxHashMap<Edge, Edge>,
    ) -> Result<Edge, Stop> {
        if self.level(edge) <= last {
            return Ok(edge);
        }
        if matches!(self.circuit.gate(edge.node()), Gate::Input(_)) {
            return Ok(Edge::TRUE);
        }
        if let Some(&best) = known.get(&edge) {
            return Ok(best);
        }
        let negated = edge.is_negated();
        let conjunction = self.map_operands(edge.node(), |board, operand| {
            Ok(board.best_case(operand.negate_if(negated), last, known)?.negate_if(negated))
        })?;
        known.insert(edge, conjunction.negate_if(negated));
        Ok(conjunction.negate_if(negated))
    }
}
