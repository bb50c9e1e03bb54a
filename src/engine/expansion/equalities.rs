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

/// A function of outer moves for each of `block`, whose values make `goals` true. `None` if they
/// would all be constants.
pub(super) fn functions(
    board: &mut Board,
    goals: impl IntoIterator<Item = Edge>,
    block: &[Var],
) -> Result<Option<Vec<Edge>>, Stop> {
    let Some(level) = block.first().map(|&var| board.prefix.level(var)) else { return Ok(None) };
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
    let function = |var: &Var| chosen.get(var).map_or(Edge::constant(board.value(*var)), |it| it.0);
    Ok(block
        .iter()
        .any(|var| chosen.contains_key(var))
        .then(|| block.iter().map(function).collect()))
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
