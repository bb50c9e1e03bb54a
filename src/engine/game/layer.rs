//! The gates of one move, made ready to be evaluated for all its moves at once.
//!
//! A *signal* is a bit of the position that the layer reads, or one of its gates. Its value is a
//! word with a bit for each move. Signal `s` has the wires `2s` and, negated, `2s + 1`.

use rustc_hash::FxHashMap;

use super::bits::{MoveSet, bit, set, spread};
use super::moves::Moves;
use crate::logic::{Circuit, Edge, Gate};

pub(super) type Wire = u32;

pub(super) fn signal_of(wire: Wire) -> usize {
    wire as usize / 2
}

#[derive(Hash)]
struct And {
    /// Of its operands.
    end: u32,
    /// The moves under which it can be true.
    possible: MoveSet,
    /// The moves under which the position has a say in it.
    open: MoveSet,
}

#[derive(Hash)]
pub(super) struct Layer {
    pub(super) moves: Moves,
    /// The slots of the first signals.
    reads: Vec<u32>,
    gates: Vec<And>,
    /// Those that are cheap to show false come first.
    operands: Vec<Wire>,
    /// Where the conjuncts of this layer hold.
    pub(super) check: Wire,
    /// Each new bit of the position: its slot, and its wire.
    pub(super) writes: Vec<(u32, Wire)>,
    /// The slots that pass through unchanged.
    pub(super) kept: Vec<u64>,
    /// What an evaluation costs.
    pub(super) steps: usize,
}

/// What is known of a node before the position is.
#[derive(Clone, Copy)]
struct Known {
    /// The moves that make it true, and those that make it false.
    forced: [MoveSet; 2],
    /// About how many bits of the position it takes to show it true, and false.
    costs: [u32; 2],
    depth: u32,
}

const READ: Known = Known { forced: [0; 2], costs: [1; 2], depth: 0 };

impl Layer {
    /// `nodes` are its own, in order. `written` are those that later layers read.
    pub(super) fn new(
        circuit: &Circuit,
        nodes: &[usize],
        moves: Moves,
        check: Edge,
        written: &[usize],
        slots: &[u32],
        kept: Vec<u64>,
    ) -> Layer {
        let columns: FxHashMap<_, _> = moves.columns.iter().copied().collect();
        let mut known =
            FxHashMap::from_iter([(0, Known { forced: [!0, 0], costs: [0; 2], depth: 0 })]);
        let mut live: FxHashMap<usize, Vec<Edge>> = FxHashMap::default();
        for &node in nodes {
            let (own, operands) = match circuit.gate(node) {
                Gate::Input(var) => (
                    Known { forced: [columns[&var], !columns[&var]], costs: [0; 2], depth: 0 },
                    Vec::new(),
                ),
                Gate::And(operands) => folded(operands, &known, moves.all),
            };
            known.insert(node, own);
            live.insert(node, operands);
        }

        let (mut reads, mut gates) = (Vec::new(), Vec::new());
        let mut open: Vec<usize> = written.iter().copied().chain([check.node()]).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(node) = open.pop() {
            if seen.insert(node) {
                if known.contains_key(&node) { &mut gates } else { &mut reads }.push(node);
                open.extend(live.get(&node).into_iter().flatten().map(|edge| edge.node()));
            }
        }
        // Runs of gates with as many operands keep the processor's guesses right.
        gates.sort_unstable_by_key(|node| {
            (known[node].depth, live.get(node).map_or(0, Vec::len), *node)
        });
        let signals: FxHashMap<usize, u32> = reads.iter().chain(&gates).copied().zip(0..).collect();
        let wire = |edge: Edge| 2 * signals[&edge.node()] + Wire::from(edge.is_negated());
        let mut operands = Vec::new();
        let compiled = |node: &usize| {
            operands.extend(live.get(node).into_iter().flatten().map(|&edge| wire(edge)));
            let [always, never] = known[node].forced;
            And { end: operands.len() as u32, possible: !never, open: !(always | never) }
        };
        let gates: Vec<And> = gates.iter().map(compiled).collect();
        Layer {
            moves,
            steps: 16
                + (reads.len() + gates.len() + operands.len()) / 2
                + written.len()
                + 2 * kept.len(),
            reads: reads.iter().map(|&node| slots[node]).collect(),
            gates,
            operands,
            check: wire(check),
            writes: written.iter().map(|&node| (slots[node], wire(Edge::to(node)))).collect(),
            kept,
        }
    }

    pub(super) fn signals(&self) -> usize {
        self.reads.len() + self.gates.len()
    }

