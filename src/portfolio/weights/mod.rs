//! How much of the time each lane is worth, judged by its form and by its progress.
//!
//! This is algorithm selection as in SATzilla (Xu, Hutter, Hoos and Leyton-Brown, 2008). Ours selects
//! nothing for good: it divides the time, and does so anew as the lanes go on.

mod model;
mod structure;
mod watch;

pub(super) use model::{DQBF, Names, QBF};
pub(super) use structure::{Features, Structure};
pub(super) use watch::Watch;
