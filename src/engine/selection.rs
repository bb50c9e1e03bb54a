//! `select_literal`, the parameter of splitting and of DLL.

use crate::logic::{Lit, Quantifier, Var};

/// Chooses a variable of the outermost block, and the value to try first.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Selection<'a> {
    /// The variable that occurs most, first with the value that serves its player more often.
    Occurrences,
    /// The earliest of these literals whose variable can be chosen, or else the first variable,
    /// false first.
    Given(&'a [Lit]),
}

impl Selection<'_> {
    /// The literal to make true first. `block` is not empty.
    pub(crate) fn select_literal(
        self,
        quantifier: Quantifier,
        block: &[Var],
        occurrences: impl Fn(Lit) -> u32,
    ) -> Lit {
        let plain = block[0].lit(false);
        match self {
            Selection::Given(lits) => {
                lits.iter().copied().find(|lit| block.contains(&lit.var())).unwrap_or(plain)
            }
            Selection::Occurrences => {
                let counts =
                    |var: Var| [true, false].map(|sign| u64::from(occurrences(var.lit(sign))));
                // The product favours a variable that shrinks both branches.
                let score =
                    |&&var: &&Var| counts(var).iter().map(|count| count + 1).product::<u64>();
                let var = *block.iter().rev().max_by_key(score).unwrap_or(&block[0]);
                let [positive, negative] = counts(var);
                var.lit(positive != negative && (positive > negative) == quantifier.goal())
            }
        }
    }
}
