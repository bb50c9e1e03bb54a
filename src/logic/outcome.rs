//! What an engine returns: the truth value, and the evidence for it.

use super::{Lit, Quantifier, Strategy};

/// How much of the winner's strategy is wanted, or known. Each includes the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum Evidence {
    /// Only the truth value.
    Value,
    /// The winning values of the outermost block, if that block is the winner's.
    Move,
    /// A winning function for every variable of the winner.
    Strategy,
}

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub(crate) value: bool,
    /// How far `strategy` can be trusted.
    pub(crate) evidence: Evidence,
    pub(crate) strategy: Strategy,
}

impl Outcome {
    /// An outcome whose first move makes `lits` true and the rest of the outermost block false.
    pub(crate) fn with_move(value: bool, lits: impl IntoIterator<Item = Lit>) -> Outcome {
        Outcome { value, evidence: Evidence::Move, strategy: Strategy::constant(lits) }
    }

    pub(crate) fn with_strategy(value: bool, strategy: Strategy) -> Outcome {
        Outcome { value, evidence: Evidence::Strategy, strategy }
    }

    pub(crate) fn winner(&self) -> Quantifier {
        Quantifier::winner_of(self.value)
    }
}
