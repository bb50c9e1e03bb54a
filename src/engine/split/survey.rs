//! One look at a formula, to find its next step: pure atoms, units, parts, or else a split.

use super::Options;
use super::parts::FlatFormula;
use crate::limits::{Budget, Stop};
use crate::logic::{Block, Formula, Formulas, Lit, Quantifier, Shape};
use crate::transform::polarity::{Polarity, polarities};
use crate::transform::replace::PureCase;
use crate::transform::walk::Walk;

pub(super) enum Step {
    /// The formula starts with a connective.
    Operands,
    Force(Vec<Forced>),
    Separated,
    Split(Quantifier, Lit),
}

/// A literal that its player makes true without trying the other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Forced {
    pub(crate) lit: Lit,
    pub(crate) quantifier: Quantifier,
    pub(crate) reason: Reason,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Reason {
    Pure(PureCase),
    /// The variable is an operand of the matrix, so that one value decides the formula at once.
    Unit,
}

/// What is known of each variable of the present formula. Other entries are stale.
#[derive(Default)]
pub(super) struct Survey(Vec<Facts>);

#[derive(Clone, Copy, Default)]
struct Facts {
    /// The index of its atom in the walk.
    atom: usize,
    /// Its quantifier, if it is bound in front of the matrix.
    leading: Option<Quantifier>,
}

impl Survey {
    pub(super) fn next_step<'a>(
        &mut self,
        root: Formula<'a>,
        options: Options<'_>,
        walk: &mut Walk<'a>,
        formulas: &mut Formulas<'a>,
        budget: &Budget,
    ) -> Result<(Step, Option<Formula<'a>>), Stop> {
        let Some(Block { quantifier, vars: block }) = root.leading_block() else {
            return Ok((Step::Operands, None));
        };
        walk.visit(root);
        budget.spend(4 * walk.size())?;
        self.find_atoms(walk);
        let polarity = polarities(walk.subformulas(), |formula| walk.index(formula));
        let pure =
            if options.pure_literals { self.pure_atoms(walk, &polarity) } else { Vec::new() };
        if !pure.is_empty() {
            return Ok((Step::Force(pure), None));
        }
        if options.shortcuts {
            let matrix = FlatFormula::of(root, walk);
            let units = self.units(&matrix);
            if !units.is_empty() {
                return Ok((Step::Force(units), None));
            }
            if let Some(parts) = matrix.separated(walk, |var| self.0[var.index()].atom, formulas) {
                return Ok((Step::Separated, Some(parts)));
            }
        }
        let counts = occurrences(walk, &polarity);
        let count =
            |lit: Lit| counts[self.0[lit.var().index()].atom][usize::from(lit.is_positive())];
        let lit = options.selection.select_literal(quantifier, &block, count);
        Ok((Step::Split(quantifier, lit), None))
    }

    fn find_atoms(&mut self, walk: &Walk<'_>) {
        for (atom, formula) in walk.subformulas().iter().enumerate() {
            if let Shape::Atom(var) = formula.shape() {
                self.0.resize(self.0.len().max(var.index() + 1), Facts::default());
                self.0[var.index()] = Facts { atom, leading: None };
            }
        }
    }

    /// Polarity counts from a variable's own binder. One below `↔` waits until it comes to the top.
    fn pure_atoms(&self, walk: &Walk<'_>, polarity: &[Polarity]) -> Vec<Forced> {
        let mut pure = Vec::new();
        for (formula, binder) in walk.subformulas().iter().zip(polarity).rev() {
            let Shape::Quantified(quantifier, vars, _) = formula.shape() else { continue };
            for var in vars {
                if let Some(binder) = binder.sign()
                    && let Some(atom) = polarity[self.0[var.index()].atom].sign()
                {
                    let case = PureCase { quantifier, positive: atom == binder };
                    let lit = var.lit(case.value());
                    pure.push(Forced { lit, quantifier, reason: Reason::Pure(case) });
                }
            }
        }
        pure
    }

    /// Of a conjunct `L`, `∃` must make `L` true and `∀` wins by making it false; dually for `∨`.
    fn units(&mut self, matrix: &FlatFormula<'_>) -> Vec<Forced> {
        for &(quantifier, vars) in &matrix.prefix {
            vars.iter().for_each(|var| self.0[var.index()].leading = Some(quantifier));
        }
        let units = matrix.operands.iter().filter_map(|&(operand, positive)| {
            let Shape::Atom(var) = operand.shape() else { return None };
            let quantifier = self.0[var.index()].leading.take()?;
            Some(Forced {
                lit: var.lit(positive == quantifier.goal()),
                quantifier,
                reason: Reason::Unit,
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
