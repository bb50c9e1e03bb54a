//! `qsplit._native`: the library's jobs under plain types, for the Python package beside it.
//!
//! The package gives them their manners: keywords, operators, names as ints, display. This half
//! does what Python cannot: it reads clauses fast, and runs work so that Ctrl-C can end it.

mod builder;
mod call;
mod error;
mod literals;
mod plan;
mod qbf;
mod results;
mod solver;
mod spelled;
mod turns;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        builder::{Builder, Cost},
        call::{Call, default_memory},
        plan::{Plan, Worker},
        qbf::{Qbf, compress},
        results::{
            Answer, Certificate, CertificateFile, Comparison, Diagram, Models, Picture, Synthesis,
        },
        solver::{Group, Solver, Verdict},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
