//! An order of the prefix in which words stand together, each with its bits in the same order.
//!
//! Games compare moves bit by bit, and the search relies on that: a value names the same cell in every
//! word, and a move that has won in one turn is tried first in the next. A file need not number its
//! variables so. But two variables that an xor compares are the same bit, and those of one block whose
//! comparisons meet in a gate are one word. What that leaves open, the numbering decides.

use rustc_hash::FxHashSet;

use super::super::problem::Problem;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Var};
use crate::transform::components::Components;

/// All variables, the outer ones first.
pub(super) fn order(problem: &Problem<'_>, budget: &Budget) -> Result<Vec<Var>, Stop> {
    let (circuit, prefix) = (problem.circuit, &problem.prefix);
    budget.spend(2 * circuit.size())?;
    let (mut bits, mut words) = (Components::new(prefix.len()), Components::new(prefix.len()));
    let (mut meet_own_block, mut meet_opponent) = (Vec::new(), Vec::new());
    for &node in &problem.cone {
        let mut pairs = compared(circuit, node);
        let inside = pairs.extract_if(.., |[a, b]| prefix.level(*a) == prefix.level(*b));
        meet_own_block.extend(inside.flatten());
        let is_opposed = |[a, b]: &&[Var; 2]| prefix.quantifier(*a) != prefix.quantifier(*b);
        meet_opponent.extend(pairs.iter().filter(is_opposed).flatten().copied());
        pairs.iter_mut().for_each(|pair| pair.sort_by_key(|&var| prefix.level(var)));
        let sides = |pair: &[Var; 2]| pair.map(|var| prefix.level(var));
        pairs.sort_unstable_by_key(sides);
        for equality in pairs.chunk_by(|a, b| sides(a) == sides(b)).filter(|it| it.len() > 1) {
            for [a, b] in equality {
                bits.join(a.index(), b.index());
                words.join(a.index(), equality[0][0].index());
                words.join(b.index(), equality[0][1].index());
            }
        }
    }
    // A word that meets its own block but not the opponent is no move. It tells why the moves have
    // won, as a path does, and so follows them.
    let mut is_witness = vec![false; prefix.len()];
    meet_own_block.iter().for_each(|var| is_witness[words.find(var.index())] = true);
    meet_opponent.iter().for_each(|var| is_witness[words.find(var.index())] = false);
    let mut vars = Vec::from_iter(prefix.vars());
    vars.sort_by_cached_key(|&var| {
        let word = words.find(var.index());
        (prefix.level(var), is_witness[word], word, bits.find(var.index()))
    });
    Ok(vars)
}

/// The pairs of inputs that the operands of `gate` compare. Flattening leaves an xor as its two clauses.
fn compared(circuit: &Circuit, gate: usize) -> Vec<[Var; 2]> {
    let mut clauses = FxHashSet::default();
    let pairs = circuit.operands(gate).iter().filter_map(|edge| {
        let sides = match *circuit.operands(edge.node()) {
            [a, b]
                if edge.is_negated() && clauses.insert([a, b]) && clauses.contains(&[!a, !b]) =>
            {
                [a, b]
            }
            _ => circuit.as_xor(edge.node())?,
        };
        Some([circuit.variable(sides[0].node())?, circuit.variable(sides[1].node())?])
    });
    pairs.collect()
}
