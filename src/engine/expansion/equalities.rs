//! Counter-functions read off the circuit: model-based projection (Komuravelli, Gurfinkel and Chaki,
//! 2014), for equalities.
//!
//! A counter-move often wins because it *equals* a part of the move that it answers: ∀ names the very
//! object that ∃'s plan has touched. The constant then refutes one plan, and the function "copy that
//! part" all plans with the same flaw. So the win is justified from the goal downwards, and each
//! variable that it needs to equal an outer node becomes that node.
//!
//! Invariant: on the moves on the board, the functions give the counter-move on the board.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tuning;
use crate::engine::play::Board;
use crate::limits::Stop;
use crate::logic::{Edge, Level, Var};

/// Looks for equalities, and the more rarely the longer it has found none.
#[derive(Default)]
pub(super) struct Equalities {
    failures: usize,
    skipped: usize,
}

/// The outer node that each of some variables copies.
type Copies = FxHashMap<Var, Edge>;

impl Equalities {
    /// For the move on `level`, by which `goals` are true.
    pub(super) fn find(
        &mut self,
        board: &mut Board,
        goals: impl IntoIterator<Item = Edge>,
        level: Level,
    ) -> Result<Copies, Stop> {
        if self.skipped < self.failures / 4 {
            self.skipped += 1;
            return Ok(Copies::default());
        }
        let copies = justify(board, goals, level)?;
        (self.skipped, self.failures) = (0, if copies.is_empty() { self.failures + 1 } else { 0 });
        Ok(copies)
    }
}

fn justify(
    board: &mut Board,
    goals: impl IntoIterator<Item = Edge>,
    level: Level,
) -> Result<Copies, Stop> {
    let narrowest = tuning::NARROWEST_EQUALITY.of(&board.budget);
    // For each variable its node, and the width of the comparison that it is part of.
    let mut chosen: FxHashMap<Var, (Edge, usize)> = FxHashMap::default();
    let (mut open, mut seen) = (Vec::from_iter(goals), FxHashSet::default());
    while let Some(edge) = open.pop() {
        if board.level(edge) < level || !seen.insert(edge) {
            continue;
        }
        debug_assert!(board.holds(edge), "only true edges are justified");
        board.budget.spend(8 + 4 * board.circuit.operands(edge.node()).len())?;
        if edge.is_negated() {
            open.extend(false_operand(board, edge.node(), &seen).map(|operand| !operand));
            continue;
        }
        let conjuncts = board.circuit.conjuncts(edge);
        let equalities = equalities(board, &conjuncts, level);
        for &(var, node) in equalities.iter().filter(|_| equalities.len() >= narrowest) {
            let best = chosen.entry(var).or_insert((node, 0));
            if best.1 < equalities.len() {
                *best = (node, equalities.len());
            }
        }
        open.extend(conjuncts.into_iter().filter(|conjunct| conjunct.is_negated()));
    }
    Ok(chosen.into_iter().map(|(var, (node, _))| (var, node)).collect())
}

/// Why the gate `node` is false, by a cause that costs nothing more if there is one.
fn false_operand(board: &mut Board, node: usize, seen: &FxHashSet<Edge>) -> Option<Edge> {
    let mut operands = board.circuit.operands(node).to_vec();
    operands.retain(|&operand| !board.holds(operand));
    operands.into_iter().min_by_key(|&operand| (board.level(operand), !seen.contains(&!operand)))
}

/// The variables of `level` that `conjuncts` tie to an outer node, by an xor or by two clauses.
fn equalities(board: &Board, conjuncts: &[Edge], level: Level) -> Vec<(Var, Edge)> {
    let tie = |a: Edge, b: Edge| {
        let (inner, outer) = if board.level(a) < board.level(b) { (b, a) } else { (a, b) };
        let var = board.circuit.variable(inner.node())?;
        (board.level(inner) == level && board.level(outer) < level)
            .then(|| (var, outer.negate_if(inner.is_negated())))
    };
    let (mut halves, mut found) = (FxHashSet::default(), Vec::new());
    for &conjunct in conjuncts.iter().filter(|conjunct| conjunct.is_negated()) {
        if let Some([a, b]) = board.circuit.as_xor(conjunct.node()) {
            found.extend(tie(a, b));
        } else if let &[a, b] = board.circuit.operands(conjunct.node())
            && halves.insert([a, b])
            && halves.contains(&[!a, !b])
        {
            found.extend(tie(a, !b));
        }
    }
    found
}
