//! Families of formulas that tell proof systems and engines apart, each from its definition.

mod families;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use crate::logic::Cnf;

/// Declares the enum, so that each family's documentation is also its description.
macro_rules! families {
    ($($(#[doc = $doc:literal])+ $family:ident [$($name:literal),+],)*) => {
        /// A family of formulas whose behaviour is known, with one instance for each size N.
        ///
        /// ```
        /// let nim = qsplit::Family::Nim.generate(9, 0)?;
        /// assert_eq!(nim.solve(&qsplit::Options::new()).value().ok(), qsplit::Family::Nim.answer(9));
        /// # Ok::<(), qsplit::Error>(())
        /// ```
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        #[non_exhaustive]
        pub enum Family { $($(#[doc = $doc])+ $family,)* }

        impl Family {
            /// Every family.
            pub const ALL: &[Family] = &[$(Family::$family),*];

            /// Its name on the command line, and then its other names.
            pub const fn names(self) -> &'static [&'static str] {
                match self { $(Family::$family => &[$($name),+],)* }
            }

            /// What it says, and which methods it is hard for.
            pub const fn description(self) -> &'static str {
                match self { $(Family::$family => concat!($($doc),+).trim_ascii(),)* }
            }
        }
    };
}

families! {
    /// Kleine Büning, Karpinski and Flögel, with N universals. False. Exponential for
    /// Q-resolution and for expansion; easy with long-distance resolution
    Kbkf ["kbkf"],
    /// ∃ must differ from N bits that ∀ chooses afterwards. False. Exponential for Q-resolution
    /// and for expansion, since ∀ needs all 2^N replies; easy for BDDs
    Equality ["equality", "eq"],
    /// ∀ must answer with the parity of N bits. False. Exponential for Q-resolution; easy for
    /// expansion and for BDDs
    Parity ["parity"],
    /// The completion principle: an N × N matrix has a row of ones and a column of zeros. False.
    /// Exponential for Q-resolution in prefix order and for BDDs; easy for expansion
    Completion ["completion", "cr"],
    /// Chen and Interian's model: ∀ over N variables, then ∃ over N, and 5N clauses of one
    /// universal and three existential literals. True or false, by the seed. Has no structure for
    /// BDDs to use
    Random ["random"],
    /// Two players take one or two of N stones in turn, and who takes the last wins. True unless
    /// 3 divides N; variable 1 is true if the first move takes two. N alternations: exponential
    /// for search that does not remember positions
    Nim ["nim", "game"],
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
    pub fn answer(self, size: usize) -> Option<bool> {
        match self {
            Family::Kbkf | Family::Equality | Family::Parity | Family::Completion => Some(false),
            Family::Random => None,
            Family::Nim => Some(!size.is_multiple_of(3)),
        }
    }
}
