//! The lanes of `auto`: which engine runs on which form of the formula, for what share of the time.
//!
//! No method wins on most families, and nearly every formula that a method solves at all it solves
//! soon. So many lanes get a share each, and each named engine is among them on the form that it has
//! alone. An engine that sees that the formula suits it claims more, and one that cannot make
//! progress gives up and leaves its share to the others.

use crate::engine::{Engine, Solve, bdd, expansion};

/// What is done to the formula before a lane's engine sees it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Preparation {
    /// Gates are recovered.
    Recovered,
    /// That circuit is simplified.
    Simplified,
    /// Its equivalent gates are merged too.
    Merged,
    /// The clauses are preprocessed, and then gates are recovered.
    Preprocessed,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub(super) name: &'static str,
    pub(super) form: Preparation,
    pub(super) engine: Engine,
    pub(super) solve: Solve,
    /// For a prefix of few blocks, and for a deep one.
    pub(super) shares: [f64; 2],
}

const fn row(name: &'static str, form: Preparation, engine: Engine, shares: [f64; 2]) -> Row {
    let solve = engine.procedure().expect("a lane has one engine").solve;
    Row { name, form, engine, solve, shares }
}

impl Row {
    /// With one of its engine's methods alone.
    const fn by(self, solve: Solve) -> Row {
        Row { solve, ..self }
    }
}

/// The first lane of a form prepares it, and the others of that form start when it is there.
#[rustfmt::skip]
pub(super) const LANES: &[Row] = {
    use {Engine::*, Preparation::*};
    &[
        row("abstraction",              Simplified,   Abstraction, [3.0, 3.0]),
        row("expansion",                Simplified,   Expansion,   [4.0, 1.0]),
        row("game",                     Simplified,   Game,        [0.3, 2.0]),
        row("bdd-search",               Simplified,   Bdd,         [0.5, 3.5]).by(bdd::SEARCH),
        row("cdcl",                     Simplified,   Cdcl,        [0.8, 1.6]),
        row("bdd-elimination",          Recovered,    Bdd,         [1.4, 0.7]).by(bdd::ELIMINATION),
        row("plain-cdcl",               Recovered,    Cdcl,        [0.3, 0.3]),
        row("preprocessed-abstraction", Preprocessed, Abstraction, [3.0, 3.0]),
        row("preprocessed-expansion",   Preprocessed, Expansion,   [1.3, 1.3]),
        row("preprocessed-cdcl",        Preprocessed, Cdcl,        [0.9, 0.3]),
        row("preprocessed-game",        Preprocessed, Game,        [0.3, 1.0]),
        row("merged-expansion",         Merged,       Expansion,   [1.5, 1.3]),
        row("whole-expansion",          Simplified,   Expansion,   [1.5, 1.3]).by(expansion::WHOLE),
        row("preprocessed-whole",       Preprocessed, Expansion,   [1.5, 1.3]).by(expansion::WHOLE),
    ]
};

/// The short try that comes before the race, and before the expensive stages of preprocessing.
pub(super) const FIRST_TRY: Row =
    row("first-try", Preparation::Simplified, Engine::Abstraction, [1.0; 2]);

/// What cores do for which [`LANES`] have no work: the same again, with other seeds and orders.
pub(super) const VARIED: &[Row] = &[
    row("varied-expansion", Preparation::Simplified, Engine::Expansion, [1.0; 2]),
    row("varied-abstraction", Preparation::Simplified, Engine::Abstraction, [1.0; 2]),
    row("varied-cdcl", Preparation::Simplified, Engine::Cdcl, [1.0; 2]),
    row("varied-bdd", Preparation::Simplified, Engine::Bdd, [1.0; 2]),
];
