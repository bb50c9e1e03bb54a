//! The decision procedures, one a folder. No engine uses another.

pub(crate) mod abstraction;
pub(crate) mod bdd;
pub(crate) mod cdcl;
pub(crate) mod dll;
pub(crate) mod expansion;
pub(crate) mod game;
mod play;
pub(crate) mod selection;
pub(crate) mod split;
#[cfg(test)]
mod tests;
mod tuning;

use crate::logic::Extent;
use crate::tuning::Declaration;

/// The knobs of the engines and of what they build on, a list for each method.
pub(crate) const KNOBS: &[&[Declaration]] = &[
    split::tuning::KNOBS,
    dll::tuning::KNOBS,
    bdd::tuning::KNOBS,
    cdcl::tuning::KNOBS,
    abstraction::tuning::KNOBS,
    expansion::tuning::KNOBS,
    game::tuning::KNOBS,
    tuning::KNOBS,
    crate::preprocess::tuning::KNOBS,
    crate::preprocess::circuit::tuning::KNOBS,
    crate::transform::tuning::KNOBS,
    crate::bdd::tuning::KNOBS,
];

/// What an engine is asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub(crate) evidence: Extent,
    pub(crate) seed: u64,
}
