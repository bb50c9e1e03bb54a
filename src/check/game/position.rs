//! Evaluates the goal's gates turn by turn, for all moves of a batch at once, and tells which gates
//! of earlier turns their values rest on.

use super::turns::{Batch, Cuts, MoveSet, cone_above, spread};
use crate::logic::{Circuit, Edge, Hints};

#[derive(Clone, Copy, Default)]
struct Value {
    word: MoveSet,
    /// The moves under which no earlier turn has a say in it.
    forced: MoveSet,
}

#[derive(Clone, Default)]
struct Layer {
    /// Each gate, and where its operands end. Those that are cheap to show false come first.
    gates: Vec<(u32, u32)>,
    operands: Vec<Edge>,
    /// Its choices and replies.
    leaves: Vec<usize>,
    /// The nodes of earlier turns that it reads, and its own that later turns read.
    reads: Vec<usize>,
    writes: Vec<usize>,
    /// Edges to some of those, each of which implies the goal by itself.
    endings: Vec<Edge>,
}

/// Nodes are numbered anew, turn by turn.
pub(super) struct Position {
    pub(super) goal: Edge,
    copies: Vec<Edge>,
    layers: Vec<Layer>,
    turns: Vec<usize>,
    values: Vec<Value>,
    saved: Vec<Value>,
    needed: Vec<MoveSet>,
}

impl Position {
    pub(super) fn new(circuit: &Circuit, cuts: &Cuts, hints: &Hints) -> Position {
        let mut is_leaf = cuts.is_choice.clone();
        hints.replies.iter().for_each(|reply| is_leaf[reply.node()] = true);
        let operands = |node: usize| if is_leaf[node] { &[] } else { circuit.operands(node) };
        let mut cone = cone_above(circuit, &[hints.goal], &is_leaf);
        cone.sort_by_key(|&node| cuts.turns[node]);
        // A gate whose only use is as a plain operand in its own turn is joined to its user.
        let mut uses = vec![0; circuit.len()];
        for (node, edge) in cone.iter().flat_map(|&n| operands(n).iter().map(move |&e| (n, e))) {
            let is_plain = !edge.is_negated() && cuts.turns[edge.node()] == cuts.turns[node];
            uses[edge.node()] += if is_plain { 1 } else { 2 };
        }
        let is_joined = |node: usize| uses[node] == 1 && !is_leaf[node];

        let mut layers = vec![Layer::default(); hints.turns.len() + 1];
        let (mut copies, mut turns) = (vec![Edge::TRUE; circuit.len()], vec![0]);
        // About how many gates of earlier turns it takes to show an edge true.
        let mut costs = vec![0u32; 2];
        for node in cone.into_iter().filter(|&node| !is_joined(node)) {
            let (own, turn) = (turns.len(), cuts.turns[node] as usize);
            let (mut joined, mut open) = (Vec::new(), operands(node).to_vec());
            while let Some(edge) = open.pop() {
                match is_joined(edge.node()) {
                    true => open.extend(operands(edge.node())),
                    false => joined.push(edge.image(&copies)),
                }
            }
            let cost = |edge: Edge| if turns[edge.node()] < turn { 1 } else { costs[edge.index()] };
            joined.sort_by_key(|&edge| cost(!edge));
            let if_true = joined.iter().fold(0, |sum: u32, &edge| sum.saturating_add(cost(edge)));
            // A leaf is seldom the false one, and is found first if it is.
            let if_false = joined.iter().map(|&edge| cost(!edge)).find(|&cost| cost > 0);
            costs.extend([if_true, if_false.unwrap_or(0)]);
            for read in joined.iter().map(|edge| edge.node()).filter(|&read| turns[read] < turn) {
                layers[turn].reads.push(read);
                layers[turns[read]].writes.push(read);
            }
            let layer = &mut layers[turn];
            layer.operands.extend(joined);
            match is_leaf[node] {
                true => layer.leaves.push(own),
                false => layer.gates.push((own as u32, layer.operands.len() as u32)),
            }
            copies[node] = Edge::to(own);
            turns.push(turn);
        }
        let goal = hints.goal.image(&copies);
        layers[turns[goal.node()]].writes.push(goal.node());
        for nodes in layers.iter_mut().flat_map(|layer| [&mut layer.reads, &mut layer.writes]) {
            nodes.sort_unstable();
            nodes.dedup();
        }
        let (mut open, mut is_seen) = (vec![!hints.goal], vec![false; circuit.len()]);
        while let Some(edge) = open.pop() {
            let (own, layer) = (edge.image(&copies), &mut layers[cuts.turns[edge.node()] as usize]);
            if !is_joined(edge.node()) && layer.writes.binary_search(&own.node()).is_ok() {
                layer.endings.push(!own);
            }
            if !edge.is_negated() && !std::mem::replace(&mut is_seen[edge.node()], true) {
                open.extend(operands(edge.node()));
            }
        }
        let (values, needed) =
            (vec![Value { word: !0, forced: 0 }; turns.len()], vec![0; turns.len()]);
        Position { goal, copies, layers, turns, values, saved: Vec::new(), needed }
    }

