//! From a formula to its outcome: one named engine, or `auto`.

pub(crate) mod cubes;

use std::sync::Arc;

use crate::engine::Request;
use crate::instance::Body;
use crate::limits::{Limits, Stop};
use crate::logic::Outcome;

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

/// Decides `body`, and tells which engine did. For a formula, the strategy is that of its prenex
/// form.
pub(crate) fn solve(
    _body: &Arc<Body>,
    _settings: Settings,
    _limits: &Limits,
) -> Result<(Engine, Outcome), Stop> {
    Err(Stop::GaveUp)
}
