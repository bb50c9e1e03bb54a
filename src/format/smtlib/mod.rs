//! SMT-LIB 2.6 over `Bool` and `(_ BitVec n)`, with quantifiers anywhere.
//!
//! `syntax` cuts a text or a pipe into commands. A [`Context`] carries out those that declare and
//! assert, and hands back the questions, which only a solver can answer.

mod context;
mod operators;
mod read;
mod scope;
mod start;
mod syntax;
mod terms;
mod write;

pub(crate) use context::{Context, Question};
pub(crate) use read::read;
pub(crate) use scope::Typed;
pub(crate) use start::starts;
pub(crate) use syntax::{Commands, Failure, Sexp};
pub(crate) use write::{symbol, write};
