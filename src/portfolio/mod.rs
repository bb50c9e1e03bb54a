//! From a formula to its outcome: one named engine, or `auto`.

mod auto;
pub(crate) mod cubes;
mod form;
mod named;
mod schedule;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::engine::Request;
use crate::instance::Body;
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{Cnf, Evidence, Outcome};
use crate::proof::Proof;
use form::Input;

/// An outcome, and the engine that found it.
pub(crate) type Decided = (Engine, Outcome);

/// A decision procedure.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
#[non_exhaustive]
pub enum Engine {
    /// Several engines, which share the time.
    #[default]
    Auto,
    /// Splitting with the ∃/∀ case table and the pure-literal lemma.
    Split,
    /// DLL on a prefix and clauses.
    Dll,
    /// Quantifier elimination on binary decision diagrams.
    Bdd,
    /// DLL with clause and cube learning.
    Cdcl,
    /// A SAT solver for each block, refined by cores.
    Abstraction,
    /// Expansion by counter-moves.
    Expansion,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) engine: Engine,
    /// `None` leaves it to the engine.
    pub(crate) preprocess: Option<bool>,
    pub(crate) threads: usize,
    /// Whether `split` and `dll` use the pure-literal lemma.
    pub(crate) pure_literals: bool,
    pub(crate) request: Request,
}

impl Settings {
    /// `auto`, asked for the first move.
    pub(crate) fn for_move(threads: usize) -> Settings {
        let request = Request { evidence: Evidence::Move, seed: 0 };
        Settings { engine: Engine::Auto, preprocess: None, threads, pure_literals: true, request }
    }
}

/// Decides `body`, and tells which engine did. For a formula, the strategy is that of its prenex
/// form.
pub(crate) fn solve(
    body: &Arc<Body>,
    settings: Settings,
    limits: &Limits,
) -> Result<Decided, Stop> {
    let budget = Budget::new(limits.clone());
    match settings.engine {
        Engine::Auto => auto::solve(&Input::of(body, &budget)?, settings, &budget),
        engine => Ok((engine, named::solve(body, settings, &budget)?)),
    }
}

/// A Q-resolution proof for the clauses as they are, which only `dll` and `cdcl` can give.
pub(crate) fn prove(
    cnf: &Cnf,
    settings: Settings,
    limits: &Limits,
) -> Result<(Engine, Proof), Stop> {
    let budget = Budget::new(limits.clone());
    match settings.engine {
        Engine::Dll => Ok((Engine::Dll, crate::engine::dll::prove(cnf, &budget)?)),
        _ => Ok((Engine::Cdcl, crate::engine::cdcl::prove(cnf, settings.request, &budget)?)),
    }
}