    /// One more than the last slot that it writes.
    pub(super) fn written_slots(&self) -> usize {
        self.writes.iter().map(|&(slot, _)| slot as usize + 1).max().unwrap_or(0)
    }

    /// Fills `values`, a word for each wire.
    pub(super) fn evaluate(&self, position: &[u64], values: &mut [MoveSet]) {
        for (pair, &slot) in values.as_chunks_mut().0.iter_mut().zip(&self.reads) {
            let value = spread(bit(position, slot as usize));
            *pair = [value, !value];
        }
        let mut start = 0;
        for (signal, gate) in (self.reads.len()..).zip(&self.gates) {
            let operands = &self.operands[start..gate.end as usize];
            let value = match *operands {
                [a] => values[a as usize],
                [a, b] => values[a as usize] & values[b as usize],
                [a, b, c] => values[a as usize] & values[b as usize] & values[c as usize],
                _ => operands.iter().fold(!0, |all, &wire| all & values[wire as usize]),
            } & gate.possible;
            values[2 * signal..][..2].copy_from_slice(&[value, !value]);
            start = gate.end as usize;
        }
    }

    /// Adds to `reason` slots that give each signal its value under the moves for which it is
    /// `needed`, and clears that. It prefers what is needed anyway.
    pub(super) fn justify(&self, values: &[MoveSet], needed: &mut [MoveSet], reason: &mut [u64]) {
        let reads = self.reads.len();
        // A slot that is in the reason already costs nothing more.
        for (needed, &slot) in needed.iter_mut().zip(&self.reads) {
            *needed |= bit(reason, slot as usize);
        }
        // Backwards, so that all that is needed of a gate is known when it is reached.
        for (index, gate) in self.gates.iter().enumerate().rev() {
            // Under the other moves, the move alone gives the gate its value.
            let moves = std::mem::take(&mut needed[reads + index]) & gate.open;
            if moves == 0 {
                continue;
            }
            let start = index.checked_sub(1).map_or(0, |before| self.gates[before].end);
            let (operands, value) =
                (&self.operands[start as usize..gate.end as usize], values[2 * (reads + index)]);
            // A true gate needs all its operands.
            if moves & value != 0 {
                operands.iter().for_each(|&wire| needed[signal_of(wire)] |= moves & value);
            }
            // A false one needs one false operand: at best, one that is needed anyway.
            let mut unexplained = moves & !value;
            if unexplained == 0 {
                continue;
            }
            for &wire in operands {
                let signal = signal_of(wire);
                // A bit of the position is the same under all moves.
                let is_free =
                    if signal < reads && needed[signal] != 0 { !0 } else { needed[signal] };
                unexplained &= values[wire as usize] | !is_free;
            }
            // For the moves that are left, the first false operand is the cheapest.
            for &wire in operands {
                if unexplained == 0 {
                    break;
                }
                needed[signal_of(wire)] |= unexplained & !values[wire as usize];
                unexplained &= values[wire as usize];
            }
            debug_assert_eq!(unexplained, 0, "a false gate has a false operand");
        }
        for (needed, &slot) in needed.iter_mut().zip(&self.reads) {
            set(reason, slot as usize, u64::from(std::mem::take(needed) != 0));
        }
    }
}

/// What is known of a gate, and the operands that the position has a say in.
fn folded(operands: &[Edge], known: &FxHashMap<usize, Known>, all: MoveSet) -> (Known, Vec<Edge>) {
    let of = |edge: Edge| {
        let Known { forced, costs, depth } = *known.get(&edge.node()).unwrap_or(&READ);
        let (own, other) = (usize::from(edge.is_negated()), usize::from(!edge.is_negated()));
        Known { forced: [forced[own], forced[other]], costs: [costs[own], costs[other]], depth }
    };
    let forced = operands.iter().fold([!0, 0], |[always, never], &edge| {
        [always & of(edge).forced[0], never | of(edge).forced[1]]
    });
    let mut open: Vec<Edge> = operands
        .iter()
        .copied()
        .filter(|&edge| all & !forced[1] & !of(edge).forced[0] != 0)
        .collect();
    open.sort_by_key(|&edge| of(edge).costs[1]);
    let costs = [
        open.iter().fold(0u32, |sum, &edge| sum.saturating_add(of(edge).costs[0])),
        open.first().map_or(0, |&edge| of(edge).costs[1]),
    ];
    (
        Known {
            forced,
            costs,
            depth: open.iter().map(|&edge| of(edge).depth + 1).max().unwrap_or(0),
        },
        open,
    )
}