    pub(super) fn word(&self, edge: Edge) -> MoveSet {
        edge.signed(self.values[edge.node()].word)
    }

    /// After the last turn.
    pub(super) fn has_goal(&self) -> bool {
        self.word(self.goal) == !0
    }

    /// Returns the steps that it took.
    pub(super) fn evaluate(
        &mut self,
        turn: usize,
        batch: &Batch,
        replies: &[(usize, MoveSet)],
    ) -> usize {
        for &(node, word) in batch.columns.iter().chain(replies) {
            if self.copies[node] != Edge::TRUE {
                self.values[self.copies[node].node()] = Value { word, forced: !0 };
            }
        }
        let (Layer { gates, operands, .. }, mut start) = (&self.layers[turn], 0);
        for &(gate, end) in gates {
            let (mut all, mut all_forced, mut refuted) = (!0, !0, 0);
            for &edge in &operands[start..end as usize] {
                let (word, forced) = (self.word(edge), self.values[edge.node()].forced);
                (all, all_forced, refuted) =
                    (all & word, all_forced & forced, refuted | !word & forced);
            }
            self.values[gate as usize] = Value { word: all, forced: all_forced | refuted };
            start = end as usize;
        }
        operands.len()
    }

    /// Makes one move of the batch, for the later turns to see.
    pub(super) fn enter(&mut self, turn: usize, move_index: u32) {
        for &node in &self.layers[turn].writes {
            self.saved.push(self.values[node]);
            let word = spread(self.values[node].word >> move_index & 1 == 1);
            self.values[node] = Value { word, forced: 0 };
        }
    }

    pub(super) fn leave(&mut self, turn: usize) {
        for &node in self.layers[turn].writes.iter().rev() {
            self.values[node] = self.saved.pop().expect("it was entered");
        }
    }

    /// The moves of `turn` that reach the goal at once, whatever follows.
    pub(super) fn ending_moves(&self, turn: usize) -> MoveSet {
        self.layers[turn].endings.iter().fold(0, |moves, &ending| moves | self.word(ending))
    }

    /// Settles those of them that are `open`.
    pub(super) fn end(&self, turn: usize, mut open: MoveSet, used: &mut Vec<(Edge, MoveSet)>) {
        self.layers[turn]
            .endings
            .iter()
            .for_each(|&ending| _ = self.settle(&[ending], &mut open, used));
        assert_eq!(open, 0, "these moves end the game");
    }

    /// Takes the moves after which `reason` is true out of `open`, and notes that they have `used` it.
    /// True if there are some.
    pub(super) fn settle(
        &self,
        reason: &[Edge],
        open: &mut MoveSet,
        used: &mut Vec<(Edge, MoveSet)>,
    ) -> bool {
        let narrowed =
            |moves: MoveSet, &edge: &Edge| Some(moves & self.word(edge)).filter(|&l| l != 0);
        let Some(moves) = reason.iter().try_fold(*open, narrowed) else { return false };
        used.extend(reason.iter().map(|&edge| (edge, moves)));
        *open &= !moves;
        true
    }

    /// Adds to `reason` true edges of earlier turns, until they force each of `used` under its moves.
    pub(super) fn justify(
        &mut self,
        turn: usize,
        used: &[(Edge, MoveSet)],
        reason: &mut Vec<Edge>,
    ) {
        let Position { layers, turns, values, needed, .. } = self;
        let Layer { gates, operands, leaves, reads, .. } = &layers[turn];
        let word = |edge: Edge| edge.signed(values[edge.node()].word);
        let mut earlier: Vec<usize> = Vec::new();
        for (edge, moves) in reason.drain(..).map(|edge| (edge, !0)).chain(used.iter().copied()) {
            let is_earlier = turns[edge.node()] < turn;
            if is_earlier && needed[edge.node()] == 0 {
                earlier.push(edge.node());
            }
            needed[edge.node()] |= if is_earlier { !0 } else { moves };
        }
        for (index, &(gate, end)) in gates.iter().enumerate().rev() {
            let Value { word: value, forced } = values[gate as usize];
            let moves = std::mem::take(&mut needed[gate as usize]) & !forced;
            if moves == 0 {
                continue;
            }
            let start = index.checked_sub(1).map_or(0, |before| gates[before].1);
            let operands = &operands[start as usize..end as usize];
            // A true gate needs all its operands. A false one needs one, at best one that is needed anyway.
            let mut unexplained = moves & !value;
            operands.iter().for_each(|&edge| unexplained &= word(edge) | !needed[edge.node()]);
            for &edge in operands {
                let wanted = moves & value | unexplained & !word(edge);
                let is_earlier = wanted != 0 && turns[edge.node()] < turn;
                needed[edge.node()] |= if is_earlier { !0 } else { wanted };
                unexplained &= word(edge);
            }
            debug_assert_eq!(unexplained, 0, "a false gate has a false operand");
        }
        leaves.iter().for_each(|&leaf| needed[leaf] = 0);
        for &node in earlier.iter().chain(reads) {
            if std::mem::take(&mut needed[node]) != 0 {
                reason.push(Edge::to(node).negate_if(values[node].word == 0));
            }
        }
    }
}
