//! The one door: every job as a public call, under the input's own names, with errors as values.

mod answer;
mod build;
mod compare;
pub(crate) mod convert;
mod cubes;
mod diagram;
mod engine;
mod error;
mod evidence;
mod explain;
mod generate;
mod input;
mod inspect;
mod latex;
mod models;
mod options;
mod picture;
mod qbf;
mod synthesis;
mod terms;
#[cfg(feature = "cli")]
mod value_enum;

pub use answer::{Answer, Certificate, Proof};
pub use build::{CircuitBuilder, Wire};
pub use cubes::{Cubes, Joined};
pub use diagram::Diagram;
pub use error::{Error, Reason};
pub use evidence::{Compressed, Evidence, Verified};
pub use explain::{Explain, Explanation};
pub use models::{Count, Models};
pub use options::{Canceller, Options};
pub use picture::Picture;
pub use qbf::Qbf;
pub use synthesis::{CircuitFormat, Synthesis};
pub use terms::{FormulaBuilder, Term};
