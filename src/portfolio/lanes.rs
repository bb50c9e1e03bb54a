//! The lanes of `auto`: which method runs on which form of the formula.
//!
//! No method wins on most families, and nearly every formula that a method solves at all it solves
//! soon. So many lanes run, each for the share that the model gives it. One that cannot make progress
//! gives up, and leaves its share to the others.

use super::weights::Names;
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

impl Preparation {
    const fn name(self) -> &'static str {
        match self {
            Preparation::Recovered => "recovered",
            Preparation::Simplified => "simplified",
            Preparation::Merged => "merged",
            Preparation::Preprocessed => "preprocessed",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub(super) name: &'static str,
    pub(super) form: Preparation,
    pub(super) engine: Engine,
    pub(super) method: &'static str,
    pub(super) solve: Solve,
}

const fn row(name: &'static str, form: Preparation, engine: Engine) -> Row {
    let solve = engine.procedure().expect("a lane has one engine").solve;
    Row { name, form, engine, method: engine.name(), solve }
}

impl Row {
    /// With one of its engine's methods alone.
    const fn by(self, method: &'static str, solve: Solve) -> Row {
        Row { method, solve, ..self }
    }

    /// The lane that does the same on another path, if this one is due more than a core.
    pub(super) fn twin(self) -> Option<Row> {
        VARIED.iter().copied().find(|it| (it.method, it.form) == (self.method, self.form))
    }

    pub(super) fn names(self) -> Names {
        Names { lane: self.name, method: self.method, form: self.form.name() }
    }
}

#[rustfmt::skip]
pub(super) const LANES: &[Row] = {
    use {Engine::*, Preparation::*};
    &[
        row("abstraction",              Simplified,   Abstraction),
        row("expansion",                Simplified,   Expansion),
        row("game",                     Simplified,   Game),
        row("bdd-search",               Simplified,   Bdd).by("bdd-search", bdd::SEARCH),
        row("cdcl",                     Simplified,   Cdcl),
        row("bdd-elimination",          Recovered,    Bdd).by("bdd-elimination", bdd::ELIMINATION),
        row("plain-cdcl",               Recovered,    Cdcl),
        row("preprocessed-abstraction", Preprocessed, Abstraction),
        row("preprocessed-expansion",   Preprocessed, Expansion),
        row("preprocessed-game",        Preprocessed, Game),
        row("merged-expansion",         Merged,       Expansion),
        row("whole-expansion",          Simplified,   Expansion).by("whole-expansion", expansion::WHOLE),
    ]
};

/// The short try that comes before the race, and before the expensive stages of preprocessing.
pub(super) const FIRST_TRY: Row = row("first-try", Preparation::Simplified, Engine::Abstraction);

/// What cores do for which [`LANES`] have no work: the same again, with other seeds and orders.
pub(super) const VARIED: &[Row] = &[
    row("varied-expansion", Preparation::Simplified, Engine::Expansion),
    row("varied-abstraction", Preparation::Simplified, Engine::Abstraction),
    row("varied-cdcl", Preparation::Simplified, Engine::Cdcl),
    row("varied-bdd", Preparation::Simplified, Engine::Bdd),
];
