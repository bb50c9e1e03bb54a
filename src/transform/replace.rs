//! Equivalent and monotonic replacement.
//!
//! *Equivalent replacement:* where `B` and `B'` have the same value, so have `A[B]` and `A[B']`.
//! Splitting puts a constant for an atom by it, and simplifying one side of a rule for the other.
//!
//! *Monotonic replacement:* where `B → B'` holds, `A[B] → A[B']` holds if the position is positive,
//! and the converse if it is negative. As `⊥ → p` and `p → ⊤`, one constant is always the best for
//! the player of an atom that has only one polarity: the pure-literal lemma.

use super::polarity::Polarity;
use super::walk::Walk;
use crate::logic::{Formula, Formulas, Lit, Quantifier, Shape, Var};

/// One of the four cases of the pure-literal lemma.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct PureCase {
    pub(crate) quantifier: Quantifier,
    pub(crate) positive: bool,
}

impl PureCase {
    /// The case for a variable whose occurrences have `polarity` in the body of its binder.
    pub(crate) fn of(quantifier: Quantifier, polarity: Polarity) -> Option<PureCase> {
        polarity.sign().map(|positive| PureCase { quantifier, positive })
    }

    /// `∃` takes the value that helps the body, `∀` the one that hurts it.
    pub(crate) fn value(self) -> bool {
        self.positive == self.quantifier.goal()
    }
}

/// Replaces subformulas from the leaves up, and keeps its memory from one formula to the next.
#[derive(Default)]
pub(crate) struct Replacer<'a> {
    pub(crate) walk: Walk<'a>,
    images: Vec<Formula<'a>>,
}

impl<'a> Replacer<'a> {
    /// Puts `replacement(subformula, its children as replaced)` for each subformula of `root`.
    pub(crate) fn replace(
        &mut self,
        root: Formula<'a>,
        mut replacement: impl FnMut(Formula<'a>, &mut Vec<Formula<'a>>) -> Formula<'a>,
    ) -> Formula<'a> {
        self.walk.visit(root);
        self.images.clear();
        let mut children = Vec::new();
        for &formula in self.walk.subformulas() {
            children.clear();
            children.extend(formula.children().iter().map(|&c| self.images[self.walk.index(c)]));
            self.images.push(replacement(formula, &mut children));
        }
        self.images[self.images.len() - 1]
    }
}

/// Values for a few variables.
#[derive(Default)]
pub(crate) struct Values(Vec<Option<bool>>);

impl Values {
    pub(crate) fn of(&self, var: Var) -> Option<bool> {
        self.0.get(var.index()).copied().flatten()
    }

    pub(crate) fn set(&mut self, lits: &[Lit]) {
        for lit in lits {
            self.0.resize(self.0.len().max(lit.var().index() + 1), None);
            self.0[lit.var().index()] = Some(lit.is_positive());
        }
    }

    pub(crate) fn unset(&mut self, lits: &[Lit]) {
        lits.iter().for_each(|lit| self.0[lit.var().index()] = None);
    }

    /// `formula` over `children`, but with its value if it is an atom that has one, and without
    /// the variables that have one if it is a binder.
    pub(crate) fn put_into<'a>(
        &self,
        formulas: &mut Formulas<'a>,
        formula: Formula<'_>,
        children: &[Formula<'a>],
    ) -> Formula<'a> {
        match formula.shape() {
            Shape::Atom(var) if let Some(value) = self.of(var) => formulas.constant(value),
            Shape::Quantified(quantifier, vars, _) => {
                let open: Vec<Var> =
                    vars.iter().copied().filter(|&v| self.of(v).is_none()).collect();
                formulas.quantified(quantifier, &open, children[0])
            }
            _ => formulas.like(formula, children),
        }
    }
}
