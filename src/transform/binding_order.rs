//! Numbering bound variables in the order in which their quantifiers list them.
//!
//! A prefix gives the variables of a block by number, and so do files and a certificate's ports.
//! Text numbers them in a good order by itself, since a quantifier comes before its body. A builder
//! gets the body first, and needs this pass.
//!
//! Invariant: bound variables only trade numbers among themselves, so free ones keep theirs.

use super::rectify::Rectified;
use crate::limits::{Budget, Stop};
use crate::logic::{Formula, Names, OwnedFormula, Shape, Var};

/// The same formula, in which a variable that is bound further left has a smaller number. `None` if
/// that is so already.
pub(crate) fn in_binding_order(
    rectified: &Rectified,
    budget: &Budget,
) -> Result<Option<Rectified>, Stop> {
    let Rectified { formula, names, free } = rectified;
    let root = formula.root();
    let bound = bound_from_the_left(if free.is_empty() { root } else { root.children()[0] });
    if bound.is_sorted() {
        return Ok(None);
    }
    let mut numbers = bound.clone();
    numbers.sort_unstable();
    let mut new_of_old = Vec::from_iter((0..names.len()).map(Var::new));
    let mut old_of_new = new_of_old.clone();
    for (old, new) in bound.into_iter().zip(numbers) {
        (new_of_old[old.index()], old_of_new[new.index()]) = (new, old);
    }

    let renamed = |var: &Var| new_of_old[var.index()];
    let formula = OwnedFormula::build(|formulas| {
        let mut copies = vec![None; root.id() + 1];
        let copy = |copies: &[Option<_>], of: Formula<'_>| copies[of.id()].expect("it is older");
        for formula in root.subformulas() {
            budget.spend(1 + formula.children().len())?;
            let children = Vec::from_iter(formula.children().iter().map(|&f| copy(&copies, f)));
            copies[formula.id()] = Some(match formula.shape() {
                Shape::Atom(var) => formulas.atom(renamed(&var)),
                Shape::Quantified(quantifier, vars, _) => {
                    let vars = Vec::from_iter(vars.iter().map(renamed));
                    formulas.quantified(quantifier, &vars, children[0])
                }
                _ => formulas.like(formula, &children),
            });
        }
        Ok(copy(&copies, root))
    })?;
    let names = match names {
        Names::Numbers(_) => Names::text(old_of_new.iter().map(|&v| names.of(v).into()).collect()),
        Names::Text(..) => names.selected(&old_of_new),
    };
    Ok(Some(Rectified { formula, names, free: free.clone() }))
}

/// The bound variables as the formula's text would list them. It is rectified, so each comes once.
fn bound_from_the_left(root: Formula<'_>) -> Vec<Var> {
    let (mut bound, mut seen, mut open) = (Vec::new(), vec![false; root.id() + 1], vec![root]);
    while let Some(formula) = open.pop() {
        if !std::mem::replace(&mut seen[formula.id()], true) {
            if let Shape::Quantified(_, vars, _) = formula.shape() {
                bound.extend(vars);
            }
            open.extend(formula.children().iter().rev());
        }
    }
    bound
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::formula::Shown;
    use crate::testing::{for_seeds, formula};
    use crate::transform::rectify::rectify;

    #[test]
    fn only_the_numbers_change() {
        let text =
            |of: &Rectified| Shown { formula: of.formula.root(), names: &of.names }.to_string();
        let bound = |of: &Rectified| {
            let all = bound_from_the_left(of.formula.root());
            Vec::from_iter(all.into_iter().filter(|var| !of.free.contains(var)))
        };
        let mut reordered = 0;
        for_seeds(2000, |rng| {
            let (written, budget) = (formula::unrectified(rng, 4), Budget::unlimited());
            let before =
                rectify(written.root(), Names::Numbers(vec![1, 2, 3, 4]), &budget).unwrap();
            let (old_text, old_free) = (text(&before), before.free.clone());
            reordered += usize::from(!bound(&before).is_sorted());
            let after = in_binding_order(&before, &budget).unwrap().unwrap_or(before);
            assert!(bound(&after).is_sorted());
            assert_eq!((text(&after), after.free), (old_text, old_free));
        });
        assert!(reordered > 200, "{reordered}");
    }
}
