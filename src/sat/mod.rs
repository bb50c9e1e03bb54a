//! The SAT oracle. Its solver is CaDiCaL, or BatSat in WebAssembly.

mod backend;
#[cfg(any(target_family = "wasm", test))]
mod batsat;
#[cfg(not(target_family = "wasm"))]
mod cadical;
mod oracle;
#[cfg(test)]
mod tests;
mod trace;
pub(crate) mod walk;

pub(crate) use backend::Calls;
pub(crate) use oracle::{Sat, refute};
pub(crate) use trace::{Refutation, Step};
