//! Cuts each block into runs of variables that have at most 64 moves between them.
//!
//! Six free variables fill a run. Where the conjuncts of a player's goal allow few assignments
//! whatever the position, as "at most one of these" does, a run holds far more.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bits::{MoveSet, ones};
use super::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Gate, Level, Prefix, Quantifier, Var};

/// Moves that are left out lose at once.
#[derive(Clone, Hash, Debug)]
pub(super) struct Moves {
    pub(super) player: Quantifier,
    /// Each variable, and the moves that make it true.
    pub(super) columns: Vec<(Var, MoveSet)>,
    pub(super) all: MoveSet,
}

/// The nodes whose innermost variable is in one block, and the conjuncts among them.
#[derive(Clone, Default)]
struct Block {
    vars: Vec<Var>,
    nodes: Vec<usize>,
    conjuncts: Vec<Edge>,
}

/// `verifier` needs all of `conjuncts`.
pub(super) fn runs(
    circuit: &Circuit,
    prefix: &Prefix,
    conjuncts: &[Edge],
    verifier: Quantifier,
    budget: &Budget,
) -> Result<Vec<Moves>, Stop> {
    let mut levels: Vec<Level> = vec![0; circuit.len()];
    let mut blocks = vec![Block::default(); prefix.innermost_level() as usize + 1];
    for node in circuit.cone(conjuncts) {
        budget.spend(2 * circuit.operands(node).len())?;
        levels[node] = match circuit.gate(node) {
            Gate::Input(var) => {
                blocks[prefix.level(var) as usize].vars.push(var);
                prefix.level(var)
            }
            Gate::And(operands) => {
                operands.iter().map(|edge| levels[edge.node()]).max().unwrap_or(0)
            }
        };
        blocks[levels[node] as usize].nodes.push(node);
    }
    conjuncts.iter().for_each(|&edge| blocks[levels[edge.node()] as usize].conjuncts.push(edge));

    let ranks = first_visits(circuit, conjuncts, prefix.len());
    let mut cutter = Cutter {
        circuit,
        budget,
        known: vec![0; 2 * circuit.len()],
        columns: vec![None; prefix.len()],
        runs: Vec::new(),
    };
    for (level, mut block) in (0..).zip(blocks) {
        let player = Prefix::quantifier_at(level);
        block.vars.sort_unstable_by_key(|var| ranks[var.index()]);
        let effort = block.vars.len()
            * block.nodes.iter().map(|&node| 1 + circuit.operands(node).len()).sum::<usize>();
        if player == verifier && effort <= tuning::LISTING_STEPS.of(budget) {
            budget.spend(effort / 4)?;
            block.vars = constrained_first(circuit, &block, &levels, level);
        } else {
            (block.nodes, block.conjuncts) = Default::default();
        }
        cutter.cut(player, &block)?;
    }
    Ok(cutter.runs)
}

/// For each variable, when a depth-first walk meets it. Neighbours in that order share their gates.
fn first_visits(circuit: &Circuit, roots: &[Edge], vars: usize) -> Vec<usize> {
    let (mut ranks, mut is_seen, mut count) = (vec![0; vars], vec![false; circuit.len()], 0);
    let mut open: Vec<Edge> = roots.iter().rev().copied().collect();
    while let Some(edge) = open.pop() {
        match circuit.gate(edge.node()) {
            _ if std::mem::replace(&mut is_seen[edge.node()], true) => {}
            Gate::Input(var) => (ranks[var.index()], count) = (count, count + 1),
            Gate::And(operands) => open.extend(operands.iter().rev()),
        }
    }
    ranks
}

