//! What is asked of the machine: its clock, its cores, its memory and the stack.
//!
//! Apart from the choice of a SAT solver, this is all that differs in WebAssembly.

#[cfg(not(target_family = "wasm"))]
mod native;
#[cfg(target_family = "wasm")]
mod wasm;

#[cfg(not(target_family = "wasm"))]
pub(crate) use native::*;
#[cfg(target_family = "wasm")]
pub(crate) use wasm::*;
