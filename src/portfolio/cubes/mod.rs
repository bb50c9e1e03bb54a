//! Cube and conquer: a formula is split into independent jobs, whose values the ∃/∀ case table joins.
//!
//! A cube is a set of literals, and its job is the formula with those literals true. [`divide()`] chooses
//! cubes by look-ahead, and [`by_moves()`] those of a game. The [`Plan`] says which job is due, and a
//! [`Worker`] does it. The plan has three clients: [`conquer`] on threads, the folders of `cubes` and
//! `join`, and through the public API a cluster.
//!
//! Invariant: where the [`Tree`] splits on a variable, no variable of the other player that is
//! bound before it still occurs. Every other literal of a cube is forced or pure: its owner gains
//! nothing by not playing it, whatever else is played.

mod base;
mod by_moves;
mod divide;
mod job;
mod join;
mod lookahead;
mod need;
mod plan;
mod propagate;
mod relay;
mod restrict;
#[cfg(test)]
mod tests;
mod threads;
mod tree;
pub(crate) mod tuning;
mod whole;
mod worker;

pub(crate) use base::Base;
pub(crate) use by_moves::{ByMoves, Order, by_moves};
pub(crate) use divide::divide;
pub(crate) use job::{Finding, Job, Method};
pub(crate) use plan::Plan;
pub(crate) use relay::{Parcel, Relay};
pub(crate) use restrict::{restrict, restrict_clauses};
pub(crate) use threads::conquer;
pub(crate) use tree::Tree;
pub(crate) use whole::Lanes;
pub(crate) use worker::Worker;
