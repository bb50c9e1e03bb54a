//! The names of the engines.

use std::fmt;

use crate::portfolio::Engine;

impl Engine {
    /// Every engine, `auto` first.
    pub const ALL: &[Engine] = &[
        Engine::Auto,
        Engine::Split,
        Engine::Dll,
        Engine::Bdd,
        Engine::Cdcl,
        Engine::Abstraction,
        Engine::Expansion,
        Engine::Game,
    ];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Engine::Auto => "auto",
            Engine::Split => "split",
            Engine::Dll => "dll",
            Engine::Bdd => "bdd",
            Engine::Cdcl => "cdcl",
            Engine::Abstraction => "abstraction",
            Engine::Expansion => "expansion",
            Engine::Game => "game",
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
