//! Cuts a formula into cubes by look-ahead, the one that looks hardest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::lookahead::{Choice, Lookahead};
use super::tree::Tree;
use crate::limits::{Budget, Stop};
use crate::logic::PrenexCircuit;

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
                for branch in tree.split(node, var, qbf.prefix.quantifier(var), 0.5) {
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
