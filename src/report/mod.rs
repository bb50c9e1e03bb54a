//! Explanations, pictures and comparisons.

pub(crate) mod compare;
pub(crate) mod explain;
mod outline;
pub(crate) mod picture;
pub(crate) mod step;
