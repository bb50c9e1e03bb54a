//! Dependencies by the prefix alone: a variable depends on all that the other player binds before
//! it. Variables that occur in no clause take no part.

use qsplit::Quantifier::Exists;

use crate::Result;
use crate::formula::{Formula, Level};

pub(crate) fn levels(formula: &Formula) -> Vec<Level> {
    formula.levels(|id| formula.occurs(id))
}

pub(crate) fn depends(formula: &Formula, outer: u32, inner: u32) -> Result<bool> {
    let (first, second) = (formula.nesting_of(outer)?, formula.nesting_of(inner)?);
    let player = |nesting| formula.scope_quantifier(nesting).unwrap_or(Exists);
    let both_occur = formula.occurs(outer) && formula.occurs(inner);
    Ok(first < second && player(first) != player(second) && both_occur)
}

/// The variables that depend on `outer`, in rising order.
pub(crate) fn dependents(formula: &Formula, outer: u32) -> Result<Vec<u32>> {
    formula.nesting_of(outer)?;
    let from_own = levels(formula).into_iter().skip_while(|(_, ids)| !ids.contains(&outer));
    let mut ids: Vec<u32> = from_own.skip(1).step_by(2).flat_map(|(_, ids)| ids).collect();
    ids.sort_unstable();
    Ok(ids)
}

/// The variables that depend on none, negated if they are universal.
pub(crate) fn independent(formula: &Formula) -> Vec<i32> {
    let Some((quantifier, ids)) = levels(formula).into_iter().next() else { return Vec::new() };
    let sign = if quantifier == Exists { 1 } else { -1 };
    ids.into_iter().map(|id| sign * id.cast_signed()).collect()
}
