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
//! Every job of the `qsplit` command is a call here: [`Qbf::check`], [`Evidence::compress`],
//! [`Qbf::eliminate`], [`Qbf::models`], [`Qbf::preprocess`], [`Qbf::explain`], [`Qbf::cubes`],
//! [`Cubes::join`], [`Family::generate`], [`Comparison`] and [`Script::run`]. A [`FormulaBuilder`] has
//! words, counts and costs, and [`Qbf::minimize`] finds the cheapest winning move. A [`Plan`]
//! spreads a hard formula over many machines.
//!
//! The library does not print or exit, and bad input is an [`Error`], never a panic. It tells what
//! its methods do through the `log` crate. The default feature `cli` builds the command; a dependent
//! crate can turn it off.

#![warn(missing_docs)]

mod api;
mod bdd;
mod check;
mod cluster;
pub mod depqbf;
mod engine;
mod format;
#[cfg(feature = "internals")]
mod fuzzing;
mod generate;
mod incremental;
mod instance;
mod knobs;
mod limits;
mod logic;
mod memory;
mod portfolio;
mod preprocess;
mod problem;
mod progress;
mod project;
mod proof;
mod report;
mod sat;
mod shrink;
mod stats;
#[cfg(test)]
mod testing;
mod transform;
mod tuning;
mod words;

pub use api::{
    Answer, Bits, Canceller, Certificate, CertificateFile, CircuitBuilder, CircuitFormat,
    Compressed, Cost, Count, Cubes, Diagram, Dialect, Error, Evidence, Explain, Explanation,
    FormulaBuilder, Free, Input, Job, Joined, Models, Operator, Optimum, Options, Picture, Plan,
    Proof, Qbf, Reason, Relation, Response, Script, Sum, Synthesis, Term, Verified, Wire, Worker,
};
pub use engine::Engine;
pub use format::Diagnostic;
pub use generate::Family;
pub use incremental::{Group, IncrementalSolver, Verdict};
pub use instance::Format;
pub use logic::{Number, NumberError, Quantifier, Word};
pub use memory::default_memory_limit;
pub use progress::Progress;
pub use report::compare::{Comparison, Ending};
pub use report::step::Step;
pub use stats::Lane;

/// For the project's own benchmarks and fuzzing. Not part of the interface.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::bdd::workloads::{count_product, count_queens};
    pub use crate::fuzzing::fuzz;
}
