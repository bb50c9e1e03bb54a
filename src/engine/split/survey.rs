//! One pass over a formula, and what follows from it: pure atoms, units, parts, the literal to
//! split on.

use super::parts::FlatFormula;
use crate::engine::selection::Selection;
use crate::logic::{Block, Formula, Formulas, Lit, Quantifier, Shape};
use crate::transform::polarity::{Polarity, polarities};
use crate::transform::replace::PureCase;
use crate::transform::simplify::constant;
use crate::transform::walk::Walk;

pub(super) enum Shortcut<F> {
    Units(Vec<Forced>),
    /// An equivalent formula whose operands are closed.
    Parts(F),
}

/// A literal that its player makes true without trying the other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Forced {
    pub(crate) lit: Lit,
    pub(crate) quantifier: Quantifier,
    pub(crate) lemma: Lemma,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Lemma {
    Pure(PureCase),
    /// The variable is an operand of the matrix, so that one value decides the formula at once.
    Unit,
}

/// What is known of the formula that the walk has visited last.
#[derive(Default)]
pub(super) struct Survey {
    /// By variable. Entries for those that do not occur are stale.
    facts: Vec<Facts>,
    /// By index in the walk.
    polarity: Vec<Polarity>,
}

#[derive(Clone, Copy, Default)]
struct Facts {
    /// The index of its atom in the walk.
    atom: usize,
    /// Its quantifier, if it is bound in front of the matrix.
    leading: Option<Quantifier>,
}

impl Survey {
    pub(super) fn update(&mut self, walk: &Walk<'_>) {
        debug_assert!(
            walk.subformulas().iter().all(|&formula| constant(formula).is_none()),
            "simplifying leaves no ⊤ or ⊥ inside a formula"
        );
        self.find_atoms(walk);
        self.polarity = polarities(walk.subformulas(), |formula| walk.index(formula));
    }

    pub(super) fn shortcut<'a>(
        &mut self,
        root: Formula<'a>,
        walk: &Walk<'a>,
        formulas: &mut Formulas<'a>,
    ) -> Option<Shortcut<Formula<'a>>> {
        let flat = FlatFormula::of(root, walk);
        let units = self.units(&flat);
        if !units.is_empty() {
            return Some(Shortcut::Units(units));
        }
        flat.separated(walk, |var| self.facts[var.index()].atom, formulas).map(Shortcut::Parts)
    }

    pub(super) fn select_literal(
        &self,
        block: &Block,
        selection: Selection<'_>,
        walk: &Walk<'_>,
    ) -> Lit {
        let counts = occurrences(walk, &self.polarity);
        let count =
            |lit: Lit| counts[self.facts[lit.var().index()].atom][usize::from(lit.is_positive())];
        selection.select_literal(block.quantifier, &block.vars, count)
    }

    fn find_atoms(&mut self, walk: &Walk<'_>) {
        for (atom, formula) in walk.subformulas().iter().enumerate() {
            if let Shape::Atom(var) = formula.shape() {
                self.facts.resize(self.facts.len().max(var.index() + 1), Facts::default());
                self.facts[var.index()] = Facts { atom, leading: None };
            }
        }
    }

    /// Polarity counts from a variable's own binder. One below `↔` waits until it comes to the top.
    pub(super) fn pure_atoms(&self, walk: &Walk<'_>) -> Vec<Forced> {
        let mut pure = Vec::new();
        for (formula, binder) in walk.subformulas().iter().zip(&self.polarity).rev() {
            let Shape::Quantified(quantifier, vars, _) = formula.shape() else { continue };
            for var in vars {
                if let Some(binder) = binder.sign()
                    && let Some(atom) = self.polarity[self.facts[var.index()].atom].sign()
                {
                    let case = PureCase { quantifier, positive: atom == binder };
                    let lit = var.lit(case.value());
                    pure.push(Forced { lit, quantifier, lemma: Lemma::Pure(case) });
                }
            }
        }
        pure
    }

    /// Of a conjunct `L`, `∃` must make `L` true and `∀` wins by making it false; dually for `∨`.
    fn units(&mut self, flat: &FlatFormula<'_>) -> Vec<Forced> {
        for &(quantifier, vars) in &flat.prefix {
            vars.iter().for_each(|var| self.facts[var.index()].leading = Some(quantifier));
        }
        let units = flat.operands.iter().filter_map(|&(operand, positive)| {
            let Shape::Atom(var) = operand.shape() else { return None };
            let quantifier = self.facts[var.index()].leading.take()?;
            Some(Forced {
                lit: var.lit(positive == quantifier.goal()),
                quantifier,
                lemma: Lemma::Unit,
            })
        });
        units.collect()
    }
}

/// How often each subformula is a negative and a positive operand. A negation passes its own on.
fn occurrences(walk: &Walk<'_>, polarity: &[Polarity]) -> Vec<[u32; 2]> {
    let mut counts = vec![[0; 2]; polarity.len()];
    for (index, &formula) in walk.subformulas().iter().enumerate().rev() {
        for (number, &child) in formula.children().iter().enumerate() {
            let sign = polarity[index].of_child(formula, number).sign();
            let [negative, positive] = match formula.shape() {
                Shape::Not(_) => [counts[index][1], counts[index][0]],
                _ => [u32::from(sign != Some(true)), u32::from(sign != Some(false))],
            };
            counts[walk.index(child)][0] += negative;
            counts[walk.index(child)][1] += positive;
        }
    }
    counts
}
