//! Equivalent literals: the strongly connected components of the binary clauses (Tarjan).
//!
//! Each existential variable is replaced by the outermost literal of its component. Undo: it
//! copies that literal. A later universal in a component is left to universal reduction.
//!
//! In a DQBF, equivalent existential variables depend only on what their sets have in common, and a
//! universal one replaces only those that depend on it (Wimmer, Gitina, Nist, Scholl and Becker, 2015).

use super::matrix::Matrix;
use super::units::propagate;
use crate::limits::Stop;
use crate::logic::{AnyPrefix, Lit, Var};
use crate::stats::Counter;

pub(super) fn substitute(matrix: &mut Matrix<impl AnyPrefix>) -> Result<(), Stop> {
    if !std::mem::take(&mut matrix.has_new_binary) {
        return Ok(());
    }
    let representatives = representatives(matrix)?;
    let image = |lit: Lit| representatives[lit.index()];
    let vars = matrix.prefix.vars();
    let mut replaced: Vec<Var> = vars.filter(|var| image(var.lit(true)) != var.lit(true)).collect();
    if matrix.prefix.vars().any(|var| image(var.lit(true)) == image(var.lit(false))) {
        matrix.add([]);
        return Ok(());
    }
    replaced.retain(|&var| matrix.prefix.is_existential(var));
    for &var in &replaced {
        if matrix.is_existential(image(var.lit(true))) {
            matrix.prefix.narrow(image(var.lit(true)).var(), var);
        }
    }
    replaced.retain(|&var| matrix.sees(var.lit(true), image(var.lit(true))));
    matrix.budget.count(Counter::EquivalentLiterals, replaced.len());
    let mut ids: Vec<_> = replaced.iter().flat_map(|&var| matrix.on(var)).collect();
    ids.sort_unstable();
    ids.dedup();
    for lit in replaced.iter().flat_map(|var| [var.lit(true), var.lit(false)]) {
        matrix.undo.repair(lit, [!image(lit)]);
    }
    let mut is_replaced = vec![false; matrix.prefix.len()];
    replaced.iter().for_each(|var| is_replaced[var.index()] = true);
    for id in ids {
        matrix.budget.spend(4 * matrix.clause(id).len())?;
        matrix.rewrite(id, |&lit| {
            Some(if is_replaced[lit.var().index()] { image(lit) } else { lit })
        });
    }
    propagate(matrix)
}

/// For each literal, the outermost one equivalent to it.
fn representatives(matrix: &Matrix<impl AnyPrefix>) -> Result<Vec<Lit>, Stop> {
    const DONE: u32 = u32::MAX;
    let lits = 2 * matrix.prefix.len();
    let implied_by = |lit: Lit| {
        matrix.with(!lit).filter_map(move |id| match *matrix.clause(id) {
            [a, b] => Some(if a == !lit { b } else { a }),
            _ => None,
        })
    };
    let mut representatives: Vec<Lit> = (0..lits).map(Lit::from_index).collect();
    // The lowest stack height that a literal reaches; 0 before its visit.
    let mut low = vec![0u32; lits];
    let (mut stack, mut path) = (Vec::new(), Vec::new());
    for root in (0..lits).map(Lit::from_index).filter(|&lit| matrix.count(!lit) > 0) {
        let mut next = (low[root.index()] == 0).then_some(root);
        loop {
            if let Some(lit) = next.take() {
                matrix.budget.spend(matrix.count(!lit))?;
                stack.push(lit);
                low[lit.index()] = stack.len() as u32;
                path.push((lit, stack.len(), implied_by(lit)));
            }
            let Some((lit, height, successors)) = path.last_mut() else { break };
            let (lit, height) = (*lit, *height);
            match successors.next() {
                Some(other) if low[other.index()] == 0 => next = Some(other),
                Some(other) => low[lit.index()] = low[lit.index()].min(low[other.index()]),
                None => {
                    path.pop();
                    if low[lit.index()] == height as u32 {
                        let component = &stack[height - 1..];
                        let outermost =
                            component.iter().min_by_key(|&&l| (matrix.prefix.rank(l.var()), l));
                        for member in component {
                            representatives[member.index()] = *outermost.unwrap_or(member);
                            low[member.index()] = DONE;
                        }
                        stack.truncate(height - 1);
                    } else if let Some((parent, ..)) = path.last() {
                        low[parent.index()] = low[parent.index()].min(low[lit.index()]);
                    }
                }
            }
        }
    }
    Ok(representatives)
}
