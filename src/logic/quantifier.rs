//! The two quantifiers, which are also the two players, and the ∃/∀ case table.

use std::fmt;
use std::ops::Not;

/// A quantifier, or the player who chooses its variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Quantifier {
    /// `∃`: plays to make the formula true.
    Exists,
    /// `∀`: plays to make the formula false.
    Forall,
}

impl Quantifier {
    /// The ∃/∀ case table: given the value of one branch of a split, the value of the whole, or
    /// `None` if the other branch has to decide.
    pub(crate) const fn settle(self, branch: bool) -> Option<bool> {
        match (branch, self) {
            (false, Quantifier::Forall) => Some(false),
            (false, Quantifier::Exists) => None,
            (true, Quantifier::Forall) => None,
            (true, Quantifier::Exists) => Some(true),
        }
    }

    /// The truth value that this player wants.
    pub(crate) const fn goal(self) -> bool {
        matches!(self, Quantifier::Exists)
    }

    /// The player who wins a formula of this value.
    pub(crate) const fn winner_of(value: bool) -> Quantifier {
        if value { Quantifier::Exists } else { Quantifier::Forall }
    }
}

impl Not for Quantifier {
    type Output = Quantifier;

    fn not(self) -> Quantifier {
        Quantifier::winner_of(!self.goal())
    }
}

impl fmt::Display for Quantifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.goal() { "∃" } else { "∀" })
    }
}
