//! The library's public interface: a formula, the options of a run, and its answer.

mod answer;
mod build;
pub(crate) mod convert;
mod engine;
mod error;
mod options;
mod qbf;

pub use answer::{Answer, Certificate, Proof};
pub use build::{CircuitBuilder, Wire};
pub use error::{Error, Reason};
pub use options::{Canceller, Options};
pub use qbf::Qbf;
