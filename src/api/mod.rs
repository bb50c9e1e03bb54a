//! The one door: every job as a public call, under the input's own names, with errors as values.

mod answer;
mod build;
mod certificate_file;
mod circuit_format;
mod compare;
pub(crate) mod convert;
mod cubes;
mod diagram;
mod error;
mod evidence;
mod explain;
mod free;
mod generate;
mod input;
mod inspect;
mod latex;
mod models;
mod options;
mod picture;
mod qbf;
mod stored;
mod synthesis;
mod terms;
#[cfg(feature = "cli")]
mod value_enum;

pub use answer::{Answer, Certificate, Proof};
pub use build::{CircuitBuilder, Wire};
pub use certificate_file::CertificateFile;
pub use circuit_format::CircuitFormat;
pub use cubes::{Cubes, Joined};
pub use diagram::Diagram;
pub use error::{Error, Reason};
pub use evidence::{Compressed, Evidence, Verified};
pub use explain::{Explain, Explanation};
pub use free::Free;
pub(crate) use free::unplaced_warning;
pub use models::{Count, Models};
pub use options::{Canceller, Options};
pub use picture::Picture;
pub use qbf::Qbf;
pub use synthesis::Synthesis;
pub use terms::{FormulaBuilder, Term};
