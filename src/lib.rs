//! A solver for quantified Boolean formulas.

mod bdd;
mod check;
mod engine;
mod format;
mod instance;
mod limits;
mod logic;
mod portfolio;
mod preprocess;
mod proof;
mod report;
mod sat;
mod stats;
#[cfg(test)]
mod testing;
mod transform;

pub use logic::Quantifier;
pub use portfolio::Engine;
