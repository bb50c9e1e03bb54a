//! `libqdpll`: qsplit's incremental solver behind the C interface of Florian Lonsing's DepQBF.
//!
//! `include/qdpll.h` states the contract of every call. Only `exports` and `boundary` touch C.

#![deny(unsafe_code)]

mod answer;
#[allow(unsafe_code, reason = "it takes C's pointers, and calls the C library")]
mod boundary;
mod dependencies;
#[allow(unsafe_code, reason = "it exports symbols")]
mod exports;
mod formula;
mod groups;
mod settings;
mod solver;
mod text;

/// What the caller did wrong, or what else ends the program.
type Fatal = Box<dyn std::error::Error>;
type Result<T = (), E = Fatal> = std::result::Result<T, E>;

fn require(holds: bool, otherwise: &str) -> Result {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}
