//! Words, counts and weighted sums: terms over bit-vectors, and the gates that compute them.
//!
//! The builder of formulas and the reader of SMT-LIB both make [`Terms`], which fold constants and
//! share what is equal. `simplify` removes quantified words, `blast` turns terms into gates, and
//! `instantiation` decides them without leaving the level of words.
//!
//! Invariant: a term becomes gates and nothing else. No auxiliary variable is made, so a term means
//! the same under either player and in either polarity.

mod blast;
mod derived;
mod evaluate;
pub(crate) mod gates;
pub(crate) mod instantiation;
mod interleave;
mod polynomial;
mod rewrite;
pub(crate) mod simplify;
mod spell;
mod statement;
mod store;
mod substitute;
mod term;
mod to_formula;
pub(crate) mod tuning;

pub(crate) use blast::{Blaster, TOO_LARGE};
pub(crate) use evaluate::Valuation;
pub(crate) use interleave::Meetings;
pub(crate) use spell::Speller;
pub(crate) use statement::Statement;
pub(crate) use store::{Terms, Variable};
pub(crate) use substitute::Substitution;
pub(crate) use term::{Op, Term};
pub(crate) use to_formula::{Blasted, to_formula};
