//! Bounded universal expansion: `∀u ∃Y A` is `∃Y ∃Y′ (A[u = 0] ∧ A[u = 1, Y′/Y])`.
//!
//! Only the later existential variables that clauses connect with `u` are copied. Undo: each takes
//! its copy's value where `u` is true. The expanded variable has no undo step, so a strategy of ∀
//! is lost; when just the first move is wanted, the outermost block is spared.

use super::matrix::{ClauseId, Matrix};
use super::units::propagate;
use crate::limits::Stop;
use crate::logic::{Extent, Level, Lit, Var};
use crate::stats::Counter;
use crate::transform::components::Components;

/// The cheapest variable of the innermost universal block.
pub(super) struct Candidate {
    pub(super) var: Var,
    /// About how many clauses the expansion adds.
    pub(super) cost: usize,
    pub(super) is_last_of_block: bool,
}

pub(super) fn cheapest(matrix: &Matrix) -> Result<Option<Candidate>, Stop> {
    let prefix = &matrix.prefix;
    let mut block: Vec<Var> =
        prefix.vars().filter(|&var| matrix.occurs(var) && !prefix.is_existential(var)).collect();
    let Some(level) = block.iter().map(|&var| prefix.level(var)).max() else { return Ok(None) };
    block.retain(|&var| prefix.level(var) == level);
    let precedes =
        |var| matrix.occurs(var) && prefix.is_existential(var) && prefix.level(var) < level;
    let is_outermost = !prefix.vars().any(precedes);
    if is_outermost && matrix.wanted() == Extent::Move {
        return Ok(None);
    }

    matrix.budget.spend(2 * matrix.lit_count())?;
    let mut components = Components::new(prefix.len());
    let mut sizes = vec![0; prefix.len()];
    let anchor = |id: ClauseId| inner(matrix, id, level).next().map(Var::index);
    for id in matrix.ids() {
        if let Some(anchor) = anchor(id) {
            inner(matrix, id, level).for_each(|var| _ = components.join(anchor, var.index()));
        }
    }
    matrix.ids().filter_map(anchor).for_each(|anchor| sizes[components.find(anchor)] += 1);
    let candidates = block.iter().map(|&var| {
        let mut touched: Vec<usize> =
            matrix.on(var).filter_map(anchor).map(|anchor| components.find(anchor)).collect();
        let own = touched.len();
        touched.sort_unstable();
        touched.dedup();
        let cost = touched.iter().map(|&component| sizes[component]).sum::<usize>() - own;
        Candidate { var, cost, is_last_of_block: block.len() == 1 }
    });
    Ok(candidates.min_by_key(|candidate| candidate.cost))
}

fn inner(matrix: &Matrix, id: ClauseId, level: Level) -> impl Iterator<Item = Var> {
    matrix.clause(id).iter().filter(move |&&lit| matrix.level(lit) > level).map(|lit| lit.var())
}

/// `universal` is in the innermost universal block.
pub(super) fn expand(matrix: &mut Matrix, universal: Var) -> Result<(), Stop> {
    let level = matrix.prefix.level(universal);
    let mut copies: Vec<Option<Var>> = vec![None; matrix.prefix.len()];
    let mut is_reached = vec![false; matrix.next_id() as usize];
    let mut reached: Vec<ClauseId> = Vec::new();
    let mut open = vec![universal];
    while let Some(var) = open.pop() {
        let first_new = reached.len();
        reached.extend(
            matrix.on(var).filter(|&id| !std::mem::replace(&mut is_reached[id as usize], true)),
        );
        let vars: Vec<Var> =
            reached[first_new..].iter().flat_map(|&id| inner(matrix, id, level)).collect();
        for var in vars {
            if copies[var.index()].is_none() {
                let copy = matrix.new_var(matrix.prefix.level(var));
                matrix.undo.merge(var, copy, universal);
                copies[var.index()] = Some(copy);
                open.push(var);
            }
        }
    }
    matrix.budget.count(Counter::ExpandedUniversals, 1);
    reached.sort_unstable();
    let copy = |lit: &Lit| copies[lit.var().index()].map_or(*lit, |var| var.lit(lit.is_positive()));
    for id in reached {
        let mut clause = matrix.clause(id).to_vec();
        matrix.budget.spend(10 * clause.len())?;
        let own = clause.iter().position(|lit| lit.var() == universal).map(|at| clause.remove(at));
        if own.is_some() {
            matrix.remove(id);
        }
        if own == Some(universal.lit(true)) {
            matrix.add(clause);
        } else {
            matrix.add(clause.iter().map(copy));
        }
    }
    propagate(matrix)
}