/// An order in which conjuncts get all their variables soon.
fn constrained_first(circuit: &Circuit, block: &Block, levels: &[Level], level: Level) -> Vec<Var> {
    let words = block.vars.len().div_ceil(64);
    let indices: rustc_hash::FxHashMap<Var, usize> = block.vars.iter().copied().zip(0..).collect();
    let place = |node: usize| block.nodes.partition_point(|&other| other < node) * words;
    let mut supports = vec![0u64; words * block.nodes.len()];
    for &node in &block.nodes {
        match circuit.gate(node) {
            Gate::Input(var) => super::bits::set(&mut supports[place(node)..], indices[&var], 1),
            Gate::And(operands) => {
                for operand in operands.iter().filter(|edge| levels[edge.node()] == level) {
                    let (own, from) = (place(node), place(operand.node()));
                    (0..words).for_each(|word| supports[own + word] |= supports[from + word]);
                }
            }
        }
    }
    let support = |conjunct: usize| {
        super::bits::all_ones(&supports[place(block.conjuncts[conjunct].node())..][..words])
    };
    let mut readers = vec![Vec::new(); block.vars.len()];
    let mut missing = vec![0usize; block.conjuncts.len()];
    for (conjunct, missing) in missing.iter_mut().enumerate() {
        *missing = support(conjunct).map(|index| readers[index].push(conjunct)).count();
    }
    // Among conjuncts that miss as few, those that have the most already.
    let sizes = missing.clone();
    let mut queue: BinaryHeap<_> =
        (0..missing.len()).map(|c| Reverse((missing[c], sizes[c] == missing[c], c))).collect();
    let (mut order, mut is_placed) = (Vec::new(), vec![false; block.vars.len()]);
    while let Some(Reverse((.., conjunct))) = queue.pop() {
        if missing[conjunct] == 0 {
            continue;
        }
        for index in
            support(conjunct).filter(|&index| !std::mem::replace(&mut is_placed[index], true))
        {
            order.push(block.vars[index]);
            for &reader in &readers[index] {
                missing[reader] -= 1;
                queue.push(Reverse((missing[reader], false, reader)));
            }
        }
    }
    order.extend(
        block.vars.iter().zip(is_placed).filter(|(_, is_placed)| !is_placed).map(|(&var, _)| var),
    );
    order
}

struct Cutter<'a> {
    circuit: &'a Circuit,
    budget: &'a Budget,
    /// For each edge, the candidates under which it is true in every position.
    known: Vec<u128>,
    /// For each variable of the run at hand, the candidates that make it true.
    columns: Vec<Option<u128>>,
    runs: Vec<Moves>,
}

impl Cutter<'_> {
    fn cut(&mut self, player: Quantifier, block: &Block) -> Result<(), Stop> {
        let empty = Moves { player, columns: Vec::new(), all: 1 };
        let (most, many) = (tuning::MOST_MOVES.of(self.budget), tuning::MANY_MOVES.of(self.budget));
        let (mut run, mut was_free) = (empty.clone(), true);
        for &var in &block.vars {
            let count = run.all.count_ones();
            let mut allowed = self.allowed(&run, var, block)?;
            let is_free = allowed.count_ones() == 2 * count;
            // A free variable after constrained ones starts the next choice of the player.
            if allowed.count_ones() > most || is_free && !was_free && count >= many {
                self.runs.push(std::mem::replace(&mut run, empty.clone()));
                allowed = self.allowed(&run, var, block)?;
            }
            was_free = is_free;
            run = extended(&run, var, allowed);
        }
        self.runs.extend((!run.columns.is_empty()).then_some(run));
        block.nodes.iter().for_each(|&node| self.known[2 * node..][..2].fill(0));
        Ok(())
    }

    /// The low half is the moves of `run` with `var` false, and the high half those with it true.
    fn allowed(&mut self, run: &Moves, var: Var, block: &Block) -> Result<u128, Stop> {
        let twice = |moves: MoveSet| u128::from(moves) << 64 | u128::from(moves);
        run.columns
            .iter()
            .for_each(|&(var, column)| self.columns[var.index()] = Some(twice(column)));
        self.columns[var.index()] = Some(!0 << 64);
        for &node in &block.nodes {
            let known = &mut self.known;
            [known[2 * node], known[2 * node + 1]] = match self.circuit.gate(node) {
                Gate::Input(var) => {
                    self.columns[var.index()].map_or([0, 0], |column| [column, !column])
                }
                Gate::And(operands) => operands.iter().fold([!0, 0], |[all, any], &edge| {
                    [all & known[edge.index()], any | known[(!edge).index()]]
                }),
            };
        }
        self.budget.spend(8 + run.columns.len() + 3 * block.nodes.len())?;
        run.columns
            .iter()
            .map(|column| column.0)
            .chain([var])
            .for_each(|var| self.columns[var.index()] = None);
        Ok(block
            .conjuncts
            .iter()
            .fold(twice(run.all), |allowed, &edge| allowed & !self.known[(!edge).index()]))
    }
}

fn extended(run: &Moves, var: Var, allowed: u128) -> Moves {
    let (low, high) = (allowed as MoveSet, (allowed >> 64) as MoveSet);
    let gather = |[if_low, if_high]: [MoveSet; 2]| {
        let bits = ones(low)
            .map(|index| if_low >> index & 1)
            .chain(ones(high).map(|index| if_high >> index & 1));
        bits.enumerate().fold(0, |column, (index, bit)| column | bit << index)
    };
    let columns = run.columns.iter().map(|&(var, column)| (var, gather([column; 2])));
    Moves {
        player: run.player,
        columns: columns.chain([(var, gather([0, !0]))]).collect(),
        all: gather([!0; 2]),
    }
}
