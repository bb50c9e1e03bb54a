//! The decision procedures, one a folder. No engine uses another.

pub(crate) mod abstraction;
pub(crate) mod bdd;
pub(crate) mod cdcl;
pub(crate) mod dll;
pub(crate) mod expansion;
mod play;
pub(crate) mod selection;
pub(crate) mod split;

use crate::logic::Evidence;

/// What an engine is asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub(crate) evidence: Evidence,
    pub(crate) seed: u64,
}
