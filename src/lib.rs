//! A solver for quantified Boolean formulas that gives the winning move and proves its answer.
//!
//! Read or build a [`Qbf`], choose [`Options`], and get an [`Answer`]:
//!
//! ```
//! use qsplit::{Options, Qbf};
//!
//! let qbf: Qbf = "exists p. forall q. exists r. (p | q) & (q <-> r)".parse()?;
//! let answer = qbf.solve(&Options::new().witness(true).certificate(true));
//! assert_eq!(answer.value(), Ok(true));
//! assert_eq!(answer.witness().unwrap(), [("p".to_string(), true)]);
//!
//! // The whole strategy: whatever the opponent plays for q, r does the same.
//! let moves = answer.certificate().unwrap().play(|_| true);
//! assert!(moves.contains(&("r".to_string(), true)));
//! # Ok::<(), qsplit::Error>(())
//! ```
//!
//! The library does not print or exit, and bad input is an [`Error`], never a panic. The default
//! feature `cli` builds the `qsplit` command; a dependent crate can turn it off.

#![warn(missing_docs)]
// Only the command reads the engines' trace events and the formats of evidence. The default build
// lints everything.
#![cfg_attr(not(feature = "cli"), expect(dead_code, unused_imports))]

mod api;
mod bdd;
#[cfg(any(feature = "cli", test))]
mod check;
#[cfg(feature = "cli")]
mod cli;
mod engine;
mod format;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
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
mod tuning;

pub use api::{
    Answer, Canceller, Certificate, CircuitBuilder, Error, Options, Proof, Qbf, Reason, Wire,
};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use bdd::workloads::{count_product, count_queens};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{CommandAllocator, run_command};
pub use format::Diagnostic;
pub use incremental::{IncrementalSolver, Verdict};
pub use instance::Format;
pub use logic::Quantifier;
pub use portfolio::Engine;
