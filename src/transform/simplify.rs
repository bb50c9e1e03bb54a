//! The textbook's rules for `⊤`, `⊥` and quantifiers that bind nothing.
//!
//! A simplified formula is a constant or contains none, and each of its bound variables occurs.

use super::replace::{Replacer, Values};
use crate::logic::{Formula, Formulas, Lit, Shape, Var};

/// A rule as it is printed.
pub(crate) type Rule = &'static str;

#[derive(Default)]
pub(crate) struct Simplifier<'a> {
    pub(crate) replacer: Replacer<'a>,
    values: Values,
}

impl<'a> Simplifier<'a> {
    /// The rectified formula `root` with `lits` made true, simplified. Tells `used` each rule.
    pub(crate) fn simplify(
        &mut self,
        formulas: &mut Formulas<'a>,
        root: Formula<'a>,
        lits: &[Lit],
        mut used: impl FnMut(Rule),
    ) -> Formula<'a> {
        let values = &mut self.values;
        values.set(lits);
        let root = self.replacer.replace(root, |formula, children| {
            let is_untouched = match formula.shape() {
                Shape::Atom(var) => values.of(var).is_none(),
                Shape::Quantified(_, vars, _) => vars.iter().all(|&var| values.of(var).is_none()),
                _ => true,
            };
            if children.iter().any(|&child| constant(child).is_some()) {
                let (rule, result) = without_constant(formulas, formula, children);
                // A binder whose variables all got values is gone, with no rule.
                let is_gone = |vars: &[Var]| vars.iter().all(|&var| values.of(var).is_some());
                if !matches!(formula.shape(), Shape::Quantified(_, vars, _) if is_gone(vars)) {
                    used(rule);
                }
                result
            } else if is_untouched && children == formula.children() {
                formula
            } else {
                values.put_into(formulas, formula, children)
            }
        });
        values.unset(lits);
        self.without_vacuous_quantifiers(formulas, root, used)
    }

    fn without_vacuous_quantifiers(
        &mut self,
        formulas: &mut Formulas<'a>,
        root: Formula<'a>,
        mut used: impl FnMut(Rule),
    ) -> Formula<'a> {
        // In a rectified formula, a variable that occurs at all occurs below its binder.
        let mut occurring = Vec::new();
        let root = self.replacer.replace(root, |formula, children| match formula.shape() {
            Shape::Atom(var) => {
                occurring.push(var.lit(true));
                self.values.set(&[var.lit(true)]);
                formula
            }
            Shape::Quantified(quantifier, vars, _)
                if vars.iter().any(|&var| self.values.of(var).is_none()) =>
            {
                used(["∀p A ⇒ A without p", "∃p A ⇒ A without p"][usize::from(quantifier.goal())]);
                let mut vars = vars.to_vec();
                vars.retain(|&var| self.values.of(var).is_some());
                formulas.quantified(quantifier, &vars, children[0])
            }
            _ if children == formula.children() => formula,
            _ => formulas.like(formula, children),
        });
        self.values.unset(&occurring);
        root
    }
}

pub(crate) fn constant(formula: Formula<'_>) -> Option<bool> {
    if let Shape::Constant(value) = formula.shape() { Some(value) } else { None }
}

/// Applies the rule for the connective of `formula` to simplified `children`, one of them constant.
fn without_constant<'a>(
    formulas: &mut Formulas<'a>,
    formula: Formula<'a>,
    children: &mut Vec<Formula<'a>>,
) -> (Rule, Formula<'a>) {
    let has = |value| children.iter().any(|&child| constant(child) == Some(value));
    let (left, right) = (children[0], children[children.len() - 1]);
    match (formula.shape(), constant(left), constant(right)) {
        (Shape::Not(_), Some(true), _) => ("¬⊤ ⇒ ⊥", formulas.constant(false)),
        (Shape::Not(_), ..) => ("¬⊥ ⇒ ⊤", formulas.constant(true)),
        (Shape::And(_), ..) if has(false) => ("⊥ ∧ A ⇒ ⊥", formulas.constant(false)),
        (Shape::Or(_), ..) if has(true) => ("⊤ ∨ A ⇒ ⊤", formulas.constant(true)),
        (shape @ (Shape::And(_) | Shape::Or(_)), ..) => {
            children.retain(|&child| constant(child).is_none());
            let rule =
                if let Shape::And(_) = shape { "⊤ ∧ A ⇒ A" } else { "⊥ ∨ A ⇒ A" };
            (rule, formulas.like(formula, children))
        }
        (Shape::Implies(_), Some(false), _) => ("⊥ → A ⇒ ⊤", formulas.constant(true)),
        (Shape::Implies(_), Some(true), _) => ("⊤ → A ⇒ A", right),
        (Shape::Implies(_), _, Some(true)) => ("A → ⊤ ⇒ ⊤", right),
        (Shape::Implies(_), ..) => ("A → ⊥ ⇒ ¬A", formulas.not(left)),
        (Shape::Iff(_), Some(true), _) => ("⊤ ↔ A ⇒ A", right),
        (Shape::Iff(_), _, Some(true)) => ("A ↔ ⊤ ⇒ A", left),
        (Shape::Iff(_), Some(false), Some(false)) => ("⊥ ↔ A ⇒ ¬A", formulas.constant(true)),
        (Shape::Iff(_), Some(false), _) => ("⊥ ↔ A ⇒ ¬A", formulas.not(right)),
        (Shape::Iff(_), ..) => ("A ↔ ⊥ ⇒ ¬A", formulas.not(left)),
        (Shape::Quantified(quantifier, ..), value, _) => {
            let rules = [["∀p ⊥ ⇒ ⊥", "∀p ⊤ ⇒ ⊤"], ["∃p ⊥ ⇒ ⊥", "∃p ⊤ ⇒ ⊤"]];
            (rules[usize::from(quantifier.goal())][usize::from(value == Some(true))], left)
        }
        (Shape::Constant(_) | Shape::Atom(_), ..) => unreachable!("a leaf has no children"),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::testing::{for_seeds, formula};

    #[test]
    fn every_rule_keeps_the_meaning_and_nothing_is_left_to_simplify() {
        let mut rules = BTreeSet::new();
        for_seeds(3000, |rng| {
            let (closed, _) = formula::closed(rng, 4);
            let Shape::Quantified(_, vars, body) = closed.root().shape() else { return };
            let arena = bumpalo::Bump::new();
            let mut formulas = Formulas::new(&arena);
            let mut copies = vec![formulas.constant(true); body.id() + 1];
            for part in body.subformulas() {
                let children: Vec<_> = part.children().iter().map(|c| copies[c.id()]).collect();
                copies[part.id()] = formulas.like(part, &children);
            }
            let lit = vars[0].lit(rng.bool());
            let simple =
                Simplifier::default().simplify(&mut formulas, copies[body.id()], &[lit], |rule| {
                    rules.insert(rule);
                });
            for row in (0..16).filter(|row| (row >> vars[0].index() & 1 == 1) == lit.is_positive())
            {
                assert_eq!(formula::holds(simple, row), formula::holds(body, row));
            }
            for part in simple.subformulas() {
                assert!(part == simple || constant(part).is_none());
                if let Shape::Quantified(_, vars, body) = part.shape() {
                    assert!(
                        vars.iter().all(|&var| body.subformulas().contains(&formulas.atom(var)))
                    );
                }
            }
        });
        assert_eq!(rules.len(), 20);
    }
}
