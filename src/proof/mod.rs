//! Q-resolution proofs: how engines derive and record them, and what is made of them afterwards.
//!
//! A *constraint* is a clause of one player, its owner, who has lost once all its literals are
//! false. A clause of the matrix belongs to ∃. A cube is stored negated, as a clause of ∀. Both
//! kinds then obey the same two rules: resolve on a variable of the owner, provided that no other
//! variable clashes; and *reduce*, that is, drop a literal of the opponent that is bound after all
//! of the owner's. The empty constraint shows that its owner loses.

mod chains;
pub(crate) mod compress;
mod derive;
mod export;
mod extract;
mod log;
mod resolvent;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use chains::{Id, Proof};
pub(crate) use derive::{Derivation, Derived, Trail, Until};
pub(crate) use log::Log;
