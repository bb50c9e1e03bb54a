//! Independent parts: if `A` and `B` share no variable, a prefix in front of `A ∧ B` or `A ∨ B`
//! can be divided between them.

use crate::logic::{Formula, Formulas, Quantifier, Shape, Var};
use crate::transform::components::Components;
use crate::transform::walk::Walk;

/// A formula as its leading binders and one wide conjunction or disjunction.
pub(super) struct FlatFormula<'a> {
    pub(super) prefix: Vec<(Quantifier, &'a [Var])>,
    /// Each is false if it stands negated.
    pub(super) operands: Vec<(Formula<'a>, bool)>,
    is_conjunction: bool,
}

impl<'a> FlatFormula<'a> {
    pub(super) fn of(mut formula: Formula<'a>, walk: &Walk<'a>) -> FlatFormula<'a> {
        let mut prefix = Vec::new();
        while let Shape::Quantified(quantifier, vars, body) = formula.shape() {
            prefix.push((quantifier, vars));
            formula = body;
        }
        let (mut operands, mut is_conjunction) = (Vec::new(), None);
        let mut seen = vec![[false; 2]; walk.subformulas().len()];
        let mut open = vec![(formula, true)];
        while let Some((formula, sign)) = open.pop() {
            if std::mem::replace(&mut seen[walk.index(formula)][usize::from(sign)], true) {
                continue;
            }
            let mut is_alike =
                |conjunction| *is_conjunction.get_or_insert(conjunction) == conjunction;
            let children = formula.children().iter().rev().map(|&child| (child, sign));
            match formula.shape() {
                Shape::Not(body) => open.push((body, !sign)),
                Shape::And(_) if is_alike(sign) => open.extend(children),
                Shape::Or(_) if is_alike(!sign) => open.extend(children),
                Shape::Implies([left, right]) if is_alike(!sign) => {
                    open.extend([(right, sign), (left, !sign)]);
                }
                _ => operands.push((formula, sign)),
            }
        }
        FlatFormula { prefix, operands, is_conjunction: is_conjunction.unwrap_or(true) }
    }

    /// An equivalent formula of several closed parts, the smallest first, if there is one. `atom`
    /// gives the index of a variable in `walk`.
    pub(super) fn separated(
        &self,
        walk: &Walk<'a>,
        atom: impl Fn(Var) -> usize,
        formulas: &mut Formulas<'a>,
    ) -> Option<Formula<'a>> {
        let (part_of, count) = self.parts(walk)?;
        let mut operands = vec![Vec::new(); count];
        for &(operand, sign) in &self.operands {
            let operand_as_used = if sign { operand } else { formulas.not(operand) };
            operands[part_of[walk.index(operand)]].push(operand_as_used);
        }
        let join = |formulas: &mut Formulas<'a>, operands: &[Formula<'a>]| {
            if self.is_conjunction { formulas.and(operands) } else { formulas.or(operands) }
        };
        // Each part after its number of variables.
        let mut parts: Vec<_> =
            operands.iter().map(|operands| (0, join(formulas, operands))).collect();
        for &(quantifier, vars) in self.prefix.iter().rev() {
            let mut vars = vars.to_vec();
            vars.sort_by_key(|&var| part_of[atom(var)]);
            for vars in vars.chunk_by(|&a, &b| part_of[atom(a)] == part_of[atom(b)]) {
                let (size, part) = &mut parts[part_of[atom(vars[0])]];
                *size += vars.len();
                *part = formulas.quantified(quantifier, vars, *part);
            }
        }
        parts.sort_by_key(|&(size, _)| size);
        Some(join(formulas, &Vec::from_iter(parts.into_iter().map(|(_, part)| part))))
    }

    /// The part of each subformula of an operand, and the number of parts if there are several.
    fn parts(&self, walk: &Walk<'a>) -> Option<(Vec<usize>, usize)> {
        const NONE: usize = usize::MAX;
        // Each subformula is labelled with one that contains it.
        let mut count = self.operands.len();
        let mut components = Components::new(count);
        let mut labels = vec![NONE; walk.subformulas().len()];
        let mut label = |labels: &mut [usize], formula, operand| {
            let known = &mut labels[walk.index(formula)];
            if *known == NONE {
                *known = operand;
            } else {
                count -= usize::from(components.join(*known, operand));
            }
            (count > 1).then_some(())
        };
        for (number, &(operand, _)) in self.operands.iter().enumerate() {
            label(&mut labels, operand, number)?;
        }
        for (index, formula) in walk.subformulas().iter().enumerate().rev() {
            let operand = labels[index];
            if operand != NONE {
                formula
                    .children()
                    .iter()
                    .try_for_each(|&child| label(&mut labels, child, operand))?;
            }
        }
        // A component's smallest member comes first, and gives the others its number.
        let (mut numbers, mut parts) = (Vec::new(), 0);
        for operand in 0..self.operands.len() {
            let smallest = components.find(operand);
            numbers.push(if smallest == operand { parts } else { numbers[smallest] });
            parts += usize::from(smallest == operand);
        }
        for label in labels.iter_mut().filter(|label| **label != NONE) {
            *label = numbers[*label];
        }
        Some((labels, parts))
    }
}
