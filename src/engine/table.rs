//! The table of engines. A row gives an engine its name everywhere: in the library, on the command
//! line, in Python, in the lists of knobs and in the tests against brute force.

use std::fmt;

use super::Procedure;
use crate::tuning::Declaration;

/// A row is a variant of `Engine` and a folder, which has the `PROCEDURE` and gives the name.
macro_rules! engines {
    ($($(#[doc = $doc:literal])+ $variant:ident = $folder:ident,)*) => {
        /// A decision procedure.
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
        #[non_exhaustive]
        pub enum Engine {
            /// Several engines, which share the time.
            #[default]
            Auto,
            $($(#[doc = $doc])+ $variant,)*
        }

        impl Engine {
            /// Every engine, `auto` first.
            pub const ALL: &[Engine] = &[Engine::Auto, $(Engine::$variant,)*];

            /// Its name on the command line.
            pub const fn name(self) -> &'static str {
                match self {
                    Engine::Auto => "auto",
                    $(Engine::$variant => stringify!($folder),)*
                }
            }

            pub(crate) fn named(name: &str) -> Option<Engine> {
                Engine::ALL.iter().copied().find(|engine| engine.name() == name)
            }

            /// `auto` has none of its own.
            pub(crate) const fn procedure(self) -> Option<Procedure> {
                match self {
                    Engine::Auto => None,
                    $(Engine::$variant => Some(super::$folder::PROCEDURE),)*
                }
            }
        }
    };
}

engines! {
    /// Splitting with the ∃/∀ case table and the pure-literal lemma.
    Split = split,
    /// DLL on a prefix and clauses.
    Dll = dll,
    /// Quantifier elimination on binary decision diagrams.
    Bdd = bdd,
    /// DLL with clause and cube learning.
    Cdcl = cdcl,
    /// A SAT solver for each block, refined by cores.
    Abstraction = abstraction,
    /// Expansion by counter-moves.
    Expansion = expansion,
    /// Splitting on whole moves, with a table of results and their reasons.
    Game = game,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The knobs of the engines and of what they build on.
pub(crate) fn knobs() -> impl Iterator<Item = &'static Declaration> {
    let own = Engine::ALL.iter().filter_map(|engine| Some(engine.procedure()?.knobs));
    let shared = [
        super::tuning::KNOBS,
        crate::preprocess::tuning::KNOBS,
        crate::preprocess::circuit::tuning::KNOBS,
        crate::transform::tuning::KNOBS,
        crate::bdd::tuning::KNOBS,
    ];
    own.chain(shared).flatten()
}
