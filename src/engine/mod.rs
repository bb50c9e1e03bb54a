//! The decision procedures, one a folder, each with its row in `table`. No engine uses another.

pub(crate) mod abstraction;
mod automaton;
pub(crate) mod bdd;
mod call;
pub(crate) mod cdcl;
pub(crate) mod decision_list;
pub(crate) mod dll;
pub(crate) mod expansion;
pub(crate) mod game;
mod layered;
mod play;
mod procedure;
mod reasons;
pub(crate) mod selection;
pub(crate) mod split;
mod table;
#[cfg(test)]
mod tests;
mod tuning;

pub(crate) use call::{Call, Helper, Host, Request, Sign};
pub(crate) use procedure::{Decide, Procedure, Solve, WarmSearch};
pub use table::Engine;
pub(crate) use table::knobs;
