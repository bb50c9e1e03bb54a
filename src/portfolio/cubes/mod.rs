//! Cube and conquer: a formula is split into independent jobs, whose values the ∃/∀ case table
//! joins.
//!
//! A cube is a set of literals, and its job is the formula with those literals true. [`divide`]
//! chooses the cubes by look-ahead, or for a game [`by_moves()`]. [`conquer`] solves them on threads, and the `cubes` and `join`
//! commands leave the solving to other machines.
//!
//! Invariant: where the [`Tree`] splits on a variable, no variable of the other player that is
//! bound before it still occurs. Every other literal of a cube is forced or pure: its owner gains
//! nothing by not playing it, whatever else is played.

mod by_moves;
mod lookahead;
mod propagate;
#[cfg(test)]
mod tests;
mod threads;
mod tree;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(crate) use by_moves::{ByMoves, by_moves};
use lookahead::{Choice, Lookahead};
pub(crate) use threads::conquer;
pub(crate) use tree::Tree;

use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Clauses, Cnf, Edge, Lit, PrenexCircuit};

/// Splits that settle a branch add no job, so a formula could otherwise be split for ever.
const SPLITS_PER_JOB: usize = 8;

/// Splits `qbf` into at most `count` jobs; into none if looking ahead decides it.
pub(crate) fn divide(qbf: &PrenexCircuit, count: usize, budget: &Budget) -> Result<Tree, Stop> {
    let mut lookahead = Lookahead::new(qbf, budget)?;
    let mut tree = Tree::default();
    let mut hardest_first = BinaryHeap::from([(Reverse(0), Reverse(0), Tree::ROOT)]);
    for _ in 0..count.saturating_mul(SPLITS_PER_JOB) {
        if hardest_first.len() >= count {
            break;
        }
        let Some((_, Reverse(depth), node)) = hardest_first.pop() else { break };
        lookahead.enter(&tree.cube(node))?;
        let verdict = lookahead.choose()?;
        tree.force(node, lookahead.forced());
        let mut settled = false;
        match verdict {
            Choice::Decided(value) => settled = tree.record(node, value),
            Choice::SplitOn(var) => {
                for branch in tree.split(node, var, qbf.prefix.quantifier(var)) {
                    lookahead.enter(&tree.cube(branch))?;
                    let value = lookahead.propagate()?;
                    tree.force(branch, lookahead.forced());
                    match value {
                        Some(value) => settled |= tree.record(branch, value),
                        None => {
                            let ease = ease(depth + 1, lookahead.known_nodes());
                            hardest_first.push((Reverse(ease), Reverse(depth + 1), branch));
                        }
                    }
                }
            }
        }
        if settled {
            budget.spend(hardest_first.len())?;
            hardest_first.retain(|&(_, _, leaf)| tree.matters(leaf));
        }
    }
    Ok(tree)
}

/// A guess at how easy a job is: both splits and what follows from them make it so.
fn ease(splits: u64, known_nodes: usize) -> u64 {
    splits.saturating_pow(2).saturating_mul(known_nodes as u64)
}

/// The value that `cube` gives each of `vars` variables.
fn values_of(cube: &[Lit], vars: usize) -> Vec<Option<bool>> {
    let mut values = vec![None; vars];
    for lit in cube {
        values[lit.var().index()] = Some(lit.is_positive());
    }
    values
}

/// The job of `cube`. It has the same prefix, but the cube's variables no longer occur.
pub(crate) fn restrict(qbf: &PrenexCircuit, cube: &[Lit]) -> PrenexCircuit {
    let values = values_of(cube, qbf.prefix.len());
    let mut circuit = Circuit::default();
    let output = circuit.import(&qbf.circuit, &[qbf.output], |circuit, var| {
        values[var.index()].map_or_else(|| circuit.input(var), Edge::constant)
    })[0];
    PrenexCircuit { prefix: qbf.prefix.clone(), circuit, output }
}

/// The same for clauses, of which none is left a tautology or with a literal twice.
pub(crate) fn restrict_clauses(cnf: &Cnf, cube: &[Lit]) -> Cnf {
    let values = values_of(cube, cnf.prefix.len());
    let value = |lit: &Lit| values[lit.var().index()].map(|value| value == lit.is_positive());
    let (mut clauses, mut rest) = (Clauses::default(), Vec::new());
    for clause in cnf.clauses.iter().filter(|lits| lits.iter().all(|l| value(l) != Some(true))) {
        rest.clear();
        rest.extend(clause.iter().filter(|lit| value(lit).is_none()));
        if Cnf::normalize(&mut rest) {
            clauses.push(rest.iter().copied());
        }
    }
    Cnf { prefix: cnf.prefix.clone(), clauses }
}
