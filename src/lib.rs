//! A solver for quantified Boolean formulas.

mod api;
mod bdd;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod engine;
mod format;
#[cfg(feature = "cli")]
mod generate;
mod incremental;
mod instance;
mod limits;
mod logic;
mod portfolio;
mod preprocess;
mod proof;
#[cfg(feature = "cli")]
mod report;
mod sat;
mod stats;
#[cfg(test)]
mod testing;
mod transform;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_command;
pub use format::Diagnostic;
pub use incremental::*;
pub use instance::Format;
pub use logic::Quantifier;
pub use portfolio::Engine;
