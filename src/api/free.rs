//! The variables that clauses have and a prefix lacks.
//!
//! QDIMACS makes them existential and outermost. That is wrong for the auxiliary variables of an
//! encoding, whose values follow from those of the others, ∀'s among them. So without a ∀ the place
//! makes no difference, and with one a caller who has not chosen is warned.

use crate::format::Diagnostic;

/// How many variables a warning names.
const MOST_NAMED: usize = 5;

/// Where the variables of no block are bound. Either way they are existential.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Free {
    /// Before all blocks, as in QDIMACS: ∃ chooses them without seeing any move.
    Outermost,
    /// After all blocks, as the auxiliary variables of a Tseitin or cardinality encoding need.
    Innermost,
}

/// The warning for `free` variables that were left outside a ∀, if there are any.
pub(crate) fn unplaced_warning(mut free: impl Iterator<Item = u32>) -> Option<Diagnostic> {
    let named = Vec::from_iter(free.by_ref().take(MOST_NAMED).map(|number| number.to_string()));
    let subject = match (&named[..], free.count()) {
        ([], _) => return None,
        ([only], _) => format!("variable {only} is"),
        ([first @ .., last], 0) => format!("variables {} and {last} are", first.join(", ")),
        (_, more) => format!("variables {} and {more} more are", named.join(", ")),
    };
    let cause = format!(
        "{subject} in no block, and so chosen by ∃ before any move of ∀; \
         the auxiliary variables of an encoding belong innermost"
    );
    Some(Diagnostic::about("<clauses>", cause))
}
