//! How a formula is to be decided.

use crate::engine::{Call, Engine, Host, Request};
use crate::limits::Budget;
use crate::logic::Extent;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) engine: Engine,
    /// `None` leaves it to the engine.
    pub(crate) preprocess: Option<bool>,
    pub(crate) threads: usize,
    /// Whether `split` and `dll` use the pure-literal lemma.
    pub(crate) pure_literals: bool,
    /// As [`Call::lemmas`].
    pub(crate) lemmas: bool,
    pub(crate) request: Request,
}

impl Settings {
    /// `auto`, asked for the first move.
    pub(crate) fn for_move(threads: usize, seed: u64) -> Settings {
        let request = Request { evidence: Extent::Move, seed };
        Settings {
            engine: Engine::Auto,
            preprocess: None,
            threads,
            pure_literals: true,
            lemmas: false,
            request,
        }
    }

    pub(super) fn call<'a>(self, budget: &'a Budget, host: &'a dyn Host) -> Call<'a> {
        Call {
            host,
            pure_literals: self.pure_literals,
            lemmas: self.lemmas,
            ..Call::new(self.request, budget)
        }
    }
}
