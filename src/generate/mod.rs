//! Families of formulas that tell proof systems and engines apart, each from its definition.

mod families;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use crate::logic::Cnf;

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Family {
    /// Kleine Büning, Karpinski and Flögel, with N universals. False. Exponential for
    /// Q-resolution and for expansion; easy with long-distance resolution
    Kbkf,
    /// ∃ must differ from N bits that ∀ chooses afterwards. False. Exponential for Q-resolution
    /// and for expansion, since ∀ needs all 2^N replies; easy for BDDs
    #[value(alias = "eq")]
    Equality,
    /// ∀ must answer with the parity of N bits. False. Exponential for Q-resolution; easy for
    /// expansion and for BDDs
    Parity,
    /// The completion principle: an N × N matrix has a row of ones and a column of zeros. False.
    /// Exponential for Q-resolution in prefix order and for BDDs; easy for expansion
    #[value(alias = "cr")]
    Completion,
    /// Chen and Interian's model: ∀ over N variables, then ∃ over N, and 5N clauses of one
    /// universal and three existential literals. True or false, by --seed. Has no structure for
    /// BDDs to use
    Random,
    /// Two players take one or two of N stones in turn, and who takes the last wins. True unless
    /// 3 divides N; variable 1 is true if the first move takes two. N alternations: exponential
    /// for search that does not remember positions
    #[value(alias = "game")]
    Nim,
}

impl Family {
    /// The sizes whose instances have at most some tens of millions of literals.
    pub(crate) fn sizes(self) -> RangeInclusive<usize> {
        match self {
            Family::Kbkf | Family::Equality | Family::Parity => 1..=1_000_000,
            Family::Random => families::EXISTENTIALS_PER_CLAUSE..=1_000_000,
            Family::Completion | Family::Nim => 1..=2_000,
        }
    }

    /// The instance of `size`, which must be one of [`Self::sizes`].
    pub(crate) fn instance(self, size: usize, seed: u64) -> Cnf {
        match self {
            Family::Kbkf => families::kbkf(size),
            Family::Equality => families::equality(size),
            Family::Parity => families::parity(size),
            Family::Completion => families::completion(size),
            Family::Random => families::random(size, seed),
            Family::Nim => families::nim(size),
        }
    }

    /// The truth value, where the definition gives it.
    pub(crate) fn answer(self, size: usize) -> Option<bool> {
        match self {
            Family::Kbkf | Family::Equality | Family::Parity | Family::Completion => Some(false),
            Family::Random => None,
            Family::Nim => Some(!size.is_multiple_of(3)),
        }
    }
}
